"""Several cells' I–V curves on one pair of axes, over that of the state's cell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Array
from ffwidgets.core.curve import current
from ffwidgets.core.text import to_csv
from ffwidgets.scenes import Axis, Curve, KeyEntry, Marker, Scene
from ffwidgets.scenes.colors import BAND, INK, SERIES
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.markup import note, typeset
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_STOPS = 201


class Overlay(Pictures, View):
    """The curves of fixed `cells`, each named on its line. The state's cell is a broad band, which moves.

    `x` is an axis in volts and `y` one in amps. `amps(cell, volts)` is what to draw, if not the current.
    `points` maps a label to (volts, amps) pairs, and `reading(cell)` puts the band into words.
    """

    def __init__(
        self,
        state: CellState,
        cells: Mapping[str, Cell],
        x: Axis,
        y: Axis,
        *,
        amps: Callable[[Cell, Array], Array] = current,
        points: Mapping[str, Sequence[tuple[float, float]]] | None = None,
        reading: Callable[[Cell], str] = lambda cell: "",
        title: str = "",
        colors: Sequence[str] = SERIES[1:],
    ) -> None:
        super().__init__(state)
        self._amps, self._reading, self._volts = amps, reading, x.spread(_STOPS)
        curves = [
            Curve(self._volts, amps(cell, self._volts), color, name=name)
            for (name, cell), color in zip(cells.items(), colors, strict=False)
        ]
        diamonds = [
            Marker(*point, INK, shape="diamond") for pairs in (points or {}).values() for point in pairs
        ]
        key = [
            KeyEntry("band", BAND, "This cell"),
            *(KeyEntry("diamond", INK, label) for label in points or ()),
        ]
        self._fixed = Scene(replace(x, most_ticks=7), y, [*curves, *diamonds], title=title, key=key)
        self._canvas = Canvas(titled=True)
        self._start(self._canvas)

    def to_csv(self) -> str:
        """The curves as CSV text, in volts and amps."""
        curves = self.scene.all(Curve)
        header = ["Voltage (V)", *(f"{curve.name or 'This cell'} (A)" for curve in curves)]
        return to_csv([header, *np.column_stack([self._volts, *(curve.y for curve in curves)]).tolist()])

    def _draw(self, changed: set[str]) -> None:
        cell, scene = self.state.cell, self._fixed
        if not isinstance(cell, Cell):  # the frame says why there is no band
            self._canvas.draw(scene)
            return
        line = self._amps(cell, self._volts)
        band = Curve(self._volts, line, BAND, width="band", opacity=0.55, background=True, id="cell")
        seen = np.mean((scene.y.low < line) & (line < scene.y.high))
        off_axes = note("Most of this cell's curve is off these axes." if seen < 0.3 else "")
        self._canvas.draw(
            replace(scene, marks=[band, *scene.marks]), words=typeset(self._reading(cell)) + off_axes
        )
