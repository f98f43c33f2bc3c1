"""95% intervals for a fit's unknowns, from its Jacobian and the scatter of its residuals."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import stdtrit

from ffwidgets.measured.fitting.problem import Problem
from ffwidgets.measured.points import Floats

#: The solver's own rounding, in scaled units. No interval claims to be finer.
_ROUNDING = 1e-14
#: The largest ratio of an interval's ends at which a parameter still counts as determined.
_WIDEST = {
    "photocurrent": 1.2,
    "saturation_current": 100.0,
    "ideality": 1.5,
    "resistance_series": 10.0,
    "resistance_shunt": 10.0,
}


def student_t(degrees_of_freedom: int) -> float:
    """How many standard errors make half a 95% interval."""
    return float(stdtrit(degrees_of_freedom, 0.975))


def margins(problem: Problem, unknowns: Floats, offset_doubt: float) -> tuple[Floats, float]:
    """Half the width of each unknown's interval, and the correlation of n with ln I_0.

    Each takes the larger of two variances: the usual one, for equal noise at every point, and
    White's (the HC2 form), which allows for noise that varies along the curve.
    An unknown that sits on a bound still counts as free, so the others' intervals allow for it.
    An offset of up to `offset_doubt` in a dark current widens each by what it would do to that unknown.
    """
    model = problem.model(unknowns)
    slopes, misses = problem.jacobian(unknowns, model)[:, problem.free], problem.misses(model)
    sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
    u, s, vt = np.linalg.svd(slopes / sizes, full_matrices=False)
    influence = np.zeros((5, len(misses)))  # of each point on each unknown
    influence[problem.free] = (vt.T / np.maximum(s, 1e-20) / sizes[:, None]) @ u.T
    freedom = len(misses) - len(s)
    covariance = influence @ influence.T
    with np.errstate(over="ignore"):  # an unknown that has no effect gets an infinite margin
        usual = np.diag(covariance) * (misses @ misses / freedom + _ROUNDING**2)
        white = influence**2 @ (misses**2 / np.maximum(1 - np.sum(u**2, axis=1), 1e-3))
    correlation = -covariance[1, 2] / math.sqrt(covariance[1, 1]) / math.sqrt(covariance[2, 2])  # n is ∝ a
    margin = student_t(freedom) * np.sqrt(np.maximum(usual, white))
    if offset_doubt:
        effect = 1 / (problem.current * np.log(10))  # of a unit offset on each residual
        margin += np.abs(influence @ effect) * min(offset_doubt, _largest_offset(effect, misses, u))
    return margin, float(np.clip(correlation, -1, 1))


def _largest_offset(effect: Floats, misses: Floats, basis: Floats) -> float:
    """The far end of the offset's own interval, had it been fitted beside the unknowns that span `basis`."""
    own = effect - basis @ (basis.T @ effect)  # what no change in the unknowns can mimic
    influence = own / (own @ own + 1e-100)
    offset, freedom = influence @ misses, len(misses) - basis.shape[1] - 1
    left = misses - offset * own
    variance = max(float(influence @ influence * (left @ left) / freedom), float(influence**2 @ left**2))
    return float(abs(offset) + student_t(freedom) * math.sqrt(variance))


def undetermined(intervals: Mapping[str, tuple[float, float]]) -> frozenset[str]:
    """The names whose interval gives no more than a limit, or is too wide to be of use."""
    return frozenset(
        name
        for name, (low, high) in intervals.items()
        if low == 0 or math.isinf(high) or high > _WIDEST[name] * low
    )
