"""One measured current-voltage scan."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.core.values import checked_flag
from ffwidgets.measured.light import Verdict, decide_light
from ffwidgets.measured.notes import Note
from ffwidgets.measured.points import Floats, Mask
from ffwidgets.measured.units import checked_unit


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Sweep:
    """Measured points of one scan, in any order. They are copied, and their signs are never changed.

    Args:
        voltage: The voltages, positive in forward bias. Points that a masked array masks are left out.
        current: The currents, positive where the device delivers power. Masks count here too.
        voltage_unit: The unit of `voltage`, such as "mV". The default is volts.
        current_unit: The unit of `current`, in any spelling that `read_iv` takes, such as "mA" or "mA/cm2".
            None means that it is not known: FF needs no unit, but an efficiency does.
        label: A name for tables and plots.
        notes: What was guessed or doubted while the points were read.
        direction: "forward" (from short circuit towards open circuit), "reverse" or None.
        device: The same for scans of one device in one light, so that they can be paired for hysteresis.
        illuminated: Whether there was light, if that is known. None leaves `is_light` to the points.

    Each argument but `voltage_unit` becomes an attribute. There `voltage` is in volts, `current` is in
    amperes or A/cm², and `current_unit` is "A", "A/cm2" or None.
    """

    voltage: Floats
    current: Floats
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
        voltage_unit: str | None = None,
    ) -> None:
        (volts, volts_masked), (amps, amps_masked) = _points("voltage", voltage), _points("current", current)
        if len(volts) != len(amps):
            raise ValueError(f"voltage has {len(volts)} values and current has {len(amps)}; they must match.")
        volt, amp = checked_unit("voltage_unit", voltage_unit), checked_unit("current_unit", current_unit)
        given = ~(volts_masked | amps_masked)
        volts, amps = volts[given] * (volt.scale if volt else 1), amps[given] * (amp.scale if amp else 1)
        volts.flags.writeable = amps.flags.writeable = False
        if len(volts) < 2 or volts.min() == volts.max():
            raise ValueError("voltage must hold at least two different values.")
        if direction not in ("forward", "reverse", None):
            raise ValueError(f"direction is {direction!r}; it must be 'forward', 'reverse' or None.")
        vars(self).update(  # the class is frozen, so plain assignment is closed
            voltage=volts,
            current=amps,
            current_unit=amp.base if amp else None,
            label=str(label),
            notes=tuple(notes),
            direction=direction,
            device=str(device),
            illuminated=checked_flag("illuminated", illuminated),
        )

    @property
    def is_light(self) -> bool:
        """Whether the current at 0 V stands well above an instrument's offset and its noise.

        `illuminated` overrules that, but a sweep in which no point delivers power is always dark.
        """
        if self.illuminated is None:
            return self._verdict.is_lit
        return self.illuminated and bool(np.any((self.voltage > 0) & (self.current > 0)))

    @cached_property
    def _verdict(self) -> Verdict:
        with np.errstate(all="ignore"):  # the points may be of any size
            return decide_light(self.voltage, self.current)

    def __repr__(self) -> str:
        span = f"{self.voltage.min():.4g} to {self.voltage.max():.4g} V"
        kind = "lit" if self.is_light else "dark"
        return f"<Sweep {self.label!r}: {len(self.voltage)} points, {span}, {kind}>"


def annotated(sweep: Sweep, notes: Iterable[Note], label: str | None = None) -> Sweep:
    """A copy with other notes, and perhaps another label. Unlike `replace`, it keeps the verdict on light."""
    copied = copy(sweep)
    vars(copied).update(notes=tuple(notes), label=sweep.label if label is None else label)
    return copied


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
    """A doubt about `is_light` that is not among the sweep's notes, such as a current of the wrong sign."""
    if sweep.illuminated and sweep.is_light:
        return []
    note = sweep._verdict.note
    if not note or note in sweep.notes or (sweep.illuminated is not None and note.code != "wrong_sign"):
        return []
    return [note]


def _points(name: str, values: ArrayLike) -> tuple[Floats, Mask]:
    """A flat list of real numbers, and which of them are masked. The rest must be finite."""
    try:
        points = np.asarray(values)
        if points.dtype.kind not in "iufO":
            raise TypeError
        points = points.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a list of real numbers.") from None
    if points.ndim != 1:
        raise ValueError(f"{name} has shape {points.shape}; it must be a flat list of numbers.")
    masked = np.zeros(len(points), dtype=bool)
    if isinstance(values, np.ma.MaskedArray):
        masked |= values.mask
    if (bad := ~(np.isfinite(points) | masked)).any():
        place = int(np.argmax(bad))
        raise ValueError(f"{name}[{place}] is {points[place]}; every value must be finite.")
    return points, masked
