"""A goal for sliders that can be drawn: one quantity, and the band that it must lie in."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ffwidgets.core.device import Device
from ffwidgets.core.text import format_quantity
from ffwidgets.course.exercises.feedback import computed

Limit = float | Callable[[], float]


@dataclass(frozen=True)
class Target:
    """The `goal` of a `SliderExercise`, met when `low <= measure(cell) <= high`.

    A card shows it as a gauge that follows the sliders, and draws the curve of the exercise's `answer`
    on its I–V plots.

    - `label` names the quantity, such as `"FF"` or `"V_oc"`.
    - `measure` gives the quantity for a cell or any other device, in `unit`.
    - `low` and `high` bound the band. Give either or both, as numbers or as functions of no arguments.
    - `log=True` spaces the gauge by ratios, for a positive quantity that spans decades.
    - `curve=False` draws no curve, for when measured points are the target.

    Calling it with a cell says whether that cell is on target.
    """

    label: str
    measure: Callable[[Any], float]
    _: KW_ONLY
    low: Limit = -math.inf
    high: Limit = math.inf
    unit: str = ""
    log: bool = False
    curve: bool = True

    def __post_init__(self) -> None:
        if not callable(self.measure):
            raise ValueError(f"measure is {self.measure!r}, but must be a function of a cell.")
        if not callable(self.low) and not callable(self.high):
            band_of(self)

    def __call__(self, cell: Device) -> bool:
        low, high = band_of(self)
        return bool(low <= self.measure(cell) <= high)


def band_of(target: Target) -> tuple[float, float]:
    """The target's limits, worked out and checked."""
    low, high = float(computed(target.low)), float(computed(target.high))
    finite = [limit for limit in (low, high) if math.isfinite(limit)]
    if not low < high or not finite:
        raise ValueError(f"The target for {target.label} needs low, high or both, with low below high.")
    if target.log and min(finite) <= 0:
        raise ValueError(f"The target for {target.label} has log=True, so its limits must be above 0.")
    return low, high


def digits_for(target: Target) -> int:
    """Enough significant digits to show where in a narrow band a value lies."""
    low, high = band_of(target)
    if math.isinf(high - low):
        return 3
    return max(3, 1 + math.ceil(math.log10(max(abs(low), abs(high)) / (high - low))))


def describe_band(target: Target) -> str:
    """Such as `0.58 to 0.62` or `at most 3 mA`."""
    low, high = band_of(target)
    lower, upper = (format_quantity(limit, target.unit, digits_for(target)) for limit in (low, high))
    if math.isinf(low):
        return f"at most {upper}"
    return f"at least {lower}" if math.isinf(high) else f"{lower} to {upper}"
