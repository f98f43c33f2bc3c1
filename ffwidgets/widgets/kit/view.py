"""What every view has in common: the theme, a place for messages, a state, and a clean end."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.theme import head
from ffwidgets.widgets.state import CellState, as_state


def pictures_wanted() -> bool:
    """Whether a notebook is to show pictures in place of widgets."""
    return os.environ.get("FFWIDGETS_PICTURES", "") not in ("", "0")


class Panel(ipywidgets.VBox):
    """A themed box that shows its own errors, since an exception in a callback would show nowhere."""

    #: Styles that only this kind of panel needs.
    _css = ""

    def __init__(self) -> None:
        self._subscriptions: list[tuple[list[Callable[[], None]], Callable[[], None]]] = []
        super().__init__(_dom_classes=("ffw", f"ffw-{type(self).__name__}"))
        self._styles = ipywidgets.HTML(head(self._css), layout={"display": "none"})
        self._message = ipywidgets.HTML()
        if pictures_wanted():
            from ffwidgets.widgets.kit.export import register  # which builds on this module

            register()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: run this cell in Jupyter to see it>"

    def close(self) -> None:
        """Close this widget and every widget in it."""
        if self.comm is None:
            return
        for listeners, listener in self._subscriptions:
            listeners.remove(listener)
        parts = _parts(self)
        super().close()
        for part in parts:
            _close_tree(part)

    def _subscribe(self, listeners: list[Callable[[], None]], listener: Callable[[], None]) -> None:
        """Be one of these listeners, such as the progress's, until this panel is closed."""
        listeners.append(listener)
        self._subscriptions.append((listeners, listener))

    def _arrange(self, *children: ipywidgets.Widget) -> None:
        """Set the children, once. Messages go last, unless `self._message` is among or inside them.

        To remove a child for a while, hide it: `close` finds only what is still in the tree.
        """
        message = () if _includes(children, self._message) else (self._message,)
        self.children = (self._styles, *children, *message)
        if any("ffw-canvas" in getattr(child, "_dom_classes", ()) for child in children):
            self.add_class("ffw-with-plot")

    def _guarded(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap a control's callback so that what goes wrong is shown, until the next thing goes right."""

        def callback(*arguments: object) -> None:
            self._message.value = ""
            with self._showing_errors():
                action(*arguments)

        return callback

    @contextmanager
    def _showing_errors(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
            self._message.value = note(escape(f"{kind}{error}"), "error")


class StatePanel(Panel):
    """A panel that belongs to one `CellState` for life."""

    def __init__(self, state: CellState | Device | None = None) -> None:
        self._state = as_state(state)
        super().__init__()

    @property
    def state(self) -> CellState:
        """The state on show. To show another cell, call `state.load`."""
        return self._state


class View(StatePanel):
    """A panel that draws a `CellState`.

    A subclass builds its parts, calls `_start` with them, and implements `_draw`.
    """

    #: The attributes of the state that `_draw` reads.
    _watches: Sequence[str] = ("cell",)

    def __init__(self, state: CellState | Device | None = None) -> None:
        self._drawn: dict[str, object] = {}
        self._listening = False
        super().__init__(state)

    def close(self) -> None:
        """Stop following the state, and close every widget in this one."""
        if self.comm is not None:
            self._listen(False)
        super().close()

    def _draw(self, changed: set[str]) -> None:
        """Show the state. `changed` names what differs from the last drawing: everything, at first."""
        raise NotImplementedError

    def _start(self, *children: ipywidgets.Widget) -> None:
        self._arrange(*children)
        self._draw(self._take_changes())
        self._listen(True)
        # Once the browser has shown a view and then dropped it, as when a notebook cell is run again,
        # the view stops listening. So old outputs cost nothing, however many there were.
        self._view_count = 0
        self.observe(self._shown_or_dropped, "_view_count")

    def _shown_or_dropped(self, change: Any) -> None:
        if self.comm is not None:
            self._listen(change.new != 0)
            self._refresh()

    def _listen(self, wanted: bool) -> None:
        if wanted != self._listening:
            self._listening = wanted
            (self.state.observe if wanted else self.state.unobserve)(self._refresh, list(self._watches))

    def _catch_up(self) -> None:
        """Draw what has changed since the browser dropped this view, if it has."""
        if self.comm is not None and self._drawn:
            self._refresh()

    def _refresh(self, _change: object = None) -> None:
        """Draw once for each change of state, however many attributes that touched."""
        if changed := self._take_changes():
            self._message.value = ""
            with self._showing_errors():
                self._draw(changed)

    def _take_changes(self) -> set[str]:
        before, self._drawn = self._drawn, {name: getattr(self.state, name) for name in self._watches}
        return {
            name for name, value in self._drawn.items() if name not in before or _differ(before[name], value)
        }


def _differ(old: object, new: object) -> bool:
    return old is not new and old != new


def _includes(widgets: Sequence[ipywidgets.Widget], wanted: ipywidgets.Widget) -> bool:
    return any(one is wanted or _includes(getattr(one, "children", ()), wanted) for one in widgets)


def _parts(widget: ipywidgets.Widget) -> list[ipywidgets.Widget]:
    """The widgets that one refers to directly: children, layout, style, marks, axes and scales."""
    found = []
    for key in widget.keys:
        value = getattr(widget, key)
        if isinstance(value, dict):
            value = tuple(value.values())
        items = value if isinstance(value, list | tuple) else [value]
        found += [item for item in items if isinstance(item, ipywidgets.Widget)]
    return found


def _close_tree(widget: ipywidgets.Widget) -> None:
    if widget.comm is None:
        return
    parts = [] if isinstance(widget, Panel) else _parts(widget)
    widget.close()
    for part in parts:
        _close_tree(part)
