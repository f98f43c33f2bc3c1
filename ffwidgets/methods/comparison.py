"""Several methods against the exact fill factor, on one solve."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.solver import Solution
from ffwidgets.methods.method import Method
from ffwidgets.methods.symbols import Symbols

#: The solver is right to 1e-12, so no more digits than this can be confirmed.
MAX_DIGITS = 12


@dataclass(frozen=True)
class Estimate:
    """One method on one cell.

    `error` is FF/exact − 1, and `digits` is −log10|error|, from 0 to `MAX_DIGITS` and not rounded.
    All three numbers are NaN where the method has no value. `max_power_point` is (volts, amps), or
    None if there is none to draw. `problem` says what went wrong in a learner's function.
    """

    method: Method
    ff: float
    error: float
    digits: float
    failed_conditions: tuple[str, ...]
    max_power_point: tuple[float, float] | None
    problem: str


@dataclass(frozen=True, eq=False)
class Errors:
    """One method on many cells: its FF, its error FF/exact − 1, and where it is in range.

    Each has the cell's shape. If a learner's function fails, `problem` says how and `ff` is all NaN.
    """

    method: Method
    ff: Values
    error: Values
    in_range: Values
    problem: str


def compare(cell: Cell, methods: Iterable[Method], solution: Solution | None = None) -> tuple[Estimate, ...]:
    """Each method's estimate for one cell. Pass its `solution` if you have it already."""
    s = Symbols(cell, solution)
    if s.shape:
        raise ValueError(f"compare takes one cell, not an array of shape {s.shape}. Use errors for many.")
    with np.errstate(all="ignore"):
        return tuple(_estimate(method, s) for method in methods)


def errors(cell: Cell, methods: Iterable[Method], solution: Solution | None = None) -> tuple[Errors, ...]:
    """Each method's errors over an array of cells, for maps and sweeps."""
    s = Symbols(cell, solution)
    with np.errstate(all="ignore"):
        return tuple(_errors(method, s) for method in methods)


def correct_digits(error: float) -> float:
    """3 for a relative error of 0.001."""
    if math.isnan(error):
        return math.nan
    return max(0.0, -math.log10(max(abs(error), 10.0**-MAX_DIGITS)))


def _estimate(method: Method, s: Symbols) -> Estimate:
    try:
        ff, point = method._estimate(s)
        failed = method._failures(s) if s.lit else ("needs light",)
    except Exception as fault:
        return Estimate(method, math.nan, math.nan, math.nan, (), None, _problem(method, fault))
    error = float(ff / s.exact_ff - 1)
    return Estimate(method, ff, error, correct_digits(error), failed, None if math.isnan(ff) else point, "")


def _errors(method: Method, s: Symbols) -> Errors:
    try:
        ff, inside, problem = method._estimate(s)[0], method._inside(s), ""
    except Exception as fault:
        ff, inside, problem = np.full(s.shape, np.nan), np.full(s.shape, False), _problem(method, fault)
    return Errors(method, ff, ff / s.exact_ff - 1, inside, problem)


def _problem(method: Method, fault: Exception) -> str:
    """A learner's fault as text. A fault in a paper's formula is ours, and is never hidden."""
    if method.paper is not None:
        raise fault
    return f"{type(fault).__name__}: {fault}"
