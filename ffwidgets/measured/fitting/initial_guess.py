"""Where a fit starts, so that nobody has to guess.

Given R_s and each diode's ideality, the diode equation at the measured currents is linear in I_L, the
saturation currents and 1/R_sh. So a grid over the former, with a linear fit at each node, covers all.
"""

import numpy as np

from ffwidgets.measured.fitting.models import TwoDiodes
from ffwidgets.measured.fitting.problem import Problem
from ffwidgets.measured.least_squares import cost_of
from ffwidgets.measured.points import Floats

#: 1/a in scaled units, from a very soft knee to a very sharp one.
_STEEPNESSES = np.geomspace(2, 160, 12)
#: R_s, as shares of the most that it can be.
_SERIES_SHARES = np.array([0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9, 0.95, 0.98, 0.995])
#: The least current that a diode starts with, at the highest junction voltage.
_LEAST_DIODE = 1e-6


def initial_guesses(problem: Problem) -> list[Floats]:
    """The best node in each third of the grid: soft to sharp knees or, for two diodes, low to high R_s."""
    series = _SERIES_SHARES * _largest_series(problem) if problem.free[3] else problem.held[3:4]
    model = problem.model
    nodes = (
        _two_diodes(problem, model, series) if isinstance(model, TwoDiodes) else _one_diode(problem, series)
    )
    nodes = np.where(problem.free, np.clip(np.nan_to_num(nodes), model.lower, model.upper), problem.held)
    costs = cost_of(problem.residuals(nodes.T[:, :, None]))
    thirds = np.array_split(np.arange(len(nodes)), min(3, len(nodes)))
    best = [third[np.argmin(costs[third])] for third in thirds]
    return [nodes[place] for place in best if np.isfinite(costs[place])]


def _one_diode(problem: Problem, series: Floats) -> Floats:
    steepnesses = _STEEPNESSES if problem.free[2] else problem.held[2:3]
    steepness, series = (grid.ravel() for grid in np.meshgrid(steepnesses, series, indexing="ij"))
    (light, diode, shunt), top = _linear_fits(problem, steepness[:, None], series)
    log_diode = np.log(np.maximum(diode, _LEAST_DIODE))
    if not problem.free[1]:  # with I_0 held, the steepness must give the diode that current
        steepness = (log_diode - problem.held[1]) / np.maximum(top, 1e-3)
    return np.column_stack([light, log_diode - steepness * top, steepness, series, shunt])


def _two_diodes(problem: Problem, model: TwoDiodes, series: Floats) -> Floats:
    (light, *diodes, shunt), top = _linear_fits(problem, np.tile(model.steepnesses, (len(series), 1)), series)
    first, second = np.maximum(diodes, _LEAST_DIODE) * np.exp(model.steepnesses[:, None] * (1 - top))
    return np.column_stack([light, first, second, series, shunt])


def _largest_series(problem: Problem) -> float:
    """R_s is below the slope −dV/dI everywhere. Take that slope over the last third of the fall."""
    voltage, current = problem.voltage, problem.current
    end = int(np.argmin(current))
    before = np.flatnonzero(current[:end] >= current[end] + np.ptp(current) / 3)
    if len(before) == 0:
        return 0.0
    return float((voltage[end] - voltage[before[-1]]) / (current[before[-1]] - current[end]))


def _linear_fits(problem: Problem, steepnesses: Floats, series: Floats) -> tuple[Floats, Floats]:
    """For each node: I_L, each diode's current at the highest junction voltage, and 1/R_sh; and that voltage.

    `steepnesses` has a row for each node and a column for each diode.
    """
    junction = problem.voltage + problem.current * series[:, None]
    top = np.maximum(junction.max(axis=1, keepdims=True), 0)  # taken out, so that nothing overflows
    diodes = [np.exp(each * (junction - top)) - np.exp(-each * top) for each in steepnesses.T[:, :, None]]
    # These weights turn the equation's residual into roughly the one that the fit minimises.
    drawn = np.maximum(problem.is_light - problem.current, 0)
    weights = 1 / (1 + series[:, None] * steepnesses[:, :1] * drawn)
    weights = weights if problem.is_light else weights / np.abs(problem.current)
    terms = np.stack([np.full_like(junction, -1.0 * problem.is_light), *diodes, junction], axis=1)
    terms *= -weights[:, None, :]
    sizes = np.maximum(np.linalg.norm(terms, axis=2, keepdims=True), 1e-100)
    terms /= sizes
    normal = terms @ terms.transpose(0, 2, 1) + 1e-13 * np.eye(terms.shape[1])
    fitted = np.linalg.solve(normal, terms @ (problem.current * weights)[:, :, None]) / sizes
    return fitted[:, :, 0].T, top[:, 0]
