"""The one-diode circuit as SVG. It draws what it is given, and computes nothing."""

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Literal

from ffwidgets.widgets.kit.theme import PARTS

#: Add this to the `_css` of a view that shows the schematic.
SCHEMATIC_CSS = """
.ffw-schematic { display: block; width: 100%; margin: .3em 0; font-size: 15px;
  overflow: visible; fill: none; stroke-linecap: round; stroke-linejoin: round; }
.ffw-schematic text { fill: var(--ffw-text); text-anchor: middle; font-variant-numeric: tabular-nums; }
.ffw-schematic .ffw-soft { fill: var(--ffw-soft); }
.ffw-schematic .ffw-wire { stroke: var(--ffw-text); stroke-width: 1.6; }
.ffw-schematic .ffw-part { stroke: var(--part); stroke-width: 2.4;
  fill: color-mix(in srgb, var(--part) 18%, var(--ffw-page)); }
.ffw-schematic .ffw-absent { stroke: #8a8f98; stroke-width: 1.2; stroke-dasharray: 2 4; }
.ffw-schematic .ffw-part .ffw-bulb {
  fill: color-mix(in srgb, #ffd83d calc(100% * var(--lamp)), var(--ffw-page)); }
.ffw-schematic .ffw-part .ffw-filament { fill: none; stroke-width: 1.4;
  stroke: color-mix(in srgb, #c2410c calc(100% * var(--lamp)), #8a8f98); }
"""

_TOP, _BOTTOM, _MIDDLE = 54, 190, 140
_COLUMNS = {"light": 46, "diode": 144, "shunt": 242, "load": 396}
_SERIES, _TERMINALS = 300, 350
_HALF_LENGTH = 24
#: The width of an arrow that carries the whole photocurrent.
_FULL_WIDTH = 13

# Each symbol is drawn upright about (0, 0), between leads at ±_HALF_LENGTH.
_RESISTOR = '<path style="fill:none" d="M0-24v3l9 3.5-18 7 18 7-18 7 18 7-18 7 9 3.5v3"/>'
_SYMBOLS = {
    "light": '<circle r="24"/><path d="M0 13V-13m-7 8l7-8 7 8" style="fill:none"/>'
    '<path stroke-width="1.6" style="fill:none" d="M-42-31l13 10m-2-6l2 6h-6M-45-17l13 10m-2-6l2 6h-6"/>',
    "diode": '<path d="M0-24v11M-16-13h32L0 13zM-16 13h32M0 13v11"/>',
    "shunt": _RESISTOR,
    "series": _RESISTOR,
    "load": '<path class="ffw-bulb" d="M-7 13c0-8-10-10-10-20a17 17 0 0 1 34 0c0 10-10 12-10 20z"/>'
    '<path class="ffw-filament" d="M-3 13l-5-20 4 3 4-4 4 4 4-3-5 20"/>'
    '<path d="M-7 13h14v8l-4 3h-6l-4-3zM-7 18h14"/>',
}


@dataclass(frozen=True)
class Part:
    """One part of the circuit. `share` is its current over the photocurrent, and the rest is plain text.

    A part that is not there leaves a gap (`"open"`) or a plain wire (`"short"`).
    """

    name: str
    share: float
    current: str
    power: str
    presence: Literal["present", "open", "short"] = "present"


def schematic(parts: Mapping[str, Part], *, junction: str, terminals: str, lamp: float, label: str) -> str:
    """The circuit, from a `Part` for each key of `PARTS` and the two voltages as text.

    The load is a lamp, and `lamp` is its brightness from 0 to 1.
    """
    branches = "".join(_branch(key, parts[key], x) for key, x in _COLUMNS.items())
    between = (_TOP + _BOTTOM) / 2
    voltages = (
        _text(_COLUMNS["diode"], 18, "Junction", "ffw-soft")
        + _text(_COLUMNS["diode"], 37, junction)
        + _text(_TERMINALS - 32, between - 4, "Terminals", "ffw-soft")
        + _text(_TERMINALS - 32, between + 15, terminals)
        + _text(_TERMINALS, _TOP + 24, "+")
        + _text(_TERMINALS, _BOTTOM - 14, "−")
    )
    return (
        f'<svg class="ffw-schematic" viewBox="0 0 442 260" role="img" aria-label="{escape(label)}" '
        f'style="--lamp:{lamp:.3f}">'
        f"{_glow(lamp)}{_flow(parts)}{_rails(parts['series'])}{branches}{_nodes(parts['shunt'])}{voltages}</svg>"
    )


def _glow(brightness: float) -> str:
    """A halo and rays round the lamp's bulb, which grow with its brightness."""
    if brightness < 0.005:
        return ""
    rays = "".join(
        f'<path transform="rotate({angle})" d="M0-23v{-13 * brightness:.1f}"/>'
        for angle in (-125, -80, -35, 35, 80, 125)
    )
    return (
        f'<g transform="translate({_COLUMNS["load"]} {_MIDDLE - 7})" opacity="{brightness:.2f}">'
        f'<circle r="{18 + 16 * brightness:.1f}" fill="#ffc61a" opacity=".6" style="filter:blur(7px)"/>'
        f'<g stroke="#f0a800" stroke-width="2.4">{rays}</g></g>'
    )


def _flow(parts: Mapping[str, Part]) -> str:
    """A band along both rails for each branch, side by side, so that the current is seen to divide."""
    bands, inner = [], -_FULL_WIDTH / 2
    for key in ("load", "shunt", "diode"):
        width = _FULL_WIDTH * parts[key].share
        left, length = _COLUMNS["light"], _COLUMNS[key] - _COLUMNS["light"]
        for y in (_TOP + inner + width / 2, _BOTTOM - inner - width / 2):
            bands.append(
                f'<path d="M{left} {y:.2f}h{length}" stroke="{PARTS[key]}" stroke-width="{width:.2f}"/>'
            )
        inner += width
    return f'<g opacity=".3" stroke-linecap="butt">{"".join(bands)}</g>'


def _rails(series: Part) -> str:
    left, right = _COLUMNS["light"], _COLUMNS["load"]
    top = f"M{left} {_TOP}H{_SERIES - _HALF_LENGTH}M{_SERIES + _HALF_LENGTH} {_TOP}H{right}"
    return (
        f'<path class="ffw-wire" d="{top}M{left} {_BOTTOM}H{right}"/>'
        f'<g transform="translate({_SERIES} {_TOP}) rotate(90)">{_symbol("series", series)}</g>'
        + _text(_SERIES, 18, series.name, "ffw-soft")
        + _text(_SERIES, 37, series.power)
    )


def _branch(key: str, part: Part, x: int) -> str:
    style = "ffw-absent" if part.presence == "open" else "ffw-wire"
    leads = f"M{x} {_TOP}V{_MIDDLE - _HALF_LENGTH}M{x} {_MIDDLE + _HALF_LENGTH}V{_BOTTOM}"
    return (
        f'<path class="{style}" d="{leads}"/>'
        f'<g transform="translate({x} {_MIDDLE})">{_symbol(key, part)}</g>{_arrow(key, part.share, x)}'
        + _text(x, _BOTTOM + 26, part.name, "ffw-soft")
        + f'<g font-weight="600">{_text(x, _BOTTOM + 45, part.current)}</g>'
        + _text(x, _BOTTOM + 64, part.power)
    )


def _symbol(key: str, part: Part) -> str:
    if part.presence == "present":
        return f'<g class="ffw-part" style="--part:{PARTS[key]}">{_SYMBOLS[key]}</g>'
    wire = (
        f'<path class="ffw-wire" d="M0-{_HALF_LENGTH}V{_HALF_LENGTH}"/>' if part.presence == "short" else ""
    )
    return f'<g class="ffw-absent">{_SYMBOLS[key]}</g>{wire}'


def _arrow(key: str, share: float, x: int) -> str:
    """Up from the source and down the other branches. Its shaft's width is in proportion to the current."""
    if share < 1e-4:
        return ""
    shaft, barb = _FULL_WIDTH * share / 2, 3.5 + 3 * share
    wing = shaft + barb
    neck = 19 - 1.4 * wing
    outline = f"M{-shaft:.2f}-19V{neck:.1f}H{-wing:.1f}L0 19L{wing:.1f} {neck:.1f}H{shaft:.2f}V-19z"
    place = f"translate({x} {_TOP + 35}) rotate({180 if key == 'light' else 0})"
    return f'<path data-arrow="{key}" transform="{place}" fill="{PARTS[key]}" d="{outline}"/>'


def _nodes(shunt: Part) -> str:
    joints = [_COLUMNS["diode"], *([_COLUMNS["shunt"]] if shunt.presence == "present" else [])]
    return "".join(
        "".join(f'<circle cx="{x}" cy="{y}" r="3.2" style="fill:var(--ffw-text)"/>' for x in joints)
        + f'<circle class="ffw-wire" cx="{_TERMINALS}" cy="{y}" r="4" style="fill:var(--ffw-page)"/>'
        for y in (_TOP, _BOTTOM)
    )


def _text(x: float, y: float, text: str, css_class: str = "") -> str:
    return f'<text x="{x}" y="{y}" class="{css_class}">{escape(text)}</text>'
