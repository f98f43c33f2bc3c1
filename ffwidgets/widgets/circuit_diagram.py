"""The one-diode circuit, with where the current and the power go at the operating point."""

import math
from dataclasses import replace

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import OperatingPoint
from ffwidgets.core.text import format_number, format_quantity, si_prefix
from ffwidgets.widgets.kit.controls import Input, set_visible
from ffwidgets.widgets.kit.markup import guess_footnote, known_unit, legend, note
from ffwidgets.widgets.kit.operating_line import OperatingLine
from ffwidgets.widgets.kit.rounding import whole_steps
from ffwidgets.widgets.kit.schematic import SCHEMATIC_CSS, Part, schematic
from ffwidgets.widgets.kit.theme import PARTS
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_STOPS = 200
_DIGITS = 4


class CircuitDiagram(View):
    """The current in each branch and the power in each part, at the state's operating point.

    The currents add up as they are shown, and so do the powers. The slider and the box move the operating
    point, which `IVPlot` shares. `toolbar=False` leaves them out.
    """

    _watches = ("cell", "operating_voltage", "assumed")
    _css = (
        SCHEMATIC_CSS
        + """
    .ffw-CircuitDiagram { max-width: min(100%, 42em); }
    .ffw-powers { display: flex; height: 1.1em; margin: .2em 0; background: var(--ffw-panel); }
    .ffw-powers > i + i { box-shadow: inset 1px 0 var(--ffw-page); }
    .ffw .ffw-load { align-items: center; gap: .5em; }
    .ffw .ffw-load > .widget-html { flex: none; }
    .ffw .ffw-load > .widget-slider { flex: 1; width: auto; min-width: 0; }
    """
    )

    def __init__(self, state: CellState | Cell | None = None, *, toolbar: bool = True) -> None:
        super().__init__(state)
        self._toolbar = toolbar
        self._picture = ipywidgets.HTML()
        slider = ipywidgets.IntSlider(max=_STOPS, readout=False, tooltip="Operating voltage")
        self._slider = Input(slider, self._guarded(self._slid))
        self._operating = OperatingLine(self.state, self._guarded, placeholder="maximum")
        ends = ipywidgets.HTML("Short circuit"), ipywidgets.HTML("Open circuit")
        self._track = ipywidgets.HBox([ends[0], slider, ends[1]], _dom_classes=("ffw-load",))
        # The slider goes first, where text that changes its length cannot move it under the hand.
        self._start(self._track, self._picture, self._operating)

    def _draw(self, changed: set[str]) -> None:
        state, point = self.state, self.state.operating_point
        lit = state.solution.v_oc > 0
        parts = _parts(state.cell, point, state.assumed)
        junction, terminals = (format_quantity(v, "V", 3) for v in (point.junction_voltage, point.voltage))
        spoken = "; ".join(f"{part.name}: {part.current} {part.power}".strip(": ") for part in parts.values())
        label = f"The one-diode circuit at {terminals}. {spoken}."
        self._picture.value = (
            schematic(parts, junction=junction, terminals=terminals, label=label)
            + (_balance(point, parts["light"].power) if lit else note("With no light, no current flows."))
            + guess_footnote(state.assumed & {"current_unit"})
        )
        for control in (self._track, self._operating):
            set_visible(control, self._toolbar and lit)
        if self._toolbar and lit:
            self._slider.show(round(_STOPS * point.voltage / state.solution.v_oc))
            self._operating.show(point)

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
    return (
        f"<div>The photocurrent times the junction voltage is <b>{total}</b>. "
        "That is the part of the light's power that the circuit shares out:</div>"
        f'<div class="ffw-powers" aria-hidden="true">{bar}</div>'
        + legend(
            ("dot", PARTS[key], f"{key.title()} {share}") for key, share in zip(powers, shares, strict=True)
        )
    )
