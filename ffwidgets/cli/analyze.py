"""`ffwidgets analyze FILE...`: V_oc, I_sc and the fill factor of every sweep in lab files."""

import argparse
import io
import json
import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ffwidgets.cli.files import matches, reason, typed_path
from ffwidgets.core.text import format_quantity, parse_number, to_csv
from ffwidgets.measured.reading import CURRENT_UNITS, VOLTAGE_UNITS, list_columns, read_iv
from ffwidgets.measured.report import Row, as_records, as_table, sweep_rows
from ffwidgets.measured.sweep import Sweep

#: The keywords of `read_iv`. Each has a flag of the same name.
_OVERRIDES = (
    "voltage_column",
    "current_column",
    "sheet",
    "voltage_unit",
    "current_unit",
    "flip_voltage",
    "flip_current",
    "illuminated",
    "area_cm2",
    "decimal",
)
#: The reader puts a file's own words in quotes or brackets, and a heading may well be `area_cm2`.
_FILES_WORDS = r"(?<!\w)'[^']*'|\((?:[^()]|\([^()]*\))*\)"
_KEYWORD = re.compile(rf"{_FILES_WORDS}|\b({'|'.join(_OVERRIDES)})\b(?:=('[^']*'|\w+))?")
_OR_NUMBER = "or its number from 1; repeatable"
_HEADINGS = ["File", "Sweep", "V_oc", "I_sc", "V_mp", "I_mp", "FF", "Hysteresis", "Notes"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="text or .xlsx files; wildcards work")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print CSV, one row a sweep")
    output.add_argument("--json", action="store_true", help="print a JSON list, one object a sweep")
    add = parser.add_argument_group("to correct how the files are read").add_argument
    for flag in ("--voltage-column", "--current-column"):
        add(flag, action="append", type=_name_or_number, metavar="NAME", help=f"its heading, {_OR_NUMBER}")
    add("--sheet", action="append", metavar="NAME", help=f"a sheet's name, {_OR_NUMBER}")
    add("--voltage-unit", metavar="UNIT", help=f"the file's: {', '.join(VOLTAGE_UNITS)}")
    add("--current-unit", metavar="UNIT", help=f"the file's: {', '.join(CURRENT_UNITS).replace('µ', 'u')}")
    add("--flip-voltage", action=argparse.BooleanOptionalAction, help="change the voltage's sign, or keep it")
    add("--flip-current", action=argparse.BooleanOptionalAction, help="change the current's sign, or keep it")
    add("--illuminated", action=argparse.BooleanOptionalAction, help="take every sweep as lit, or as dark")
    add("--area-cm2", type=_number, metavar="AREA", help="divide the current by this area, in cm2")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")


def run(arguments: argparse.Namespace) -> int:
    overrides = {name: getattr(arguments, name) for name in _OVERRIDES}
    rows: list[Row] = []
    failures = []
    for file in _with_progress([file for pattern in arguments.files for file in _files(pattern)]):
        try:
            found = sweep_rows(file, _read(Path(file).absolute(), overrides))
        except (ValueError, OSError) as error:
            failures.append(f"{file}: {_as_flags(reason(error))}")
        else:
            rows += found
            failures += [f"{file}, {row.label}: {row.error}" for row in found if row.error]
    if arguments.json:
        print(json.dumps(as_records(rows), indent=2, allow_nan=False))
    elif arguments.csv:
        _print_csv(rows)
    elif rows:
        print(*_table(rows), sep="\n")
    sys.stdout.flush()
    for failure in failures:
        print(f"ffwidgets analyze: {_printable(failure)}", file=sys.stderr)
    return 1 if failures else 0


def _name_or_number(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() else text


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _files(pattern: str) -> list[str]:
    """The files that a wildcard names. Else the name itself, so that reading it says what is wrong."""
    return [name for name in matches(pattern) if not Path(name).is_dir()] or [str(typed_path(pattern))]


def _read(path: Path, overrides: dict[str, Any]) -> list[Sweep]:
    """`read_iv`, for which `--sheet 2024` is the sheet of that name if there is one, and else a number."""
    if any(choice.isdigit() for choice in overrides["sheet"] or ()):
        names = list_columns(path)
        sheets = [choice if choice in names else _name_or_number(choice) for choice in overrides["sheet"]]
        overrides = overrides | {"sheet": sheets}
    return read_iv(path, **overrides)


def _with_progress(files: Sequence[str]) -> Iterator[str]:
    """Each file, counted off on stderr if there are several. A terminal keeps to one line."""
    is_terminal = sys.stderr.isatty()
    for count, file in enumerate(files, 1):
        if len(files) > 1 and is_terminal:
            print(f"Reading {count}/{len(files)}", end="\r", file=sys.stderr, flush=True)
        elif len(files) > 1:
            print(f"Reading {count}/{len(files)}: {_printable(file)}", file=sys.stderr, flush=True)
        yield file
    if len(files) > 1 and is_terminal:
        print(" " * len(f"Reading {len(files)}/{len(files)}"), end="\r", file=sys.stderr, flush=True)


def _as_flags(advice: str) -> str:
    """The reader's advice in the command's terms: `voltage_unit='mV'` becomes `--voltage-unit mV`."""

    def flag(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        name, value = match[1].replace("_", "-"), (match[2] or "").strip("'")
        if "-" not in name and not value:  # such as "sheet", which is a plain word too
            return name
        if value in ("True", "False"):
            return f"--{name}" if value == "True" else f"--no-{name}"
        return f"--{name} {value}".rstrip()

    return _KEYWORD.sub(flag, advice)


def _printable(text: str) -> str:
    """Text with its control characters spelt out, so that a file cannot steer the terminal."""
    return "".join(
        ascii(letter)[1:-1] if unicodedata.category(letter) in ("Cc", "Cf", "Cs", "Zl", "Zp") else letter
        for letter in text
    )


def _print_csv(rows: Sequence[Row]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # the same bytes on every platform
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    cells = [
        [_printable(cell) if isinstance(cell, str) else cell for cell in line] for line in as_table(rows)
    ]
    print(to_csv(cells), end="")


def _table(rows: Sequence[Row]) -> Iterator[str]:
    """The lines of a table, and then of its numbered notes."""
    numbers: dict[str, int] = {}
    lines = [_HEADINGS]
    for row in rows:
        marks = sorted({numbers.setdefault(note.text, len(numbers) + 1) for note in row.notes})
        lines.append([_printable(row.file), _printable(row.label), *_results(row), ",".join(map(str, marks))])
    columns = [column for column in zip(*lines, strict=True) if any(column[1:])]
    widths = [max(map(len, column)) for column in columns]
    for line in zip(*columns, strict=True):
        yield "  ".join(map(str.ljust, line, widths)).rstrip()
    yield ""
    if any(row.hysteresis_index is not None for row in rows):
        yield "Hysteresis is (P_reverse - P_forward)/P_reverse, at maximum power."
    for text, number in numbers.items():
        yield f"{number:>3}  {_printable(_as_flags(text))}"


def _results(row: Row) -> list[str]:
    """The cells from V_oc to Hysteresis."""
    if row.v_oc is None or row.i_sc is None or row.v_mp is None or row.i_mp is None:
        return ["", "", "", "", "failed" if row.error else "dark", ""]
    return [
        format_quantity(row.v_oc, "V"),
        _current(row.i_sc, row.current_unit),
        format_quantity(row.v_mp, "V"),
        _current(row.i_mp, row.current_unit),
        f"{row.ff:.4f}",
        "" if row.hysteresis_index is None else f"{row.hysteresis_index:+.3f}",
    ]


def _current(value: float, unit: str | None) -> str:
    return f"{value:.4g}" if unit is None else format_quantity(value, "A") + unit.removeprefix("A")
