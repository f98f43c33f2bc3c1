"""Where a formula holds: its error over a plane of cells."""

import math
from collections.abc import Iterable
from functools import partial
from html import escape
from numbers import Real

import ipywidgets
import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.text import format_number
from ffwidgets.methods.claims.sampling import percent
from ffwidgets.methods.comparison import MAX_DIGITS, Estimate, compare
from ffwidgets.methods.method import NEEDS, Method
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.kit.controls import NumberBox, button, dropdown, row, set_visible
from ffwidgets.widgets.kit.markup import guess_footnote, labeled, note, typeset
from ffwidgets.widgets.kit.method_choice import as_method, as_methods
from ffwidgets.widgets.kit.pace import Pace
from ffwidgets.widgets.kit.ranges import Range
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.maps.canvas import MAP_CSS, MapCanvas
from ffwidgets.widgets.maps.error_picture import error_color, error_picture
from ffwidgets.widgets.maps.error_survey import Need, Survey, Surveyor
from ffwidgets.widgets.maps.picture import KEY_CSS, Picture
from ffwidgets.widgets.maps.plane import AXES, check_axes, checked_range, partner, plane_of
from ffwidgets.widgets.maps.png import CLEAR
from ffwidgets.widgets.maps.simplest_picture import NONE_COLOR, simplest_picture
from ffwidgets.widgets.state import CellState

_ACCURACIES = (0.05, 0.01, 1e-3, 1e-4, 1e-5, 1e-6)


class ErrorMap(View):
    """A method's error over a plane of two parameters. A click moves the cell there.

    - `method` is a key of `METHODS` or your own `Method`. Without it the map follows `state.method`.
    - `methods` are those to choose from: all of `METHODS` unless it is given.
    - `x` and `y` are two of `"resistance_series"`, `"resistance_shunt"`, `"photocurrent"`,
      `"saturation_current"`, `"ideality"`, `"suns"` and `"temperature_k"`, or two of Green's normalised
      `"v_oc"`, `"r_s"` and `"r_sh"`.
    - `x_range` and `y_range` are (low, high). A range that starts at 0 makes a log axis linear.
    - `fixed_endpoints=True` keeps V_oc and I_sc across the plane of the two resistances, as Taretto does.
      Otherwise I_L and I_0 stay.
    - `accuracy`, a fraction such as 0.001, shows the simplest of `methods` that is that close instead.
    - `toolbar=False` leaves out the pickers.

    A function that takes only one cell at a time is sampled more coarsely, with a button for full detail.
    """

    _watches = ("cell", "reference", "hold", "method", "assumed", "generation")
    _css = MAP_CSS + KEY_CSS

    def __init__(
        self,
        state: CellState | Cell | None = None,
        *,
        method: str | Method | None = None,
        methods: Iterable[str | Method] | None = None,
        x: str = "resistance_series",
        y: str = "resistance_shunt",
        x_range: Range | None = None,
        y_range: Range | None = None,
        fixed_endpoints: bool = False,
        accuracy: float | None = None,
        toolbar: bool = True,
    ) -> None:
        check_axes(x, y, fixed_endpoints=fixed_endpoints)
        if accuracy is not None and not (isinstance(accuracy, Real) and 10.0**-MAX_DIGITS <= accuracy < 1):
            raise ValueError(f"accuracy is {accuracy!r}, but must be from 1e-12 to below 1: 0.01 is 1%.")
        self._ranges = {x: checked_range("x_range", x, x_range), y: checked_range("y_range", y, y_range)}
        self._methods = as_methods(METHODS if methods is None else methods)
        first = METHODS["green1982_table1"] if methods is None else self._methods[0]
        self._method, self._follows = first if method is None else as_method(method), method is None
        if method is not None:
            self._methods = as_methods([*self._methods, self._method])
        super().__init__(state)
        self._accuracy: float | None = accuracy
        self._fixed_endpoints = fixed_endpoints
        self._plane = plane_of(self.state, x, y, fixed_endpoints=fixed_endpoints)
        self._surveyor, self._pace = Surveyor(), Pace(self._finish_draft)
        self._painted: object = None
        self._colors: dict[Method, str] = {}
        self._title = ipywidgets.HTML()
        self._map = MapCanvas(self._guarded(self._move), height_em=25, controls=[self._message])
        self._chart = self._map.chart
        self._boxes = [NumberBox("", partial(self._typed, k), self._guarded) for k in range(2)]
        self._rescale = button("Rescale", self._guarded(self._rescale_to_fit))
        self._sharpen = button("Draw in full detail", self._guarded(partial(self._show, "full")))
        tools = self._toolbar()
        set_visible(tools, toolbar)
        place = row(*(box.widget for box in self._boxes), self._rescale, self._sharpen)
        self._start(self._title, self._map, place, tools)

    def _toolbar(self) -> ipywidgets.HBox:
        accuracies = sorted({*_ACCURACIES, self._accuracy or _ACCURACIES[0]}, reverse=True)
        modes = [("One method's error", 0), *((f"Simplest within {percent(a)}", a) for a in accuracies)]
        mode = dropdown("Show", modes, self._guarded(self._pick_accuracy), value=self._accuracy or 0)
        self._picker = dropdown(
            "Method", self._choices(), self._guarded(self._pick_method), value=self._method
        )
        options = [(parameter.label, name) for name, parameter in AXES.items()]
        self._axis_pickers = [
            dropdown(label, options, self._guarded(partial(self._pick_axis, k)), value=self._plane.names[k])
            for k, label in enumerate(("Across", "Up"))
        ]
        return row(mode.widget, self._picker.widget, *(picker.widget for picker in self._axis_pickers))

    def _choices(self) -> list[tuple[str, Method]]:
        return [(method.name, method) for method in as_methods([*self._methods, self._method])]

    def _draw(self, changed: set[str]) -> None:
        if self._follows and self.state.method not in (None, self._method):
            self._method = as_method(self.state.method or self._method)
            self._picker.show(self._method, options=self._choices())
        if "generation" in changed:
            self._chart.set_axes(
                *(self._plane.axis(name, self._ranges.get(name)) for name in self._plane.names)
            )
        # Only the simplest of many methods is too slow to keep up with a drag in full.
        is_dragged = self._accuracy and changed <= {"cell", "reference"} and self._pace.note_change()
        self._show("draft" if is_dragged else "usual")

    def _finish_draft(self) -> None:
        if self.comm is not None:
            with self._showing_errors():
                self._show()

    def _show(self, need: Need = "usual") -> None:
        methods = self._methods if self._accuracy else (self._method,)
        set_visible(self._picker.widget, not self._accuracy)
        survey = None
        try:
            survey = self._surveyor.update(self._plane, self._chart.x, self._chart.y, methods, need)
        except ValueError as reason:
            self._painted = None
            self._paint(Picture(np.zeros((1, 1)), [CLEAR], note(typeset(str(reason)))))
        if survey and (survey, self._accuracy) != self._painted:
            self._painted = (survey, self._accuracy)
            self._paint(self._picture(survey), _remarks(survey))
        set_visible(self._sharpen, survey is not None and survey.is_coarse)
        subject = f"Error of {escape(self._method.name)}"
        if self._accuracy:
            subject = f"Simplest method within {percent(self._accuracy)}"
        held = f'<div class="ffw-soft">{typeset(self._plane.held())}</div>' if survey else ""
        self._title.value = f'<div class="ffw-title">{subject}</div>{held}'
        self._show_cell(mapped=survey is not None)

    def _picture(self, survey: Survey) -> Picture:
        if not self._accuracy:
            return error_picture(survey, self._method)
        picture, self._colors = simplest_picture(survey, self._accuracy)
        return picture

    def _paint(self, picture: Picture, remarks: str = "") -> None:
        self._map.shade(picture.pixels, picture.palette)
        self._map.draw(picture.drawing, picture.key + remarks)

    def _show_cell(self, *, mapped: bool) -> None:
        position, lit = self._plane.position(), self.state.solution.ff > 0
        for box, name, value in zip(self._boxes, self._plane.names, position, strict=True):
            box.widget.description = labeled(name, self.state.assumed)
            box.show(None if math.isnan(value) else value, 4)
        if not (mapped and lit):
            self._map.mark("This cell is in the dark, so it has no place on the map." if mapped else "")
            set_visible(self._rescale, False)
            return
        color, words = self._simplest_here(self._accuracy) if self._accuracy else self._error_here()
        on_map = self._map.holds(*position)
        which = "◯ This cell" if on_map else "◇ This cell is off the map, beyond the diamond"
        self._map.mark(f"<b>{which}:</b> {words}{guess_footnote(self.state.assumed)}", position, color)
        axes = zip((self._chart.x, self._chart.y), position, strict=True)
        within_reach = any(0 < value < math.inf and not a.low <= value <= a.high for a, value in axes)
        set_visible(self._rescale, within_reach and not on_map)

    def _error_here(self) -> tuple[str, str]:
        (estimate,) = compare(self.state.cell, [self._method], self.state.solution)
        words = f"FF is {self.state.solution.ff:.4f}, and the formula {_outcome(estimate)}."
        if estimate.failed_conditions:
            words += f" ⚠ Out of range: {typeset('; '.join(estimate.failed_conditions))}."
        return error_color(estimate.error), words

    def _simplest_here(self, accuracy: float) -> tuple[str, str]:
        for method, color in self._colors.items():
            (estimate,) = compare(self.state.cell, [method], self.state.solution)
            if abs(estimate.error) <= accuracy:
                return color, f"{escape(method.name)} ({dict(NEEDS)[method.needs]}) {_outcome(estimate)}."
        return NONE_COLOR, f"none of these methods is within {percent(accuracy)}."

    def _move(self, x: float, y: float) -> None:
        if self.state.solution.v_oc > 0 and not self._plane.exists(x, y):
            raise ValueError(
                "No cell can be there. The series resistance must be below the open-circuit voltage over "
                "the short-circuit current, and the two resistances together above it."
            )
        self._plane.move_to(x, y)

    def _typed(self, index: int, value: float) -> None:
        position = list(self._plane.position())
        position[index] = value
        self._plane.move_to(*position)

    def _pick_method(self, method: Method) -> None:
        self._method = method
        if self._follows:
            self.state.method = method
        self._show()

    def _pick_accuracy(self, accuracy: float) -> None:
        self._accuracy = accuracy or None
        self._show()

    def _pick_axis(self, index: int, name: str) -> None:
        before = self._plane.names
        other = partner(name, before[1 - index], before[index])
        self._axis_pickers[1 - index].show(other)
        x, y = (other, name) if index else (name, other)
        self._plane = plane_of(self.state, x, y, fixed_endpoints=self._fixed_endpoints)
        self._draw({"generation"})

    def _rescale_to_fit(self) -> None:
        self._ranges = {}
        self._draw({"generation"})


def _outcome(estimate: Estimate) -> str:
    if math.isnan(estimate.error):
        return "has no value"
    if estimate.digits >= MAX_DIGITS:
        return "is exact"
    size = percent(abs(estimate.error), 3)
    return (
        f"gives {format_number(estimate.ff)}, which is {size} too {'high' if estimate.error > 0 else 'low'}"
    )


def _remarks(survey: Survey) -> str:
    """What went wrong in a learner's function, and whether it was too slow to sample in full."""
    html = "".join(note(escape(f"{m.name} failed. {why}"), "warning") for m, why in survey.problems.items())
    if survey.is_coarse:
        count = len(survey.exists)
        html += (
            f'<p class="ffw-soft">Drawn from {count} × {count} cells, to keep up with a slow function.</p>'
        )
    return html
