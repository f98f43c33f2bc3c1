"""One result against one parameter, with a ring that moves the cell along its curve."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import ipywidgets
import numpy as np

from ffwidgets.core.cell import Cell, NotOneDiode, one_diode
from ffwidgets.core.parameters import NORMALIZED, RESULTS
from ffwidgets.methods.method import Method
from ffwidgets.methods.variation import moved
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.scene import Handle, Scene
from ffwidgets.scenes.tables import Column, columns_csv, parameter_columns
from ffwidgets.scenes.text import to_html
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import NumberBox, button, row, set_visible
from ffwidgets.widgets.kit.markup import EFFICIENCY_NEEDS, guess_footnote, known_unit, labeled, note, typeset
from ffwidgets.widgets.kit.method_choice import as_methods
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.ranges import as_range, setting
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep import words
from ffwidgets.widgets.sweep.lines import Line, SweepLines, under_test
from ffwidgets.widgets.sweep.pickers import USUAL_METHOD, SweepPickers
from ffwidgets.widgets.sweep.plan import (
    X_CHOICES,
    SweepPlan,
    as_cells,
    as_family,
    as_points,
    setting_text,
)
from ffwidgets.widgets.sweep.scene import sweep_scene


class SweepPlot(Pictures, View):
    """A result against a parameter. The ring is the state's cell: dragging it moves the cell along its curve.

    - `x` is a field of `Cell`, `"suns"`, or one of Green's normalised `"v_oc"`, `"r_s"` and `"r_sh"`.
    - `y` is `"ff"`, `"v_oc"` (in volts), `"i_sc"`, `"p_mp"`, `"efficiency"`, or a method's `"error"`.
    - `x_range` and `y_range` are (low, high) in the units of `Cell` and `Solution`: fractions, not per cent.
      `x_log` and `y_log` choose the scales. A linear axis shows an error's sign, and a log one its size.
    - `family=("ideality", [1, 1.5, 2])` adds the cell's curve at each value of a second parameter.
    - `cells={label: Cell}` adds the curves of other cells, which do not follow the state.
    - `methods` are those whose error is drawn. With `y="ff"` the added curves become their estimates,
      and the cell's own stays exact. A line is thin where its method is out of range.
    - `ideal=True` gives each added curve, or else the cell's own, a dashed twin with no resistances.
    - `points={label: [(x, y), ...]}` lays values over the curves.
    - `hold` is what stays fixed as the ideality changes. None follows the state's switch.
    - `toolbar=False` leaves out the pickers and buttons.

    A curve has a gap where no cell exists. The axes hold still until a cell is loaded, except that one
    with no range given widens to keep the ring in view. It is about one diode, and says so of
    any other device.
    """

    _watches = ("cell", "reference", "suns", "hold", "assumed", "generation")
    _css = ".ffw-SweepPlot .ffw-legend b { font-weight: 600; font-variant-numeric: tabular-nums; }"

    def __init__(
        self,
        state: CellState | Cell | None = None,
        *,
        x: str = "resistance_series",
        y: str = "ff",
        x_range: tuple[float, float] | None = None,
        y_range: tuple[float, float] | None = None,
        x_log: bool | None = None,
        y_log: bool | None = None,
        family: tuple[str, Iterable[float]] | None = None,
        cells: Mapping[str, Cell] | None = None,
        methods: Iterable[str | Method] | None = None,
        ideal: bool = False,
        points: Mapping[str, Sequence[tuple[float, float]]] | None = None,
        hold: str | None = None,
        toolbar: bool = True,
    ) -> None:
        usual_methods = (USUAL_METHOD,) if y == "error" else ()
        self._plan = SweepPlan(
            x=x,
            y=y,
            x_range=as_range("x_range", x_range),
            y_range=as_range("y_range", y_range),
            x_log=x_log,
            y_log=y_log,
            family=as_family(family),
            cells=as_cells(cells),
            methods=usual_methods if methods is None else as_methods(methods),
            ideal=ideal,
            points=as_points(points),
            hold=hold,
        )
        super().__init__(state)
        self._toolbar = toolbar
        self._axes = Axis("", 0, 1), Axis("", 0, 1)
        self._sweep: SweepLines | None = None
        self._lines: list[Line] = []
        self._canvas = Canvas(on_drag=self._guarded(self._dragged))
        self._box = NumberBox("", self._move, self._guarded)
        self._rescale = button("Rescale", self._guarded(self._rescale_to_fit))
        hint = ipywidgets.HTML("or drag ◯", _dom_classes=("ffw-soft",))
        tools = [self._box.widget, hint, self._rescale]
        pickers = []
        if toolbar:
            pickers.append(SweepPickers(self.state, self._plan, self._follow, self._guarded))
            tools.append(self._downloads("sweep", csv=lambda: self.to_csv(complete=True)))
        self._tools = row(*tools, self._box.refusal)
        self._start(*pickers, self._canvas, self._tools)

    def to_csv(self, *, complete: bool = False) -> str:
        """The curves as CSV text, a column each, in the units of `Cell` and `Solution`.

        `complete=True` gives what the CSV button does: a table of the cells' parameters comes to the right.
        """
        self._catch_up()
        plan, assumed = self._plan, self.state.assumed
        one_diode(self.state.cell, "SweepPlot")
        y_unit = RESULTS[plan.y].unit if plan.y in RESULTS else ""
        x, y = (
            f"{name} ({unit})" if known_unit(unit, assumed) else name
            for name, unit in ((plan.x, X_CHOICES[plan.x].unit), (plan.y, y_unit))
        )
        columns: list[Column] = [(x, self._sweep.stops.tolist() if self._sweep else [])]
        columns += [(f"{y}: {words.name(line, self._lines)}", line.trace.y.tolist()) for line in self._lines]
        if complete:
            columns += [
                ("", ()),
                *parameter_columns([("This cell", self.state.cell), *plan.cells.items()], assumed),
            ]
        return columns_csv(columns)

    @property
    def _hold(self) -> str:
        return self._plan.hold or self.state.hold

    def _draw(self, changed: set[str]) -> None:
        plan = self._plan
        follows_switch = not plan.hold and "ideality" in (plan.x, plan.family and plan.family[0])
        self._show(refit="generation" in changed or ("hold" in changed and follows_switch))

    def _show(self, *, refit: bool) -> None:
        plan, state = self._plan, self.state
        try:
            one_diode(state.cell, "SweepPlot")
        except NotOneDiode as refusal:
            self._sweep, self._lines = None, []
            blank = Axis.categories([])
            self._canvas.draw(Scene(blank, blank, message=str(refusal), height=12))
            set_visible(self._tools, False)
            return
        set_visible(self._tools, True)
        x = setting(state, plan.x)
        sweep, refit = self._fit_x_axis(x, refit)
        withheld = plan.y == "efficiency" and state.assumed & EFFICIENCY_NEEDS
        self._lines = [] if withheld else sweep.at(state, x)
        self._fit_y_axis(sweep, x, refit)
        if withheld:
            reason = "The efficiency is unknown while the unit, the area or the light is a guess."
            self._canvas.draw(Scene(*self._axes, message=reason))
            misfit = False
        else:
            ring, remark, misfit = self._ring(sweep, x)
            caption = words.picture_caption(plan, self._lines, state, self._hold, x)
            scene = sweep_scene(
                plan,
                self._axes,
                sweep.stops,
                self._lines,
                ring,
                caption=caption,
                flag_impossible=not state.assumed,
            )
            self._canvas.draw(scene, self._words(x, remark))
        self._box.widget.description = labeled(plan.x, state.assumed)
        self._box.unit = known_unit(X_CHOICES[plan.x].unit, state.assumed)
        self._box.show(None if math.isnan(x) else x, 4 if plan.x in NORMALIZED else 5)
        self._rescale.button_style = "primary" if misfit else ""
        set_visible(self._rescale, self._toolbar or misfit)

    def _fit_x_axis(self, x: float, refit: bool) -> tuple[SweepLines, bool]:
        """Fit the x axis afresh, or else widen it if the cell has left it. Says whether it changed."""
        plan, old = self._plan, self._axes[0]
        escaped = not plan.x_range and 0 < x < math.inf and not old.low <= x <= old.high
        if self._sweep and not (refit or escaped):
            return self._sweep, False
        new = plan.x_axis(self.state)
        if self._sweep and not refit:
            new = replace(new, low=min(new.low, old.low), high=max(new.high, old.high))
            if (new.low, new.high) == (old.low, old.high):
                return self._sweep, False
        self._axes, self._sweep = (new, self._axes[1]), SweepLines(plan, new)
        return self._sweep, True

    def _fit_y_axis(self, sweep: SweepLines, x: float, refit: bool) -> None:
        """Fit the y axis afresh, or else widen it if the ring would leave it."""
        across, old = self._axes
        ring = sweep.plotted(
            np.array([line.here for line in self._lines[:1] if across.low <= x <= across.high])
        )
        dips = old.log and self._plan.y == "error"  # which have no bottom to reach
        if refit or (ring > old.high).any() or ((ring < old.low).any() and not dips):
            new = self._plan.y_axis([line.y for line in self._lines], ring, self.state.assumed)
            if not refit:
                new = replace(new, low=min(new.low, old.low), high=max(new.high, old.high))
            self._axes = across, new

    def _ring(self, sweep: SweepLines, x: float) -> tuple[Handle | None, str, bool]:
        """The ring on the cell's curve, a remark on it, and whether other axes would suit it better."""
        (across, up), own, state = self._axes, self._lines[0], self.state
        beyond = not across.low <= x <= across.high
        end = 0 if x < across.low else -1
        y = float(own.y[end] if beyond else sweep.plotted(np.array([own.here]))[0])
        if math.isnan(x + y):
            dark = state.solution.p_mp == 0
            return None, f"{'With no light, this' if dark else 'This'} cell has no point on the plot.", False
        ring = Handle(
            float(sweep.stops[end]) if beyond else x, min(max(y, up.low), up.high), id="ring", keyed=False
        )
        if beyond:
            where = setting_text(state, self._plan.x, x)
            return ring, f"{where} is off the axis, so the ring waits at the edge.", 0 < x < math.inf
        if not up.low <= y <= up.high:
            side = "below" if y < up.low else "above"
            return ring, f"This cell is {side} the plot, so the ring waits at the edge.", True
        return replace(ring, name=words.ring_name(self._plan, own, state.assumed)), "", False

    def _words(self, x: float, remark: str) -> str:
        readings = words.readings(self._plan, self._lines, self.state, x)
        caption = to_html(words.caption(self._plan, self._lines, self.state, self._hold))
        marked = "*" in readings + self._axes[0].label + self._axes[1].label
        footnote = guess_footnote(self.state.assumed) if marked else ""
        return f"{readings}<div>{caption}</div>{note(typeset(remark))}{footnote}"

    def _dragged(self, _handle: str, x: float, _y: float) -> None:
        axis = self._axes[0]
        if X_CHOICES[self._plan.x].whole:
            self._move(round(x))
        else:  # to a round value, by less than a pixel
            pixel = (x * math.log(axis.high / axis.low) if axis.log else axis.high - axis.low) / 500
            self._move(min(max(round(x, -math.floor(math.log10(pixel))), axis.low), axis.high))

    def _move(self, value: float) -> None:
        name = self._plan.x
        reference = moved(under_test(self.state), self._hold, name, value).reference
        if name in NORMALIZED or name == "ideality":
            # Naming I_0 too keeps the state's own hold switch out of it.
            fields = (
                "photocurrent",
                "saturation_current",
                "ideality",
                "resistance_series",
                "resistance_shunt",
            )
            self.state.update(**{field: getattr(reference, field) for field in fields})
        else:
            self.state.update(**{name: value})

    def _follow(self, plan: SweepPlan) -> None:
        self._plan = plan
        self._show(refit=True)

    def _rescale_to_fit(self) -> None:
        """Fit the y axis to the curves, and the x axis too if the cell has left it."""
        plan, axis, x = self._plan, self._axes[0], setting(self.state, self._plan.x)
        left = 0 < x < math.inf and not axis.low <= x <= axis.high
        x_range = None if left else plan.x_range
        self._follow(replace(plan, x_range=x_range, y_range=None, x_log=axis.log, y_log=self._axes[1].log))
