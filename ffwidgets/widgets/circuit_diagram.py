"""The one-diode circuit, with where the current and the power go at the operating point."""

import math
from dataclasses import replace
from html import escape

import ipywidgets

from ffwidgets.core.cell import Cell, NotOneDiode, one_diode
from ffwidgets.core.curve import OperatingPoint
from ffwidgets.core.device import Device
from ffwidgets.core.text import format_number, format_quantity, si_prefix
from ffwidgets.widgets.kit.controls import Input, set_visible
from ffwidgets.widgets.kit.markup import guess_footnote, known_unit, note
from ffwidgets.widgets.kit.operating_line import OperatingLine
from ffwidgets.widgets.kit.rounding import whole_steps
from ffwidgets.widgets.kit.schematic import SCHEMATIC_CSS, Part, schematic
from ffwidgets.widgets.kit.theme import PARTS
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_STOPS = 200
_DIGITS = 4


class CircuitDiagram(View):
    """The one-diode circuit at the state's operating point, with a lamp for its load.

    state: a `CellState`, a `Cell`, or None for the silicon preset. With another device it says so.
    toolbar: False leaves out the slider and the box that move the operating point, which `IVPlot` shares.

    It shows the current in each branch and the power in each part. As they are shown, they add up:

        I_L = I_diode + I_shunt + I_load,    I_L·V_junction = P_diode + P_shunt + P_series + P_load

    The lamp's brightness is the load's power over P_mp of the cell as it was loaded, or as it is now
    if that is more. So a wrong load dims it, and so does a worse cell.
    """

    _watches = ("cell", "operating_voltage", "assumed", "generation")
    _css = (
        SCHEMATIC_CSS
        + """
    .ffw-CircuitDiagram { max-width: min(100%, 38em); }
    .ffw-powers { display: flex; height: .8em; margin: .3em 0; overflow: hidden; border-radius: .4em;
      background: var(--ffw-panel); }
    .ffw-powers > i + i { box-shadow: inset 1px 0 var(--ffw-page); }
    .ffw .ffw-load { align-items: center; gap: .5em; }
    .ffw .ffw-load > .widget-html { flex: none; }
    .ffw .ffw-load > .widget-slider { flex: 1; width: auto; min-width: 0; }
    """
    )

    def __init__(self, state: CellState | Device | None = None, *, toolbar: bool = True) -> None:
        super().__init__(state)
        self._toolbar = toolbar
        self._picture = ipywidgets.HTML()
        slider = ipywidgets.IntSlider(
            max=_STOPS, readout=False, description="Operating voltage", _dom_classes=("ffw-named",)
        )
        self._slider = Input(slider, self._guarded(self._slid))
        self._operating = OperatingLine(self.state, self._guarded, placeholder="maximum")
        ends = ipywidgets.HTML("Short circuit"), ipywidgets.HTML("Open circuit")
        self._track = ipywidgets.HBox([ends[0], slider, ends[1]], _dom_classes=("ffw-load",))
        # The slider goes first, where text that changes its length cannot move it under the hand.
        self._start(self._track, self._picture, self._operating)

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        if "generation" in changed:
            self._loaded_power = state.loaded.solve().p_mp
        usable = self._toolbar and state.solution.v_oc > 0
        try:
            self._picture.value = self._drawing(one_diode(state.cell, "This circuit"))
        except NotOneDiode as reason:
            self._picture.value, usable = note(escape(str(reason))), False
        for control in (self._track, self._operating):
            set_visible(control, usable)
        if usable:
            self._slider.show(round(_STOPS * state.operating_point.voltage / state.solution.v_oc))
            self._operating.show(state.operating_point)

    def _drawing(self, cell: Cell) -> str:
        state, point = self.state, self.state.operating_point
        parts = _parts(cell, point, state.assumed)
        junction, terminals = (format_quantity(v, "V", 3) for v in (point.junction_voltage, point.voltage))
        spoken = "; ".join(f"{part.name}: {part.current} {part.power}".strip(": ") for part in parts.values())
        label = f"The one-diode circuit at {terminals}. {spoken}."
        lamp = point.power and point.power / max(self._loaded_power, state.solution.p_mp)
        drawing = schematic(parts, junction=junction, terminals=terminals, lamp=lamp, label=label)
        lit = state.solution.v_oc > 0
        return (
            f'<div data-slider-value="{terminals}">{drawing}</div>'  # page.js reads that out for the slider
            + (_balance(point, parts["light"].power) if lit else note("With no light, no current flows."))
            + guess_footnote(state.assumed & {"current_unit"})
        )

    def _slid(self, stop: int) -> None:
        self.state.operating_voltage = stop / _STOPS * self.state.solution.v_oc


def _currents(point: OperatingPoint) -> dict[str, float]:
    return {"load": point.current, "shunt": point.shunt_current, "diode": point.diode_current}


def _powers(point: OperatingPoint) -> dict[str, float]:
    return {
        "load": point.power,
        "series": point.series_power,
        "shunt": point.shunt_power,
        "diode": point.diode_power,
    }


def _parts(cell: Cell, point: OperatingPoint, assumed: frozenset[str]) -> dict[str, Part]:
    currents = _currents(point)
    amps, watts = _adding_up(currents, "A", assumed), _adding_up(_powers(point), "W", assumed)
    amps["series"] = amps["load"]
    currents |= {"light": cell.photocurrent, "series": point.current}
    parts = {
        key: Part(key.title(), currents[key] / (cell.photocurrent or 1), amps[key], watts[key])
        for key in ("light", "diode", "shunt", "series", "load")
    }
    if cell.resistance_shunt == math.inf:
        parts["shunt"] = Part("No shunt", 0, "", "", "open")
    if cell.resistance_series == 0:
        parts["series"] = Part("No series resistance", 0, "", "", "short")
    if cell.photocurrent > 0 and point.current == 0:
        parts["load"] = replace(parts["load"], name="Open", presence="open")
    elif cell.photocurrent > 0 and point.voltage == 0:
        parts["load"] = replace(parts["load"], name="Shorted", presence="short")
    return parts


def _adding_up(terms: dict[str, float], unit: str, assumed: frozenset[str]) -> dict[str, str]:
    """Text for each term, and for their sum as `"light"`, all in one unit and to the same last digit."""
    total, known = sum(terms.values()), known_unit(unit, assumed)
    ending = f" {known}" if known else "*"
    if total < 1e-300:
        return dict.fromkeys([*terms, "light"], f"0{ending}")
    step = 10.0 ** (math.floor(math.log10(total)) + 1 - _DIGITS)
    prefix, size = si_prefix(total) if known else ("", 1.0)
    decimals = round(math.log10(size / step))

    def text(count: int) -> str:
        value = count * step / size
        number = f"{value:.{decimals}f}" if 0 <= decimals <= 7 else format_number(value, _DIGITS + 1)
        return f"{number} {prefix}{known}" if known else f"{number}*"

    counts = whole_steps(terms.values(), step)
    texts = {
        key: f"<{text(1)}" if count == 0 and terms[key] > 0 else text(count)
        for key, count in zip(terms, counts, strict=True)
    }
    return texts | {"light": text(sum(counts))}


def _balance(point: OperatingPoint, total: str) -> str:
    """A bar of where the source's power goes."""
    powers = {key: power for key, power in _powers(point).items() if power > 0}
    whole = sum(powers.values())
    if whole < 1e-300:
        return "<div>With no voltage across the junction, the photocurrent carries no power.</div>"
    bar = "".join(
        f'<i style="width:{p / whole:.2%};background:{PARTS[key]}"></i>' for key, p in powers.items()
    )
    tenths = whole_steps((100 * power / whole for power in powers.values()), 0.1)
    shares = [f"{count / 10:.1f}%" if count else "&lt;0.1%" for count in tenths]
    key = "".join(
        f'<span><span style="color:{PARTS[name]}" aria-hidden="true">●</span> {name.title()} {share}</span>'
        for name, share in zip(powers, shares, strict=True)
    )
    return (
        f"<div>The photocurrent times the junction voltage is <b>{total}</b>. "
        "That is the part of the light's power that the circuit shares out:</div>"
        f'<div class="ffw-powers" aria-hidden="true">{bar}</div>'
        f'<div class="ffw-legend">{key}</div>'
    )
