"""Where a fit starts, so that nobody has to guess.

Given a and R_s, the diode equation at the measured currents is linear in I_L, I_0 and 1/R_sh.
So a grid over those two, with a linear fit at each node, covers all five.
"""

import numpy as np

from ffwidgets.measured.fitting.problem import HIGHEST, LOWEST, Problem
from ffwidgets.measured.points import Floats

_STEEPNESS = np.geomspace(2, 160, 12)
_SERIES_SHARES = np.array([0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9, 0.95, 0.98, 0.995])


def starting_guesses(problem: Problem) -> list[Floats]:
    """The best node of the grid for a soft knee, a middling one and a sharp one."""
    steepness, series = np.meshgrid(_STEEPNESS, _SERIES_SHARES * _largest_series(problem), indexing="ij")
    nodes = _linear_fits(problem, steepness.reshape(-1, 1), series.reshape(-1, 1))
    costs = problem.cost(problem.model(nodes.T[:, :, None]))
    best = [part[np.argmin(costs[part])] for part in np.array_split(np.arange(len(nodes)), 3)]
    return [nodes[place] for place in best if np.isfinite(costs[place])]


def _largest_series(problem: Problem) -> float:
    """R_s is below the slope −dV/dI everywhere. Take that slope over the last third of the fall."""
    voltage, current = problem.voltage, problem.current
    end = int(np.argmin(current))
    before = np.flatnonzero(current[:end] >= current[end] + np.ptp(current) / 3)
    if len(before) == 0:
        return 0.0
    return float((voltage[end] - voltage[before[-1]]) / (current[before[-1]] - current[end]))


def _linear_fits(problem: Problem, steepness: Floats, series: Floats) -> Floats:
    """A row of five unknowns for each row of 1/a and R_s."""
    junction = problem.voltage + problem.current * series
    top = steepness * np.maximum(junction.max(axis=1, keepdims=True), 0)  # taken out, so nothing overflows
    diode = np.exp(steepness * junction - top) - np.exp(-top)
    # These weights turn the equation's residual into roughly the one that the fit minimises.
    drawn = np.maximum(problem.is_light - problem.current, 0)
    weights = 1 / (1 + series * steepness * drawn) / (1 if problem.is_light else np.abs(problem.current))
    terms = np.stack([np.full_like(diode, problem.is_light), -diode, -junction], axis=2) * weights[:, :, None]
    sizes = np.maximum(np.linalg.norm(terms, axis=1), 1e-100)
    fitted = np.linalg.pinv(terms / sizes[:, None, :]) @ (problem.current * weights)[:, :, None]
    photocurrent, saturation, conductance = (fitted[:, :, 0] / sizes).T
    log_saturation = np.log(np.maximum(saturation, 1e-6)) - top[:, 0]
    nodes = np.column_stack([photocurrent * problem.is_light, log_saturation, steepness, series, conductance])
    return np.clip(nodes, LOWEST, HIGHEST)
