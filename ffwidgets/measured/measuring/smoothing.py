"""Local polynomials, which average the noise of neighbouring points and say how much is left."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ffwidgets.measured.drift import Drift
from ffwidgets.measured.points import Floats, noise

#: The fewest points whose own scatter is worth estimating.
_ENOUGH_FOR_NOISE = 15
#: Two more terms show a real bend if they lower the sum of squares by this many variances.
#: Noise alone does that once in 150 times.
_REAL_BEND = 10
#: A polynomial is refused if it magnifies the noise this much, as between repeats at a few voltages.
_MOST_GAIN = 1.5
#: Points closer than this share of the axes may be repeats of one reading.
_BUNCH = 0.02
#: Before the knee, a polynomial of this degree leaves only noise.
_DRIFT_DEGREE = 4
#: A random walk's step over the scatter that `noise` finds in it.
_WALK_STEP = (70 / 20) ** 0.5


@dataclass(frozen=True)
class Polynomial:
    """A least-squares polynomial over the span from `start` to `stop`.

    `weights` turns the points' values into its Chebyshev coefficients, and `noise` is their scatter.
    """

    start: float
    stop: float
    coefficients: Floats
    weights: Floats
    sum_of_squares: float
    noise: float = 0.0

    @classmethod
    def fit(cls, x: Floats, y: Floats, degree: int) -> "Polynomial":
        """The polynomial of this degree that lies nearest to points with rising x."""
        terms = chebyshev.chebvander(2 * (x - x[0]) / (x[-1] - x[0]) - 1, degree)
        weights = np.linalg.pinv(terms, 1e-12)
        coefficients = weights @ y
        return cls(x[0], x[-1], coefficients, weights, float(np.sum((terms @ coefficients - y) ** 2)))

    def __call__(self, x: ArrayLike) -> Floats:
        return np.asarray(chebyshev.chebval(self._scaled(x), self.coefficients))

    def slope(self, x: float) -> float:
        """The derivative at x."""
        derivative = chebyshev.chebder(self.coefficients, scl=2 / (self.stop - self.start))
        return float(chebyshev.chebval(self._scaled(x), derivative))

    def error(self, x: float) -> float:
        """The standard error of its value at x."""
        return self.noise * float(np.linalg.norm(chebyshev.chebval(self._scaled(x), self.weights)))

    def drawn(self) -> tuple[Floats, Floats]:
        """Its values at many places across its span."""
        x = np.linspace(self.start, self.stop, 2001)
        return x, self(x)

    def _scaled(self, x: ArrayLike) -> Floats:
        return np.asarray(2 * np.subtract(x, self.start) / (self.stop - self.start) - 1)


def smoothed(
    x: Floats, y: Floats, center: float, reach: float, *, degree: int, least_noise: float
) -> Polynomial | None:
    """A polynomial over the widest window in which two more terms would add nothing but noise.

    The window reaches at most `reach` either side of `center`. None if no window has enough points.
    """
    while (count := int((near := np.abs(x - center) <= reach).sum())) >= degree + 4:
        scatter = max(least_noise, noise(x[near], y[near]) if count >= _ENOUGH_FOR_NOISE else 0)
        curve = Polynomial.fit(x[near], y[near], degree)
        variance = curve.sum_of_squares / (count - degree - 1)
        if variance < 4 * scatter**2:
            finer = Polynomial.fit(x[near], y[near], degree + 2)
            if curve.sum_of_squares - finer.sum_of_squares < _REAL_BEND * scatter**2:
                gains = np.linalg.norm(chebyshev.chebval(np.linspace(-1, 1, 17), curve.weights), axis=0)
                return replace(curve, noise=max(scatter, variance**0.5)) if gains.max() < _MOST_GAIN else None
        reach /= 1.4
    return None


def drift(x: Floats, y: Floats, steps: int, scatter: float) -> float:
    """How far slow noise moves the current over `steps` points. Averaging neighbours does not lessen that.

    It is judged from points that a polynomial can follow. A kink among them would pass for drift, so
    the result is at most that of a random walk with the sweep's own `scatter`.
    """
    if len(x) < _ENOUGH_FOR_NOISE:
        return 0.0
    terms = chebyshev.chebvander(2 * (x - x[0]) / (x[-1] - x[0]) - 1, _DRIFT_DEGREE)
    found = Drift.of(terms, y - Polynomial.fit(x, y, _DRIFT_DEGREE)(x)).across(steps)
    return min(found, _WALK_STEP * scatter * float(np.sqrt(steps)))


def merge_bunches(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The mean of each tight bunch of points, if most lie in bunches, as when each load is read again."""
    steps = np.hypot(np.diff(x) / np.ptp(x), np.diff(y) / (np.abs(y).max() or 1))
    is_gap = steps > _BUNCH
    starts = np.flatnonzero(np.r_[True, is_gap])
    sizes = np.diff(starts, append=len(x))
    if len(starts) < 5 or np.median(sizes) < 2 or np.median(steps[is_gap]) < 4 * np.median(steps[~is_gap]):
        return x, y
    # A long run of close points is a well-measured stretch of the curve, and stays as it is.
    is_run = np.repeat(sizes > 2 * np.median(sizes), sizes)
    starts = np.flatnonzero(np.r_[True, is_gap] | is_run)
    sizes = np.diff(starts, append=len(x))
    return np.add.reduceat(x, starts) / sizes, np.add.reduceat(y, starts) / sizes


def local_noise(x: Floats, y: Floats, center: float, overall: float) -> float:
    """The scatter of the points nearest to `center`, and no less than the `overall` scatter."""
    start = max(min(int(np.searchsorted(x, center)) - _ENOUGH_FOR_NOISE // 2, len(x) - _ENOUGH_FOR_NOISE), 0)
    near = slice(start, start + _ENOUGH_FOR_NOISE)
    return max(overall, noise(x[near], y[near]))
