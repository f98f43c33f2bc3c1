"""Lambert's W as a picture to drag."""

import math
from collections.abc import Callable

import ipywidgets

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.text import format_number
from ffwidgets.scenes import Scene
from ffwidgets.scenes.lambert import (
    LEAST_AREA,
    MOST_AREA,
    graph_scene,
    lambert_w,
    peak_scene,
    rectangle_scene,
)
from ffwidgets.scenes.tables import columns_csv, curve_columns, parameter_columns
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import NumberBox, row, set_visible
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

#: Beyond this v_oc, the areas near the peak are too large for a float.
_MOST_V_OC = 600


class LambertPlot(Pictures, View):
    """Lambert's W, the function that undoes w·e^w: if w·e^w = z, then w = W(z).

    With no state, it shows a rectangle of width w and height e^w beside the graph of W. Drag either ring.

    With a state, its ring follows the cell's operating point, at w = V/a + 1 with a = n·N·kT/q. The power of
    a cell with no resistances peaks where w·e^w = e^(V_oc/a + 1) (Green 2016, Eq. 11), which is drawn as a
    line. Put an `IVPlot` of the same state beside it.

    Parameters
    ----------
    state : CellState or Cell, optional
        A lit one-diode cell with no resistances. For anything else the plot says why it is blank.
    estimate : callable, optional
        An approximation to W, from one float z to a float. It is drawn on the graph in place of the
        rectangle, with its error at the ring. It cannot be given with a state.
    toolbar : bool
        False leaves out the download buttons.
    """

    _watches = ("cell", "operating_voltage")
    _css = """
    .ffw-LambertPlot .ffw-pair { flex-flow: row wrap; }
    .ffw-LambertPlot .ffw-pair > * { flex: 1 1 22em; min-width: 0; }
    """

    def __init__(
        self,
        state: CellState | Cell | None = None,
        *,
        estimate: Callable[[float], float] | None = None,
        toolbar: bool = True,
    ) -> None:
        if estimate is not None and not (callable(estimate) and state is None):
            raise ValueError(
                f"estimate is {estimate!r}, but must be a function of z, and come with no state."
            )
        super().__init__(state)
        self._follows_cell, self._estimate = state is not None, estimate
        self._width = lambert_w(0.02) if estimate else 2.2
        by_width, by_area = self._guarded(self._set_width), self._guarded(self._set_area)
        on_graph = by_width if self._follows_cell else by_area
        self._rectangle = Canvas(on_drag=lambda _, x, y: by_width(x), on_click=lambda x, y: by_width(x))
        self._graph = Canvas(on_drag=lambda _, x, y: on_graph(x), on_click=lambda x, y: on_graph(x))
        set_visible(self._rectangle, not (self._follows_cell or estimate))
        self._box = NumberBox(
            "Area, z" if estimate else "Width, w",
            self._set_area if estimate else self._set_width,
            self._guarded,
        )
        downloads = self._downloads("lambert-w", csv=self.to_csv)
        set_visible(downloads, toolbar)
        self._start(
            ipywidgets.Box([self._rectangle, self._graph], _dom_classes=("ffw-pair",)),
            row(self._box.widget, self._box.refusal, downloads),
        )

    def to_csv(self) -> str:
        """The curves on show as CSV text, two columns each. Any cell's parameters come to the right."""
        columns = [column for scene in self.scenes for column in curve_columns(scene)]
        if self._follows_cell:
            columns += [("", ()), *parameter_columns([("Value", self.state.cell)], self.state.assumed)]
        return columns_csv(columns)

    def _draw(self, changed: set[str]) -> None:
        if self._follows_cell:
            self._draw_cell()
            return
        w, words = self._width, ""
        z = w * math.exp(w)
        self._box.show(z if self._estimate else w, 3)
        if self._estimate:
            guess = self._estimate(z)
            error = f"{abs(guess / w - 1):.0%} too {'high' if guess > w else 'low'}"
            words = f"At z = {format_number(z, 3)} the estimate is {format_number(guess, 3)}: <b>{error}</b>."
        self._rectangle.draw(rectangle_scene(w))
        self._graph.draw(graph_scene(w, self._estimate), words=words)

    def _draw_cell(self) -> None:
        try:
            a = self._voltage_unit()
        except ValueError as reason:
            axes = peak_scene(20, 1)
            self._box.show(None)
            self._graph.draw(Scene(axes.x, axes.y, message=str(reason), description=str(reason)))
            return
        point, best = self.state.operating_point, self.state.solution
        v_oc, w = best.v_oc / a, point.voltage / a + 1
        self._box.show(w, 4)
        area, share = format_number(w * math.exp(w), 2), point.power / best.p_mp
        words = f"The area is <b>{area}</b>, and the power <b>{share:.1%}</b> of the most."
        self._graph.draw(peak_scene(v_oc, w), words=words)

    def _voltage_unit(self) -> float:
        """a = n·N·kT/q, in volts. A ValueError says why the cell does not suit the picture."""
        cell = one_diode(self.state.cell, "LambertPlot")
        if cell.resistance_series > 0 or cell.resistance_shunt < math.inf:
            raise ValueError("This picture is true only of a cell with no series resistance and no shunt.")
        if not 0 < self.state.solution.v_oc < _MOST_V_OC * cell.thermal_voltage:
            raise ValueError(f"This picture needs a lit cell, whose V_oc/a is below {_MOST_V_OC}.")
        return float(cell.thermal_voltage)

    def _set_width(self, w: float) -> None:
        if self._follows_cell:
            self.state.operating_voltage = min(max(w - 1, 0) * self._voltage_unit(), self.state.solution.v_oc)
        else:
            self._width = min(max(w, lambert_w(LEAST_AREA)), lambert_w(MOST_AREA))
            self._draw(set())

    def _set_area(self, z: float) -> None:
        self._set_width(lambert_w(min(max(z, LEAST_AREA), MOST_AREA)))

    def _picture_caption(self) -> str:
        return super()._picture_caption() if self._follows_cell else "If w·e^w = z, then w = W(z)."
