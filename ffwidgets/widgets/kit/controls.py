"""Small controls that several views use. Give each a callback wrapped by its view's `_guarded`."""

import re
import reprlib
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets

from ffwidgets.core.quantities import WrongUnit, read_quantity
from ffwidgets.widgets.kit.markup import note

#: A view's `_guarded`, for controls that wrap callbacks of their own.
Guard = Callable[[Callable[..., object]], Callable[..., None]]


def row(*children: ipywidgets.Widget) -> ipywidgets.HBox:
    """Controls in a line, which wraps on a narrow screen."""
    return ipywidgets.HBox(children, _dom_classes=("ffw-row",))


def set_visible(widget: ipywidgets.DOMWidget, visible: bool) -> None:
    layout, display = widget.layout, None if visible else "none"
    if layout.display != display:  # setting a trait is slow, even to the value that it has
        layout.display = display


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
    """A box for a number as people type it: `0,75`, `∞`, `20k`, or with a unit such as `38 mA`.

    A bare number is in `unit`. An entry that is refused, here or by a `ValueError` from `on_enter`, gives
    way to the last good value. Put `refusal` beside `widget`, and the reason appears there.
    With `on_empty`, the box may be left empty.
    """

    def __init__(
        self,
        label: str,
        on_enter: Callable[[float], None],
        guard: Guard,
        *,
        unit: str = "",
        label_visible: bool = True,
        on_empty: Callable[[], None] | None = None,
    ) -> None:
        self.unit = unit
        #: Other units that may be typed, each with its size in `unit`, and words that stand for a value.
        self.other_units: dict[str, float] = {}
        self.words: dict[str, float] = {}
        self._on_enter, self._on_empty = on_enter, on_empty
        self._text = ""
        self._refusal: ipywidgets.HTML | None = None
        self.widget = ipywidgets.Text(
            description=label,
            continuous_update=False,
            layout={"width": "auto"},
            _dom_classes=("ffw-number",) if label_visible else ("ffw-number", "ffw-named"),
        )
        self._input = Input(self.widget, guard(self._entered))

    @property
    def refusal(self) -> ipywidgets.HTML:
        """Where refusals appear. A view that never asks for it gets them among its other messages."""
        if self._refusal is None:
            self._refusal = ipywidgets.HTML(_dom_classes=("ffw-refusal",))
        return self._refusal

    def show(self, value: float | None, digits: int = 5) -> None:
        """Show a value in `unit`, or nothing. A new value clears a refusal."""
        text = "" if value is None else f"{value:.{digits}g}".replace("inf", "∞")
        if text != self._text:
            self.refuse("")
        self._text = text
        self._input.show(text)

    def refuse(self, reason: str) -> None:
        """Show this plain text beside the box."""
        if self._refusal is not None:
            self._refusal.value = note(escape(reason), "error")
        elif reason:
            raise ValueError(reason)

    def _entered(self, text: str) -> None:
        self.refuse("")
        try:
            if self._on_empty and not text.strip():
                self._on_empty()
            else:
                self._on_enter(self._read(text.strip()))
        except ValueError as error:
            self.refuse(str(error))
        finally:
            self._input.show(self._text)

    def _read(self, text: str) -> float:
        if text.lower() in self.words:
            return self.words[text.lower()]
        label, typed = self.widget.description or "This box", reprlib.repr(text)
        try:
            return read_quantity(text, self.unit, also=self.other_units)
        except WrongUnit:
            wanted = f"is in {self.unit}" if self.unit else "has no unit"
            raise ValueError(f"{label} {wanted}, so it cannot be {typed}.") from None
        except ValueError:
            if re.search(r"\d,\d{3}", text):
                advice = "Its comma could mark decimals or thousands: use a point, or leave it out."
            else:
                advice = f"Write one such as {f'{self._text or 0.5} {self.unit}'.strip()}."
            raise ValueError(f"{label}: {typed} is not a number. {advice}") from None
