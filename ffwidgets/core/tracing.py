"""Invert, maximise and sample a falling curve y(x) that can only be evaluated.

For a string x is the current and y the voltage, and for parts in parallel the other way round. One
cell's curve is concave, and so are sums and inverses of such curves. Only a bypass diode or a cell in
breakdown adds a corner that bends the other way. So between two corners the power x·y has at most one
peak, and counting the corners that a point has passed tells where more samples are needed.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ffwidgets.core.constants import Array, Mask, Values

_MOST_STEPS = 250  # only a guard: bisection from the widest bracket takes about 150
#: After this many steps of Newton's, every other step bisects, so that the bracket is sure to close.
_FREE_STEPS = 12
_MOST_ROUNDS = 60  # only a guard: a peak takes about five
#: A residual below this share of the curve's height is left to one last step of Newton's.
TOLERANCE = 1e-12
#: A peak is bracketed to this share of its x, and then interpolated.
_PEAK_WIDTH = 1e-8
#: Or only to this share, where the slope changes by less than the second. The error is about their product.
_STRAIGHT_WIDTH, _STRAIGHT_TURN = 3e-6, 1e-4
#: Where to sample round the estimate of a peak, as shares of its bracket. One pair is sure to be close.
_AROUND = np.array([-0.3, -0.05, -5e-3, -3e-4, -1e-5, 1e-5, 3e-4, 5e-3, 0.05, 0.3])
#: As shares of the axes: a drawing's longest step, and about how far it may stray from the curve.
_DRAWN_STEP, _DRAWN_ERROR = 1 / 20, 1e-3

_RUNGS = np.array([1e-30, 1e-18, 1e-12, 1e-8, 1e-5, 1e-3, 1.5, 4, 30, 1e3, 1e6, 1e12, 1e20, 1e30])
#: The first samples, as multiples of the curve's typical x. Beyond the last, x counts as infinite.
_FIRST = np.sort(np.concatenate([-_RUNGS, [-0.1, -0.5], _RUNGS, np.linspace(0, 1, 33)]))


class Response(NamedTuple):
    """y at some x, dy/dx there, and how many corners lie at lower x. y is infinite where none exists."""

    value: Values
    slope: Values
    corners: Values


class _Samples(NamedTuple):
    x: Array
    y: Array
    slope: Array
    corners: Array


def find_root(
    function: Callable[[Array], Response],
    low: Array,
    high: Array,
    start: Array,
    tolerance: Values,
    resolution: Values = 0.0,
) -> tuple[Array, Response, Mask]:
    """Where a falling function crosses zero, by Newton's method inside a bracket.

    Returns x, the function there, and whether it jumps over zero, as the voltage of a cell with no
    shunt does at its photocurrent. At a jump, x is on the low side. `resolution` is a size that x is
    added to, so that its digits below those of that size mean nothing.
    """
    x = start
    for count in range(_MOST_STEPS):
        found = function(x)
        above = found.value > 0
        low, high = np.where(above, x, low), np.where(above, high, x)
        spacing = 1e-15 * np.maximum(abs(x), resolution)
        done = (abs(found.value) <= tolerance) | ~(high - low > spacing)
        if done.all():
            break
        # A step of at least the spacing crosses a root that rounding hides, and so closes the bracket.
        newton = x + np.where(above, 1, -1) * np.maximum(abs(found.value / found.slope), spacing / 2)
        trusted = (low < newton) & (newton < high) & (count < _FREE_STEPS or count % 2 == 0)
        x = np.where(done, x, np.where(trusted, newton, (low + high) / 2))
    jumps = np.isinf(found.value) | (abs(found.value) > tolerance + 4 * spacing * abs(found.slope))
    if (jumps & ~above).any():
        x = np.where(jumps, low, x)
        found = function(x)
    return x, found, jumps


class FallingCurve:
    """A curve that never rises. `scale` is a typical x: near where y reaches zero."""

    def __init__(self, function: Callable[[Array], Response], scale: float) -> None:
        self._function, self._scale = function, scale

    def inverse(self, y: Array, samples: _Samples | None = None) -> Response:
        """The least x at which the curve has come down to each y, and dx/dy there.

        The search starts from the first samples, unless it is given closer ones.
        """
        first = samples or self._first
        after = np.searchsorted(np.maximum.accumulate(-first.y), -y)
        reached = (after > 0) & (after < first.x.size)
        k = np.clip(after, 1, first.x.size - 1)
        low, high = first.x[k - 1], first.x[k]
        share = finite_or((first.y[k - 1] - y) / (first.y[k - 1] - first.y[k]), 0.5)
        start = np.where(reached & (share < 1), low + share * (high - low), high)
        near = k - (share < 0.5)
        tangent = first.x[near] + (y - first.y[near]) / first.slope[near]
        start = np.where(reached & (low < tangent) & (tangent < high), tangent, start)

        def residual(x: Array) -> Response:
            value, slope, corners = self._function(x)
            return Response(np.where((value == y) & (slope == 0), -np.inf, value - y), slope, corners)

        tolerance = np.where(reached, TOLERANCE * np.maximum(abs(self._height), abs(y)), np.inf)
        x, found, jumps = find_root(residual, low, high, start, tolerance)
        slope = np.where(jumps, 0.0, -1 / abs(found.slope))
        x = x - finite_or(found.value * slope, 0.0)
        beyond = np.where(np.isnan(y), np.nan, np.where(after == 0, -np.inf, np.inf))
        return Response(np.where(reached, x, beyond), np.where(reached, slope, -np.inf), -found.corners)

    @cached_property
    def key_points(self) -> tuple[float, float, float, float]:
        """y at x = 0, x at y = 0, and the x and y of the highest peak of x·y."""
        if not self._height > 0:
            return 0.0, 0.0, 0.0, 0.0

        def near_peaks(s: _Samples) -> Array:
            width, last = s.x[1:] - s.x[:-1], _last_above_zero(s)
            open_ = _could_be_best(s) & (width > _PEAK_WIDTH * s.x[1:])
            unknown = (s.corners[1:] != s.corners[:-1]) | (width > s.x[last] / 12)
            straight = abs(s.slope[1:] / s.slope[:-1] - 1) < _STRAIGHT_TURN
            k, share = _peaks(s, open_ & ~unknown & ~(straight & (width < _STRAIGHT_WIDTH * s.x[1:])))
            shares = np.concatenate([share[:, None] + _AROUND, np.full((k.size, 1), 0.5)], axis=1)
            around = (s.x[k, None] + width[k, None] * shares)[(shares > 0) & (shares < 1)]
            wanted = np.concatenate([_cuts(s, open_ & unknown, 16), around])
            # A few more points cost far less than another call, so the search for y = 0 comes along.
            return np.concatenate([wanted, _near_zero(s, last)]) if wanted.size else wanted

        first = self._first
        s = self._refined(
            self._between(0.0, np.nextafter(first.x[_last_above_zero(first)], np.inf)), near_peaks
        )
        end = float(self.inverse(np.zeros(1), s).value[0])
        k, share = _peaks(s, _could_be_best(s))
        x, y = (v[k] + np.where(share > 0, share * (v[k + 1] - v[k]), 0.0) for v in (s.x, s.y))
        # A sample can beat these only by rounding, unless the curve is not of the kind described above.
        if not (x * y >= (1 - 1e-9) * np.max(s.x * s.y)).any():
            x, y = s.x, s.y
        best = np.nanargmax(x * y)
        return self._height, end, float(x[best]), float(y[best])

    def drawn(self, x_ends: Array, y_ends: Array) -> tuple[Array, Array]:
        """Points that draw the curve between two of its points, lowest x first, with sharp corners."""
        x_range, y_range = x_ends[1] - x_ends[0], y_ends[0] - y_ends[1]

        def where_coarse(s: _Samples) -> Array:
            across, down = np.diff(s.x) / x_range, -np.diff(np.clip(s.y, y_ends[1], y_ends[0])) / y_range
            length, turn = np.hypot(across, down), np.diff(np.arctan(s.slope * x_range / y_range))
            coarse = (length > _DRAWN_STEP) | (length * abs(turn) > 4 * _DRAWN_ERROR)
            coarse |= (np.diff(s.corners) != 0) & (length > 2 * _DRAWN_ERROR)
            in_view = (s.x[1:] > x_ends[0]) & (s.x[:-1] < x_ends[1])
            return _cuts(s, coarse & in_view & (across > _DRAWN_ERROR / 2), 8)

        s = self._refined(self._between(*x_ends), where_coarse)
        inside = (s.x > x_ends[0]) & (s.x < x_ends[1]) & (s.y < y_ends[0]) & (s.y > y_ends[1])
        return np.insert(x_ends, 1, s.x[inside]), np.insert(y_ends, 1, s.y[inside])

    @cached_property
    def _first(self) -> _Samples:
        return self._sample(_FIRST * self._scale)

    @cached_property
    def _height(self) -> float:
        return float(self._first.y[_FIRST == 0][0])

    def _sample(self, x: Array) -> _Samples:
        zeros = np.zeros(x.shape)
        return _Samples(x, *(values + zeros for values in self._function(x)))

    def _between(self, low: float, high: float) -> _Samples:
        """The first samples from the last at or below `low` to the first at or above `high`."""
        x = self._first.x
        start, stop = max(int(np.searchsorted(x, low, "right")) - 1, 0), np.searchsorted(x, high) + 1
        return _Samples(*(values[start:stop] for values in self._first))

    def _refined(self, s: _Samples, wanted: Callable[[_Samples], Array]) -> _Samples:
        """Add the samples that are wanted, until none is."""
        for _ in range(_MOST_ROUNDS):
            new = wanted(s)
            if not new.size:
                break
            joined = [np.concatenate(pair) for pair in zip(s, self._sample(new), strict=True)]
            order = np.argsort(joined[0], kind="stable")
            s = _Samples(*(values[order] for values in joined))
        return s


def finite_or(values: Array, otherwise: float) -> Array:
    """The values, with another number in the place of each NaN or infinity."""
    return np.where(np.isfinite(values), values, otherwise)


def _last_above_zero(s: _Samples) -> int:
    """The sample after which the curve first comes down to zero, or else the last."""
    return int(np.maximum.accumulate(-s.y).searchsorted(0.0)) - 1


def _near_zero(s: _Samples, last: int) -> Array:
    """Between that sample and the next: a step of Newton's from each, and the middle."""
    x, y, slope, _ = (values[last : last + 2] for values in s)
    tries = np.append(x - y / slope, (x[0] + x[-1]) / 2)
    return np.asarray(tries[(x[0] < tries) & (tries < x[-1])])


def _could_be_best(s: _Samples) -> Mask:
    """The curve falls, so inside an interval x·y is below its last x times its first y."""
    return np.asarray(s.x[1:] * s.y[:-1] >= (s.x * s.y).max() * (1 - TOLERANCE))


def _peaks(s: _Samples, among: Mask) -> tuple[Values, Array]:
    """The intervals in which x·y stops rising, and about how far along each it does."""
    rise = s.y / abs(s.slope) - s.x  # d(x·y)/dx over |dy/dx|, which is nearly straight at a diode's knee
    (k,) = (among & (rise[:-1] > 0) & ~(rise[1:] > 0)).nonzero()
    return k, finite_or(rise[k] / (rise[k] - rise[k + 1]), 0.0)


def _cuts(s: _Samples, chosen: Mask, most_pieces: int) -> Array:
    """Points that cut the chosen intervals evenly: into fewer pieces each, if there are many."""
    (k,) = chosen.nonzero()
    if not k.size:
        return np.empty(0)
    pieces = min(max(96 // k.size, 3), most_pieces)
    return np.ravel(s.x[k, None] + (s.x[k + 1] - s.x[k])[:, None] * (np.arange(1, pieces) / pieces))
