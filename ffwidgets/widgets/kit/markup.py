"""HTML for views. Every function here takes plain text and escapes it, unless it says otherwise."""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Literal

from ffwidgets.core.parameters import DEVICE_PARAMETERS, NORMALIZED, PARAMETERS, RESULTS
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.scenes.text import unbroken

Tone = Literal["info", "good", "warning", "error"]

# A subscript follows a symbol of one or two letters, so that names such as `resistance_series` stay whole.
_SUBSCRIPT = re.compile(r"(?<![^\W\d])([^\W\d_]|FF|IF|VF)_([A-Za-z0-9]{1,3})(?![A-Za-z0-9_])")
_SUPERSCRIPT = re.compile(r"\^(?:\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)|([−-]?\w+))")

#: The guesses about a measurement that each value would inherit.
_DEPENDS_ON = {
    "ideality": {"temperature_k", "cells_in_series"},
    "ideality_2": {"temperature_k", "cells_in_series"},
    "temperature_k": {"temperature_k"},
    "cells_in_series": {"cells_in_series"},
    "area_cm2": {"area_cm2"},
    "suns": {"irradiance_w_m2"},
    "irradiance_w_m2": {"irradiance_w_m2"},
}
#: An efficiency is not shown while any of these is a guess.
EFFICIENCY_NEEDS = frozenset({"current_unit", "area_cm2", "irradiance_w_m2"})
_GUESSES = {
    "current_unit": "the unit of current",
    "temperature_k": "the temperature",
    "cells_in_series": "the number of cells",
    "area_cm2": "the area",
    "irradiance_w_m2": "the light",
}


def typeset(text: str) -> str:
    """Our own text, with `V_oc` and `e^(v+1)` set as subscripts and powers, and `2 Ω` kept on one line.

    Use `escape` for a user's.
    """
    html = _SUBSCRIPT.sub(r"\1<sub>\2</sub>", escape(unbroken(text)))
    return _SUPERSCRIPT.sub(lambda power: f"<sup>{power[1] or power[2]}</sup>", html).replace("\n", "<br>")


def note(html: str, tone: Tone = "info") -> str:
    """A tinted box around HTML, or nothing if that is empty."""
    role = "alert" if tone == "error" else "status"
    return f'<div class="ffw-note ffw-{tone}" role="{role}">{html}</div>' if html else ""


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, label: str) -> str:
    """A table of HTML cells that scrolls sideways where it must. `label` names it for a screen reader."""
    head = "".join(f'<th scope="col">{cell}</th>' for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return (
        f'<div class="ffw-scroll" role="region" tabindex="0" aria-label="{escape(label)}">'
        f'<table class="ffw-table"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'
    )


def known_unit(unit: str, assumed: frozenset[str]) -> str:
    """The unit, or nothing where it would rest on a unit of current that nobody stated."""
    return "" if "current_unit" in assumed and unit in ("A", "W", "Ω") else unit


def _unit(name: str) -> str:
    quantity = DEVICE_PARAMETERS.get(name) or RESULTS.get(name)
    return quantity.unit if quantity else ""


def guess_mark(name: str, assumed: frozenset[str]) -> str:
    """`*` if a parameter or result depends on something that was only assumed."""
    unit = _unit(name)
    return "*" if known_unit(unit, assumed) != unit or assumed & _DEPENDS_ON.get(name, set()) else ""


def labeled(name: str, assumed: frozenset[str]) -> str:
    """Plain text that names a parameter or a normalised value: `Series resistance (Ω)`."""
    if name in NORMALIZED:
        return NORMALIZED[name].label
    unit = known_unit(PARAMETERS[name].unit, assumed)
    return PARAMETERS[name].label + (f" ({unit})" if unit else "") + guess_mark(name, assumed)


def signed_percent(error: float) -> str:
    """`+0.078%`."""
    return f"{'+' if error > 0 else ''}{format_number(100 * error, 2)}%"


def shown(name: str, value: float, assumed: frozenset[str], digits: int = 4) -> str:
    """Plain text for a parameter's or a result's value, honest about what was assumed."""
    if name == "efficiency":
        return "unknown" if assumed & EFFICIENCY_NEEDS or math.isnan(value) else f"{value:.2%}"
    if name == "ff":
        return f"{value:.4f}".replace("nan", "–")
    unit = known_unit(_unit(name), assumed)
    return format_quantity(value, unit, digits) + guess_mark(name, assumed)


def guess_footnote(assumed: frozenset[str]) -> str:
    """HTML that explains the `*`, or nothing if nothing was assumed."""
    guesses = ", ".join(words for name, words in _GUESSES.items() if name in assumed)
    return f'<div class="ffw-soft">* Rests on a guess. Not yet known: {guesses}.</div>' if guesses else ""
