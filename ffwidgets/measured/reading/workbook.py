"""An .xlsx workbook to rows of cells."""

import io
import warnings
import zipfile

from ffwidgets.measured.reading.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS, ReadError, check_limit


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as a zip archive does, as every .xlsx file does."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_workbook(data: bytes) -> dict[str, list[list[str]]]:
    """Each sheet's rows, by the sheet's name. A cell is text, and an empty one is `""`.

    Numbers are written in full, with a decimal point. A formula gives its last saved value.
    Rows keep their places, but lose the empty cells at their ends.
    """
    check_limit(len(data), MAX_BYTES, "bytes")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than the size that an entry declares.
            check_limit(
                sum(entry.file_size for entry in archive.infolist()), MAX_BYTES, "bytes once unpacked"
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _read_sheets(data)
    except ReadError:
        raise
    except Exception as error:  # a damaged archive or its XML can raise almost anything
        message = (
            "The file is damaged, or is a zip archive but no .xlsx workbook. Save it as .xlsx or as text."
        )
        raise ReadError(message, "damaged_workbook") from error


def _read_sheets(data: bytes) -> dict[str, list[list[str]]]:
    import openpyxl  # slow to load, and most files are text

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets: dict[str, list[list[str]]] = {}
    row_count = cell_count = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the stated size is often wrong
        rows = sheets[sheet.title] = []
        for values in sheet.iter_rows(values_only=True):
            row_count, cell_count = row_count + 1, cell_count + len(values)
            check_limit(row_count, MAX_ROWS, "rows")
            check_limit(cell_count, MAX_CELLS, "cells")
            row = ["" if value is None else str(value) for value in values]
            while row and not row[-1]:
                row.pop()
            rows.append(row)
        while rows and not rows[-1]:
            rows.pop()
    return sheets
