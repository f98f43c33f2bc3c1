"""A model and some points, as a least-squares problem."""

from dataclasses import dataclass, replace

import numpy as np

from ffwidgets.measured.fitting.models import Model
from ffwidgets.measured.fitting.residuals import mismatch
from ffwidgets.measured.least_squares import LeastSquares
from ffwidgets.measured.points import Floats, Indices, Mask


@dataclass(frozen=True)
class Problem:
    """Scaled points to fit. `held` has the value of each unknown that is not fitted, and NaN for the rest."""

    model: Model
    voltage: Floats
    current: Floats
    is_light: bool
    held: Floats

    @property
    def free(self) -> Mask:
        """Which unknowns are fitted."""
        return np.isnan(self.held)

    def only(self, chosen: Mask | Indices) -> "Problem":
        """The same problem on some of its points."""
        return replace(self, voltage=self.voltage[chosen], current=self.current[chosen])

    def thinned(self, count: int) -> "Problem":
        """The same problem on at most `count` of its points."""
        total = len(self.voltage)
        return self if total <= count else self.only(np.linspace(0, total - 1, count).round().astype(int))

    def residuals(self, unknowns: Floats) -> Floats:
        """Measured less modelled: a difference in the light, and decades in the dark."""
        return mismatch(self.current, self.model.current(unknowns, self.voltage), self.is_light)

    def jacobian(self, unknowns: Floats, residuals: Floats) -> Floats:
        """How the model moves with each unknown, in the residuals' terms."""
        if self.is_light:
            return self.model.jacobian(unknowns, self.voltage, self.current - residuals)
        modelled = self.current * 10.0**-residuals
        slopes = self.model.jacobian(unknowns, self.voltage, modelled)
        return np.asarray(slopes / (modelled * np.log(10))[:, None])

    def minimize(self, start: Floats, *, steps: int, tolerance: float = 1e-12) -> tuple[Floats, float]:
        """The unknowns at the nearest minimum, and their sum of squared residuals."""
        task = LeastSquares(self.residuals, self.model.lower, self.model.upper, self.free, self.jacobian)
        return task.minimize(start, steps=steps, tolerance=tolerance)
