"""Small controls that several views use. Give each a callback wrapped by its view's `_guarded`."""

import base64
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets

from ffwidgets.core.text import parse_number

#: A view's `_guarded`, for controls that wrap callbacks of their own.
Guard = Callable[[Callable[..., object]], Callable[..., None]]


def row(*children: ipywidgets.Widget) -> ipywidgets.HBox:
    """Controls in a line, which wraps on a narrow screen."""
    return ipywidgets.HBox(children, _dom_classes=("ffw-row",))


def set_visible(widget: ipywidgets.DOMWidget, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def button(label: str, on_click: Callable[[], None], *, tooltip: str = "") -> ipywidgets.Button:
    control = ipywidgets.Button(description=label, tooltip=tooltip or label)
    control.on_click(lambda _: on_click())
    return control


class Input:
    """A control whose callback hears the user alone: `show` sets it without calling back."""

    def __init__(self, widget: ipywidgets.Widget, on_change: Callable[[Any], None]) -> None:
        self.widget = widget
        self._showing = False
        widget.observe(lambda change: None if self._showing else on_change(change.new), "value")

    def show(self, value: object, **traits: object) -> None:
        """Set the value, after any other traits, such as `options`, that could disturb it."""
        if not traits and value == self.widget.value:
            return
        self._showing = True
        try:
            with self.widget.hold_sync():
                for name, setting in (*traits.items(), ("value", value)):
                    setattr(self.widget, name, setting)
        finally:
            self._showing = False


def dropdown(
    label: str, options: Iterable[tuple[str, object]], on_change: Callable[[Any], None], *, value: object
) -> Input:
    """A choice among (text, value) pairs."""
    return Input(ipywidgets.Dropdown(description=label, options=list(options), value=value), on_change)


def toggle(label: str, on_change: Callable[[bool], None], *, value: bool = False, tooltip: str = "") -> Input:
    return Input(ipywidgets.ToggleButton(value, description=label, tooltip=tooltip or label), on_change)


class NumberBox:
    """A box for typing a number. Unlike `FloatText` it can hold ∞, and it takes a decimal comma.

    An entry that is refused gives way to the last good value.
    """

    def __init__(
        self,
        label: str,
        on_enter: Callable[[float], None],
        guard: Guard,
        *,
        label_visible: bool = True,
    ) -> None:
        self._on_enter = on_enter
        self._text = ""
        self.widget = ipywidgets.Text(
            description=label,
            continuous_update=False,
            layout={"width": "auto"},
            _dom_classes=("ffw-number",) if label_visible else ("ffw-number", "ffw-named"),
        )
        self._input = Input(self.widget, guard(self._entered))

    def show(self, value: float | None, digits: int = 5) -> None:
        self._text = "" if value is None else f"{value:.{digits}g}".replace("inf", "∞")
        self._input.show(self._text)

    def _entered(self, text: str) -> None:
        try:
            self._on_enter(parse_number(text))
        finally:
            self._input.show(self._text)


class CsvDownload(ipywidgets.HBox):
    """A button that makes a CSV file on demand and becomes a link to it.

    The link holds the data, which works in JupyterLab and Voilà alike. Call `expire` when that changes.
    """

    def __init__(
        self, file_name: str, make_csv: Callable[[], str], guard: Guard, *, label: str = "CSV"
    ) -> None:
        self._file_name, self._make_csv = file_name, make_csv
        self._link = ipywidgets.HTML()
        make = button(label, guard(self._offer), tooltip="Save the numbers as a CSV file")
        super().__init__([make, self._link], _dom_classes=("ffw-row",))

    def expire(self) -> None:
        self._link.value = ""

    def _offer(self) -> None:
        # The byte-order mark tells Excel that the file is UTF-8.
        self._link.value = download_link(self._file_name, self._make_csv().encode("utf-8-sig"), "text/csv")


def download_link(file_name: str, content: bytes, media_type: str) -> str:
    """HTML for a link that saves `content`."""
    name, data = escape(file_name), base64.b64encode(content).decode()
    return f'<a download="{name}" href="data:{media_type};base64,{data}">Download {name}</a>'
