"""What turns a pair of columns into volts, and into amperes or A/cm²."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.measured.notes import Note
from ffwidgets.measured.points import current_near_zero
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.columns.loads import check_ohms_law
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.messages import ReadError
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.scans.scan import Scan
from ffwidgets.measured.reading.tables.blocks import Column, Table
from ffwidgets.measured.units import Unit

#: The highest voltage that needs no remark, that a module gives, and that a string of modules gives.
_LIKELY_VOLTS, _MODULE_VOLTS, _STRING_VOLTS = 150, 300, 1500
_LOWEST_VOLTS = 0.05  # a sweep that stays below this was in volts, though its heading says millivolts
_STRING_AMPS = (0.5, 30)
_HIGHEST_I_SC = {"A": 25, "A/cm2": 2}  # the largest wafers give 19 A, and fifty suns give 2 A/cm²
_DRIVEN = 0.1  # of the curve's size: how far past an axis a passive load seems to take it
_WRONG_UNIT = 5  # V/I and R differ by less than this factor unless a unit is wrong
_TOLERANCE = 1.15  # and by less than this if the resistors and both meters are sound


@dataclass(frozen=True)
class Scales:
    """The factors to volts and to `current_unit`. With no such unit, the currents stay as written."""

    volts: float
    amps: float
    current_unit: str | None
    notes: list[Note]


def find_scales(table: Table, pair: Pair, scans: list[Scan], options: Options) -> Scales:
    """The units from the overrides, the headings or comments, checked against what devices give."""
    volt, voltage_notes = _unit(table, pair.voltage, "voltage", options.voltage_unit)
    amp, current_notes = _unit(table, pair.current, "current", options.current_unit)
    if pair.how is messages.VOLTAGE_FROM_LOAD and (amp or not options.voltage_unit):
        volt, voltage_notes = (
            (Unit("V", amp.scale), []) if amp else (None, [messages.PRODUCT_UNIT_UNSTATED()])
        )
    is_bare = not volt or (str(pair.voltage.heading).lower() == "v" and volt == pair.voltage.meaning.unit)
    volts = volt.scale if volt else 1.0
    largest = max(np.abs(scan.voltage).max() for scan in scans) * volts
    if largest > _LIKELY_VOLTS and not options.voltage_unit:
        if is_bare and (
            pair.how is messages.VOLTAGE_FROM_LOAD
            or largest > _STRING_VOLTS
            or not _may_be_string(scans, amp)
        ):
            volts, voltage_notes = 1e-3, [messages.MILLIVOLTS_GUESSED(largest=largest)]
        elif is_bare and largest > _MODULE_VOLTS:
            raise ReadError(messages.VOLTS_OR_MILLIVOLTS(column=str(pair.voltage), largest=largest))
        else:
            voltage_notes.append(messages.VOLTAGE_HIGH(largest=largest))
    elif largest < _LOWEST_VOLTS and not options.voltage_unit:
        voltage_notes.append(messages.VOLTAGE_LOW(largest=largest))
    if pair.how is messages.CURRENT_FROM_LOAD:
        amp, current_notes = Unit("A", volts), []
    notes = [*voltage_notes, *current_notes, *_load_notes(table, pair, volts, amp)]
    if amp and not options.current_unit:
        i_sc = max(current_near_zero(scan.voltage, scan.current) for scan in scans) * amp.scale
        if i_sc > _HIGHEST_I_SC[amp.base]:
            notes.append(messages.CURRENT_HIGH(current=i_sc, unit=amp.base))
        elif table.mark_is_guessed and pair.current.meaning.unit and 1000 * i_sc < _HIGHEST_I_SC[amp.base]:
            notes += _decimal_notes(pair.current)
    if options.area_cm2 is None:
        return Scales(volts, amp.scale, amp.base, notes) if amp else Scales(volts, 1.0, None, notes)
    if not amp:
        raise ReadError(messages.AREA_NEEDS_UNIT(column=str(pair.current)))
    if amp.base == "A/cm2":
        return Scales(volts, amp.scale, amp.base, [*notes, messages.AREA_UNUSED()])
    notes.append(messages.AREA_APPLIED(area_cm2=options.area_cm2))
    return Scales(volts, amp.scale / options.area_cm2, "A/cm2", notes)


def _unit(table: Table, column: Column, role: str, given: Unit | None) -> tuple[Unit | None, list[Note]]:
    """The unit from the override, the heading or a comment, in that order."""
    in_comment = table.header.units_in_comments.get(role)
    is_only_a_name = str(column.heading).lower() == "v" and in_comment
    in_heading = column.meaning.unit if column.meaning.role == role and not is_only_a_name else None
    if unit := given or in_heading:
        return unit, [
            messages.UNIT[role](unit=str(unit), source="as you said" if given else "as the file says")
        ]
    if in_comment and (not column.meaning.density or in_comment.base == "A/cm2"):
        return in_comment, [messages.UNIT_FROM_COMMENT[role](unit=str(in_comment))]
    return None, [messages.UNIT_UNSTATED[role]()]


def _decimal_notes(column: Column) -> list[Note]:
    """A doubt about the column's first number with a fraction, which may have had a thousands mark."""
    marked = column.values[column.values % 1 > 0][:1].tolist()
    return [messages.DECIMAL_GUESSED(small=value, large=1000 * value) for value in marked]


def _may_be_string(scans: list[Scan], amp: Unit | None) -> bool:
    """A string gives some amperes, and its tracer is a load that cannot drive it far past either axis."""
    voltage = np.concatenate([scan.voltage for scan in scans])
    current = np.concatenate([scan.current for scan in scans]) * (amp.scale if amp else 1)
    is_driven = 2 * voltage.min() < -_DRIVEN * voltage.max() or current.min() < -_DRIVEN * current.max()
    is_density = amp is not None and amp.base == "A/cm2"
    return not (is_driven or is_density) and bool(_STRING_AMPS[0] < current.max() < _STRING_AMPS[1])


def _load_notes(table: Table, pair: Pair, volts: float, amp: Unit | None) -> list[Note]:
    if not pair.load:
        return []
    if pair.how in (messages.CURRENT_FROM_LOAD, messages.VOLTAGE_FROM_LOAD):
        return [] if pair.load.meaning.unit else [messages.LOAD_UNIT_UNSTATED()]
    if not (amp and amp.base == "A" and pair.load.meaning.unit):
        return []
    factor = check_ohms_law(pair.load, pair.voltage.values, pair.current.values)[0] * volts / amp.scale
    miss = max(factor, 1 / factor)
    if miss > _WRONG_UNIT:
        return [messages.LOAD_DISAGREES(factor=factor)]
    is_checked = np.sum(np.abs(pair.load.values * pair.voltage.values / pair.current.values) > 0) > MIN_POINTS
    roles = [column.meaning.role for column in table.columns]
    is_checked &= roles.count("resistance") >= roles.count("current")  # or it may be another sweep's load
    return [messages.LOAD_OUT_OF_STEP()] if is_checked and not miss < _TOLERANCE else []
