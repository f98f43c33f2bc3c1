"""From a lab file to its fill factor, a fit and the reason."""

import os
from pathlib import Path

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.files.limits import MAX_BYTES
from ffwidgets.measured.examples import EXAMPLES
from ffwidgets.widgets.data.circumstances import CircumstancesStep
from ffwidgets.widgets.data.fit import FitStep
from ffwidgets.widgets.data.reading import ReadingStep
from ffwidgets.widgets.data.session import Session
from ffwidgets.widgets.data.source import SourceStep
from ffwidgets.widgets.data.sweeps import SweepsStep
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.row_list import ROW_LIST_CSS
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_CSS = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


class DataPanel(View):
    """Upload, paste or pick a measurement; see its fill factor; fit it; and read what limits it.

    The points and the fitted cell go into the state, so put an `IVPlot` and a `ParameterPanel` beside it.
    It starts empty, on an `example` (a key of `EXAMPLES`), or on the file at the path `source`.
    """

    _watches = ("cell", "sweep", "generation")
    _css = ROW_LIST_CSS + _CSS

    def __init__(
        self,
        state: CellState | Cell | None = None,
        *,
        example: str | None = None,
        source: str | os.PathLike[str] | None = None,
    ) -> None:
        _check(example, source)
        content = b"" if source is None else _content(source)
        super().__init__(state)
        self._session = session = Session(self.state)
        self._source = SourceStep(session, self._show_steps)
        self._reading = ReadingStep(session, self._show_steps)
        self._sweeps = SweepsStep(session, self._show_steps)
        self._circumstances = CircumstancesStep(session, self._show_steps)
        self._fit = FitStep(session, self._show_steps)
        self._steps = (self._source, self._reading, self._sweeps, self._circumstances, self._fit)
        self._away = row(
            ipywidgets.HTML(note("The other views now show another cell, not your data.", "warning")),
            button("Show my data again", self._guarded(session.show)),
        )
        if example is not None:
            session.open_example(example)
        self._show_steps()
        if source is not None:
            self._source.open_file(Path(source).name, content)
        self._start(self._source, self._away, self._message, *self._steps[1:])

    def _draw(self, changed: set[str]) -> None:
        self._session.follow()
        self._fit.follow()
        set_visible(self._away, self._session.study is not None and not self._session.is_shown)

    def _show_steps(self) -> None:
        for step in self._steps:
            step.forget_error()
            step.show()


def _check(example: str | None, source: object) -> None:
    if example is not None and source is not None:
        raise ValueError("Give example or source, not both.")
    if example is not None and not (isinstance(example, str) and example in EXAMPLES):
        raise ValueError(f"example is {example!r}, but must be one of {', '.join(EXAMPLES)}.")
    if not isinstance(source, str | os.PathLike | None):
        raise ValueError(f"source is of type {type(source).__name__}, but must be the path of a file.")


def _content(path: str | os.PathLike[str]) -> bytes:
    """The file, or enough of it for the reader to refuse it as too large."""
    with Path(path).expanduser().open("rb") as file:
        return file.read(MAX_BYTES + 1)
