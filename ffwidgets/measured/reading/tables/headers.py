"""The lines above a block of numbers: which of them head its columns, and what the rest say."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ffwidgets.files.grid import Grid
from ffwidgets.files.numbers import is_number
from ffwidgets.files.separators import split_line
from ffwidgets.measured.reading.tables.names import (
    DARK,
    FORWARD,
    LIGHT,
    REVERSE,
    Meaning,
    Rank,
    interpret,
    is_key_name,
    words,
)
from ffwidgets.measured.units import Unit, find_unit, parse_unit, respell

_QUANTITIES = ("voltage", "current", "resistance")
_SEARCHED_ROWS = 6
_LONGEST_TITLE = 60
_COMMENT_MARK = re.compile(r"^\s*(?:[#%!*]+|//)\s*(?:(?:columns?|fields|data)\s*[:=]\s*)?", re.I)
_SPACED_HEADING = re.compile(  # a word, with any unit that follows it
    r"\S+(?: [Dd]ensity\S*)?(?:\s*[(\[][^)\]]{0,30}[)\]]| (?:/|in) \S+| [mµu]?[AV](?:/\S+)?(?!\S)(?<! V))*"
)
_LEGEND = re.compile(r"\W*(?:label|col(?:umn)?|spalte)[ _]?(\d+)\s*[:=)]\s*(.+)", re.I)
_ABOUT_COLUMNS = re.compile(r"(?i)^units\b|^[a-z]+_(units?|label)")
_STATES_UNITS = re.compile(r"(?i)unit|einheit|unidad|单位")


@dataclass(frozen=True)
class Heading:
    """A column's name, the cell under it in a row of units, and any cells that group it."""

    name: str = ""
    unit: str = ""
    group: str = ""

    def __str__(self) -> str:
        return f"{self.name} {self.unit}".strip()

    @property
    def meaning(self) -> Meaning:
        return interpret(self.name, self.unit)


@dataclass(frozen=True)
class Header:
    """The headings by column, the other lines above the block, and those around a sheet's only block."""

    headings: dict[int, Heading]
    preamble: list[str]
    footer: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """The nearest line that seems to name a device or a scan, or else the nearest with a word."""
        lines = [" ".join(re.split(r"[\s;,]+", line)).strip('#%*-=[]" ') for line in self.preamble[-8:]]
        lines = [line for line in reversed(lines) if len(line) <= _LONGEST_TITLE and re.search(r"\w", line)]
        telling = DARK | LIGHT | FORWARD | REVERSE
        named = (line for line in lines if is_key_name(line) or telling & set(words(line)))
        return next(named, lines[0] if lines else "")

    @cached_property
    def units_in_comments(self) -> dict[str, Unit]:
        """The units of "voltage" and "current", where lines such as `# current in mA` give just one."""
        found = {unit for line in self.preamble for unit in _units_stated(line[:200])}
        found = found or {unit for line in self.footer for unit in _units_stated(line[:200])}
        volts = {unit for unit in found if unit.base == "V"}
        by_role = {"voltage": volts, "current": found - volts}
        return {role: units.pop() for role, units in by_role.items() if len(units) == 1}


def read_header(grid: Grid, rows: Sequence[int], columns: list[int], has_spare_column: bool) -> Header:
    """Make sense of the `rows` above a block that fills `columns`."""
    searched = rows[-_SEARCHED_ROWS:]
    if len(legend := [row for row in searched if _LEGEND.match(grid.line(row)[:200])]) > 1:
        searched = [row for row in searched if row not in legend]
    aligned = {row: _align(grid, row, columns, has_spare_column) for row in searched}
    aligned = {row: cells for row, cells in aligned.items() if cells}
    split = [row for row in aligned if len(grid.cells(row)) == 1 < len(aligned[row])]
    if any(row not in split and _names_voltage(c) and not _holds_units(c) for row, c in aligned.items()):
        # The headings are plain to see, so a title's words are none, even if there is one to a column.
        aligned = {row: cells for row, cells in aligned.items() if row not in split or _holds_units(cells)}
    name_row, unit_row = _name_and_unit_rows(aligned)
    preamble = [grid.line(row) for row in rows if row not in (name_row, unit_row)]
    names = aligned.get(name_row, {})
    if not _names_a_sweep(names) and unit_row < 0:
        names = _legend(preamble, columns) or names
    units = aligned.get(unit_row, {})
    near = [
        cells for row, cells in aligned.items() if row >= name_row - 2 and row not in (name_row, unit_row)
    ]
    if not names and not units:
        return Header({}, preamble)
    names, units = _spanning(names, units, near, columns)
    groups = [_spread(cells, columns) for cells in near]
    headings = {
        column: _heading(names.get(column, ""), units.get(column, ""), [g[column] for g in groups])
        for column in columns
    }
    return Header(_without_pixel_a(headings), preamble)


def _spanning(
    names: dict[int, str], units: dict[int, str], near: list[dict[int, str]], columns: list[int]
) -> tuple[dict[int, str], dict[int, str]]:
    """Let `Voltage` and `Current` cover the unnamed columns after them, as merged cells do.

    They do if other cells tell those columns apart, or if each covers as many as the other.
    """
    spread = _spread(names, columns)
    covered = [k for k in columns if k not in names and interpret(spread[k]).role in ("voltage", "current")]
    roles = Counter(interpret(spread[k]).role for k in covered)
    if roles["voltage"] != roles["current"]:
        covered = [k for k in covered if any(k in cells for cells in near)]
    spread_units = _spread(units, columns)
    return names | {k: spread[k] for k in covered}, units | {k: spread_units[k] for k in covered}


def _heading(name: str, unit: str, groups: list[str]) -> Heading:
    """Of a column's cells, the one that names its quantity is its name, whichever row that is in."""
    quantities = [text for text in groups if interpret(text).role in _QUANTITIES and not is_number(text)]
    if quantities and interpret(name, unit).role == "unknown":
        name, groups = quantities[-1], [*(text for text in groups if text != quantities[-1]), name]
    return Heading(
        name, unit, " ".join(text for text in groups if text and interpret(text).role != "resistance")
    )


def _align(grid: Grid, row: int, columns: list[int], has_spare_column: bool) -> dict[int, str]:
    """A row's cells by the column that each heads; nothing if the row heads no columns."""
    cells = {column: _COMMENT_MARK.sub("", text).strip("'\" ") for column, text in grid.cells(row).items()}
    cells = {column: text for column, text in cells.items() if text}
    line = _COMMENT_MARK.sub("", grid.line(row))
    in_place = {column: cells[column] for column in columns if column in cells}
    spaced = bool(grid.lines) and list(cells.values()) == [word.strip("'\"") for word in line.split()]
    spaced = spaced and not re.search(r"[\t;|]|,(?!\d)", line)
    is_spanning = len(cells) == 1 and min(cells) > columns[0]  # so the line has the numbers' separator
    if not is_spanning and (
        len(in_place) < len(columns)
        or (spaced and len(cells) > len(columns))
        or _COMMENT_MARK.match(grid.line(row))
    ):
        for pieces in _resplittings(line, by_word=spaced or len(cells) < 2):
            if len(pieces) == len(columns) and (_names_a_sweep(dict(enumerate(pieces))) or spaced):
                in_place = dict(zip(columns, pieces, strict=True))
                break
        else:
            if spaced and len(cells) > len(columns):
                return {}  # prose
            if has_spare_column and list(cells) == [column - 1 for column in columns[1:]]:
                in_place = dict(zip(columns[1:], cells.values(), strict=True))  # as R writes tables
    texts = list(in_place.values())
    is_setting = len(texts) > 1 and texts[0].endswith((":", "=")) and not texts[1].endswith((":", "="))
    if not _names_voltage(in_place) and re.search(r"(=|(?<!\d):)[\s,;]*[-+]?\d", line):
        return {}  # settings with their values
    if (
        is_setting
        or _ABOUT_COLUMNS.search(texts[0] if texts else "")
        or (len(texts) < 2 and not _heads_alone(texts))
    ):
        return {}
    return {column: text.rstrip(":= ") for column, text in in_place.items()}


def _heads_alone(texts: list[str]) -> bool:
    """Whether a row's only cell is a heading, such as `V (mV)`, and not a title."""
    return any(interpret(text).role == "voltage" and not interpret(text).label for text in texts) and not any(
        interpret(word).role == "current" for word in words(texts[0])
    )


def _resplittings(line: str, by_word: bool) -> Iterator[list[str]]:
    """Other ways to split a line of headings, which often ignores the separator of the numbers."""
    ways = [split_line(line, mark) for mark in "\t;,|"]
    ways += [re.split(r"\s{2,}", line), _SPACED_HEADING.findall(line), re.split(" [-–] ", line)]
    ways.append(re.split(r"(?<=[)\]]) (?=[(\[])", line))  # units in brackets
    for pieces in [*ways, line.split()] if by_word else ways:
        yield [piece.strip("'\" \t") for piece in pieces if piece.strip()]


def _names_a_sweep(cells: dict[int, str]) -> bool:
    """Whether the cells name a voltage or a current, and are not a setting with its value."""
    meanings = [interpret(text) for text in cells.values() if not is_number(text)]
    named = [m for m in meanings if m.role in ("voltage", "current") and m.rank < Rank.SUMMARY]
    if {"a", "b"} <= {text.lower() for text in cells.values()} and not _names_voltage(cells):
        return False  # pixels, not amperes
    return bool(named) and not (len(cells) == 2 and len(meanings) == 1 and named[0].label)


def _name_and_unit_rows(aligned: dict[int, dict[int, str]]) -> tuple[int, int]:
    """The row of names and the row of units; -1 for one that is missing."""
    naming = [row for row, cells in aligned.items() if _names_a_sweep(cells)]
    if not naming:
        worded = [row for row, cells in aligned.items() if not any(map(is_number, cells.values()))]
        return (worded[-1] if worded else -1), -1
    nearest = naming[-1]
    above = [row for row in aligned if row < nearest]
    if above and _holds_units(aligned[nearest]):
        name_row = naming[-2] if len(naming) > 1 else above[-1]
        if len(aligned[name_row]) >= len(aligned[nearest]) and (len(naming) > 1 or name_row == nearest - 1):
            return name_row, nearest
    if len(naming) > 1 and not _names_voltage(aligned[nearest]) and _names_voltage(aligned[naming[-2]]):
        return naming[-2], -1
    return nearest, -1


def _names_voltage(cells: dict[int, str]) -> bool:
    return any(interpret(text).role == "voltage" for text in cells.values())


def _holds_units(cells: dict[int, str]) -> bool:
    """Whether every voltage and current in the row is a unit and nothing else."""
    return all(parse_unit(text) for text in cells.values() if interpret(text).role in ("voltage", "current"))


def _spread(cells: dict[int, str], columns: list[int]) -> dict[int, str]:
    """A cell such as `Pixel 1` also covers the empty ones to its right."""
    spread, text = {}, ""
    for column in columns:
        spread[column] = text = cells.get(column, text)
    return spread


def _legend(lines: list[str], columns: list[int]) -> dict[int, str]:
    """Headings given one to a line, as in `Column 1: Voltage [V]`."""
    found = {
        int(match[1][:9]): " ".join(match[2].split())
        for line in lines
        if (match := _LEGEND.match(line[:200]))
    }
    return dict(zip(columns, (found[key] for key in sorted(found)), strict=False)) if len(found) > 1 else {}


def _without_pixel_a(headings: dict[int, Heading]) -> dict[int, Heading]:
    """Beside `I (B)`, the A of `I (A)` is a pixel and no unit."""
    names = {heading.name for heading in headings.values()}
    result = dict(headings)
    for column, heading in headings.items():
        for a, b in ("AB", "ab"):
            lone = rf"(?<![A-Za-z]){a}(?=[)\]]?$)"
            if re.search(lone, heading.name) and re.sub(lone, b, heading.name) in names:
                result[column] = replace(heading, name=re.sub(lone, f"pixel {a}", heading.name))
    return result


def _units_stated(line: str) -> Iterator[Unit]:
    """Units in a line that speaks of the columns. One with a value, such as a limit, does not count."""
    plain = respell(line)
    if re.search(r"(?<![\w-])[-+]?\d", re.sub(r"m ?-?2", "m", plain)):
        return
    for clause in re.split(r"[,;]| and | und |(?<=[)\]])", plain):
        meaning = interpret(clause.strip())
        if meaning.rank > Rank.PLAIN or meaning.role == "other":
            continue
        if meaning.unit and meaning.named:
            yield meaning.unit
        elif _STATES_UNITS.search(plain):
            stated = (
                [find_unit(clause)[0]] if meaning.unit else map(parse_unit, re.split(r"[\s:=\"]+", clause))
            )
            yield from (unit for unit in stated if unit)
