"""What turns a column's numbers into volts, or into amperes."""

import numpy as np

from ffwidgets.measured.reading.limits import ReadError
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.scans.finding import Scan
from ffwidgets.measured.reading.tables.blocks import Column, Table
from ffwidgets.measured.sweep import Note
from ffwidgets.measured.units import Unit

_HIGHEST_LIKELY_VOLTS = 150
_HIGHEST_MODULE_VOLTS = 300
_HIGHEST_STRING_VOLTS = 1500
_STRING_AMPS = (0.5, 30)


def voltage_scale(
    table: Table, column: Column, options: Options, scans: list[Scan], amps: float, current_unit: str | None
) -> tuple[float, list[Note]]:
    """The factor to volts. Where hundreds have no unit, the scans and their current tell what they are."""
    unit, notes = _unit(table, column, "voltage", options.voltage_unit)
    scale = unit.scale if unit else 1.0
    largest = max(np.abs(scan.voltage).max() for scan in scans) * scale
    if largest <= _HIGHEST_LIKELY_VOLTS or options.voltage_unit:
        return scale, notes
    if not unit or (str(column.heading).lower() == "v" and unit == column.meaning.unit):
        if largest > _HIGHEST_STRING_VOLTS or current_unit == "A/cm2" or not _may_be_string(scans, amps):
            text = (
                f"The voltage reaches {largest:g} with no unit. The curve is unlike a string of modules, "
                "so that was taken as millivolts. If it is volts, give voltage_unit='V'."
            )
            return 1e-3, [Note("voltage_unit_guessed", text)]
        if largest > _HIGHEST_MODULE_VOLTS:
            message = (
                f"Column {column} reaches {largest:g} with no unit: a cell in millivolts, or a string of "
                "modules in volts. Give voltage_unit."
            )
            raise ReadError(message, "unit_needed", ("voltage_unit",))
    text = f"The voltage reaches {largest:g} V. If those are millivolts, give voltage_unit='mV'."
    return scale, [*notes, Note("voltage_high", text)]


def _may_be_string(scans: list[Scan], amps: float) -> bool:
    """A string gives some amperes, and its tracer is a load that cannot drive it far past either axis."""
    voltage = np.concatenate([scan.voltage for scan in scans])
    current = np.concatenate([scan.current for scan in scans]) * amps
    is_driven = voltage.min() < -0.05 * voltage.max() or current.min() < -0.1 * current.max()
    return not is_driven and bool(_STRING_AMPS[0] < current.max() < _STRING_AMPS[1])


def current_scale(table: Table, column: Column, options: Options) -> tuple[float, str | None, list[Note]]:
    """The factor to A or A/cm², and which of them. With no unit, the numbers stay as written."""
    unit, notes = _unit(table, column, "current", options.current_unit)
    if options.area_cm2 is None:
        return (unit.scale, unit.base, notes) if unit else (1.0, None, notes)
    if not unit:
        message = (
            f"area_cm2 needs the unit of column {column}, which the file does not state. Give current_unit."
        )
        raise ReadError(message, "unit_needed", ("current_unit",))
    if unit.base == "A/cm2":
        return unit.scale, unit.base, [*notes, Note("area_unused", "The current is a density already.")]
    note = Note("area_applied", f"Divided the current by {options.area_cm2:g} cm².")
    return unit.scale / options.area_cm2, "A/cm2", [*notes, note]


def _unit(table: Table, column: Column, role: str, given: Unit | None) -> tuple[Unit | None, list[Note]]:
    """The unit from the override, the heading or a comment, in that order."""
    in_comment = table.header.units_in_comments.get(role)
    is_only_a_name = str(column.heading).lower() == "v" and in_comment
    if unit := given or (None if is_only_a_name else column.meaning.unit):
        source = "as you said" if given else "as the file says"
        return unit, [Note(f"{role}_unit", f"The {role} is in {unit}, {source}.")]
    if (unit := in_comment) and (not column.meaning.density or unit.base == "A/cm2"):
        return unit, [Note(f"{role}_unit_from_comment", f"The {role} is in {unit}, to judge by a comment.")]
    outcome = "They were taken as volts" if role == "voltage" else "They stay as written; FF needs no unit"
    return None, [Note(f"{role}_unit_unstated", f"The file gives no unit for the {role}s. {outcome}.")]
