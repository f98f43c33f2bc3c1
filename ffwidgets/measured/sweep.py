"""One measured current-voltage scan, and the notes that travel with it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: Below these a current at 0 V is taken for an instrument's offset: a share of the largest
#: current in the sweep, and amperes (or A/cm², or the sweep's unstated unit).
#: A smaller current still counts if the whole sweep has a lit cell's shape.
_OFFSET_SHARE = 1e-3
_OFFSET_CURRENT = 1e-6


@dataclass(frozen=True)
class Note:
    """A guess or a warning. `code` is stable, for scripts; `text` is for people."""

    code: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sweep:
    """Measured points, in any order. They are copied, and never rescaled or flipped.

    - `voltage` is in volts. `current` is positive where the device delivers it.
    - `current_unit` is `"A"`, `"A/cm2"` or None (not stated).
    - `direction` is `"forward"` (from short circuit towards open circuit), `"reverse"` or None.
    - `device` is the same for scans of one device in one file, so that they can be paired.
    - `known_dark` says that there was no light, whatever the offset at 0 V.
    """

    voltage: NDArray[np.float64]
    current: NDArray[np.float64]
    current_unit: str | None
    label: str
    notes: tuple[Note, ...]
    direction: str | None
    device: str
    known_dark: bool

    def __init__(
        self,
        voltage: ArrayLike,
        current: ArrayLike,
        *,
        current_unit: str | None = None,
        label: str = "",
        notes: Iterable[Note] = (),
        direction: str | None = None,
        device: str = "",
        known_dark: bool = False,
    ) -> None:
        volts, amps = _points("voltage", voltage), _points("current", current)
        if len(volts) != len(amps):
            raise ValueError(f"voltage has {len(volts)} values and current has {len(amps)}; they must match.")
        if len(volts) < 2 or volts.min() == volts.max():
            raise ValueError("voltage must hold at least two different values.")
        if current_unit not in ("A", "A/cm2", None):
            raise ValueError(f"current_unit is {current_unit!r}; it must be 'A', 'A/cm2' or None.")
        if direction not in ("forward", "reverse", None):
            raise ValueError(f"direction is {direction!r}; it must be 'forward', 'reverse' or None.")
        vars(self).update(  # the class is frozen, so plain assignment is closed
            voltage=volts,
            current=amps,
            current_unit=current_unit,
            label=str(label),
            notes=tuple(notes),
            direction=direction,
            device=str(device),
            known_dark=bool(known_dark),
        )

    @cached_property
    def is_light(self) -> bool:
        """Whether the current at 0 V stands well above an instrument's offset and its noise."""
        if self.known_dark or self.voltage.max() <= 0:
            return False
        order = np.argsort(self.voltage, kind="stable")
        voltage, current = self.voltage[order], self.current[order]
        at_zero, largest = float(np.interp(0.0, voltage, current)), np.abs(current).max()
        if at_zero <= _OFFSET_SHARE * largest or not _stands_above_noise(at_zero, voltage, current):
            return False
        return at_zero > _OFFSET_CURRENT or (bool(at_zero > 0.05 * largest) and has_knee(voltage, current))

    def __repr__(self) -> str:
        span = f"{self.voltage.min():.4g} to {self.voltage.max():.4g} V"
        kind = "lit" if self.is_light else "dark"
        return f"<Sweep {self.label!r}: {len(self.voltage)} points, {span}, {kind}>"


def has_knee(voltage: NDArray[np.float64], current: NDArray[np.float64]) -> bool:
    """Whether sorted points deliver a current that holds up, and then falls away above 0.25 V."""
    at_zero = np.interp(0.0, voltage, current)
    fallen = voltage[(voltage > 0) & (current < 0.25 * at_zero)]
    if at_zero <= 0 or not len(fallen) or fallen[0] < 0.25:
        return False
    return bool(0.8 * at_zero < np.interp(fallen[0] / 2, voltage, current) < 1.05 * at_zero)


def _points(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """A read-only copy, which must be a flat list of finite real numbers."""
    try:
        points = np.asarray(values)
        if points.dtype.kind not in "iufO":
            raise TypeError
        points = points.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a list of real numbers.") from None
    if points.ndim != 1:
        raise ValueError(f"{name} has shape {points.shape}; it must be a flat list of numbers.")
    if not np.isfinite(points).all():
        place = int(np.argmin(np.isfinite(points)))
        raise ValueError(f"{name}[{place}] is {points[place]}; every value must be finite.")
    points.flags.writeable = False
    return points


def _stands_above_noise(at_zero: float, voltage: NDArray[np.float64], current: NDArray[np.float64]) -> bool:
    """Judge by the scatter of the sorted points nearest 0 V. A few points cannot show their noise."""
    if len(voltage) < 20:
        return True
    zero = int(np.searchsorted(voltage, 0.0))
    reach = max(6, len(voltage) // 6)
    near = current[max(0, zero - 6) : zero + 6]
    noise = np.median(np.abs(np.diff(current[max(0, zero - reach) : zero + reach], 2))) / 1.65  # σ, if white
    is_large = at_zero > 0.03 * np.abs(current).max()
    return bool(at_zero > 10 * noise or (is_large and at_zero > 3 * noise and np.median(near) > 2 * noise))
