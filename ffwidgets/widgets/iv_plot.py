"""The I–V curve, and the two rectangles whose ratio is the fill factor."""

import math
from collections.abc import Iterable
from html import escape

import ipywidgets
import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import current
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number, to_csv
from ffwidgets.methods.comparison import compare
from ffwidgets.widgets.iv.measurement import MeasurementOverlay
from ffwidgets.widgets.iv.projections import PROJECTIONS, without_resistances
from ffwidgets.widgets.kit.chart import Chart, Curve, Curves, Dots, Handle
from ffwidgets.widgets.kit.controls import CsvDownload, button, dropdown, row, set_visible
from ffwidgets.widgets.kit.markup import Swatch, known_unit, legend, note, shown, typeset
from ffwidgets.widgets.kit.operating_line import OperatingLine
from ffwidgets.widgets.kit.theme import BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_LAYERS = ("power", "rectangles", "ideal", "operating_point")
_PIN_COLORS = (PURPLE, GREEN, RED, GREY)


class IVPlot(View):
    """The curve of the state's cell, over any pinned curves and measured points.

    - `view` is `"linear"`, `"normalized"` or `"dark"` (semilog).
    - `layers` picks from `"power"`, `"rectangles"`, `"ideal"` (the same diode with no resistances)
      and `"operating_point"`. All are drawn unless it is given.
    - `v_max` (V) and `i_max` (A) are where the linear axes end, until the learner rescales.
    - `toolbar=False` leaves out the buttons.

    The axes hold still while the cell changes, and offer a rescale when it outgrows them.
    """

    _watches = ("cell", "operating_voltage", "method", "pinned", "sweep", "assumed", "generation")

    def __init__(
        self,
        state: CellState | Cell | None = None,
        *,
        view: str = "linear",
        layers: Iterable[str] = _LAYERS,
        v_max: float | None = None,
        i_max: float | None = None,
        toolbar: bool = True,
    ) -> None:
        self._layers = {layers} if isinstance(layers, str) else set(layers)
        _check(view, self._layers, v_max=v_max, i_max=i_max)
        super().__init__(state)
        self._view, self._ends = view, (v_max, i_max)
        self._chart = Chart(height_em=23, right_axis="power" in self._layers)
        self._pins = Curves(self._chart, width=2, dashed=True)
        self._curves = Curves(self._chart)
        self._measurement = MeasurementOverlay(self._chart)
        self._dots = Dots(self._chart, size=80)
        self._estimate = Dots(self._chart, size=110, shape="diamond")
        self._handle = Handle(self._chart, BLUE, self._guarded(self._dragged))
        self._legend = ipywidgets.HTML()
        self._operating = OperatingLine(self.state, self._guarded, placeholder="or drag ◯")
        self._rescale = button("Rescale", self._guarded(self._rescale_to_fit))
        options = [(projection.label, name) for name, projection in PROJECTIONS.items()]
        self._views = dropdown("View", options, self._guarded(self._switch), value=view)
        self._unpin = button("Clear pins", self.state.clear_pins)
        self._csv = CsvDownload("iv-curve.csv", self.to_csv, self._guarded)
        self._toolbar = toolbar
        tools = [
            self._views.widget,
            button("Pin", self.state.pin, tooltip="Keep this curve, to compare"),
            self._unpin,
            button(
                "PNG", lambda: self._chart.save_image("iv-curve.png"), tooltip="Save the plot as an image"
            ),
            self._csv,
        ]
        for tool in tools:
            set_visible(tool, toolbar)
        self._start(
            self._chart.figure,
            self._measurement.residuals,
            self._legend,
            self._operating,
            row(*tools, self._rescale),
        )

    def to_csv(self) -> str:
        """The model's curve as CSV text, in volts and amps, over the voltages that the plot shows."""
        cell, solution = self.state.cell, self.state.solution
        dark = self._view == "dark"
        low = 0 if self._view == "normalized" else self._axes.voltage.low
        volts = np.linspace(low, self._axes.voltage.high if dark or not solution.v_oc else solution.v_oc, 201)
        amps = current(cell.at(suns=0) if dark else cell, volts)
        known = "current_unit" not in self.state.assumed
        header = ["Voltage (V)", *(["Current (A)", "Power (W)"] if known else ["Current", "Power"])]
        return to_csv([header, *zip(volts, amps, volts * amps, strict=True)])

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        if "sweep" in changed and state.sweep is not None:
            self._view = "linear" if state.sweep.is_light else "dark"
            self._views.show(self._view)
        if "generation" in changed:
            self._fit_axes(*self._ends)
        if changed & {"generation", "pinned"}:
            self._draw_pins()
        if changed & {"generation", "cell"}:
            self._csv.expire()
            self._curves.draw(self._lines())
            self._measurement.draw(state, self._view, self._axes, rescale="generation" in changed)
        self._draw_markers()
        self._offer_rescale()

    def _fit_axes(self, v_max: float | None = None, i_max: float | None = None) -> None:
        state, projection = self.state, PROJECTIONS[self._view]
        amps = known_unit("A", state.assumed)
        self._axes = projection.axes(
            [state.cell, *(pin.cell for pin in state.pinned)], state.sweep, amps, v_max, i_max
        )
        self._chart.set_axes(*self._axes)

    def _lines(self) -> list[Curve]:
        """Everything that moves with the cell, from the bottom up."""
        cell, solution, axes = self.state.cell, self.state.solution, self._axes
        projection = PROJECTIONS[self._view]
        volts, amps = projection.units(solution)
        v, i = projection.curve(cell, solution, axes)
        lines = []
        if self._shows("rectangles"):
            lines.append(_rectangle(solution.v_oc / volts, solution.i_sc / amps, GREY, 0.33))
            lines.append(_rectangle(solution.v_mp / volts, solution.i_mp / amps, BLUE, 0.4))
        if self._shows("ideal"):
            ideal = without_resistances(cell)
            lines.append(Curve(*projection.curve(ideal, solve(ideal), axes), GREY, opacity=0.75))
        if self._shows("power") and axes.power:
            lines.append(Curve(v, v * i * axes.current.high / axes.power.high, ORANGE))
        return [*lines, Curve(v, i, BLUE)]

    def _draw_pins(self) -> None:
        projection = PROJECTIONS[self._view]
        curves = []
        self._pin_key: list[tuple[Swatch, str, str]] = []
        for pin, color in zip(self.state.pinned, _PIN_COLORS, strict=False):
            solution = solve(pin.cell)
            curves.append(Curve(*projection.curve(pin.cell, solution, self._axes), color))
            label = escape(pin.label) or f"Pinned, FF {shown('ff', solution.ff, self.state.assumed)}"
            self._pin_key.append(("dashed", color, label))
        self._pins.draw(curves)
        set_visible(self._unpin, self._toolbar and bool(self.state.pinned))

    def _draw_markers(self) -> None:
        state, solution, axes = self.state, self.state.solution, self._axes
        volts, amps = PROJECTIONS[self._view].units(solution)
        delivering = self._view != "dark" and solution.p_mp > 0
        operating = delivering and self._shows("operating_point")
        marks_maximum = delivering and bool(self._layers & {"power", "rectangles"})
        dots = [(solution.v_mp / volts, solution.i_mp / amps, ORANGE)] if marks_maximum else []
        (estimate,) = compare(state.cell, [state.method], solution) if delivering and state.method else [None]
        guess = estimate and estimate.max_power_point
        ring = fill = None
        if operating:
            point = state.operating_point
            self._operating.show(point)
            x, y = point.voltage / volts, point.current / amps
            # The ring is drawn whole even at an edge, so it must not stray beyond one.
            ring = (x, y) if x <= axes.voltage.high and y <= axes.current.high else None
            if state.operating_voltage is not None:
                dots.append((x, y, BLUE))
            elif dots and not guess:
                # A filled ring stands for the dot, which saves a mark on every move. It would hide a guess.
                fill = dots.pop()[2]
        self._handle.place(ring, fill=fill)
        self._dots.draw(dots)
        set_visible(self._operating, operating)

        self._estimate.draw([(guess[0] / volts, guess[1] / amps, RED)] if guess else [])
        self._legend.value = self._key(estimate=bool(guess))

    def _key(self, *, estimate: bool) -> str:
        state, dark = self.state, self._view == "dark"
        if not dark and state.solution.p_mp == 0:
            return note(
                "With no light the cell delivers no power, and has no fill factor. Try the dark view."
            )
        entries: list[tuple[Swatch, str, str]] = [("line", BLUE, "Model" if state.sweep else "Current")]
        if self._shows("power"):
            entries.append(("line", ORANGE, "Power"))
        if self._shows("ideal"):
            entries.append(("line", GREY, "No resistances"))
        if not dark and self._layers & {"power", "rectangles"}:
            entries.append(("dot", ORANGE, "Maximum power"))
        if self._shows("rectangles"):
            entries += [("area", BLUE, typeset("V_mp·I_mp")), ("area", GREY, typeset("V_oc·I_sc"))]
        if estimate and state.method:
            entries.append(("diamond", RED, f"Estimate of {escape(state.method.name)}"))
        return legend([*entries, *self._measurement.key, *self._pin_key])

    def _offer_rescale(self) -> None:
        misfit = PROJECTIONS[self._view].misfit(self.state.cell, self.state.solution, self._axes)
        with self._rescale.hold_sync():
            self._rescale.description = f"{misfit}: rescale" if misfit else "Rescale"
            self._rescale.button_style = "primary" if misfit else ""
        set_visible(self._rescale, self._toolbar or bool(misfit))

    def _shows(self, layer: str) -> bool:
        return layer in self._layers and (self._view != "dark" or layer == "ideal")

    def _dragged(self, x: float, _y: float) -> None:
        solution = self.state.solution
        self.state.operating_voltage = min(
            max(x * PROJECTIONS[self._view].units(solution)[0], 0), solution.v_oc
        )

    def _switch(self, view: str) -> None:
        self._view = view
        self._draw({"generation"})

    def _rescale_to_fit(self) -> None:
        self._ends = (None, None)
        self._draw({"generation"})


def _rectangle(width: float, height: float, color: str, fill: float) -> Curve:
    return Curve([0, width, width, 0, 0], [0, 0, height, height, 0], color, opacity=0.45, fill=fill)


def _check(view: str, layers: set[str], **ends: float | None) -> None:
    if view not in PROJECTIONS:
        raise ValueError(f"view is {view!r}, but must be one of {', '.join(PROJECTIONS)}.")
    if unknown := layers - set(_LAYERS):
        raise ValueError(f"layers has {unknown.pop()!r}, but may hold only {', '.join(_LAYERS)}.")
    for name, end in ends.items():
        if end is not None and not 0 < end < math.inf:
            raise ValueError(f"{name} is {format_number(end)}, but must be above 0 and finite.")
