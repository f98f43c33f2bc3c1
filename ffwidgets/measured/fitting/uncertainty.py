"""95% intervals for a fit's unknowns, from its Jacobian and from the size and pattern of its residuals."""

import math
from collections.abc import Mapping

import numpy as np

from ffwidgets.core.numerics import stdtrit
from ffwidgets.measured.drift import Drift
from ffwidgets.measured.points import Floats

#: The solver's own rounding, in scaled units. No interval claims to be finer.
_ROUNDING = 1e-14
#: The largest ratio of an interval's ends at which a parameter still counts as determined.
_WIDEST = {
    "photocurrent": 1.2,
    "saturation_current": 100.0,
    "saturation_current_2": 100.0,
    "ideality": 1.5,
    "resistance_series": 10.0,
    "resistance_shunt": 10.0,
}


def student_t(degrees_of_freedom: int) -> float:
    """How many standard errors make half a 95% interval."""
    return stdtrit(degrees_of_freedom, 0.975)


def margins(
    slopes: Floats, residuals: Floats, *, offset_effect: Floats | None = None, largest_offset: float = 0.0
) -> tuple[Floats, Floats]:
    """Half the width of each unknown's interval, and the matrix of their correlations.

    `slopes` is the Jacobian of the free unknowns, with its rows in the order of the points.
    Each unknown takes the larger of two variances: the usual one, for equal noise at every point, and
    White's (the HC2 form), which allows for noise that varies along the curve. That is multiplied by
    what any correlation between neighbouring residuals adds.
    An unknown that sits on a bound still counts as free, so the others' intervals allow for it.

    `offset_effect` is what a unit offset in the current does to each residual. Each interval is widened
    by what an offset would do that is at most `largest_offset`, and that the points cannot rule out.
    """
    sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
    basis, s, vt = np.linalg.svd(slopes / sizes, full_matrices=False)
    mixing = vt.T / np.maximum(s, 1e-20)
    influence = mixing @ basis.T  # of each point on each unknown, times that unknown's size
    freedom = len(residuals) - len(s)
    covariance = mixing @ mixing.T
    usual = np.diag(covariance) * (residuals @ residuals / freedom + _ROUNDING**2)
    white = influence**2 @ (residuals**2 / np.maximum(1 - np.sum(basis**2, axis=1), 1e-3))
    inflation = np.maximum(Drift.of(basis, residuals).variance_of(influence) / usual, 1)
    margin = student_t(freedom) * np.sqrt(np.maximum(usual, white) * inflation)
    if offset_effect is not None:
        offset = min(largest_offset, _largest_offset(offset_effect, residuals, basis))
        margin += np.abs(influence @ offset_effect) * offset
    spread = np.sqrt(np.diag(covariance))
    return margin / sizes, np.clip(covariance / spread / spread[:, None], -1, 1)


def _largest_offset(effect: Floats, residuals: Floats, basis: Floats) -> float:
    """The far end of the offset's own interval, had it been fitted beside the unknowns that span `basis`."""
    own = effect - basis @ (basis.T @ effect)  # what no change in the unknowns can mimic
    influence = own / (own @ own + 1e-100)
    offset, freedom = influence @ residuals, len(residuals) - basis.shape[1] - 1
    left = residuals - offset * own
    variance = max(float(influence @ influence * (left @ left) / freedom), float(influence**2 @ left**2))
    return float(abs(offset) + student_t(freedom) * math.sqrt(variance))


def undetermined(intervals: Mapping[str, tuple[float, float]]) -> frozenset[str]:
    """The names whose interval gives no more than a limit, or is too wide to be of use."""
    return frozenset(
        name
        for name, (low, high) in intervals.items()
        if low == 0 or math.isinf(high) or high > _WIDEST[name] * low
    )
