"""From a lab file to its fill factor, a fit and the reason."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.files.limits import MAX_BYTES
from ffwidgets.measured.examples import EXAMPLES
from ffwidgets.widgets.data.batch import Batch, DataFile
from ffwidgets.widgets.data.comparison import ComparisonStep
from ffwidgets.widgets.data.conditions import ConditionsStep
from ffwidgets.widgets.data.fit import FitStep
from ffwidgets.widgets.data.lights import LightsStep
from ffwidgets.widgets.data.measurement import MeasurementStep
from ffwidgets.widgets.data.reading import ReadingStep
from ffwidgets.widgets.data.source import SourceStep
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.row_list import ROW_LIST_CSS
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_CSS = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_Path = str | os.PathLike[str]


class DataPanel(Pictures, View):
    """Upload, paste or pick measurements; see each one's fill factor; fit it; and read what limits it.

    The open sweep's points and its fitted cell go into the state, so put an `IVPlot` and a `ParameterPanel`
    beside it. Several sweeps get a sortable table, an overlay and box plots, which `save` writes to a file.
    Sweeps of one device in different light also give its series resistance, as `characterize` does.

    Args:
        state: The `CellState` to share with other views. By default, a new one.
        example: A key of `EXAMPLES` to start on.
        source: The path of a file to start on, or a list of paths.
    """

    _watches = ("reference", "sweep", "generation")
    _css = ROW_LIST_CSS + _CSS

    def __init__(
        self,
        state: CellState | Device | None = None,
        *,
        example: str | None = None,
        source: _Path | Iterable[_Path] | None = None,
    ) -> None:
        _check(example, source)
        files = [_file(path) for path in _paths(source)]
        super().__init__(state)
        self._workspace = workspace = Workspace(self.state)
        self._fit = FitStep(workspace, self._show_steps)
        kinds = (SourceStep, ReadingStep, MeasurementStep, ConditionsStep)
        self._steps = [
            *(kind(workspace, self._show_steps) for kind in kinds),
            self._fit,
            LightsStep(workspace, self._show_steps),
        ]
        self._steps.insert(2, ComparisonStep(workspace, self._show_steps))
        self._away = row(
            ipywidgets.HTML(note("The other views now show another cell, not your data.", "warning")),
            button("Show my data again", self._guarded(self._show_again)),
        )
        if example is not None:
            workspace.open(Batch.of_example(example))
        self._start(self._steps[0], self._away, self._message, *self._steps[1:])
        if files:
            self._guarded(workspace.open_files)(files)
        self._show_steps()

    def _draw(self, changed: set[str]) -> None:
        self._workspace.follow()
        self._fit.follow()
        self._show_banner()

    def _show_again(self) -> None:
        self._workspace.commit(self._workspace.batch)
        self._show_steps()

    def _show_steps(self) -> None:
        for step in self._steps:
            step.forget_error()
            step.show()
        self._show_banner()

    def _show_banner(self) -> None:
        set_visible(self._away, self._workspace.batch.entry is not None and not self._workspace.is_shown)

    def _picture_caption(self) -> str:
        return ""  # the plots are of measurements, not of the state's cell


def _check(example: str | None, source: object) -> None:
    if example is not None and source is not None:
        raise ValueError("Give example or source, not both.")
    if example is not None and not (isinstance(example, str) and example in EXAMPLES):
        raise ValueError(f"example is {example!r}, but must be one of {', '.join(EXAMPLES)}.")


def _paths(source: Any) -> list[_Path]:
    if source is None:
        return []
    paths = [*source] if isinstance(source, Iterable) and not isinstance(source, str | bytes) else [source]
    for path in paths:
        if not isinstance(path, str | os.PathLike):
            raise ValueError(f"source is of type {type(path).__name__}, but must be the path of a file.")
    return paths


def _file(path: _Path) -> DataFile:
    """The file, or enough of it for the reader to refuse it as too large."""
    with Path(path).expanduser().open("rb") as file:
        return DataFile(Path(path).name, file.read(MAX_BYTES + 1))
