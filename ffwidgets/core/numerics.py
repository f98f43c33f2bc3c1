"""The one module that imports SciPy.

SciPy has no build for the browser's Python. Each function here therefore calls SciPy where it is
installed, and otherwise a short stand-in written with NumPy. SciPy is imported on first use, because
importing it takes longer than most commands take to run.
"""

import math
from collections.abc import Callable
from functools import cache
from importlib import import_module
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffwidgets.core.junction import junction_voltage

_Floats = NDArray[np.float64]


@cache
def _from_scipy(module: str, name: str) -> Callable[..., Any] | None:
    """`scipy.module.name`, or None if it is not installed."""
    try:
        function: Callable[..., Any] = getattr(import_module(f"scipy.{module}"), name)
    except (ImportError, AttributeError):
        return None
    return function


def wrightomega(x: ArrayLike) -> Any:
    """The w that solves w + ln w = x, for real x. It is Lambert's W(e^x), without the overflow."""
    if exact := _from_scipy("special", "wrightomega"):
        return exact(x)
    x = np.asarray(x, dtype=float)
    with np.errstate(all="ignore"):
        # With u = ln w the equation is (e^u − 1) + u = x − 1, which is the junction's.
        log_w = junction_voltage(x - 1, 1.0, 1.0)
        w = np.exp(log_w)
        # One Newton step on w itself restores the digits that the exponential loses.
        w = w + w / (1 + w) * (x - w - np.log(w))
        # Far out, w is e^x on one side and x on the other, to every digit.
        return np.where(x < -40, np.exp(x), np.where(x > 1e20, x, w))[()]


def exprel(x: ArrayLike) -> Any:
    """(e^x − 1)/x, which is 1 at x = 0."""
    if exact := _from_scipy("special", "exprel"):
        return exact(x)
    x = np.asarray(x, dtype=float)
    with np.errstate(all="ignore"):
        return np.where(x == 0, 1.0, np.where(x == np.inf, x, np.expm1(x) / x))[()]


def stdtrit(degrees_of_freedom: int, probability: float) -> float:
    """The value that Student's t stays below with this probability. NaN with no degree of freedom."""
    if exact := _from_scipy("special", "stdtrit"):
        return float(exact(degrees_of_freedom, probability))
    if degrees_of_freedom < 1:
        return math.nan
    # With t = √ν·tan θ, the chance of a smaller |t| is a finite series in cos θ (Abramowitz and
    # Stegun, 26.7.3 and 26.7.4). It rises with θ, so bisection finds θ.
    odd = degrees_of_freedom % 2
    powers = np.arange(odd, degrees_of_freedom - 1, 2)
    factors = np.cumprod(np.where(powers > 1, 1 - 1 / np.maximum(powers, 1), 1.0))
    low, high = 0.0, math.pi / 2
    for _ in range(60):
        angle = (low + high) / 2
        series = math.sin(angle) * float(factors @ math.cos(angle) ** powers)
        within = 2 / math.pi * (angle + series) if odd else series
        low, high = (angle, high) if within < abs(2 * probability - 1) else (low, angle)
    return math.copysign(math.sqrt(degrees_of_freedom) * math.tan(angle), probability - 0.5)


def pchip(x: ArrayLike, y: ArrayLike, at: ArrayLike) -> _Floats:
    """Values at `at` of the piecewise cubic through (x, y) that never overshoots. x must rise."""
    if exact := _from_scipy("interpolate", "PchipInterpolator"):
        return np.asarray(exact(x, y)(at))
    x, y, at = (np.asarray(values, dtype=float) for values in (x, y, at))
    width = np.diff(x)
    if len(x) < 2 or not (np.all(width > 0) and np.isfinite(y).all()):
        raise ValueError("Interpolation needs two or more finite points, in rising order of x.")
    chord = np.diff(y) / width
    slope = _pchip_slopes(width, chord)
    piece = np.clip(np.searchsorted(x, at, side="right") - 1, 0, len(width) - 1)
    step, start, end, mean = at - x[piece], slope[piece], slope[piece + 1], chord[piece]
    share = step / width[piece]
    bend = 3 * mean - 2 * start - end + share * (start + end - 2 * mean)
    return np.asarray(y[piece] + step * (start + share * bend))


def _pchip_slopes(width: _Floats, chord: _Floats) -> _Floats:
    """The slope at each point: a weighted harmonic mean of its two chords, or 0 where they disagree."""
    if len(chord) == 1:
        return np.repeat(chord, 2)

    def at_end(near: int, far: int) -> float:
        slope = chord[near] + (chord[near] - chord[far]) * width[near] / (width[near] + width[far])
        if np.sign(slope) != np.sign(chord[near]):
            return 0.0
        return float(np.clip(slope, -3 * abs(chord[near]), 3 * abs(chord[near])))

    before, after = 2 * width[1:] + width[:-1], width[1:] + 2 * width[:-1]
    with np.errstate(all="ignore"):
        mean = (before + after) / (before / chord[:-1] + after / chord[1:])
    agree = np.sign(chord[:-1]) * np.sign(chord[1:]) > 0
    return np.concatenate([[at_end(0, 1)], np.where(agree, mean, 0.0), [at_end(-1, -2)]])


def nonnegative_lstsq(terms: _Floats, target: _Floats) -> _Floats:
    """The x ≥ 0 that brings `terms @ x` nearest to `target`. For a handful of unknowns."""
    if exact := _from_scipy("optimize", "lsq_linear"):
        return np.asarray(exact(terms, target, (0, np.inf), "bvls").x)
    # Each unknown is either free or held at zero, so try every combination.
    candidates = []
    for free in map(np.array, product([False, True], repeat=terms.shape[1])):
        x = np.zeros(len(free))
        x[free] = np.linalg.lstsq(terms[:, free], target, rcond=None)[0]
        if np.all(x >= 0):
            candidates.append(x)
    return min(candidates, key=lambda x: float(np.linalg.norm(terms @ x - target)))
