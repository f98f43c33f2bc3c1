"""Everything that the reader says, but for the notes on light, which are in `measured/light.py`."""

from collections.abc import Iterable

from ffwidgets.measured.notes import NotedError, routine, warning

_MOST_LISTED = 8


class ReadError(NotedError):
    """A file cannot be read, or could be read in more than one way.

    `code` is stable, for scripts. `overrides` names the keywords of `read_iv` that would settle it.
    """


def listed(items: Iterable[object]) -> str:
    """`a, b, c`, cut short if it would be long."""
    texts = [str(item) for item in items]
    more = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


_CHOOSE = "{give:voltage_column,current_column}."

# Refusals
EMPTY = warning("empty", "The file is empty.")
WRONG_ENCODING = warning(
    "not_text", "The file was opened in the wrong encoding. Open it with mode 'rb', or give its path."
)
AMBIGUOUS_DECIMAL = warning(
    "ambiguous_decimal",
    "A number in column {column} may be {small:g} or {large:g}. To settle it, {give:decimal='.'} or "
    "{give:decimal=','}.",
)
NO_TABLE = warning(
    "no_table", "The file holds no table of numbers with two columns and at least {rows} rows."
)
UNSAVED_FORMULAS = warning(
    "unsaved_formulas",
    "The workbook holds formulas but not their values, so no sweep was found. Open it in a spreadsheet "
    "program and save it again, which works them out.",
)
NO_SWEEP = warning(
    "no_sweep",
    "No swept voltage with a current was found among the columns {columns}. If the file holds a sweep, "
    + _CHOOSE,
)
NO_CURRENT = warning(
    "no_sweep",
    "None of the columns {columns} seems to be a current or a load. A power, or the voltage across a shunt, "
    "must first be turned into a current. If one of them is the current, " + _CHOOSE,
)
NO_CURVE = warning(
    "no_sweep",
    "The readings lie on no one curve: a cell's current never rises with its voltage, but here it often "
    "does. If the light changed, give each light level a table of its own. If the wrong columns were read, "
    + _CHOOSE,
)
LIGHT_TABLE = warning(
    "light_table",
    "The file lists I_sc and V_oc, and holds no sweep. If those are of one cell at several light levels, "
    "read it with read_light_table. If it does hold a sweep, " + _CHOOSE,
)
NO_LIGHT_TABLE = warning(
    "no_light_table",
    "No table has a column of V_oc and a column of I_sc, with readings at two light levels or more.",
)
NO_SUCH_SHEET = warning("no_such_sheet", "The file has no sheet {choice!r}. It has {sheets}: {give:sheet}.")
NO_SUCH_COLUMN = warning(
    "no_such_column", "There is no column {choice!r}. The columns of numbers are {columns}: {give:{keyword}}."
)
SAME_COLUMN = warning(
    "no_such_column",
    "Column {column} is given for both the voltage and the current. They must differ: " + _CHOOSE,
)
AMBIGUOUS_COLUMNS = warning(
    "ambiguous_columns", "The voltage could be column {columns}. To settle it, " + _CHOOSE
)
VOLTS_OR_MILLIVOLTS = warning(
    "unit_needed",
    "Column {column} reaches {largest:g} with no unit: a cell in millivolts, or a string of modules in "
    "volts. {Give:voltage_unit}.",
)
AREA_NEEDS_UNIT = warning(
    "unit_needed",
    "To divide by the area, the unit of column {column} is needed, which the file does not state. "
    "{Give:current_unit}.",
)

# Columns
_READ = "Voltage is {kind} {voltage}, and current is {kind} {current}."
_GUESS = _READ + " That is a guess from the shape of the numbers."
COLUMNS = routine("columns", _READ)
COLUMNS_GUESSED = routine("columns_guessed", _GUESS)
COLUMNS_DOUBTFUL = warning("columns_guessed", _GUESS + " If it is wrong, " + _CHOOSE)
COLUMNS_MAY_BE_SWAPPED = warning(
    "columns_may_be_swapped",
    _GUESS + " A curve looks much the same with its axes swapped: if they are, {give:voltage_column}.",
)
HEADINGS_DOUBTFUL = warning(
    "columns_may_be_swapped",
    _READ
    + " The curve would be more like a cell's the other way round. If the headings are swapped, "
    + _CHOOSE,
)
HEADINGS_SWAPPED = warning(
    "headings_swapped",
    _READ
    + " The headings say the opposite, but only this way is the curve a cell's. To follow them, "
    + _CHOOSE,
)
CURRENT_FROM_LOAD = routine(
    "current_from_load",
    "Voltage is {kind} {voltage}. The current is V/R, with the load R in {kind} {current}.",
)
VOLTAGE_FROM_LOAD = routine(
    "voltage_from_load",
    "Current is {kind} {current}. The voltage is I·R, with the load R in {kind} {voltage}, so the "
    "ammeter's own resistance counts as part of the cell's.",
)
LOAD_UNIT_UNSTATED = warning(
    "load_unit_unstated", "The loads have no unit, and were taken as ohms. FF does not depend on that."
)
LOAD_DISAGREES = warning(
    "load_disagrees",
    "V/I is about {factor:.3g} times the load R throughout, so one of the three units is wrong.",
)
LOAD_OUT_OF_STEP = warning(
    "load_disagrees",
    "In many rows V/I is not the load R. A column may have been copied a row out of step, or a meter may be "
    "wrongly wired.",
)
COLUMNS_UNUSED = routine("columns_unused", "Not read as a sweep: {columns}.")
SHORT_COLUMNS = warning(
    "short_columns",
    "Left out the readings in {kind}s {columns}, which are too few to stand alone. "
    "If they carry the table on, move them to its end.",
)
TABLE_UNUSED = routine("table_unused", "No sweep was found in a table with the columns {columns}.")
SHEETS_UNUSED = routine("sheets_unused", "No sweep was found in the sheets {sheets}.")

# Rows
ROWS_SKIPPED = routine("rows_skipped", "Skipped {places}, for lack of a voltage or a current.")
ROWS_UNREADABLE = warning(
    "rows_skipped", "Skipped {places}: a voltage or a current is missing or is no number."
)
ROWS_MENDED = warning("rows_mended", "A letter stands for a digit in {places}, and was read as 0 or 1.")
UNIT_CHANGES = warning(
    "unit_changes",
    "Column {column} jumps by a factor of 1000, as when a meter's range is changed, so {places} were "
    "rescaled to meet the rest. FF holds either way, but check that the rest are in the heading's unit.",
)
SMALL_OUTLIERS = routine("points_left_out", "Left out {places}, out of line with the rest.")
OUTLIERS = warning(
    "points_left_out",
    "Left out {places}, far out of line with the rest. Look for a slip in typing or reading.",
)
OHMS_LAW_BROKEN = warning(
    "points_left_out", "Left out {places}, where V is not I·R. Look for a slip in typing."
)
TOO_ROUNDED = routine("points_left_out", "Left out {places}, where too few digits were written to give V/R.")
SPARE_POINTS = routine("points_left_out", "Left out {places}, which belong to no whole scan.")
STRAY_POINTS = warning(
    "points_left_out",
    "Left out {places}, which make no whole scan and do not lie on the same curve as the rest.",
)
FRAGMENTS = warning(
    "fragments_left_out",
    "Left out what covers only a small part of a curve, or lies on none: {names}. To read it all the same, "
    "{give:current_column}.",
)

# Scans
UNSORTED = routine("unsorted", "The voltages are in no order, so they were read as one scan.")
SPLIT = routine(
    "split_scans", "The columns hold several scans, which were split where the voltage turns back."
)
INTERLEAVED = routine("split_scans", "The rows take turns between {count} curves, and were sorted into them.")
JOINED = routine("passes_joined", "Points from more than one pass lie on the same curve, and were joined.")
UNWRAPPED = routine(
    "passes_joined", "The table is in {count} parts, each carrying on from the last. They were read as one."
)
DIRECTION_GUESSED = routine(
    "direction_guessed",
    "The header speaks of scanning both ways, so the two currents were taken as one device: the first in the "
    "order of the voltages, and the second on the way back.",
)
VOLTAGE_FLIPPED = routine("voltage_flipped", "Changed the sign of the voltage, as for reversed leads.")
CURRENT_FLIPPED = routine(
    "current_flipped", "Changed the sign of the current, so that delivered current is positive."
)
_RESTORED = "The current has no sign. It was taken to change sign at its minimum."
SIGN_RESTORED = routine("sign_restored", _RESTORED)
SIGN_DOUBTFUL = warning(
    "sign_restored", _RESTORED + " If the last readings are slips instead, {give:flip_current=False}."
)

# The test of each curve
CURRENT_RISES = warning(
    "current_rises",
    "In places the current rises with the voltage, by up to {share:.0%} of I_sc, which a cell in steady "
    "light never does. The light may have changed, or two curves may be mixed.",
)
UNLIKE_A_DIODE = warning(
    "unlike_a_diode",
    "The points do not bend as one diode's do. A shaded module or a poor contact can cause that, but so "
    "can a change of light, a slip in typing or the wrong columns.",
)
RESISTOR_LINE = warning(
    "resistor_line",
    "The current is proportional to the voltage, as in a resistor. Readings on one fixed load look like "
    "this. For a cell's curve, change the load and keep the light steady.",
)
MAY_BE_LIGHT_TABLE = warning(
    "may_be_light_table",
    "The readings were taken as the top of a dark curve. V_oc and I_sc at several light levels look the "
    "same: if they are those, head the columns Voc and Isc.",
)

# Units
UNIT = {
    role: routine(f"{role}_unit", f"The {role} is in {{unit}}, {{source}}.")
    for role in ("voltage", "current")
}
UNIT_FROM_COMMENT = {
    role: routine(f"{role}_unit_from_comment", f"The {role} is in {{unit}}, to judge by a comment.")
    for role in UNIT
}
UNIT_UNSTATED = {
    "voltage": routine(
        "voltage_unit_unstated", "The file gives no unit for the voltages. They were taken as volts."
    ),
    "current": routine(
        "current_unit_unstated",
        "The file gives no unit for the currents. They stay as written; FF needs no unit.",
    ),
}
PRODUCT_UNIT_UNSTATED = warning(
    "voltage_unit_unstated", "The currents have no unit, so the size of I·R is a guess. {Give:current_unit}."
)
MILLIVOLTS_GUESSED = warning(
    "voltage_unit_guessed",
    "The voltage reaches {largest:g} with no unit. The curve is unlike a string of modules, so that was "
    "taken as millivolts. If it is volts, {give:voltage_unit='V'}.",
)
VOLTAGE_HIGH = warning(
    "voltage_high", "The voltage reaches {largest:g} V. If those are millivolts, {give:voltage_unit='mV'}."
)
VOLTAGE_LOW = warning(
    "voltage_low",
    "The voltage reaches only {largest:g} V. If the numbers are volts, {give:voltage_unit='V'}.",
)
CURRENT_HIGH = warning(
    "current_high",
    "I_sc is about {current:.3g} {unit}, which few devices give. If the unit is wrong, {give:current_unit}.",
)
DECIMAL_GUESSED = warning(
    "decimal_guessed",
    "A current that was read as {small:g} may be {large:g}, since no number shows which mark is the decimal "
    "one. FF is the same either way. To settle it, {give:decimal='.'} or {give:decimal=','}.",
)
AREA_APPLIED = routine("area_applied", "Divided the current by {area_cm2:g} cm².")
AREA_UNUSED = routine("area_unused", "The current is a density already.")
AS_TOLD = routine("illuminated", "The sweep is {light}, as you said.")
STAYS_DARK = routine("illuminated", "No point delivers power, so the sweep stays dark.")
STATED = {
    "area_cm2": routine("stated_area", "The file gives an area of {area_cm2:g} cm². That was not applied."),
    "temperature_k": routine(
        "stated_temperature", "The file gives a temperature of {temperature_k:g} K. That was not applied."
    ),
    "irradiance_w_m2": routine(
        "stated_irradiance", "The file gives the light as {irradiance_w_m2:g} W/m². That was not applied."
    ),
}
