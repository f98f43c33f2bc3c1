"""One general reader for lab files. Each stage is a folder, and `reader.py` runs them in this order.

sheets   a path, bytes, pasted text or a DataFrame, to rows of cells
tables   the blocks of numbers, and what their headings mean
columns  which columns are a voltage and its current
scans    which rows make each scan, which way up it is, and which points are wild
sweeps   units, labels and light, and the test that each curve must pass

Where a stage can go several ways, `measured/plausibility.py` judges between them.
"""

from ffwidgets.measured.reading.light_table import LightTable
from ffwidgets.measured.reading.messages import ReadError
from ffwidgets.measured.reading.reader import ColumnInfo, list_columns, read_iv, read_light_table
from ffwidgets.measured.reading.sweeps.stated import stated_conditions
from ffwidgets.measured.units import CURRENT_UNITS, VOLTAGE_UNITS

__all__ = [
    "CURRENT_UNITS",
    "VOLTAGE_UNITS",
    "ColumnInfo",
    "LightTable",
    "ReadError",
    "list_columns",
    "read_iv",
    "read_light_table",
    "stated_conditions",
]
