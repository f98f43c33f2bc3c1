"""What the figures share: a title, a caption, the cell to open on, and a frame around their views."""

import re
from collections.abc import Callable, Iterator, Sequence

import ipywidgets

from ffwidgets.core.cell import Cell, NotOneDiode, one_diode
from ffwidgets.core.device import Device
from ffwidgets.figures.cell_table import CellTable
from ffwidgets.methods.papers import PAPERS
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.kit.download import Download
from ffwidgets.widgets.kit.markup import note, typeset
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.readout import Readout
from ffwidgets.widgets.state import CellState


class Frame(Pictures, View):
    """A paper's figure as a widget: views of one `state`, with a title above and the credit below."""

    _css = """
    .ffw-Frame { gap: 8px; }
    .ffw-Frame .ffw .ffw-download { display: none; }  /* the figure has buttons for all its parts */
    .ffw-Frame .ffw-caption { max-width: 62em; }
    .ffw-Frame .ffw-caption > .ffw-title { font-size: 1.2em; }
    """

    def __init__(
        self,
        state: CellState,
        views: Sequence[ipywidgets.Widget],
        *,
        title: str,
        guide: str,
        assumed: str,
        citation: str,
    ) -> None:
        """`guide` is HTML on what to notice and to try. The other three are plain text."""
        super().__init__(state)
        self._title, self._credit = title, f"{assumed} After {citation}."
        above = f'<div class="ffw-title">{typeset(title)}</div>{guide}'
        below = (
            f'<p class="ffw-soft"><b>How we drew it:</b> {typeset(assumed)}</p>'
            f'<p class="ffw-soft">After {typeset(citation)}.</p>'
        )
        head, foot = (ipywidgets.HTML(f'<div class="ffw-caption">{html}</div>') for html in (above, below))
        self._other_device = ipywidgets.HTML()
        file_stem = re.sub(r"\W+", "-", title.partition(":")[0].lower())
        self._views = views
        downloads: ipywidgets.Widget
        if any(isinstance(view, Pictures) for view in _leaves(views)):
            downloads = self._downloads(file_stem, csv=self.to_csv)
        else:
            downloads = Download("CSV", f"{file_stem}.csv", self.to_csv, self._guarded)
        self._start(head, self._other_device, *views, downloads, foot)

    def to_csv(self) -> str:
        """The numbers of each plot and table, as CSV text, with an empty line between one and the next."""
        return "\n".join(view.to_csv() for view in _leaves(self._views) if hasattr(view, "to_csv"))

    def _draw(self, changed: set[str]) -> None:
        try:
            one_diode(self.state.cell, "This figure")
        except NotOneDiode as reason:
            self._other_device.value = note(typeset(str(reason)), "warning")
        else:
            self._other_device.value = ""

    def _picture_title(self) -> str:
        return self._title

    def _picture_caption(self) -> str:
        rows = (view.row_on_show() for view in _leaves(self._views) if isinstance(view, CellTable))
        called = "".join(f", from the row “{name}”" for name in rows if name)
        return f"This cell{called}: {super()._picture_caption()}\n{self._credit}"


def _leaves(widgets: Sequence[ipywidgets.Widget]) -> Iterator[View]:
    """The views in some rows and columns."""
    for widget in widgets:
        yield from [widget] if isinstance(widget, View) else _leaves(widget.children)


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
        """Open the figure on the paper's own cell.

        Parameters
        ----------
        state : CellState, optional
            A state to share with other views. The paper's cell is loaded into it.
        caption : bool
            False leaves out what to notice and what to try, for a lesson that says so itself.

        Returns
        -------
        widget
            It has `.state` and `.to_csv()`. If it plots, `.save(path)` and `.to_matplotlib()` give its
            plots as one picture, with the title, what we assumed and the citation.
        """
        if isinstance(state, Device):
            one_diode(state, "This figure")
        if not isinstance(state, CellState | None):
            raise ValueError(f"state is a {type(state).__name__}, but must be a CellState or None.")
        state = state or CellState()
        with state.hold_trait_notifications():
            state.load(self._cell)
            state.hold = "saturation_current"
            state.method = METHODS[self._method] if self._method else None
        guide = f"<p>{typeset(self._notice)}</p><p><b>Try:</b> {typeset(self._to_try)}</p>" if caption else ""
        text = {
            "title": self.title,
            "guide": guide,
            "assumed": self._assumed,
            "citation": self._paper.citation,
        }
        return Frame(state, self._views(state), **text)


def beside(*views: ipywidgets.Widget) -> ipywidgets.HBox:
    """Views in a row, which go one under another on a phone."""
    return ipywidgets.HBox(views)


def controls(state: CellState, *names: str, normalized: bool = False) -> ipywidgets.VBox:
    """The results of the state's cell, over the controls for some of its parameters."""
    return ipywidgets.VBox([Readout(state, normalized=normalized), ParameterPanel(state, controls=names)])
