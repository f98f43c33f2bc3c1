"""How much the reader accepts. `ffwidgets.files.limits` has the limits on the file itself."""

MAX_POINTS = 1_000_000  # in all the sweeps of a file
MAX_COLUMNS = 30_000  # of numbers, in all the tables of a sheet
MAX_SWEEPS = 10_000
MIN_POINTS = 5  # fewer make no sweep
