"""Rounding that leaves a sum true as it is shown."""

from collections.abc import Iterable
from itertools import accumulate, pairwise


def whole_steps(terms: Iterable[float], step: float) -> list[int]:
    """Each term as a count of `step`, such that the counts add up to the rounded sum.

    It is the running total that is rounded. So the first count is the nearest, the others are within
    one of their terms, no sign changes, and a 0 stays 0.
    """
    totals = [0, *(round(total / step) for total in accumulate(terms))]
    return [after - before for before, after in pairwise(totals)]
