"""What a view gains by showing scenes: saving, a matplotlib figure, and download buttons."""

import os
import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import ipywidgets

from ffwidgets.scenes import saving
from ffwidgets.scenes.scene import Scene
from ffwidgets.scenes.sheet import Sheet, compose
from ffwidgets.scenes.svg import sheet_svg
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import row
from ffwidgets.widgets.kit.download import Download
from ffwidgets.widgets.kit.markup import guess_footnote
from ffwidgets.widgets.kit.view import Panel, StatePanel, View
from ffwidgets.widgets.state import CellState

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Pictures(Panel):
    """A panel with plots in it. Each `Canvas` that is not hidden, at any depth, is part of its picture."""

    @property
    def scenes(self) -> tuple[Scene, ...]:
        """What each of its plots shows now, as plain data."""
        return tuple(_scenes(self))

    @property
    def scene(self) -> Scene:
        """What its first plot shows now, as plain data."""
        return self._some_scenes()[0]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the plot as it stands, with its title, names, units and parameters. No browser is needed.

        `path` ends in `.svg` (text stays text), `.png` (220 dots per inch) or `.pdf`. A file of that name
        is replaced. PNG and PDF need matplotlib.
        """
        saving.save(self._sheet(), path)

    def to_matplotlib(self) -> "Figure":
        """The picture that `save` gives, as a new matplotlib `Figure` to restyle.

        It has an `Axes` for each plot, in the units written on the axes. pyplot does not know of it, so
        write it with its own `savefig`.
        """
        return saving.to_matplotlib(self._sheet())

    def _picture_title(self) -> str:
        """The title of a saved picture. With none, a single plot's own is used."""
        return ""

    def _picture_caption(self) -> str:
        """What a saved picture says under the scenes' own captions."""
        return device_caption(self.state) if isinstance(self, StatePanel) else ""

    def _downloads(self, stem: str, *, csv: Callable[[], str] | None = None) -> ipywidgets.HBox:
        """Buttons that save `stem.png`, `stem.svg` and, given a function for its text, `stem.csv`."""

        def picture() -> str:
            return sheet_svg(self._sheet())

        files = [
            ("PNG", picture, "Save the picture"),
            ("SVG", picture, "Save the picture, to edit or enlarge"),
        ]
        return row(
            *(
                Download(kind, f"{stem}.{kind.lower()}", make, self._guarded, tooltip=tooltip)
                for kind, make, tooltip in [*files, ("CSV", csv, "Save the numbers")]
                if make
            )
        )

    def _some_scenes(self) -> tuple[Scene, ...]:
        if not (scenes := self.scenes):
            raise ValueError(f"This {type(self).__name__} shows no plot at present, so it has no picture.")
        return scenes

    def _sheet(self) -> Sheet:
        return compose(self._some_scenes(), title=self._picture_title(), caption=self._picture_caption())


def device_caption(state: CellState) -> str:
    """The parameters of the state's device, and which of them rest on a guess."""
    guesses = re.sub("<.*?>", "", guess_footnote(state.assumed)).rpartition(". ")[2]
    return ". ".join(filter(None, [state.cell.describe(), guesses]))


def _scenes(widget: ipywidgets.Widget) -> Iterator[Scene]:
    if isinstance(widget, View):
        widget._catch_up()
    if isinstance(widget, Canvas):
        if widget.scene:
            yield widget.scene
        return
    for child in getattr(widget, "children", ()):
        if getattr(child.layout, "display", None) != "none":
            yield from _scenes(child)
