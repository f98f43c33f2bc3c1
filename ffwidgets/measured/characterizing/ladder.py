"""The curve with no series resistance, and the steps from the ideal fill factor down to the measured one."""

import math
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve
from ffwidgets.measured import points
from ffwidgets.measured.characterizing.constructions import Resistance
from ffwidgets.measured.characterizing.measurements import Level, Measurements
from ffwidgets.measured.characterizing.suns_voc import pseudo_voltage
from ffwidgets.measured.measuring import measure
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Sweep

#: Shares of the reference's light at which the pseudo curve is drawn.
_SHARES = np.geomspace(1e-4, 1, 2001)
#: V_oc over N·kT/q beyond which an ideal diode's I_0 is too small for a float. Its FF is 0.99 there.
_MOST_VOLTAGE = 600


@dataclass(frozen=True, eq=False)
class PseudoCurve:
    """The reference's curve with no series resistance, its fill factor, and that one's 95% margin.

    `from_open_circuit` says that it is made of V_oc at several light levels. Otherwise R_s was taken
    off a sweep.
    """

    voltage: Floats
    current: Floats
    ff: float
    margin: float
    from_open_circuit: bool


def ideal_fill_factor(v_oc: float, thermal_voltage: float) -> float:
    """That of a diode with n = 1 and no resistances, at this V_oc."""
    return float(solve(Cell.from_normalized(v_oc=min(v_oc / thermal_voltage, _MOST_VOLTAGE))).ff)


def pseudo_from_open_circuit(data: Measurements) -> PseudoCurve | None:
    """`I = I_sc − I_sc′` against `V_oc′`, if the light goes dim enough to show its maximum power."""
    curve, reference = data.open_circuit, data.reference
    if reference is None or len(np.unique(curve.lost)) < 2:
        return None
    i_sc, v_oc = reference.i_sc.value, reference.v_oc.value
    order = points.in_order(curve.lost, curve.voltage)
    voltage = pseudo_voltage(np.log(curve.lost[order] / i_sc), curve.voltage[order], np.log(_SHARES))
    share = _SHARES[np.argmax((1 - _SHARES) * voltage)]
    if not (at_maximum := curve.voltage_at(share * i_sc)):
        return None
    shown = min(curve.lost.min() / i_sc, share) <= _SHARES
    margin = math.hypot(at_maximum.margin, reference.v_oc.margin) / v_oc
    ff = float((1 - share) * at_maximum.value / v_oc)
    return PseudoCurve(voltage[shown], (1 - _SHARES[shown]) * i_sc, ff, margin, True)


def pseudo_from_sweep(reference: Level, series: Resistance) -> PseudoCurve | None:
    """The reference's own points, each moved by the voltage I·R_s that the resistance took."""
    voltage, current = reference.points
    if reference.measured is None or series.high < 0:
        return None
    delivering = (voltage >= 0) & (current > 0)
    moved = np.r_[0, (voltage + current * max(series.value, 0))[delivering], reference.v_oc.value]
    amps = np.r_[reference.i_sc.value, current[delivering], 0]
    try:
        found = measure(Sweep(moved, amps, illuminated=True))
    except ValueError:
        return None
    scale = reference.v_oc.value * reference.i_sc.value
    from_series = found.i_mp**2 * max(series.high - series.value, series.value - series.low) / scale
    return PseudoCurve(
        moved, amps, found.p_mp / scale, from_series + float(np.ptp(found.ff_interval)) / 2, False
    )
