"""The one optimiser: Levenberg and Marquardt's method, with bounds and fixed unknowns.

The cell fits, the curve through a coarse knee and Taretto's fit all use it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ffwidgets.measured.points import Floats, Mask

#: The step of a finite difference, for unknowns near 1.
_DIFFERENCE = 1e-7
#: Beyond this damping the steps are too short to lower the cost.
_MOST_DAMPING = 1e8


@dataclass(frozen=True)
class LeastSquares:
    """The unknowns between `lower` and `upper` that make the sum of squared `residuals` least.

    `residuals(x)` is measured less modelled. `jacobian(x, residuals)` has a column for each unknown: how
    fast the *model* rises with it. Without one, finite differences are used, and `residuals` must take
    a column of trial values for each unknown and return a row for each trial.
    Unknowns that are not `free` keep their starting values.
    """

    residuals: Callable[[Floats], Floats]
    lower: Floats
    upper: Floats
    free: Mask
    jacobian: Callable[[Floats, Floats], Floats] | None = None

    def slopes(self, unknowns: Floats, residuals: Floats) -> Floats:
        """The model's Jacobian at `unknowns`, where it leaves these `residuals`."""
        if self.jacobian:
            return self.jacobian(unknowns, residuals)
        trials = unknowns[:, None] + _DIFFERENCE * np.eye(len(unknowns))
        return np.asarray((residuals - self.residuals(trials[:, :, None])).T / _DIFFERENCE)

    def minimize(self, start: Floats, *, steps: int, tolerance: float = 1e-12) -> tuple[Floats, float]:
        """The unknowns at the nearest minimum, and their cost. An unknown can land exactly on a bound.

        It stops when a step would lower the cost by less than the share `tolerance`.
        The cost is infinite if the model overflows at the start.
        """
        with np.errstate(all="ignore"):
            unknowns, residuals = start, self.residuals(start)
            cost, damping = float(cost_of(residuals)), 1e-6
            for _ in range(steps if np.isfinite(cost) else 0):
                columns = np.column_stack([self.slopes(unknowns, residuals), residuals])
                if not np.isfinite(columns).all():
                    break
                # A QR factorisation shrinks any number of points to a few rows with the same minimum.
                rows = np.asarray(np.linalg.qr(columns, mode="r"))
                slopes, target = rows[:, :-1], rows[:, -1]
                while True:
                    trial = self._step(unknowns, slopes, target, damping)
                    change = slopes @ (trial - unknowns)
                    if not change @ change > tolerance * cost + 1e-32 or damping > _MOST_DAMPING:
                        return unknowns, cost
                    trial_residuals = self.residuals(trial)
                    if (trial_cost := float(trial_residuals @ trial_residuals)) < cost:
                        break
                    damping *= 4
                unknowns, residuals, cost = trial, trial_residuals, trial_cost
                damping = max(damping / 10, 1e-24)
        return unknowns, cost

    def _step(self, unknowns: Floats, slopes: Floats, target: Floats, damping: float) -> Floats:
        """One damped Gauss–Newton step. An unknown that would cross a bound stops on it."""
        sizes = np.maximum(np.sqrt((slopes * slopes).sum(axis=0)), 1e-100)
        trial, free = unknowns.copy(), self.free.copy()
        while free.any():
            left = target - slopes @ np.where(free, 0, trial - unknowns)
            u, s, vt = np.linalg.svd((slopes / sizes)[:, free], full_matrices=False)
            move = np.zeros(len(unknowns))
            move[free] = (s / (s * s + damping) * (left @ u)) @ vt / sizes[free]
            wanted = np.where(free, unknowns + move, trial)
            trial = np.where(free, np.minimum(np.maximum(wanted, self.lower), self.upper), trial)
            if not (crossing := trial != wanted).any():
                break
            reached = (trial - unknowns)[crossing] / move[crossing]
            free[np.flatnonzero(crossing)[np.argmin(reached)]] = False  # hold the first to arrive
        return trial


def cost_of(residuals: Floats) -> Floats:
    """The sum of squares along the last axis; infinite where a residual is not finite."""
    with np.errstate(all="ignore"):
        return np.asarray(np.fmin(np.sum(residuals**2, axis=-1), np.inf))
