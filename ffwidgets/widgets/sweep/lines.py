"""The lines of a `SweepPlot`: which there are, what they are called, and their numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, cycle
from typing import Literal

import numpy as np

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.conditions import DeviceUnderTest
from ffwidgets.core.constants import Array
from ffwidgets.methods.method import Method
from ffwidgets.methods.variation import Trace, moved_if_possible, traces
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.colors import BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from ffwidgets.scenes.text import literal
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep.plan import LEAST_ERROR, X_CHOICES, SweepPlan, setting_text, value_text

_STOPS = 201
_COLORS = (ORANGE, GREEN, PURPLE, RED, GREY, "#8878e0", "#a08a3c", "#22a7b8")


@dataclass(frozen=True)
class Source:
    """A cell to sweep. `name` is a scene's text, and `tag` is short enough to write on a curve.

    `tested` is None for a member of a family that no cell matches.
    """

    name: str
    tag: str
    tested: DeviceUnderTest[Cell] | None
    role: Literal["own", "other", "twin"]
    methods: tuple[Method, ...] = ()


@dataclass(frozen=True)
class Line:
    """One curve. `here` is its value where the state's cell is, and `y` is what the plot draws."""

    source: Source
    trace: Trace
    y: Array
    here: float
    in_range_here: bool
    color: str


class SweepLines:
    """Computes the lines along one x axis. It keeps them, since moving along a curve does not change it."""

    def __init__(self, plan: SweepPlan, axis: Axis) -> None:
        self._plan = plan
        self.stops = axis.spread(_STOPS)
        if X_CHOICES[plan.x].whole:
            self.stops = np.unique(self.stops.round())
        self._kept: dict[object, list[Trace]] = {}

    def at(self, state: CellState, x: float) -> list[Line]:
        """Every line, the state's own cell first."""
        hold = self._plan.hold or state.hold
        kept, self._kept = self._kept, {}
        # The cell's own curve is blue. So is the first method's error, where errors are all there is.
        colors = chain([BLUE], cycle(_COLORS))
        lines: list[Line] = []
        for source in self._sources(state, hold):
            key = (source.role == "twin", source.methods, hold, self._identity(source.tested, hold))
            self._kept[key] = along = kept.get(key) or self._traces(source, hold, self.stops)
            for trace, here in zip(along, self._traces(source, hold, np.array([x])), strict=True):
                color = lines[-1].color if source.role == "twin" else next(colors)
                lines.append(
                    Line(source, trace, self.plotted(trace.y), float(here.y[0]), here.in_range[0], color)
                )
        return lines

    def plotted(self, y: Array) -> Array:
        """An error is cleared of rounding noise. A log axis shows its size, and nothing else below zero."""
        if not self._plan.logs[1]:
            return np.where(np.abs(y) < LEAST_ERROR, 0, y) if self._plan.y == "error" else y
        return np.maximum(np.abs(y), LEAST_ERROR) if self._plan.y == "error" else np.where(y > 0, y, np.nan)

    def _sources(self, state: CellState, hold: str) -> Iterator[Source]:
        plan, others = self._plan, self._others(state, hold)
        own = Source("This cell", "", under_test(state), "own")
        yield replace(own, methods=plan.methods if plan.y == "error" else ())
        if not others and plan.ideal:
            yield replace(own, role="twin")
        if not others and plan.y == "ff" and plan.methods:
            yield replace(own, role="other", methods=plan.methods)
        for other in others:
            yield replace(other, methods=plan.methods)
            if plan.ideal:
                yield replace(other, role="twin")

    def _others(self, state: CellState, hold: str) -> list[Source]:
        found = []
        name, values = self._plan.family or ("", ())
        for value in values:
            text = value_text(name, value, state.assumed)
            label = setting_text(state, name, value)
            tag = "no shunt" if value == np.inf else text if X_CHOICES[name].unit else label
            found.append(Source(label, tag, moved_if_possible(under_test(state), hold, name, value), "other"))
        for label, cell in self._plan.cells.items():
            found.append(Source(literal(label), literal(label, 30), DeviceUnderTest.of(cell), "other"))
        return found

    def _traces(self, source: Source, hold: str, values: Array) -> list[Trace]:
        if source.tested is None:
            gap, nowhere = np.full(values.shape, np.nan), np.full(values.shape, False)
            return [Trace(method, gap, nowhere, nowhere, nowhere) for method in source.methods or [None]]
        plan, resistances = self._plan, source.role != "twin"
        return traces(
            source.tested, hold, plan.x, values, plan.y, methods=source.methods, resistances=resistances
        )

    def _identity(self, tested: DeviceUnderTest[Cell] | None, hold: str) -> object:
        """The same for all cells on one curve: the cell at its middle, but for rounding."""
        middle = tested and moved_if_possible(
            tested, hold, self._plan.x, float(self.stops[len(self.stops) // 2])
        )
        return tuple(f"{value:.11g}" for value in vars(middle.cell).values()) if middle else tested


def under_test(state: CellState) -> DeviceUnderTest[Cell]:
    return DeviceUnderTest(one_diode(state.reference, "SweepPlot"), state.suns, state.cell.temperature_k)
