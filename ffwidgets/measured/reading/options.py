"""The overrides of `read_iv`, checked."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from ffwidgets.measured.units import Unit

Choice = int | str | Sequence[int | str] | None


@dataclass(frozen=True)
class Options:
    """What the user has settled. None, or no column, leaves the choice to the reader."""

    voltage_columns: tuple[int | str, ...]
    current_columns: tuple[int | str, ...]
    voltage_unit: Unit | None
    current_unit: Unit | None
    flip_voltage: bool | None
    flip_current: bool | None
    area_cm2: float | None
    illuminated: bool | None


def checked_choice(name: str, choice: Choice) -> tuple[int | str, ...]:
    """Columns or sheets, each a name or a number from 1."""
    if choice is None:
        return ()
    items = list(choice) if isinstance(choice, list | tuple | range) else [choice]
    checked: list[int | str] = []
    for item in items:
        if isinstance(item, str):
            checked.append(item)
        elif isinstance(item, Integral) and not isinstance(item, bool) and int(item) >= 1:
            checked.append(int(item))
        else:
            raise ValueError(f"{name} is {choice!r}; it must be a name, a number from 1, or a list of them.")
    return tuple(checked)


def checked_area(area_cm2: float | None) -> float | None:
    """An area above zero."""
    if area_cm2 is None:
        return None
    if isinstance(area_cm2, bool) or not isinstance(area_cm2, Real) or not 0 < float(area_cm2) < math.inf:
        raise ValueError(f"area_cm2 is {area_cm2!r}; it must be a number of cm² above 0.")
    return float(area_cm2)
