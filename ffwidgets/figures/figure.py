"""What the figures share: a title, a caption, the cell to open on, and a frame around their views."""

import re
from collections.abc import Callable, Sequence

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.methods.papers import PAPERS
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.kit.markup import typeset
from ffwidgets.widgets.kit.view import StatePanel
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.readout import Readout
from ffwidgets.widgets.state import CellState


class Frame(StatePanel):
    """Views of one `state`, with HTML above and below them."""

    _css = """
    .ffw-Frame { gap: 8px; }
    .ffw-Frame .ffw-caption { max-width: 62em; }
    .ffw-Frame .ffw-caption > .ffw-title { font-size: 1.2em; }
    """

    def __init__(self, state: CellState, above: str, views: Sequence[ipywidgets.Widget], below: str) -> None:
        super().__init__(state)
        head, foot = (ipywidgets.HTML(f'<div class="ffw-caption">{html}</div>') for html in (above, below))
        self._arrange(head, *views, foot)


class Figure:
    """A paper's figure or table. `title` names it, and calling it gives a live widget."""

    def __init__(
        self,
        paper: str,
        title: str,
        *,
        notice: str,
        to_try: str,
        assumed: str,
        cell: Cell,
        views: Callable[[CellState], Sequence[ipywidgets.Widget]],
        method: str | None = None,
    ) -> None:
        self._paper, self._title = PAPERS[paper], title
        self._notice, self._to_try, self._assumed = notice, to_try, assumed
        self._cell, self._views, self._method = cell, views, method

    def __repr__(self) -> str:
        return f"<Figure {self.title!r}: call it to see it>"

    @property
    def title(self) -> str:
        """The paper, the figure's number in it, and its subject."""
        return f"{self._paper.name}, {self._title}"

    def __call__(self, state: CellState | None = None, *, caption: bool = True) -> Frame:
        """The figure as a widget with a `.state`. The paper's own cell is loaded into any `state` given.

        `caption=False` leaves out what to notice and what to try, for a lesson that says so itself.
        """
        if not isinstance(state, CellState | None):
            raise ValueError(f"state is a {type(state).__name__}, but must be a CellState or None.")
        state = state or CellState()
        with state.hold_trait_notifications():
            state.load(self._cell)
            state.hold = "saturation_current"
            state.method = METHODS[self._method] if self._method else None
        above = f'<div class="ffw-title">{typeset(self.title)}</div>'
        if caption:
            above += f"<p>{_prose(self._notice)}</p><p><b>Try:</b> {_prose(self._to_try)}</p>"
        below = (
            f'<p class="ffw-soft"><b>How we drew it:</b> {_prose(self._assumed)}</p>'
            f'<p class="ffw-soft">After {typeset(self._paper.citation)}.</p>'
        )
        return Frame(state, above, self._views(state), below)


def beside(*views: ipywidgets.Widget) -> ipywidgets.HBox:
    """Views in a row, which go one under another on a phone."""
    return ipywidgets.HBox(views)


def controls(state: CellState, *names: str, normalized: bool = False) -> ipywidgets.VBox:
    """The results of the state's cell, over the controls for some of its parameters."""
    return ipywidgets.VBox([Readout(state, normalized=normalized), ParameterPanel(state, controls=names)])


def _prose(text: str) -> str:
    """HTML in which no line ends between a number and its unit."""
    return re.sub(r"(?<=\d) (?=(Ω|cm²|nm|m?[AV]|K|°C|suns?)\b)", "&nbsp;", typeset(text))
