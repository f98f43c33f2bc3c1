"""One result against one parameter, with a ring that moves the cell along its curve."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import ipywidgets
import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Array
from ffwidgets.core.parameters import NORMALIZED, RESULTS
from ffwidgets.core.text import to_csv
from ffwidgets.methods.method import Method
from ffwidgets.methods.variation import moved
from ffwidgets.widgets.kit.axis import Axis
from ffwidgets.widgets.kit.chart import Chart, Curve, Curves, Dots, Handle
from ffwidgets.widgets.kit.controls import CsvDownload, NumberBox, button, row, set_visible
from ffwidgets.widgets.kit.curve_tags import TAG_CSS, CurveTags
from ffwidgets.widgets.kit.markup import guess_footnote, known_unit, labeled, note, typeset
from ffwidgets.widgets.kit.method_choice import as_methods
from ffwidgets.widgets.kit.ranges import as_range, setting
from ffwidgets.widgets.kit.theme import BLUE, ORANGE
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep import key as sweep_key
from ffwidgets.widgets.sweep.lines import SweepLines, setup_of
from ffwidgets.widgets.sweep.pickers import USUAL_METHOD, SweepPickers
from ffwidgets.widgets.sweep.plan import (
    X_CHOICES,
    SweepPlan,
    as_cells,
    as_family,
    as_points,
    setting_text,
)


class SweepPlot(View):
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

    A curve has a gap where no cell exists. The axes hold still until a cell is loaded, except that
    a y axis with no `y_range` widens to keep the ring in view.
    """

    _watches = ("cell", "reference", "suns", "hold", "assumed", "generation")
    _css = TAG_CSS + ".ffw-SweepPlot .ffw-legend b { font-weight: 600; font-variant-numeric: tabular-nums; }"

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
        self._chart = chart = Chart(height_em=23)
        self._shade = Curves(chart, width=0)
        self._highlight = Curves(chart, width=9)
        self._thin = Curves(chart, width=1.2)
        self._twins = Curves(chart, width=1.8, dashed=True)
        self._curves = Curves(chart)
        self._tags = CurveTags(chart)
        self._points = Dots(chart, size=110, shape="diamond")
        self._handle = Handle(chart, BLUE, self._guarded(self._dragged))
        self._text = ipywidgets.HTML()
        self._box = NumberBox("", self._move, self._guarded)
        self._rescale = button("Rescale", self._guarded(self._rescale_to_fit))
        self._csv = CsvDownload("sweep.csv", self.to_csv, self._guarded)
        save = button("PNG", lambda: chart.save_image("sweep.png"), tooltip="Save the plot as an image")
        exports = row(save, self._csv)
        set_visible(exports, toolbar)
        pickers = [SweepPickers(self.state, self._plan, self._follow, self._guarded)] if toolbar else []
        hint = ipywidgets.HTML("or drag ◯", _dom_classes=("ffw-soft",))
        self._start(*pickers, chart.figure, self._text, row(self._box.widget, hint, self._rescale, exports))

    def to_csv(self) -> str:
        """The curves as CSV text, a column each, in the units of `Cell` and `Solution`."""
        plan, assumed = self._plan, self.state.assumed
        y_unit = RESULTS[plan.y].unit if plan.y in RESULTS else ""
        x, y = (
            f"{name} ({unit})" if known_unit(unit, assumed) else name
            for name, unit in ((plan.x, X_CHOICES[plan.x].unit), (plan.y, y_unit))
        )
        header = [x, *(f"{y}: {sweep_key.name(line, self._lines)}" for line in self._lines)]
        return to_csv([header, *zip(self._sweep.stops, *(line.trace.y for line in self._lines), strict=True)])

    @property
    def _hold(self) -> str:
        return self._plan.hold or self.state.hold

    def _draw(self, changed: set[str]) -> None:
        plan, state = self._plan, self.state
        follows_switch = not plan.hold and "ideality" in (plan.x, plan.family and plan.family[0])
        afresh = "generation" in changed or ("hold" in changed and follows_switch)
        x_axis, x = plan.x_axis(state) if afresh else self._chart.x, setting(state, plan.x)
        if afresh:
            self._sweep = SweepLines(plan, x_axis)
        withheld = plan.y == "efficiency" and state.assumed
        self._lines = [] if withheld else self._sweep.at(state, x)
        self._fit_axes(x_axis, x, afresh)
        if afresh:
            self._box.widget.description = labeled(plan.x, state.assumed)
        self._draw_lines(afresh)
        remark, misfit = self._place_ring(x)
        self._box.show(None if math.isnan(x) else x, 4 if plan.x in NORMALIZED else 5)
        self._describe(x, remark)
        self._rescale.button_style = "primary" if misfit else ""
        set_visible(self._rescale, self._toolbar or misfit)
        self._csv.expire()

    def _fit_axes(self, x_axis: Axis, x: float, afresh: bool) -> None:
        """Fit the y axis afresh, or else widen it if the ring would leave it."""
        old, here = self._chart.y, [line.here for line in self._lines[:1] if x_axis.low <= x <= x_axis.high]
        ring = self._sweep.plotted(np.array(here))
        dips = old.log and self._plan.y == "error"  # which have no bottom to reach
        if afresh or (ring > old.high).any() or ((ring < old.low).any() and not dips):
            new = self._plan.y_axis([line.y for line in self._lines], ring, self.state.assumed)
            if not afresh:
                new = replace(new, low=min(new.low, old.low), high=max(new.high, old.high))
            self._chart.set_axes(x_axis, new)

    def _draw_lines(self, afresh: bool) -> None:
        x, lines = self._sweep.stops, self._lines
        twins = [line for line in lines if line.source.role == "twin"]
        # Among other cells, the state's own is a broad band, which shows even under a curve that matches it.
        crowded = any(line.source.role == "other" for line in lines)
        bands = [line for line in lines if line.source.role == "own" and crowded]
        plain = [line for line in lines if line.source.role == ("other" if crowded else "own")]
        self._highlight.draw([Curve(x, line.y, line.color, opacity=0.5) for line in bands])
        self._twins.draw([Curve(x, line.y, line.color) for line in twins])
        self._thin.draw(
            [Curve(x, line.y, line.color, opacity=0.65) for line in plain if not line.trace.in_range.all()]
        )
        self._curves.draw(
            [Curve(x, np.where(line.trace.in_range, line.y, np.nan), line.color) for line in plain]
        )
        self._tags.draw(x, [(sweep_key.tag(line, lines), line.y) for line in plain + twins], afresh=afresh)
        flagged = lines and not self.state.assumed
        self._shade.draw(_strips(x, lines[0].trace.above_gap, self._chart.y) if flagged else [])
        colors = sweep_key.point_colors(self._plan, lines)
        self._points.draw(
            [
                (across, up, colors[label])
                for label, pairs in self._plan.points.items()
                for across, up in pairs
            ]
        )

    def _place_ring(self, x: float) -> tuple[str, bool]:
        """Put the ring on the cell's curve. Returns a remark, and whether other axes would suit it better."""
        plan, axes, lines = self._plan, self._chart, self._lines
        if not lines:
            self._handle.place(None)
            return "The efficiency is unknown while anything about the measurement is a guess.", False
        own, stops = lines[0], self._sweep.stops
        beyond = not axes.x.low <= x <= axes.x.high
        end = 0 if x < axes.x.low else -1
        y = float(own.y[end] if beyond else self._sweep.plotted(np.array([own.here]))[0])
        if math.isnan(x + y):
            self._handle.place(None)
            dark = self.state.solution.p_mp == 0
            return f"{'With no light, this' if dark else 'This'} cell has no point on the plot.", False
        self._handle.place((stops[end] if beyond else x, min(max(y, axes.y.low), axes.y.high)))
        if beyond:
            where = setting_text(plan.x, x, self.state.assumed)
            return f"{where} is off the axis, so the ring waits at the edge.", 0 < x < math.inf
        if not axes.y.low <= y <= axes.y.high:
            side = "below" if y < axes.y.low else "above"
            return f"This cell is {side} the plot, so the ring waits at the edge.", True
        return "", False

    def _describe(self, x: float, remark: str) -> None:
        plan, assumed = self._plan, self.state.assumed
        key = sweep_key.key(plan, self._lines, x, assumed) if self._lines else ""
        caption = typeset(sweep_key.caption(plan, self._hold))
        footnote = guess_footnote(assumed) if "*" in key + self._chart.x.label + self._chart.y.label else ""
        self._text.value = f"{key}<div>{caption}</div>{note(typeset(remark))}{footnote}"

    def _dragged(self, x: float, _y: float) -> None:
        axis = self._chart.x
        if X_CHOICES[self._plan.x].whole:
            self._move(round(x))
        else:  # to a round value, by less than a pixel
            pixel = (x * math.log(axis.high / axis.low) if axis.log else axis.high - axis.low) / 500
            self._move(min(max(round(x, -math.floor(math.log10(pixel))), axis.low), axis.high))

    def _move(self, value: float) -> None:
        name = self._plan.x
        reference = moved(setup_of(self.state), self._hold, name, value).reference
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
        self._draw({"generation"})

    def _rescale_to_fit(self) -> None:
        """Fit the y axis to the curves, and the x axis too if the cell has left it."""
        plan, axis, x = self._plan, self._chart.x, setting(self.state, self._plan.x)
        left = 0 < x < math.inf and not axis.low <= x <= axis.high
        x_range = None if left else plan.x_range
        self._follow(replace(plan, x_range=x_range, y_range=None, x_log=axis.log, y_log=self._chart.y.log))


def _strips(x: Array, shaded: NDArray[np.bool_], y: Axis) -> list[Curve]:
    """A rectangle of the plot's height over each run of shaded stops."""
    edges = np.flatnonzero(np.diff(shaded, prepend=False, append=False)).reshape(-1, 2)
    return [
        Curve(x[[start, stop - 1, stop - 1, start]], [y.low, y.low, y.high, y.high], ORANGE, fill=0.14)
        for start, stop in edges
    ]
