"""A diode's knee, as a guide for joining points too far apart to show it themselves."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import leastsq
from scipy.special import exprel

from ffwidgets.measured.points import Floats

#: A usual cell, to start from. Its knee and R_s also decide, with these weights, what the points cannot.
_USUAL = np.array([1, 1, np.log(0.045), 0.2, 0.1])
_WEIGHTS = np.array([0, 0, 1e-3, 2e-3, 0])


@dataclass(frozen=True)
class Knee:
    """A finely drawn curve through the points, from short circuit to beyond open circuit.

    `bending` is how far a diode's curve had to be moved to meet each point, as a share of the axes.
    """

    voltage: Floats
    current: Floats
    bending: Floats


def draw_knee(voltage: Floats, current: Floats) -> Knee:
    """Find the diode's curve nearest to five or more points, and bend it to pass through them.

    The points must be scaled so that V_oc and I_sc are near 1.
    """

    def misses(unknowns: Floats) -> Floats:
        return np.append(_distance(unknowns, voltage, current)[0], _WEIGHTS * (unknowns - _USUAL))

    with np.errstate(all="ignore"):
        unknowns = leastsq(misses, _USUAL, full_output=True, factor=0.1, ftol=1e-5, maxfev=400)[0]
        distance, tilt = _distance(unknowns, voltage, current)
        series = unknowns[3] ** 2
        shift_v, shift_i = distance * np.sin(tilt), distance * np.cos(tilt)
        met = voltage + shift_v + series * (current + shift_i)
        order = np.argsort(met)
        junction = np.linspace(-0.05, 1.1 * max(unknowns[1], 1), 4001)
        drawn = np.subtract(*_branches(unknowns, junction))
        return Knee(
            junction - series * drawn - np.interp(junction, met[order], shift_v[order]),
            drawn - np.interp(junction, met[order], shift_i[order]),
            np.nan_to_num(np.abs(distance), nan=np.inf),
        )


def _branches(unknowns: Floats, junction: Floats) -> tuple[Floats, Floats]:
    """The light's current less the shunt's, and the diode's, at each junction voltage `V + I·R_s`.

    The unknowns are `(I_L, V_oc, ln a, √R_s, √(1/R_sh))`, so that no resistance can be negative.
    """
    light, v_oc, softness, shunt = unknowns[0], unknowns[1], np.exp(unknowns[2]), unknowns[4] ** 2
    rise = np.exp(np.clip((junction - v_oc) / softness, -100, 100))
    return light - shunt * junction, max(abs(light - shunt * v_oc), 1e-12) * rise


def _distance(unknowns: Floats, voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """How far the curve lies from each point, at right angles to itself, and its tilt there."""
    series = unknowns[3] ** 2
    supply, diode = _branches(unknowns, voltage + series * current)
    # The slope is a chord's, to where the diode takes what the point leaves for it. A tangent's
    # would make every point beyond a sharp knee seem near.
    chord = diode * exprel(np.log(np.clip((supply - current) / diode, 1e-9, 1)))
    conductance = unknowns[4] ** 2 + chord / np.exp(unknowns[2])
    run = 1 + series * conductance
    return (supply - diode - current) / np.hypot(run, conductance), np.arctan2(conductance, run)
