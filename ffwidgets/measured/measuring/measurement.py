"""A sweep's fill factor from its points alone, and the hysteresis of a pair of sweeps."""

import math
from dataclasses import dataclass

from ffwidgets.measured import compliance, points
from ffwidgets.measured.measuring.key_points import LitCurve
from ffwidgets.measured.sweep import Note, Sweep


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """Volts, and the sweep's own unit of current. In the dark all are 0, but `ff` is NaN."""

    v_oc: float
    i_sc: float
    v_mp: float
    i_mp: float
    p_mp: float
    ff: float
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Hysteresis:
    """Two scans of one device. `index` is `(P_reverse − P_forward)/P_reverse`, at maximum power."""

    forward: Measurement
    reverse: Measurement
    index: float


def measure(sweep: Sweep) -> Measurement:
    """V_oc, I_sc, the maximum power point and `FF = P_mp/(V_oc·I_sc)`, with no model of the cell.

    A short way to an axis is extrapolated, with a note. A long way raises ValueError.
    """
    if not sweep.is_light:
        advice = " If there was light, give illuminated=True." if sweep.illuminated is None else ""
        dark = Note("dark", f"The sweep is dark, so it has no fill factor.{advice}")
        return Measurement(v_oc=0.0, i_sc=0.0, v_mp=0.0, i_mp=0.0, p_mp=0.0, ff=math.nan, notes=(dark,))
    voltage, current, notes = _tidied(sweep)
    curve = LitCurve(voltage, current)
    i_sc = curve.short_circuit_current()
    if i_sc <= 0:
        raise ValueError("The current at 0 V is lost in noise, so the sweep gives no fill factor.")
    v_oc = curve.open_circuit_voltage(i_sc)
    if v_oc <= 0:
        raise ValueError("The sweep has too few points that deliver power to give a fill factor.")
    v_mp, i_mp = curve.maximum_power_point(v_oc)
    ff = v_mp / v_oc * i_mp / i_sc
    if not curve.reaches_short_circuit:
        text = f"I_sc is extrapolated, because the sweep starts at {voltage[0]:.4g} V."
        notes.append(Note("i_sc_extrapolated", text))
    if not curve.reaches_open_circuit:
        text = f"V_oc is extrapolated, because the sweep stops at {voltage[-1]:.4g} V."
        notes.append(Note("v_oc_extrapolated", text))
    notes += _doubts(voltage, current, v_oc, i_sc, ff)
    return Measurement(
        v_oc=v_oc, i_sc=i_sc, v_mp=v_mp, i_mp=i_mp, p_mp=v_mp * i_mp, ff=ff, notes=tuple(notes)
    )


def hysteresis(forward: Sweep, reverse: Sweep) -> Hysteresis:
    """Compare a scan from short circuit to open circuit (`forward`) with one back (`reverse`).

    The index is positive where the reverse scan gives more power, as in most perovskite cells.
    """
    for name, sweep in (("forward", forward), ("reverse", reverse)):
        if not sweep.is_light:
            raise ValueError(f"{name} is a dark sweep; hysteresis needs two lit ones.")
        if sweep.direction not in (name, None):
            raise ValueError(f"{name} is a {sweep.direction} scan; give the forward scan first.")
    if forward.current_unit != reverse.current_unit:
        raise ValueError(
            f"forward has current_unit {forward.current_unit!r} and reverse has "
            f"{reverse.current_unit!r}; they must match."
        )
    there, back = measure(forward), measure(reverse)
    return Hysteresis(forward=there, reverse=back, index=1 - there.p_mp / back.p_mp)


def _tidied(sweep: Sweep) -> tuple[points.Floats, points.Floats, list[Note]]:
    """The points in order, one to a voltage, less spikes and any compliance plateau."""
    points.check_size(sweep.voltage, sweep.current)
    order = points.in_order(sweep.voltage, sweep.current)
    voltage, current = sweep.voltage[order], sweep.current[order]
    if compliance.cut_top(voltage, current).any():
        raise ValueError(
            f"The current is cut off at {current[0]:.4g}, the instrument's limit (compliance), so the sweep "
            "does not show I_sc. Measure again with a higher limit."
        )
    at_limit = compliance.plateau(voltage, current)
    voltage, current = points.merge_repeats(voltage[~at_limit], current[~at_limit])
    if len(voltage) < 4:
        raise ValueError(f"A fill factor needs points at 4 or more voltages; the sweep has {len(voltage)}.")
    wild = points.spikes(voltage, current)
    notes = compliance.plateau_notes(at_limit) + compliance.corner_notes(voltage, current)
    if wild.any():
        notes.append(Note("outliers", f"Left out {points.count_points(wild)} far out of line with the rest."))
    return *points.averaged(voltage[~wild], current[~wild], 5000), notes


def _doubts(
    voltage: points.Floats, current: points.Floats, v_oc: float, i_sc: float, ff: float
) -> list[Note]:
    """Reasons to read the fill factor with care."""
    if not 0 < ff < 1:
        raise ValueError(f"The points give FF = {ff:.3g}, which no solar cell has. Check the columns read.")
    notes = []
    if ((voltage > 0.5 * v_oc) & (voltage < v_oc)).sum() < 4:
        notes.append(Note("coarse", "Fewer than 4 points lie between V_oc/2 and V_oc, so FF is rough."))
    elif (scatter := points.noise(voltage, current) / i_sc) > 0.02:
        notes.append(Note("noisy", f"The points scatter by {scatter:.0%} of I_sc, so FF is rough."))
    if ff < 0.245:
        text = "FF is below 0.25, which no resistance can cause. Look for an S-shape or a step in the curve."
        notes.append(Note("ff_below_quarter", text))
    return notes
