"""A pair of columns to single scans: by a column of keys, by titles, and where the voltage turns."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ffwidgets.measured.points import Floats, Indices
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.limits import MAX_SWEEPS, MIN_POINTS, check_limit
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.scans.groups import Key, split_parts
from ffwidgets.measured.reading.scans.signs import restore_sign, right_way_up
from ffwidgets.measured.reading.scans.strays import wild_points, without_far_voltages, without_padding
from ffwidgets.measured.reading.shapes import is_curve, is_swept, outline, turning_points
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.sweep import Note


@dataclass(frozen=True)
class Scan:
    """Points in the file's order and units, the right way up.

    `part` is the key or title that they stood under. `is_alone` says that no other scan did.
    """

    voltage: Floats
    current: Floats
    part: str
    direction: str | None
    is_alone: bool
    notes: tuple[Note, ...]


def find_scans(table: Table, keys: list[Key], pair: Pair, options: Options) -> list[Scan]:
    """The scans in a pair of columns. Short leftovers join a scan that they agree with, or are left out."""
    voltage, current = pair.voltage.values, pair.current.values
    given = np.flatnonzero(np.isfinite(voltage) & np.isfinite(current))
    pieces = []
    for name, rows in split_parts(table, keys, given, voltage):
        rows = without_far_voltages(without_padding(rows, voltage, current), voltage)
        if len(rows) >= MIN_POINTS and is_swept(voltage[rows]):
            pieces += _pieces(name, voltage[rows], current[rows], options)
    scans = _whole_scans(pieces)
    notes = []
    if gaps := int(given[-1] - given[0] + 1 - len(given)):
        notes.append(Note("rows_skipped", f"Skipped {gaps} rows that lack a voltage or a current."))
    if (lost := len(given) - sum(len(scan.voltage) for scan in scans)) > 0:
        notes.append(Note("points_left_out", f"Left out {lost} points that are wild or in no whole scan."))
    return [replace(scan, notes=(*scan.notes, *notes)) for scan in scans]


def _pieces(part: str, voltage: Floats, current: Floats, options: Options) -> list[Scan]:
    """The stretches of one part that run in one direction, all turned the same way up."""
    turns = turning_points(voltage)
    if not turns and not is_curve(voltage, current) and restore_sign(voltage, current) is None:
        return []
    check_limit(len(turns), 2 * MAX_SWEEPS + 1, "turns of the voltage")
    rows = np.arange(len(voltage))
    cuts = (
        [_without_wild(rows[cut], voltage, current) for cut in _cut(turns, voltage, current)]
        if turns
        else [rows]
    )
    notes = (
        [] if turns else [Note("unsorted", "The voltages are in no order, so they were read as one scan.")]
    )
    long = [cut for cut in cuts if len(voltage[cut]) >= MIN_POINTS and np.ptp(voltage[cut])]
    if not long:
        return []
    voltage, current, sign_notes = right_way_up(voltage, current, long, options)
    notes += sign_notes
    return [
        Scan(
            voltage[cut], current[cut], part, _direction(voltage[cut]) if turns else None, True, tuple(notes)
        )
        for cut in cuts
        if len(voltage[cut])
    ]


def _without_wild(rows: Indices, voltage: Floats, current: Floats) -> Indices:
    """A scan's rows less its wild ones. An end that follows a gap in voltage may well jump."""
    wild = wild_points(current[rows])
    if wild.any():
        steps = np.abs(np.diff(voltage[rows]))
        wild[[0, -1]] &= steps[[0, -1]] <= 2 * steps[[1, -2]]
    return rows[~wild]


def _direction(voltage: Floats) -> str:
    return "forward" if voltage[-1] > voltage[0] else "reverse"


def _cut(turns: list[int], voltage: Floats, current: Floats) -> list[slice]:
    """One slice between each two turns. A turning point goes to each side that leads smoothly to it."""
    starts, stops = [0], []
    for before, turn, after in zip(turns, turns[1:], turns[2:], strict=False):
        if turn - before < MIN_POINTS - 1 <= after - turn:  # a jump back to the start
            stop, start = turn, turn
        elif after - turn < MIN_POINTS - 1:
            stop, start = turn + 1, turn + 1
        else:
            stop, start = _share_turn(turn, voltage, current)
        stops.append(stop)
        starts.append(start)
    return [slice(*ends) for ends in zip(starts, [*stops, len(voltage)], strict=True)]


def _share_turn(turn: int, voltage: Floats, current: Floats) -> tuple[int, int]:
    """Where the scan before a turn stops, and where the one after it starts."""
    v, i = (np.abs(np.diff(values[turn - 2 : turn + 3])) for values in (voltage, current))
    if v[2] < 0.25 * v[3]:  # measured twice, once for each scan
        return turn + 1, turn + 1
    if v[1] < 0.25 * v[0]:
        return turn, turn
    jump_before, jump_after = i[1] - 3 * i[0], i[2] - 3 * i[3]
    is_smooth = max(jump_before, jump_after) <= 0.05 * abs(current[turn])
    is_mirrored = abs(current[turn + 1] - current[turn - 1]) < 0.3 * min(i[1], i[2])
    if (is_smooth or is_mirrored) and max(v[1], v[2]) < 3 * min(v[1], v[2]):
        return turn + 1, turn
    is_first = v[1] * (i[1] + i[0]) <= v[2] * (i[2] + i[3])
    return (turn + 1, turn + 1) if is_first else (turn, turn)


def _whole_scans(pieces: list[Scan]) -> list[Scan]:
    long = [k for k, piece in enumerate(pieces) if len(piece.voltage) >= MIN_POINTS and np.ptp(piece.voltage)]
    if not long:
        return []
    top = max(pieces[k].voltage.max() for k in long)
    bottom = min(max(pieces[k].voltage.min(), 0) for k in long)
    whole = [k for k in long if _is_whole(pieces[k], bottom, top)]
    if not whole:  # one scan made by hand, with a knob that was turned back now and then
        longest = max(pieces, key=lambda piece: np.ptp(piece.voltage))
        return [_merged(longest, [piece for piece in pieces if piece.part == longest.part])]
    scans = []
    for before, k, after in zip([-1, *whole], whole, [*whole[1:], len(pieces)], strict=False):
        leftovers = pieces[:k] if before < 0 else []
        scans.append(_joined(pieces[k], leftovers, pieces[k + 1 : after]))
    parts = [None, *(scan.part for scan in scans), None]
    shared = [a == b for a, b in pairwise(parts)]
    note = Note(
        "split_scans", "The columns hold several scans, which were split where the voltage turns back."
    )
    return [
        replace(scan, is_alone=False, notes=(*scan.notes, note)) if shared[k] or shared[k + 1] else scan
        for k, scan in enumerate(scans)
    ]


def _is_whole(piece: Scan, bottom: float, top: float) -> bool:
    """Whether a piece comes as near short circuit as any does, and goes on past its knee."""
    v, i = outline(piece.voltage, piece.current)
    at_zero = np.interp(0, v, i)
    if v[0] > bottom + 0.15 * top or v[-1] <= 0:
        return False
    if at_zero > 0.1 * np.abs(i).max():
        return bool(i.min() < 0.5 * at_zero or v[-1] > 0.95 * top)
    return bool(v[-1] > 0.25 * top)


def _joined(scan: Scan, before: list[Scan], after: list[Scan]) -> Scan:
    """A scan with those of its leftovers that lie on it or fill its gaps, as points added by hand do."""
    v, i = outline(scan.voltage, scan.current)
    margin = 0.01 * np.abs(i[v >= 0]).max(initial=0)

    def agrees(piece: Scan) -> bool:
        place = np.searchsorted(v, piece.voltage)
        upper, lower = i[np.maximum(place - 1, 0)], np.r_[i, -np.inf][place]
        inside = (piece.current <= np.maximum(upper, lower) + margin) & (
            piece.current >= np.minimum(upper, lower) - margin
        )
        is_few = len(piece.voltage) < MIN_POINTS or len(scan.voltage) < 40
        return piece.part == scan.part and is_few and bool(inside.all())

    return _merged(scan, [*filter(agrees, before), scan, *filter(agrees, after)])


def _merged(scan: Scan, pieces: list[Scan]) -> Scan:
    voltage = np.concatenate([piece.voltage for piece in pieces])
    return replace(scan, voltage=voltage, current=np.concatenate([piece.current for piece in pieces]))
