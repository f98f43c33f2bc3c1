"""The widgets that a card shows for the learner to play with."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

import ipywidgets

from ffwidgets.scenes import Scene
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.static import static_html
from ffwidgets.widgets.kit.view import _close_tree as close_tree

Parts: TypeAlias = ipywidgets.Widget | Sequence[ipywidgets.Widget]
Experiment: TypeAlias = Parts | Callable[[], Parts]


def check_experiment(experiment: object) -> None:
    parts = experiment if isinstance(experiment, list | tuple) and experiment else [experiment]
    if not (callable(experiment) or all(isinstance(part, ipywidgets.Widget) for part in parts)):
        raise ValueError(
            f"experiment is {experiment!r}, but must be a widget, a list of them or a function giving one."
        )


class Stage(ipywidgets.VBox):
    """Holds one experiment or drawing at a time, and closes what it replaces."""

    children: tuple[ipywidgets.Widget, ...]

    def __init__(self) -> None:
        super().__init__(_dom_classes=("ffw-experiment",))

    def show(self, shown: Experiment | Scene | None) -> None:
        """Of a list of widgets, the last stands on the right, and the others are stacked on its left."""
        parts = shown() if callable(shown) else shown
        old = self.children
        if isinstance(parts, Scene):
            canvas = old[0] if old and isinstance(old[0], Canvas) else Canvas()
            canvas.draw(parts)
            parts = canvas
        if isinstance(parts, Sequence):
            check_experiment(parts)
            *controls, picture = parts
            parts = ipywidgets.HBox([ipywidgets.VBox(controls), picture]) if controls else picture
        self.children = () if parts is None else (parts,)
        for widget in old:
            if widget is not parts:
                close_tree(widget)


def still_html(experiment: Experiment) -> str:
    """The experiment as it would first appear, in HTML that needs no Python."""
    stage = Stage()
    stage.show(experiment)
    html = static_html(stage)
    if not callable(experiment):
        stage.children = ()  # its widgets are still the card's
    close_tree(stage)
    return html


def descendants(widget: ipywidgets.Widget) -> Iterator[ipywidgets.Widget]:
    """The widget, and all in it."""
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)
