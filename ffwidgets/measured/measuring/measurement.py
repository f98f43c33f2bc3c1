"""A sweep's fill factor from its points alone, and the hysteresis of a pair of sweeps."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from ffwidgets.measured import points
from ffwidgets.measured.measuring import compliance
from ffwidgets.measured.measuring.key_points import NO_POWER, Estimate, LitCurve
from ffwidgets.measured.measuring.screening import screen
from ffwidgets.measured.measuring.smoothing import merge_bunches
from ffwidgets.measured.notes import Note, routine, warning
from ffwidgets.measured.sweep import Sweep, checked_sweep, light_notes

#: FF earns a warning if the noise and the spacing of the points together, or an extrapolation, may move
#: it by more than this.
#: Where a diode's knee passes through them all, the truth is seldom near the spacing's bounds, so more
#: is allowed for those.
_ROUGH_FF, _ROUGH_GUIDED_FF = 0.02, 0.04
#: So does a scatter of more than this share of I_sc.
_NOISY = 0.02
#: A straight line has FF = 0.25. This leaves a little room for noise.
_BELOW_QUARTER = 0.245
#: The grids on which the key points are found are this fine, so no interval claims to be finer.
_FINEST = 1e-7
#: More points than this are averaged first, which loses nothing and saves time.
_MOST_POINTS = 5000

_DARK = routine("dark", "The sweep is dark, so it has no fill factor.")
_LOOKS_DARK = routine(
    "dark", "The sweep is dark, so it has no fill factor. If there was light, {give:illuminated=True}."
)
_STARTS_LATE = "I_sc is extrapolated, because the sweep starts at {volts:.4g} V."
_STOPS_EARLY = "V_oc is extrapolated, because the sweep stops at {volts:.4g} V."
_COARSE = warning(
    "coarse",
    "The points are far apart at the knee, so they show only that FF is {low:.2f} to {high:.2f}. "
    "Measure more points near {volts:.2g} V.",
)
_SCATTERED = warning(
    "noisy", "The points scatter by {share:.1%} of I_sc, so FF is rough: {low:.2f} to {high:.2f}."
)
_LOW_FF = warning(
    "ff_below_quarter",
    "FF is below 0.25, which no resistance can cause. Look for an S-shape or a step in the curve.",
)
_CUT_OFF = warning(
    "compliance",
    "The current is cut off at {limit:.4g}, the instrument's limit (compliance), so the sweep "
    "does not show I_sc. Measure again with a higher limit.",
)
_TOO_FEW = warning(
    "too_few_points", "A fill factor needs points at 4 or more voltages; the sweep has {count}."
)
_NO_CURRENT = warning("no_power", "The current at 0 V is lost in noise, so the sweep gives no fill factor.")
_IMPOSSIBLE = warning(
    "impossible_ff", "The points give FF = {ff:.3g}, which no solar cell has. Check the columns read."
)


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """The key points of a sweep. In the dark all are 0, but `ff` and its interval are NaN.

    Attributes:
        v_oc, v_mp: The open-circuit voltage, and the voltage at maximum power, in V.
        i_sc, i_mp: The short-circuit current, and the current at maximum power, in the sweep's unit.
        p_mp: The maximum power, in V times that unit.
        ff: The fill factor, P_mp/(V_oc·I_sc).
        ff_interval: (low, high), which holds the true FF at least 95 times in 100. It allows for the
            noise, the spacing of the points and any extrapolation, but not for a meter that reads wrongly.
        notes: What was left out, extrapolated or doubted.
    """

    v_oc: float
    i_sc: float
    v_mp: float
    i_mp: float
    p_mp: float
    ff: float
    ff_interval: tuple[float, float] = (math.nan, math.nan)
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Hysteresis:
    """Two scans of one device.

    Attributes:
        forward, reverse: The `Measurement` of each scan.
        index: (P_reverse − P_forward)/P_reverse, at maximum power.
    """

    forward: Measurement
    reverse: Measurement
    index: float


def measure(sweep: Sweep) -> Measurement:
    """Read V_oc, I_sc, the maximum power point and the fill factor off a sweep's points.

        FF = P_mp/(V_oc·I_sc)

    Noise is averaged near each key point, and a gap at the knee is bridged with a diode's bend.
    Outliers and points at the instrument's current limit are left out, with a note.

    Args:
        sweep: One `Sweep`, with its points in any order.

    Returns:
        A `Measurement`, in volts and the sweep's own unit of current.

    Raises:
        ValueError: If the sweep stops far short of an axis, or has too few points.
            A short way to an axis is extrapolated, with a note.
    """
    doubts = light_notes(checked_sweep("sweep", sweep))
    if not sweep.is_light:
        dark = _LOOKS_DARK() if sweep.illuminated is None else _DARK()
        return Measurement(
            v_oc=0.0, i_sc=0.0, v_mp=0.0, i_mp=0.0, p_mp=0.0, ff=math.nan, notes=(*doubts, dark)
        )
    curve = lit_curve(sweep)
    i_sc, v_oc, v_mp, p_mp = key_points(curve)
    ff = p_mp.value / v_oc.value / i_sc.value
    if not 0 < ff < 1:
        raise _IMPOSSIBLE.error(ff=ff)
    low = ff / (1 + math.hypot(_share(p_mp, p_mp.below), _share(v_oc, v_oc.above), _share(i_sc, i_sc.above)))
    high = ff * (1 + math.hypot(_share(p_mp, p_mp.above), _share(v_oc, v_oc.below), _share(i_sc, i_sc.below)))
    high = min(high, 1.0)

    def roughness(part: Estimate) -> float:
        """How far the spacing at a key point may move FF, over what is allowed."""
        allowed = _ROUGH_GUIDED_FF if curve.is_guided else _ROUGH_FF
        return ff * max(part.below, part.above) / part.value / allowed

    notes = doubts + screen(sweep).notes()
    ends = (
        ("i_sc_extrapolated", _STARTS_LATE, curve.reaches_short_circuit, i_sc, sweep.voltage.min()),
        ("v_oc_extrapolated", _STOPS_EARLY, curve.reaches_open_circuit, v_oc, sweep.voltage.max()),
    )
    for code, text, is_reached, part, volts in ends:
        if not is_reached:
            notes.append((warning if roughness(part) > 1 else routine)(code, text)(volts=float(volts)))
    from_spacing = max(roughness(p_mp), roughness(v_oc) if curve.reaches_open_circuit else 0)
    from_noise = ff * math.hypot(*(_share(part, 0) for part in (p_mp, v_oc, i_sc))) / _ROUGH_FF
    is_wide = math.hypot(from_spacing, from_noise) > 1
    if is_wide and from_spacing > min(from_noise, 1):
        notes.append(_COARSE(low=low, high=high, volts=v_mp))
    elif is_wide or curve.noise > _NOISY * i_sc.value:
        notes.append(_SCATTERED(share=math.hypot(curve.noise, curve.drift) / i_sc.value, low=low, high=high))
    if ff < _BELOW_QUARTER:
        notes.append(_LOW_FF())
    return Measurement(
        v_oc=v_oc.value,
        i_sc=i_sc.value,
        v_mp=v_mp,
        i_mp=p_mp.value / v_mp,
        p_mp=p_mp.value,
        ff=ff,
        ff_interval=(low, high),
        notes=tuple(notes),
    )


def hysteresis(forward: Sweep, reverse: Sweep) -> Hysteresis:
    """Compare two scans of one device, taken in opposite directions.

        index = (P_reverse − P_forward)/P_reverse,    each at its maximum power

    The index is positive where the reverse scan gives more power, as in most perovskite cells.

    Args:
        forward: The lit scan from short circuit towards open circuit.
        reverse: The lit scan back, with the same unit of current.

    Returns:
        A `Hysteresis`, with the `Measurement` of each scan and the index.
    """
    for name, sweep in (("forward", forward), ("reverse", reverse)):
        if not checked_sweep(name, sweep).is_light:
            raise ValueError(f"{name} is a dark sweep; hysteresis needs two lit ones.")
        if sweep.direction not in (name, None):
            raise ValueError(f"{name} is a {sweep.direction} scan; give the forward scan first.")
    if forward.current_unit != reverse.current_unit:
        raise ValueError(
            f"forward has current_unit {forward.current_unit!r} and reverse has "
            f"{reverse.current_unit!r}; they must match."
        )
    there, back = measure(forward), measure(reverse)
    return Hysteresis(forward=there, reverse=back, index=hysteresis_index(there, back))


def hysteresis_index(forward: Measurement, reverse: Measurement) -> float:
    """The share of the reverse scan's maximum power that the forward scan lacks."""
    return 1 - forward.p_mp / reverse.p_mp


_CURVES: WeakKeyDictionary[Sweep, LitCurve] = WeakKeyDictionary()


def lit_curve(sweep: Sweep) -> LitCurve:
    """The sound points of a lit sweep, one to a voltage. What is worked out from them is kept."""
    if sweep not in _CURVES:
        _CURVES[sweep] = _lit_curve(sweep)
    return _CURVES[sweep]


def _lit_curve(sweep: Sweep) -> LitCurve:
    found = screen(sweep)
    if compliance.cut_top(found.voltage, found.current).any():
        raise _CUT_OFF.error(limit=float(found.current[0]))
    voltage, current = points.merge_repeats(found.voltage[found.sound], found.current[found.sound])
    if len(voltage) < 4:
        raise _TOO_FEW.error(count=len(voltage))
    return LitCurve(*points.averaged(*merge_bunches(voltage, current), _MOST_POINTS))


def key_points(curve: LitCurve) -> tuple[Estimate, Estimate, float, Estimate]:
    """I_sc, V_oc, V_mp and P_mp."""
    i_sc = curve.short_circuit_current
    if i_sc.value <= 0:
        raise _NO_CURRENT.error()
    v_oc = curve.open_circuit_voltage(i_sc.value)
    if v_oc.value <= 0:
        raise NO_POWER.error()
    return i_sc, v_oc, *curve.maximum_power(v_oc.value)


def _share(part: Estimate, spacing: float) -> float:
    """The doubt on one side of an estimate, as a share of it."""
    return float(part.noise + spacing) / part.value + _FINEST
