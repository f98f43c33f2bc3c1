"""A pair of columns to single scans. Each row that is left out on the way is named in a note."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ffwidgets.files.limits import check_limit
from ffwidgets.measured.notes import Message, Note
from ffwidgets.measured.outliers import far_voltages, outliers
from ffwidgets.measured.plausibility import FEW_POINTS
from ffwidgets.measured.points import Indices, current_near_zero, in_order
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.columns.loads import check_ohms_law, too_rounded
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.limits import MAX_SWEEPS, MIN_POINTS
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.scans.groups import Key, split_parts
from ffwidgets.measured.reading.scans.joining import join_passes
from ffwidgets.measured.reading.scans.scan import Scan
from ffwidgets.measured.reading.scans.signs import find_flips, restore_sign
from ffwidgets.measured.reading.scans.turns import passes, slipped_decimals, turning_points
from ffwidgets.measured.reading.shapes import is_by_hand, is_swept
from ffwidgets.measured.reading.tables.blocks import Table

_SMALL_JUMP = 0.05  # of I_sc. In a long sweep a smaller spike is the instrument's, and no reason for doubt
_PADDING_STEP = 0.05  # of the largest current: a larger step to a row of zeros shows that it is no reading


def find_scans(table: Table, keys: list[Key], pair: Pair, options: Options, is_alone: bool) -> list[Scan]:
    """The scans in a pair of columns, the right way up and without their wild points.

    `is_alone` says that the table has no other pair, to which rows beyond this one's ends might belong.
    """
    rows = _Rows(table, pair)
    points, notes = _readings(pair, rows, is_alone)
    found: list[Scan] = []
    flips = (False, False)
    for part in split_parts(table, keys, _without_padding(points)):
        part = _without_padding(part)
        far = far_voltages(part.voltage) | slipped_decimals(part.voltage)
        notes += rows.note(messages.OUTLIERS, part.rows[far])
        turned, flips = _right_way_up(_passes(part[~far]), options, flips)
        found += turned
    joined = join_passes(found)
    for message, leftovers in ((messages.SPARE_POINTS, joined.spare), (messages.STRAY_POINTS, joined.stray)):
        notes += rows.note(message, [row for each in leftovers for row in each.rows])
    scans = [_without_outliers(scan, rows).noted(*notes) for scan in joined.scans]
    return [scan for scan in scans if len(scan) >= MIN_POINTS and is_swept(scan.voltage)]


class _Rows:
    """Makes notes that name rows of a pair of columns as the file numbers them."""

    def __init__(self, table: Table, pair: Pair) -> None:
        self._numbers, self._kind = table.row_numbers, "column" if table.in_rows else "row"
        self._columns = sorted((pair.voltage, pair.current), key=lambda column: column.number)
        if pair.load:  # show what was typed, and not what was worked out from it
            self._columns = [pair.load if c.number == pair.load.number else c for c in self._columns]

    def note(self, message: Message, rows: Indices | Iterable[int], **arguments: str) -> list[Note]:
        """A note on these rows, if there are any. A few are quoted, so that they are easy to find."""
        if not (places := sorted(set(map(int, rows)))):
            return []
        numbers = tuple(self._numbers[places].tolist())
        if len(places) <= 3:
            text = ", ".join(f"{self._kind} {self._numbers[k]} ({self._quoted(k)})" for k in places)
        elif places[-1] - places[0] == len(places) - 1:
            text = f"{self._kind}s {numbers[0]} to {numbers[-1]}"
        else:
            text = f"{self._kind}s {messages.listed(numbers)}"
        return [message(places=text, rows=numbers, **arguments)]

    def _quoted(self, row: int) -> str:
        cells = (c.typos.get(row, f"{c.values[row]:g}".replace("nan", "blank")) for c in self._columns)
        return "; ".join(cell[:20] for cell in cells)


def _readings(pair: Pair, rows: _Rows, is_alone: bool) -> tuple[Scan, list[Note]]:
    """The rows that give both a voltage and a current, and agree with their load."""
    v, i = pair.voltage.values, pair.current.values
    if pair.load:  # a short circuit has no voltage and an open one no current, so these are often left blank
        v = np.where(np.isnan(v) & (pair.load.values == 0), 0, v)
        i = np.where(np.isnan(i) & (pair.load.values == np.inf), 0, i)
    is_given = np.isfinite(v) & np.isfinite(i)
    given = np.flatnonzero(is_given)
    if not len(given):
        return Scan(given, v[given], i[given]), []
    typos = {*pair.voltage.typos, *pair.current.typos}
    missing = set((given[0] + np.flatnonzero(~is_given[given[0] : given[-1]])).tolist())
    missing |= {row for row in typos if not is_given[row] and given[0] - 1 <= row <= given[-1] + 1}
    if is_alone:  # beyond the ends too, wherever half a reading stands
        begun = np.isfinite(v) | np.isfinite(i) | (~np.isnan(pair.load.values) if pair.load else False)
        missing |= set(np.flatnonzero(begun & ~is_given).tolist())
    is_derived = pair.load is not None and pair.load.number in (pair.voltage.number, pair.current.number)
    # Ohm's law gives nothing on a load of 0 or of infinity, and that is no slip.
    on_no_load = {row for row in missing if pair.load and is_derived and pair.load.values[row] in (0, np.inf)}
    is_doubtful = len(given) <= FEW_POINTS or typos & missing
    notes = rows.note(
        messages.ROWS_UNREADABLE if is_doubtful else messages.ROWS_SKIPPED, missing - on_no_load
    )
    notes += rows.note(messages.ROWS_SKIPPED, on_no_load)
    notes += rows.note(messages.ROWS_MENDED, (row for row in typos if is_given[row]))
    for column in filter(None, (pair.voltage, pair.current, pair.load)):
        notes += rows.note(messages.UNIT_CHANGES, column.rescaled, column=str(column))
    if pair.how is messages.CURRENT_FROM_LOAD:
        left_out, message = too_rounded(v), messages.TOO_ROUNDED
    elif pair.load and not is_derived:
        left_out, message = check_ohms_law(pair.load, v, i)[1], messages.OHMS_LAW_BROKEN
    else:
        return Scan(given, v[given], i[given]), notes
    kept = np.flatnonzero(is_given & ~left_out)
    return Scan(kept, v[kept], i[kept]), notes + rows.note(message, np.flatnonzero(is_given & left_out))


def _without_padding(part: Scan) -> Scan:
    """Drop the rows of zeros with which a logger fills the ends of its table."""
    filled = np.flatnonzero((part.voltage != 0) | (part.current != 0))
    if len(filled) < MIN_POINTS:
        return part
    size = np.abs(part.current)
    is_step = size[filled[[0, -1]]] > _PADDING_STEP * size.max()
    start = filled[0] if is_step[0] else max(filled[0] - 1, 0)
    return part[start : filled[-1] + (1 if is_step[1] or filled[-1] + 2 < len(part) else 2)]


def _passes(part: Scan) -> list[Scan]:
    """The stretches of a part that each run one way, or the whole if it is in no order."""
    if len(part) < MIN_POINTS or not np.ptp(part.voltage):
        return [part] if len(part) else []
    if not (turns := turning_points(part.voltage)):
        return [part.noted(messages.UNSORTED())]
    check_limit(len(turns), 2 * MAX_SWEEPS + 1, "turns of the voltage")
    found = [part[cut] for cut in passes(turns, part.voltage, part.current)]
    return [
        replace(each, direction="forward" if each.voltage[-1] > each.voltage[0] else "reverse")
        for each in found
    ]


def _right_way_up(
    found: list[Scan], options: Options, flips: tuple[bool, bool]
) -> tuple[list[Scan], tuple[bool, bool]]:
    """A part's passes, with the signs that the clearest calls for. Too few points keep earlier `flips`."""
    long = [each for each in found if len(each) >= MIN_POINTS and np.ptp(each.voltage)]
    restored = {each: _with_sign(each) for each in long if options.flip_current is None}
    if restored and all(restored.values()):
        found, long = ([restored.get(each) or each for each in scans] for scans in (found, long))
    if long:
        clearest = max((each.cleaned() for each in long), key=lambda c: np.ptp(c.voltage) * np.ptp(c.current))
        flips = find_flips(clearest.voltage, clearest.current, options.flip_voltage)
    flip_voltage, flip_current = flips[0], flips[1] if options.flip_current is None else options.flip_current
    if flip_voltage:
        opposite = {"forward": "reverse", "reverse": "forward", None: None}
        found = [
            replace(each, voltage=0.0 - each.voltage, direction=opposite[each.direction]).noted(
                messages.VOLTAGE_FLIPPED()
            )
            for each in found
        ]
    if flip_current:
        found = [
            replace(each, current=0.0 - each.current).noted(messages.CURRENT_FLIPPED()) for each in found
        ]
    return found, flips


def _with_sign(scan: Scan) -> Scan | None:
    """The scan with the sign that its current has lost, if it has. A load cannot drive a cell past V_oc."""
    if (signed := restore_sign(scan.voltage, scan.current)) is None:
        return None
    if not is_by_hand(scan.voltage):
        return replace(scan, current=signed).noted(messages.SIGN_RESTORED())
    return replace(scan, current=signed).noted(messages.SIGN_DOUBTFUL()) if np.sum(signed < 0) > 2 else None


def _without_outliers(scan: Scan, rows: _Rows) -> Scan:
    order = in_order(scan.voltage, scan.current)
    v, i = scan.voltage[order], scan.current[order]
    if not (wild := outliers(v, i)).any():
        return scan
    expected, at_zero = np.interp(v[wild], v[~wild], i[~wild]), current_near_zero(v, i)
    size = max(abs(at_zero), np.ptp(i[~wild]) / 5)
    is_far_beyond_v_oc = (np.maximum(i[wild], expected) < -at_zero) & (at_zero > size / 10)
    is_harmless = is_far_beyond_v_oc | (np.abs(i[wild] - expected) < _SMALL_JUMP * size)
    is_small = len(scan) > FEW_POINTS and is_harmless.all()
    notes = rows.note(messages.SMALL_OUTLIERS if is_small else messages.OUTLIERS, scan.rows[order[wild]])
    return scan[np.sort(order[~wild])].noted(*notes)
