"""The one-diode model as a least-squares problem, and its solution by Levenberg and Marquardt.

Voltage and current are scaled to be near 1, so a nanoampere cell and a kiloampere array are the
same problem. The unknowns are `(I_L, ln I_0, 1/a, R_s, 1/R_sh)`. In them the valley where n trades
against I_0 is straight, and "no shunt" is an ordinary value.
"""

from dataclasses import dataclass, replace

import numpy as np

from ffwidgets.core import curve
from ffwidgets.core.cell import Cell
from ffwidgets.measured.fitting.residuals import mismatch
from ffwidgets.measured.points import Floats, Mask

LOWEST = np.array([0.0, -300.0, 0.01, 0.0, 0.0])
HIGHEST = np.array([1e6, 10.0, 1e4, 1e6, 1e6])


def scaled_cell(unknowns: Floats) -> Cell:
    """The cell, in scaled units, for one set of unknowns or for arrays of them."""
    photocurrent, log_saturation, steepness, series, conductance = unknowns
    with np.errstate(divide="ignore", over="ignore"):
        return Cell.from_pvlib(photocurrent, np.exp(log_saturation), series, 1 / conductance, 1 / steepness)


@dataclass(frozen=True)
class Problem:
    """Scaled points to fit."""

    voltage: Floats
    current: Floats
    is_light: bool

    @property
    def free(self) -> Mask:
        """Which unknowns are fitted. In the dark, I_L is 0."""
        return np.array([self.is_light, True, True, True, True])

    def thinned(self, count: int) -> "Problem":
        """The same problem on at most `count` of its points."""
        chosen = np.linspace(0, len(self.voltage) - 1, min(count, len(self.voltage))).round().astype(int)
        return replace(self, voltage=self.voltage[chosen], current=self.current[chosen])

    def model(self, unknowns: Floats) -> Floats:
        """The exact current at each voltage."""
        return np.asarray(curve.current(scaled_cell(unknowns), self.voltage))

    def misses(self, model: Floats) -> Floats:
        """The residuals of a modelled current."""
        return mismatch(self.current, model, self.is_light)

    def cost(self, model: Floats) -> Floats:
        """The sum of squared residuals; infinite where the model overflows."""
        with np.errstate(all="ignore"):
            return np.asarray(np.fmin(np.sum(self.misses(model) ** 2, axis=-1), np.inf))

    def jacobian(self, unknowns: Floats, model: Floats) -> Floats:
        """How the model moves with each unknown, one column for each.

        With `F = I_L − I_0·(e^(V_j/a) − 1) − V_j/R_sh − I = 0` and `V_j = V + I·R_s`,
        `dI/dx = (∂F/∂x)/(1 + R_s·g)`, where g is the conductance of diode and shunt together.
        """
        _, log_saturation, steepness, series, conductance = unknowns
        junction = self.voltage + model * series
        diode = np.exp(np.minimum(log_saturation + steepness * junction, 200))  # finite at absurd voltages
        g = steepness * diode + conductance
        partials = [np.ones_like(g), np.exp(log_saturation) - diode, -diode * junction, -g * model, -junction]
        divisor = (1 + series * g) * (1 if self.is_light else model * np.log(10))
        return np.asarray(np.array(partials) / divisor).T


def descend(problem: Problem, unknowns: Floats, *, steps: int) -> tuple[Floats, float]:
    """The unknowns at the nearest minimum, and its cost. A resistance can land exactly on its bound."""
    model = problem.model(unknowns)
    cost, damping = float(problem.cost(model)), 1e-6
    for _ in range(steps if np.isfinite(cost) else 0):
        # A QR factorisation shrinks any number of points to six rows with the same minimum.
        columns = np.column_stack([problem.jacobian(unknowns, model), problem.misses(model)])
        rows = np.asarray(np.linalg.qr(columns, mode="r"))
        slopes, misses = rows[:, :-1], rows[:, -1]
        while True:
            trial = _step(unknowns, slopes, misses, damping, problem.free)
            if np.sum((slopes @ (trial - unknowns)) ** 2) <= 1e-12 * cost + 1e-32 or damping > 1e8:
                return unknowns, cost
            trial_model = problem.model(trial)
            if (trial_cost := float(problem.cost(trial_model))) < cost:
                break
            damping *= 4
        unknowns, model, cost, damping = trial, trial_model, trial_cost, max(damping / 10, 1e-24)
    return unknowns, cost


def _step(unknowns: Floats, slopes: Floats, misses: Floats, damping: float, free: Mask) -> Floats:
    """One damped Gauss–Newton step. An unknown that would cross a bound stops on it."""
    sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
    trial, free = unknowns.copy(), free.copy()
    while free.any():
        left = misses - slopes[:, ~free] @ (trial - unknowns)[~free]
        u, s, vt = np.linalg.svd(slopes[:, free] / sizes[free], full_matrices=False)
        move = np.zeros_like(unknowns)
        move[free] = vt.T @ (s / (s**2 + damping) * (u.T @ left)) / sizes[free]
        wanted = np.where(free, unknowns + move, trial)
        trial = np.clip(wanted, LOWEST, HIGHEST)
        if not (crossing := trial != wanted).any():
            break
        reached = (trial - unknowns)[crossing] / move[crossing]
        free[np.flatnonzero(crossing)[np.argmin(reached)]] = False  # hold the first to arrive, and try again
    return trial
