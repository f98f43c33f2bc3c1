"""Passes over a curve become whole scans: one that fills in or extends another joins it."""

import re
from dataclasses import dataclass, field

import numpy as np

from ffwidgets.measured.plausibility import FEW_POINTS, ONE_CURVE, zigzag
from ffwidgets.measured.points import Indices, outline
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.scans.scan import Scan, most_slips
from ffwidgets.measured.reading.shapes import is_by_hand

#: A whole scan starts within this share of the top voltage of where the others do: by a source, and by hand.
_LATE_START, _LATE_START_BY_HAND = 0.15, 0.5
_SOME_LIGHT = 0.1  # of the largest current
_SAME_POINT = 0.015  # of the curve's size
_TRIED_SCANS = 3  # the latest ones
_ANOTHER_PASS = re.compile(
    r"(?i)\b(pass|run|trial|round|set|extra|more|addition|fill|second|knee|durchgang|serie)"
)
_REPEATED_SHARE = 0.7  # of a pass's points must have been measured before, for it to be a repeat


@dataclass
class Joined:
    """Whole scans, and the passes left over: `spare` ones add nothing, and `stray` ones disagree."""

    scans: list[Scan] = field(default_factory=list)
    spare: list[Scan] = field(default_factory=list)
    stray: list[Scan] = field(default_factory=list)


def join_passes(passes: list[Scan]) -> Joined:
    """Make scans of passes that are the right way up. A whole pass that repeats another stays a scan."""
    if len(passes) == 1:
        return Joined(passes)
    clean = {each: each.cleaned() for each in passes if len(each) >= MIN_POINTS and np.ptp(each.voltage)}
    if not clean:
        return Joined()
    top = max(each.voltage[-1] for each in clean.values())
    bottom = min(max(each.voltage[0], 0) for each in clean.values())
    whole = {each: None for each in clean if _is_whole(clean[each], bottom, top)}
    found = Joined()
    for each in whole or [max(clean, key=lambda each: np.ptp(each.voltage))]:
        earlier = range(len(found.scans))[::-1][:_TRIED_SCANS]
        if (k := next((k for k in earlier if _fills_in(each, found.scans[k])), None)) is None:
            found.scans.append(each)
        else:
            found.scans[k] = found.scans[k].joined(each).noted(messages.JOINED())
    started = set(whole or found.scans)
    starts = np.array([scan.rows[0] for scan in found.scans])
    for each in passes:
        if each not in started:
            _place(each, found, starts, joins_anyway=not whole)
    return found


def _is_whole(points: Scan, bottom: float, top: float) -> bool:
    """Whether a pass comes about as near short circuit as any does, and goes on past its knee."""
    v, i = outline(points.voltage, points.current)
    at_zero = np.interp(0, v, i)
    late = _LATE_START if len(points) > FEW_POINTS / 2 else _LATE_START_BY_HAND
    if v[0] > bottom + late * top or v[-1] <= 0:
        return False
    if at_zero > _SOME_LIGHT * np.abs(i).max():
        return bool(i.min() < at_zero / 2 or v[-1] > 0.95 * top)
    return bool(v[-1] > top / 4)


def _fills_in(later: Scan, scan: Scan) -> bool:
    is_short = max(len(later), len(scan)) <= FEW_POINTS
    is_same_part = later.part == scan.part or bool(_ANOTHER_PASS.search(later.part))
    return is_short and is_same_part and not _repeats(later, scan) and _agree(later, scan)


def _place(leftover: Scan, found: Joined, starts: Indices, joins_anyway: bool) -> None:
    """Add a pass that is not whole to the nearest scan on whose curve it lies, if it brings new points."""
    before = max(int(np.searchsorted(starts, leftover.rows[0], "right")) - 1, 0)
    near = [k for k in (before, before + 1, before - 1) if 0 <= k < len(starts)]
    near.sort(
        key=lambda k: found.scans[k].direction != leftover.direction and len(found.scans[k]) > FEW_POINTS
    )
    host = next((k for k in near if _agree(leftover, found.scans[k])), None)
    if host is None and joins_anyway and leftover.part == found.scans[0].part:
        host = 0  # a knob was turned back and forth. The test of the whole curve will show any fault
    scan = found.scans[before if host is None else host]
    if host is None:
        is_run_up = len(scan) > FEW_POINTS and len(leftover) < len(scan) / 4
        (found.spare if is_run_up else found.stray).append(leftover)
    elif len(scan) > FEW_POINTS and _repeats(leftover, scan) and not joins_anyway:
        found.spare.append(leftover)
    else:
        found.scans[host] = scan.joined(leftover).noted(messages.JOINED())


def _agree(a: Scan, b: Scan) -> bool:
    """Whether two passes lie on one curve as well as each does alone, but for a slip or two."""
    both = a.joined(b)
    clean, own = both.cleaned(), [each.cleaned() for each in (a, b)]
    slips = sum(map(len, own)) - len(clean)
    if slips > most_slips(min(len(a), len(b))):
        return False
    scatter = max(zigzag(each.voltage, each.current) for each in own)
    return zigzag(clean.voltage, clean.current) <= max(ONE_CURVE / 2, 2 * scatter)


def _repeats(later: Scan, scan: Scan) -> bool:
    """Whether most points of a pass are ones that a scan has already."""
    order = np.argsort(scan.voltage)
    v, i = scan.voltage[order], scan.current[order]
    beside = np.clip(np.searchsorted(v, later.voltage) + np.arange(-2, 2)[:, None], 0, len(v) - 1)
    apart = np.abs(v[beside] - later.voltage) / np.ptp(v)
    if is_by_hand(scan.voltage):  # near V_oc, readings on different loads share a voltage
        apart = np.hypot(apart, (i[beside] - later.current) / np.ptp(i))
    near = min(_SAME_POINT, 1 / len(scan) / 3) if len(scan) <= FEW_POINTS else _SAME_POINT
    return bool(np.mean(apart.min(axis=0) < near) > _REPEATED_SHARE)
