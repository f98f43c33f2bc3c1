"""Where a formula holds: its error over a plane of cells."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from html import escape
from numbers import Real

import ipywidgets

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.text import format_number, to_csv
from ffwidgets.methods.claims.sampling import percent
from ffwidgets.methods.comparison import MAX_DIGITS, Estimate, compare
from ffwidgets.methods.method import OPERATIONS, Method
from ffwidgets.methods.registry import METHODS
from ffwidgets.scenes import Scene
from ffwidgets.scenes.maps.error import error_scene
from ffwidgets.scenes.maps.error_grid import ErrorGrid
from ffwidgets.scenes.maps.parts import HEIGHT, cell_handle, is_on_map
from ffwidgets.scenes.maps.simplest import by_simplicity, simplest_scene
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import NumberBox, button, dropdown, row, set_visible
from ffwidgets.widgets.kit.debounce import Debounce
from ffwidgets.widgets.kit.markup import guess_footnote, labeled, note, typeset
from ffwidgets.widgets.kit.method_choice import as_method, as_methods
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.ranges import Range
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.maps.grid_cache import Detail, GridCache
from ffwidgets.widgets.maps.plane import AXES, check_axes, checked_range, partner, plane_of
from ffwidgets.widgets.state import CellState

_ACCURACIES = (0.05, 0.01, 1e-3, 1e-4, 1e-5, 1e-6)


class ErrorMap(Pictures, View):
    """A method's error in FF over a plane of two parameters. Drag the ring, or click, to move the cell.

    The error is FF_method/FF_exact − 1. Blue is within 1% and red beyond it, and stripes cover what lies
    outside the method's stated range. A function that takes only one cell at a time is sampled more
    coarsely, with a button for full detail.

    Parameters
    ----------
    state : CellState or Cell, optional
        The one-diode cell whose other parameters stay fixed. For any other device the map says why it is
        blank.
    method : str or Method, optional
        A key of `METHODS`, or your own `Method`. Without it the map follows `state.method`.
    methods : iterable of str or Method, optional
        Those to choose from. The default is all of `METHODS`.
    x, y : str
        Two of "resistance_series", "resistance_shunt", "photocurrent", "saturation_current", "ideality",
        "suns" and "temperature_k", or two of Green's normalised "v_oc", "r_s" and "r_sh".
    x_range, y_range : (float, float), optional
        Each axis's ends, in the parameter's unit (Ω, A, K). One that starts at 0 makes a log axis linear.
    fixed_endpoints : bool
        Keep V_oc and I_sc across the plane of the two resistances, as Taretto, Soldera and Troviano (2012)
        do. Otherwise I_L and I_0 stay.
    accuracy : float, optional
        A fraction, such as 0.001. The map then shows the simplest of `methods` that is that close.
    toolbar : bool
        False leaves out the pickers and the download buttons.
    """

    _watches = ("cell", "reference", "hold", "method", "assumed", "generation")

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
        self._axes = self._plane.axes(self._ranges)
        self._grids, self._debounce = GridCache(), Debounce(self._finish_draft)
        #: The grid on show, or None on a blank map, and its scene before the cell is marked.
        self._grid: ErrorGrid | None = None
        self._background = Scene(*self._axes)
        self._ranked: list[Method] = []
        move = self._guarded(self._move)
        self._canvas = Canvas(on_drag=lambda _, x, y: move(x, y), on_click=move, titled=True)
        self._boxes = [NumberBox("", partial(self._typed, k), self._guarded) for k in range(2)]
        self._rescale = button("Rescale", self._guarded(self._rescale_to_fit))
        self._sharpen = button("Draw in full detail", self._guarded(partial(self._show, "full")))
        tools = self._toolbar()
        set_visible(tools, toolbar)
        self._place = row(*(box.widget for box in self._boxes), self._rescale, self._sharpen)
        self._start(self._canvas, self._message, self._place, *(box.refusal for box in self._boxes), tools)

    def to_csv(self) -> str:
        """The map's numbers.

        Returns
        -------
        str
            CSV text with a row for each sampled cell: its two parameters, and each method's error as a
            fraction. An error is empty where the method has no value.
        """
        if self._grid is None:
            raise ValueError("The map is blank, so it has no numbers.")
        header = [axis.label for axis in self._axes] + [f"Error of {m.name}" for m in self._grid.errors]
        return to_csv([header, *self._grid.rows()])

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
        pickers = (picker.widget for picker in (mode, self._picker, *self._axis_pickers))
        return row(*pickers, self._downloads("error-map", csv=self.to_csv))

    def _choices(self) -> list[tuple[str, Method]]:
        return [(method.name, method) for method in as_methods([*self._methods, self._method])]

    def _draw(self, changed: set[str]) -> None:
        if self._follows and self.state.method not in (None, self._method):
            self._method = as_method(self.state.method or self._method)
            self._picker.show(self._method, options=self._choices())
        if "generation" in changed:
            self._axes = self._plane.axes(self._ranges)
        is_dragged = changed <= {"cell", "reference"} and self._debounce.note_change()
        self._show("draft" if is_dragged else "usual")

    def _finish_draft(self) -> None:
        if self.comm is not None:
            with self._showing_errors():
                self._show()

    def _show(self, detail: Detail = "usual", *, restyled: bool = False) -> None:
        methods = self._methods if self._accuracy else (self._method,)
        set_visible(self._picker.widget, not self._accuracy)
        set_visible(self._place, isinstance(self.state.cell, Cell))
        try:
            one_diode(self.state.cell, "ErrorMap")
            self._show_boxes()
            grid = self._grids.get(self._plane, *self._axes, methods, detail)
        except ValueError as reason:
            self._show_blank(str(reason))
            return
        if grid is not self._grid or restyled:
            self._grid = grid
            if self._accuracy:
                self._background = simplest_scene(grid, self._accuracy)
                self._ranked = by_simplicity(grid, self._accuracy)
            else:
                self._background = error_scene(grid, self._method)
        self._show_map(grid)

    def _show_boxes(self) -> None:
        for box, name, value in zip(self._boxes, self._plane.names, self._plane.position(), strict=True):
            box.widget.description, box.unit = labeled(name, self.state.assumed), AXES[name].unit
            box.show(None if math.isnan(value) else value, 4)

    def _show_blank(self, reason: str) -> None:
        self._grid = None
        scene = Scene(*self._axes, title="Error map", message=reason, height=HEIGHT, description=reason)
        self._canvas.draw(scene)
        set_visible(self._rescale, False)
        set_visible(self._sharpen, False)

    def _show_map(self, grid: ErrorGrid) -> None:
        position = self._plane.position() if self.state.solution.ff > 0 else None
        off_map = position is not None and not is_on_map(position, *self._axes)
        if position is None:
            here = "This cell is in the dark, so it has no place on the map."
        else:
            outcome = self._simplest_here(self._accuracy) if self._accuracy else self._error_here()
            here = f"<b>This cell{' is off the map' * off_map}:</b> {outcome}"
        caption = f"{self._plane.held()} {self._background.caption}"
        marks = [*self._background.marks, *cell_handle(position, *self._axes)]
        scene = replace(self._background, marks=marks, caption=caption, description=caption)
        remarks = "".join(
            note(escape(f"{m.name} failed. {why}"), "warning") for m, why in grid.problems.items()
        )
        if self._grids.is_coarse:
            caption += f" Drawn from {grid.count} × {grid.count} cells, to keep up with a slow function."
        small_print = f'<p class="ffw-soft">{typeset(caption)}</p>{guess_footnote(self.state.assumed)}'
        self._canvas.draw(scene, words=f"<p>{here}</p>{remarks}{small_print}")
        # No rescaling reaches a resistance of zero or infinity.
        places = zip(self._axes, position or (), strict=False)
        set_visible(
            self._rescale,
            off_map and any(0 < at < math.inf and not a.low <= at <= a.high for a, at in places),
        )
        set_visible(self._sharpen, self._grids.is_coarse)

    def _estimate(self, method: Method) -> Estimate:
        return compare(self._plane.cell, [method], self.state.solution)[0]

    def _error_here(self) -> str:
        estimate = self._estimate(self._method)
        words = f"FF is {self.state.solution.ff:.4f}, and the formula {_outcome(estimate)}."
        if estimate.failed_conditions:
            words += f" ⚠ Out of range: {typeset('; '.join(estimate.failed_conditions))}."
        return words

    def _simplest_here(self, accuracy: float) -> str:
        for estimate in map(self._estimate, self._ranked):
            if abs(estimate.error) <= accuracy:
                method = estimate.method
                return f"{escape(method.name)} ({OPERATIONS[method.needs]}) {_outcome(estimate)}."
        return f"none of these methods is within {percent(accuracy)}."

    def _move(self, x: float, y: float) -> None:
        if self._grid is None:  # a blank map has no places to go to
            return
        if not self._plane.exists(x, y):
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
        self._show(restyled=True)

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
