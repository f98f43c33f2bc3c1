"""A workbook (.xlsx, .xls or .ods) to rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from ffwidgets.files.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS, FileError, check_limit

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # .xlsx and .ods
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # .xls, but also .doc and any workbook with a password
_FORMULA = re.compile(rb"(?:</f>|<f\b[^>]{0,200}/>)\s*(?:<v>([^<]{0,40}))?")  # with its saved value, if any
_UNIT_IN_FORMAT = re.compile(r'(?:General|[#0,.E+]*[#0])\\? ?" ?([mµμun]?[AV](?:/cm[2²])?)"')

_Sheets = Iterator[tuple[str, Iterable[Iterable[object]]]]


def is_zip(data: bytes) -> bool:
    """Whether the bytes start as a zip archive does."""
    return data.startswith(_ZIP)


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as an .xlsx, .xls or .ods file does."""
    return data.startswith((*_ZIP, _OLD_OFFICE))


def read_workbook(data: bytes) -> dict[str, list[list[str]]]:
    """Each sheet's rows, by the sheet's name. A cell is text, and an empty one is `""`.

    Numbers are written in full, with a decimal point. A formula gives its last saved value.
    In .xlsx, a number keeps a unit of voltage or current that its format shows.
    Rows keep their places, but lose the empty cells at their ends.
    """
    check_limit(len(data), MAX_BYTES, "bytes")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _as_text(_xlsx_sheets(data) if _is_xlsx(data) else _other_sheets(data))
    except (FileError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage can raise anything, and a panic in calamine is no Exception
        if data.startswith(_OLD_OFFICE):
            kind = "a damaged .xls workbook, one with a password, or another Office document"
            raise FileError("not_text", kind=kind) from error
        raise FileError("damaged_workbook") from error


def has_unsaved_formulas(data: bytes) -> bool:
    """Whether a readable .xlsx file has formulas that no spreadsheet program has worked out.

    The libraries that write such files save no value for a formula, or 0 for every one.
    """
    if not is_zip(data):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        values = {value for sheet in sheets for value in _FORMULA.findall(sheet)}
    return bool(values) and values <= {b"", b"0"}


def _is_xlsx(data: bytes) -> bool:
    if not is_zip(data):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than the size that an entry declares.
        check_limit(sum(entry.file_size for entry in archive.infolist()), MAX_BYTES, "bytes once unpacked")
        return "content.xml" not in archive.namelist()


def _xlsx_sheets(data: bytes) -> _Sheets:
    """openpyxl gives a row at a time, so a sheet that claims to be huge costs no memory."""
    import openpyxl  # slow to load, and most files are text

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stated size is often wrong
        yield sheet.title, (map(_with_unit, row) for row in sheet.iter_rows())


def _with_unit(cell: Any) -> object:
    """A cell's value, followed by the unit that its number format shows, as `0.0 "mA"` does."""
    if cell.data_type == "n" and cell.value is not None:
        shown = _UNIT_IN_FORMAT.fullmatch(cell.number_format or "")
        return f"{cell.value} {shown[1]}" if shown else cell.value
    return cell.value


def _other_sheets(data: bytes) -> _Sheets:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        check_limit((sheet.total_height + 1) * (sheet.total_width + 1), MAX_CELLS, "cells")
        rows = sheet.to_python(skip_empty_area=False)
        # These formats keep every number as a float, but a student's number 1042 is not 1042.0.
        yield name, ([int(x) if isinstance(x, float) and x.is_integer() else x for x in row] for row in rows)


def _as_text(sheets: _Sheets) -> dict[str, list[list[str]]]:
    texts: dict[str, list[list[str]]] = {}
    row_count = cell_count = 0
    for name, content in sheets:
        rows = texts[name] = []
        for values in content:
            row = ["" if value is None else str(value) for value in values]
            row_count, cell_count = row_count + 1, cell_count + len(row)
            check_limit(row_count, MAX_ROWS, "rows")
            check_limit(cell_count, MAX_CELLS, "cells")
            while row and not row[-1]:
                row.pop()
            rows.append(row)
        while rows and not rows[-1]:
            rows.pop()
    return texts
