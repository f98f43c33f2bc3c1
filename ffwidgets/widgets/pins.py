"""Pinned curves, and their names."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ffwidgets.core.device import Control, Device
from ffwidgets.core.presets import PRESET_NOTES, PRESETS
from ffwidgets.core.text import format_quantity
from ffwidgets.widgets.endpoints import CURRENTS, ENDPOINTS

Controls = Mapping[str, Control]

#: More differences than this make a name too long to write beside a curve.
_MOST_NAMED = 2
#: What a reader most wants to know comes first. I_0 is later, since it often only follows n.
_FIRST = ("ideality", "resistance_series", "resistance_shunt", "suns", "temperature_k")
#: These only repeat what other controls say.
_NEVER = (*ENDPOINTS, "irradiance_w_m2")


@dataclass(frozen=True)
class Pin:
    """A device kept for comparison. `label` is the user's own name for it, or empty."""

    cell: Device
    label: str
    controls: Controls = field(compare=False, repr=False)


def pin_names(pins: Sequence[Pin], present: Pin, symbol: Callable[[str], str]) -> tuple[str, ...]:
    """Each pin's label, or else what tells it from the present device and from the other pins."""
    names = [pin.label or _name(pin, present, pins, symbol) for pin in pins]
    return tuple(
        name if pin.label or names.count(name) == 1 else f"{name} ({names[: k + 1].count(name)})"
        for k, (pin, name) in enumerate(zip(pins, names, strict=True))
    )


def _name(pin: Pin, present: Pin, pins: Sequence[Pin], symbol: Callable[[str], str]) -> str:
    own = _values(pin)
    same_kind = pin.cell.kind == present.cell.kind
    if not same_kind or len(_changes(pin, present)) > _MOST_NAMED:
        for key, cell in PRESETS.items():
            if cell == pin.cell:
                return PRESET_NOTES[key].label
    rivals = [_values(other) for other in (present, *pins) if other.cell.kind == pin.cell.kind]
    parts = [] if same_kind else [pin.cell.kind.capitalize()]
    telling = _telling(own, rivals)
    # Naming only one of several changes would credit it with the whole difference between the curves.
    further = [name for name in _changes(pin, present) if name not in telling] if same_kind else []
    named = [*telling, *further[: max(_MOST_NAMED - len(telling), 0)]]
    parts += [_stated(name, pin.controls[name], rivals, symbol(name)) for name in named]
    if len(named) < len(telling) + len(further):
        parts.append("…")
    if not parts and pin.cell != present.cell:  # they differ in something with no control, such as shade
        return f"P_mp = {format_quantity(pin.cell.solve().p_mp, 'W', 3)}"
    return ", ".join(parts) or "Pinned"


def _values(pin: Pin) -> dict[str, float]:
    names = dict.fromkeys([*_FIRST, *pin.controls])
    return {name: pin.controls[name].value for name in names if name in pin.controls and name not in _NEVER}


def _changes(pin: Pin, present: Pin) -> list[str]:
    """The parameters that differ, but not currents that have only followed to keep V_oc the same."""
    now = _values(present)
    v_ocs = [one.controls["v_oc"].value for one in (pin, present) if "v_oc" in one.controls]
    followers = CURRENTS if len(v_ocs) == 2 and math.isclose(v_ocs[0], v_ocs[1]) else ()
    return [name for name, value in _values(pin).items() if value != now.get(name) and name not in followers]


def _telling(own: dict[str, float], rivals: list[dict[str, float]]) -> list[str]:
    """Few parameters that between them tell these values from each rival's."""
    chosen = []
    for name, value in own.items():
        alike = [rival for rival in rivals if rival.get(name) == value]
        if len(alike) < len(rivals):
            chosen.append(name)
        rivals = alike
    return chosen


def _stated(name: str, control: Control, rivals: list[dict[str, float]], symbol: str) -> str:
    """`R_s = 2 Ω`, with enough digits to tell it from the rivals' values."""
    value, parameter = control.value, control.parameter
    others = {rival[name] for rival in rivals if name in rival} - {value}
    digits = next((k for k in range(3, 17) if all(f"{value:.{k}g}" != f"{x:.{k}g}" for x in others)), 17)
    text = format_quantity(value, parameter.unit, digits)
    if name == "suns":
        return {0.0: "Dark", 1.0: "1 sun"}.get(value, text)
    return f"{symbol or parameter.label} = {text}"
