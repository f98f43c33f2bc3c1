"""The range, scale and ticks of one axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffwidgets.core.text import format_number, power_of_ten, si_prefix

#: Values further outside an axis than this many of its lengths are drawn in: browsers choke on huge paths.
_REACH = 30
_PLAIN_DECADES = {-2: "0.01", -1: "0.1", 0: "1", 1: "10", 2: "100", 3: "1000"}


@dataclass(frozen=True)
class Axis:
    """An axis from `low` to `high`, in the data's own units. Its ticks count in multiples of `size`.

    A chart's coordinates are always linear: on a log axis they are decades. So one chart can change
    between the two, and a zero cannot blank it.
    """

    label: str
    low: float
    high: float
    log: bool = False
    size: float = 1.0
    most_ticks: int = 8
    #: (value, text) pairs to write in place of the usual round numbers.
    named_ticks: tuple[tuple[float, str], ...] = ()
    grid: bool = True

    @classmethod
    def categories(cls, names: Sequence[str], label: str = "") -> "Axis":
        """An axis with the names at 0, 1, 2 and so on, from the left or from the bottom."""
        ticks = tuple((float(k), name) for k, name in enumerate(names))
        return cls(label, -0.6, max(len(ticks), 1) - 0.4, named_ticks=ticks, grid=False)

    @classmethod
    def of(cls, name: str, unit: str, low: float, high: float) -> "Axis":
        """A linear axis, with a prefix on its unit where the numbers would be awkward without."""
        largest = max(abs(low), abs(high))
        prefix, size = si_prefix(largest) if unit in ("A", "V", "W") and not 0.3 <= largest < 1 else ("", 1)
        return cls(f"{name} ({prefix}{unit})" if unit else name, low, high, size=size)

    @cached_property
    def limits(self) -> tuple[float, float]:
        """Its two ends, as coordinates."""
        low, high = self._coordinates([self.low, self.high])
        return float(low), float(high)

    def place(self, values: ArrayLike) -> NDArray[np.float64]:
        """The coordinates of values. Those far outside are drawn in."""
        low, high = self.limits
        margin = _REACH * (high - low)
        return np.asarray(np.minimum(np.maximum(self._coordinates(values), low - margin), high + margin))

    def fraction(self, values: ArrayLike) -> NDArray[np.float64]:
        """How far along the axis values lie: 0 at its low end and 1 at its high end."""
        if self.log:
            low, high = self.limits
            return (self.place(values) - low) / (high - low)
        low, span = self.low, self.high - self.low
        near = np.minimum(
            np.maximum(np.asarray(values, float), low - _REACH * span), self.high + _REACH * span
        )
        return np.asarray((near - low) / span)

    def value_at(self, coordinate: float) -> float:
        """The value at a coordinate, kept within the axis."""
        low, high = self.limits
        inside = min(max(float(coordinate), low), high)
        return float((10**inside if self.log else inside) * self.size)

    def spread(self, count: int) -> NDArray[np.float64]:
        """Values evenly spaced along the axis, from end to end."""
        return np.asarray((np.geomspace if self.log else np.linspace)(self.low, self.high, count))

    def ticks(self) -> dict[float, str]:
        """Coordinate → label, few enough to fit a phone."""
        low, high = self.limits
        if self.named_ticks or not (self.grid or self.label):
            return {float(self._coordinates(value)): text for value, text in self.named_ticks}
        if not self.log:
            step = nice_ceiling((high - low) / (self.most_ticks - 1), (1, 2, 5))
            values = [float(f"{k * step:.12g}") for k in _multiples(step, low, high)]
            return {value: format_number(value, 8) for value in values}
        if high - low < 2:
            values = [m * 10.0**k for k in range(math.floor(low), math.ceil(high) + 1) for m in (1, 2, 5)]
            return {math.log10(v): format_number(v) for v in values if low <= math.log10(v) <= high}
        stride = math.ceil((high - low) / (self.most_ticks - 1))
        decades = [k * stride for k in _multiples(stride, low, high)]
        plain = _PLAIN_DECADES if high - low <= 6 else {}  # a long axis reads better in powers throughout
        return {float(k): plain.get(k) or ("1" if k == 0 else power_of_ten(k)) for k in decades}

    def _coordinates(self, values: ArrayLike) -> NDArray[np.float64]:
        if self.size == 1 and not self.log:
            return np.asarray(values, float)
        with np.errstate(all="ignore"):
            scaled = np.asarray(values, float) / self.size
            return np.asarray(np.log10(scaled)) if self.log else scaled


def nice_ceiling(
    value: float, steps: tuple[float, ...] = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9)
) -> float:
    """The smallest round number that is at least a positive `value`."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (*steps, 10) if step * decade >= value * (1 - 1e-9))


def _multiples(step: float, low: float, high: float) -> range:
    return range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
