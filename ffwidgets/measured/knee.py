"""A diode's knee, as a guide for joining points too far apart to show it themselves."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core.numerics import exprel
from ffwidgets.measured.least_squares import LeastSquares
from ffwidgets.measured.points import Floats

#: The unknowns of a usual cell, and how widely real cells differ. They decide what the points cannot.
_USUAL = np.array([1, 1, np.log(0.055), 0.05, 0.02])
_SPREAD = np.array([np.inf, np.inf, 0.35, 0.1, 0.05])
#: The scatter that the points are credited with, as a share of the axes. Three digits give the first.
_LEAST_SCATTER, _MOST_SCATTER = 3e-4, 5e-3
#: Fewer points than this cannot tell noise from shape, so the curve passes through each.
_ENOUGH_TO_TELL = 10
_LOWEST = np.array([0.5, 0.5, np.log(0.005), 0, 0])
_HIGHEST = np.array([3, 3, 0, 1, 2])


@dataclass(frozen=True)
class Knee:
    """A finely drawn curve through the points, from short circuit to beyond open circuit.

    `bending` is how far the nearest diode's curve lies from each point, as a share of the axes.
    `scatter` is the noise in the current that would explain that.
    """

    voltage: Floats
    current: Floats
    bending: Floats
    scatter: float


def draw_knee(voltage: Floats, current: Floats) -> Knee:
    """Find the diode's curve nearest to five or more points, and bend it to follow them.

    The points must be scaled so that V_oc and I_sc are near 1.
    """

    unknowns = _nearest(voltage, current, _USUAL, _LEAST_SCATTER)
    with np.errstate(all="ignore"):
        scatter = np.linalg.norm(_distance(unknowns, voltage, current)[0]) / np.sqrt(max(len(voltage) - 4, 1))
        if scatter > 2 * _LEAST_SCATTER:
            unknowns = _nearest(voltage, current, unknowns, min(float(scatter), _MOST_SCATTER))
        distance, tilt = _distance(unknowns, voltage, current)
        bend = distance * _shared_by_neighbours(distance[np.argsort(voltage)])
        series = unknowns[3]
        shift_v, shift_i = bend * np.sin(tilt), bend * np.cos(tilt)
        met = voltage + shift_v + series * (current + shift_i)
        order = np.argsort(met)
        junction = np.linspace(-0.05, 1.1 * max(unknowns[1], 1), 4001)
        drawn = np.subtract(*_branches(unknowns, junction))
        return Knee(
            junction - series * drawn - np.interp(junction, met[order], shift_v[order]),
            drawn - np.interp(junction, met[order], shift_i[order]),
            np.nan_to_num(np.abs(distance), nan=np.inf),
            # On a slope, only the share cos(tilt) of an error in current shows at right angles to the curve.
            float(np.sqrt(distance @ distance / np.mean(np.cos(tilt) ** 2) / max(len(voltage) - 5, 1))),
        )


def _nearest(voltage: Floats, current: Floats, start: Floats, scatter: float) -> Floats:
    """The likeliest unknowns for points with this scatter."""

    def residuals(unknowns: Floats) -> Floats:
        pull = scatter * (np.squeeze(unknowns).T - _USUAL) / _SPREAD
        return np.concatenate([_distance(unknowns, voltage, current)[0], pull], axis=-1)

    problem = LeastSquares(residuals, _LOWEST, _HIGHEST, np.ones(5, dtype=bool))
    return problem.minimize(start, steps=60, tolerance=1e-4)[0]


def _shared_by_neighbours(distance: Floats) -> float:
    """The share of the distances that is the curve's real shape. Noise differs from one point to the next."""
    if len(distance) < _ENOUGH_TO_TELL:
        return 1.0
    return float(np.clip(2 * (distance[1:] @ distance[:-1]) / (distance @ distance + 1e-300), 0, 1))


def _branches(unknowns: Floats, junction: Floats) -> tuple[Floats, Floats]:
    """The light's current less the shunt's, and the diode's, at each junction voltage `V + I·R_s`.

    The unknowns are `(I_L, V_oc, ln a, R_s, 1/R_sh)`.
    """
    light, v_oc, softness, shunt = unknowns[0], unknowns[1], np.exp(unknowns[2]), unknowns[4]
    rise = np.exp(np.clip((junction - v_oc) / softness, -100, 100))
    return light - shunt * junction, np.maximum(np.abs(light - shunt * v_oc), 1e-12) * rise


def _distance(unknowns: Floats, voltage: Floats, current: Floats) -> tuple[Floats, Floats]:
    """How far the curve lies from each point, at right angles to itself, and its tilt there."""
    series = unknowns[3]
    supply, diode = _branches(unknowns, voltage + series * current)
    # The slope is a chord's, to where the diode takes what the point leaves for it. A tangent's
    # would make every point beyond a sharp knee seem near.
    chord = diode * exprel(np.log(np.clip((supply - current) / diode, 1e-9, 1)))
    conductance = unknowns[4] + chord / np.exp(unknowns[2])
    run = 1 + series * conductance
    return (supply - diode - current) / np.hypot(run, conductance), np.arctan2(conductance, run)
