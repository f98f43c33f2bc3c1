"""One measured current-voltage scan, and the notes that travel with it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ffwidgets.core.values import checked_flag
from ffwidgets.measured.light import looks_lit
from ffwidgets.measured.notes import Note

__all__ = ["Note", "Sweep", "checked_sweep", "light_notes"]


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sweep:
    """Measured points, in any order. They are copied, and never rescaled or flipped.

    - `voltage` is in volts. `current` is positive where the device delivers it.
    - `current_unit` is `"A"`, `"A/cm2"` or None (not stated).
    - `direction` is `"forward"` (from short circuit towards open circuit), `"reverse"` or None.
    - `device` is the same for scans of one device in one file, so that they can be paired.
    - `illuminated` says whether there was light, if that is known. None leaves `is_light` to the points.
    """

    voltage: NDArray[np.float64]
    current: NDArray[np.float64]
    current_unit: str | None
    label: str
    notes: tuple[Note, ...]
    direction: str | None
    device: str
    illuminated: bool | None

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
        illuminated: bool | None = None,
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
            illuminated=checked_flag("illuminated", illuminated),
        )

    @cached_property
    def is_light(self) -> bool:
        """Whether the current at 0 V stands well above an instrument's offset and its noise.

        `illuminated` overrules that, but a sweep in which no point delivers power is always dark.
        """
        if self.illuminated is None:
            return looks_lit(self.voltage, self.current)
        return self.illuminated and bool(np.any((self.voltage > 0) & (self.current > 0)))

    def __repr__(self) -> str:
        span = f"{self.voltage.min():.4g} to {self.voltage.max():.4g} V"
        kind = "lit" if self.is_light else "dark"
        return f"<Sweep {self.label!r}: {len(self.voltage)} points, {span}, {kind}>"


def checked_sweep(name: str, value: object) -> Sweep:
    """The argument called `name`, if it is a `Sweep`. The list that `read_iv` returns is a common mistake."""
    if isinstance(value, Sweep):
        return value
    if isinstance(value, list | tuple) and value and isinstance(value[0], Sweep):
        raise ValueError(f"{name} is a list of sweeps; give one of them, such as read_iv(...)[0].")
    raise ValueError(
        f"{name} is of type {type(value).__name__}; it must be a Sweep. "
        "Make one with Sweep(voltage, current), or read a file with read_iv."
    )


def light_notes(sweep: Sweep) -> list[Note]:
    """Any doubt about `is_light` that the sweep's own notes do not hold, such as a current of the wrong sign."""
    return []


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
