"""A roster's bytes to rows of cells: its sheet, its encoding and its separator."""

import contextlib
import csv
import io
import re
from dataclasses import dataclass

from ffwidgets.course.assignment.names import one_line
from ffwidgets.course.assignment.roster_headings import NON_LATIN_WORDS, role_of
from ffwidgets.files.decoding import decode, tidy
from ffwidgets.files.limits import check_limit
from ffwidgets.files.workbook import is_workbook, read_workbook

Rows = list[list[str]]

MOST_BYTES = 5_000_000
TOP_ROWS = 40  #: How far down the headings may be.
_NO_SEPARATOR, _SPACES = "\x1f", "  "
_SEPARATORS = {
    _NO_SEPARATOR: "one column",
    "\t": "separated by tabs",
    ";": "separated by semicolons",
    ",": "separated by commas",
    "|": "separated by bars",
    _SPACES: "lined up with spaces",
}
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp950", "cp949", "cp1251", "latin-1")
#: What another code page looks like in cp1252: a symbol in a word, a capital after a small letter, or
#: a run of accented letters.
_GARBLED = re.compile(r"\w[\x80-\x9f¡-³µ-¹»-¿×÷‡ˆ‰‹›„†ƒ˜™•]|[\x80-\x9f£¥³¹¯‡†ƒ]\w|[a-z][À-ÞŠŽŒŸ]|[À-ÿ]{4}")


@dataclass(frozen=True)
class Table:
    """Rows of tidy cells, in their places in the file, and in words `how` they were read."""

    rows: Rows
    how: str
    separator: str = ""


def read_table(data: bytes, *, sheet: str | None = None, encoding: str | None = None) -> Table:
    check_limit(len(data), MOST_BYTES, "bytes")
    if not is_workbook(data):
        text, how = _text(data, encoding)
        return _split(text, how)
    name, rows = _choose_sheet(read_workbook(data), sheet)
    cells = [[one_line(cell) for cell in row] for row in rows]
    if all(len(row) <= 1 for row in cells) and not heading_count(cells):  # perhaps text pasted in a column
        return _split("\n".join("".join(row) for row in cells), f"sheet {name!r}")
    return Table(cells, f"sheet {name!r}")


def heading_count(rows: Rows) -> int:
    """The most headings that we know in any one of the top rows."""
    return max((sum(bool(role_of(cell)) for cell in row) for row in rows[:TOP_ROWS]), default=0)


def _choose_sheet(sheets: dict[str, Rows], wanted: str | None) -> tuple[str, Rows]:
    filled = [name for name, rows in sheets.items() if rows]
    if wanted is None:
        likely = [name for name in filled if heading_count(sheets[name])] or filled or [*sheets][:1]
    else:
        likely = [name for name in sheets if one_line(name).casefold() == one_line(wanted).casefold()]
    if len(likely) != 1:
        raise ValueError(f"The workbook has the sheets {filled}. Choose one with --sheet NAME.")
    return likely[0], sheets[likely[0]]


def _text(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and what it was read as."""
    advice = (
        "Save it as .xlsx or CSV UTF-8, or give --encoding, such as cp1250 (Central European), cp1251 "
        "(Cyrillic), cp1252 (Western), cp1254 (Turkish), mac-roman, gb18030, cp932 or cp949."
    )
    if encoding is not None:
        try:
            return tidy(data.decode(encoding)), f"text in {encoding}"
        except (LookupError, UnicodeError):
            raise ValueError(f"It cannot be read as {encoding!r}. {advice}") from None
    text = decode(data, words=NON_LATIN_WORDS)
    if "\ufffd" in text:
        raise ValueError(f"Some of its letters cannot be read. {advice}")
    page = None if text.isascii() else next((page for page in _CODE_PAGES if _gives(data, page, text)), None)
    if page is None:
        return text, "text"
    if page in ("cp1252", "latin-1") and (line := next(filter(_GARBLED.search, text.split("\n")), None)):
        raise ValueError(f"Its encoding is not clear: one line reads as {one_line(line)[:60]!r}. {advice}")
    sample = one_line(next(line for line in reversed(text.split("\n")) if not line.isascii()))[:60]
    return text, f"text in {page} (a guess: if {sample!r} is misspelt, give --encoding)"


def _gives(data: bytes, encoding: str, text: str) -> bool:
    return tidy(data.decode(encoding, errors="replace").rstrip("\x00\x1a")) == text


def _split(text: str, how: str) -> Table:
    if stated := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        rows = [[], *_rows(text[stated.end() :], stated[1])]
        return Table(rows, f"{how}, {_SEPARATORS.get(stated[1], f'separated by {stated[1]!r}')}", stated[1])
    tables = {separator: _rows(text, separator) for separator in _SEPARATORS}
    separator = max(tables, key=lambda separator: heading_count(tables[separator]))
    if separator == _NO_SEPARATOR or not heading_count(tables[separator]):
        has_heading = any(role_of(cell) == "name" for row in tables[_NO_SEPARATOR][:1] for cell in row)
        found = (mark for mark in "\t;|," if not has_heading and _divides(tables[mark], mark, text))
        separator = next(found, _NO_SEPARATOR)
    return Table(tables[separator], f"{how}, {_SEPARATORS[separator]}", separator)


def _divides(rows: Rows, separator: str, text: str) -> bool:
    """Whether a mark divides most rows into columns. The comma in a list of `Curie, Marie` does not."""
    if separator == "," and not re.search(r",\S|,$|, *\S*[\d@]|[\d@]\S*,", text, re.MULTILINE):
        return False
    filled = [row for row in rows if any(row)]
    return 2 * sum(len(row) > 1 for row in filled) >= len(filled) > 0


def _rows(text: str, separator: str) -> Rows:
    if separator == _SPACES:
        text, separator = re.sub(r"(?<=\S)  +", "\t", text), "\t"
    if separator == _NO_SEPARATOR:
        text = re.sub(r"[,;]+$", "", text, flags=re.MULTILINE)
    with contextlib.suppress(csv.Error):
        # A quoted cell may span lines, but only where all the quotes are in order.
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        return [[one_line(cell) for cell in row] for row in reader]
    return [[one_line(cell) for cell in _cells(line, separator)] for line in text.split("\n")]


def _cells(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 == 0:
        with contextlib.suppress(csv.Error):
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(separator)
