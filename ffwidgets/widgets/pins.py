"""Pinned curves, and their names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ffwidgets.core.cell import Cell
from ffwidgets.core.conditions import Setup
from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.presets import PRESET_NOTES, PRESETS
from ffwidgets.core.text import format_quantity

#: More differences than this make a name too long to write beside a curve.
_MOST_NAMED = 2
#: What a reader most wants to know comes first. I_0 is late, since it often only follows n.
_FIRST = ("ideality", "resistance_series", "resistance_shunt", "suns", "temperature_k")


@dataclass(frozen=True)
class Pin:
    """A device kept for comparison. `label` is the user's own name for it, or empty."""

    cell: Cell
    label: str
    setup: Setup = field(compare=False, repr=False)


def pin_names(pins: Sequence[Pin], present: Setup, symbol: Callable[[str], str]) -> tuple[str, ...]:
    """Each pin's label, or else the values that tell it from the present device and from the other pins."""
    present_values, *pinned = (_values(setup) for setup in (present, *(pin.setup for pin in pins)))
    names = []
    for pin, own in zip(pins, pinned, strict=True):
        others = [values for values in (present_values, *pinned) if values != own]
        preset = next((key for key, cell in PRESETS.items() if cell == pin.cell), None)
        differences = [name for name in own if own[name] != present_values.get(name)]
        if pin.label:
            name = pin.label
        elif preset and len(differences) > _MOST_NAMED:
            name = PRESET_NOTES[preset].label
        else:
            name = ", ".join(_stated(key, own, others, symbol) for key in _telling(own, others)) or "Pinned"
        names.append(name)
    return tuple(names)


def _values(setup: Setup) -> dict[str, float]:
    values = vars(setup.reference) | {"suns": setup.suns, "temperature_k": setup.temperature_k}
    return {name: values[name] for name in dict.fromkeys([*_FIRST, *values]) if name != "irradiance_w_m2"}


def _telling(own: dict[str, float], others: list[dict[str, float]]) -> list[str]:
    """Few parameters that between them tell these values from each of the others."""
    chosen = []
    for name, value in own.items():
        alike = [other for other in others if other.get(name) == value]
        if len(alike) < len(others):
            chosen.append(name)
        others = alike
    return chosen


def _stated(
    name: str, own: dict[str, float], others: list[dict[str, float]], symbol: Callable[[str], str]
) -> str:
    """`R_s = 2 Ω`, with enough digits to tell it from the others' values."""
    value, parameter = own[name], PARAMETERS[name]
    rivals = {other[name] for other in others if name in other} - {value}
    digits = next((k for k in range(3, 17) if all(f"{value:.{k}g}" != f"{x:.{k}g}" for x in rivals)), 17)
    text = format_quantity(value, "sun" if (name, value) == ("suns", 1) else parameter.unit, digits)
    return f"{symbol(name)} = {text}" if symbol(name) else text
