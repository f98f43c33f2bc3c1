"""One general reader for lab files. Each stage is a file, and `reader.py` runs them in this order.

source     a path, bytes, a file object or pasted text, to sheets of rows
           (with decoding, splitting, workbook, json_rows and records)
grid       cells to numbers
tables     the blocks of numbers, and their headings (with layout, headers, names and units)
pairing    which columns are a voltage and its current (with roles, guessing and shapes)
scans      a pair of columns to single scans, the right way up (with parts, strays and signs)
sweeps     units, labels and notes (with darkness and scales)
sifting    fragments and repeats are dropped
"""

from ffwidgets.measured.reading.limits import ReadError
from ffwidgets.measured.reading.reader import ColumnInfo, list_columns, read_iv
from ffwidgets.measured.reading.sweeps.stated import stated_conditions
from ffwidgets.measured.units import CURRENT_UNITS, VOLTAGE_UNITS

__all__ = [
    "CURRENT_UNITS",
    "VOLTAGE_UNITS",
    "ColumnInfo",
    "ReadError",
    "list_columns",
    "read_iv",
    "stated_conditions",
]
