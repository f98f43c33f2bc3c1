"""What the steps of a `DataPanel` have in common."""

from collections.abc import Callable, Iterable, Sequence
from html import escape

import ipywidgets

from ffwidgets.measured.notes import Advice, Note, NotedError, worded
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import NumberBox, row
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.row_list import RowList
from ffwidgets.widgets.kit.view import Panel

#: The label of the control that stands for each keyword of `read_iv` and `fit`.
LABELS = {
    "sheet": "Sheet",
    "voltage_column": "Voltage column",
    "current_column": "Current column",
    "voltage_unit": "Voltage unit",
    "current_unit": "Current unit",
    "flip_voltage": "Voltage sign",
    "flip_current": "Current sign",
    "illuminated": "Lit or dark",
    "decimal": "Decimal mark",
    "temperature_k": "Temperature",
    "cells_in_series": "Cells in series",
    "area_cm2": "Area",
    "layout": "The cells are",
    "irradiance_w_m2": "Light",
    "v_range": "Fit from",
    "model": "Model",
    "fixed": "Hold",
}
_SIGNS: dict[object, str] = {False: "As written", True: "Reversed"}
#: The choices that every file has, by keyword and value.
CHOICES: dict[str, dict[object, str]] = {
    "flip_voltage": _SIGNS,
    "flip_current": _SIGNS,
    "illuminated": {True: "Lit", False: "Dark"},
    "decimal": {".": "Point: 1.5", ",": "Comma: 1,5"},
    "model": {"one_diode": "One diode", "two_diode": "Two diodes"},
}


class Form(Panel):
    """Controls that change the batch, and show their own errors. `redraw` redraws every step."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__()
        self._workspace, self._redraw = workspace, redraw

    def show(self) -> None:
        """Show the batch, or hide if this step has nothing to say yet."""
        raise NotImplementedError

    def forget_error(self) -> None:
        self._message.value = ""

    def _acting(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap the callback of a control that changes the batch."""

        def act(*arguments: object) -> None:
            try:
                action(*arguments)
            except NotedError as error:
                raise ValueError(in_panel_words(error)) from None
            finally:
                self._redraw()

        return self._guarded(act)

    def _box(
        self, label: str, on_change: Callable[[float | None], None], *, unit: str = "", empty: str = ""
    ) -> NumberBox:
        """A number box that may be left empty, which shows `empty` and which its callback hears as None."""
        box = NumberBox(
            label, on_change, self._acting, unit=unit, label_visible=False, on_empty=lambda: on_change(None)
        )
        box.widget.placeholder = empty
        return box


class Step(Form):
    """A numbered and titled part of the panel."""

    def __init__(self, title: str, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__(workspace, redraw)
        self.add_class("ffw-step")
        self._title = ipywidgets.HTML(f'<div class="ffw-title" role="heading" aria-level="3">{title}</div>')


class ChoiceList(RowList):
    """Rows of which one is chosen, drawn like radio buttons. Give that row the class `ffw-chosen`."""

    def __init__(self, label: str, header: Sequence[str], on_click: Callable[[int], None]) -> None:
        super().__init__(label, header, on_click)
        self.add_class("ffw-choices")


def question(label: str, *parts: NumberBox | ipywidgets.Widget | str) -> ipywidgets.HBox:
    """A line of a form: its label as HTML, then boxes and words, and any refusal under them."""
    widgets = [
        ipywidgets.HTML(part)
        if isinstance(part, str)
        else part.widget
        if isinstance(part, NumberBox)
        else part
        for part in parts
    ]
    refusals = [part.refusal for part in parts if isinstance(part, NumberBox)]
    return row(ipywidgets.HTML(label, _dom_classes=("ffw-question",)), row(*widgets), *refusals)


def in_panel_words(message: Note | Exception) -> str:
    """A note or an error, with its advice naming controls rather than keywords."""
    return worded(message, as_controls)


def as_controls(advice: Advice) -> str:
    """Advice in the words of the panel: set “Voltage unit” to “mV”."""
    settings = (
        f"“{LABELS.get(keyword, keyword)}”"
        + ("" if value is None else f" to “{CHOICES.get(keyword, {}).get(value, value)}”")
        for keyword, value in advice.items()
    )
    return "set " + " and ".join(settings)


def notes_html(notes: Iterable[Note], as_html: Callable[[str], str] = escape) -> str:
    """The warnings in a tinted box, and then the routine notes in small print."""
    texts = {as_html(in_panel_words(each)): each.is_warning for each in notes}
    warnings = paragraphs(text for text, is_warning in texts.items() if is_warning)
    routine = " ".join(text for text, is_warning in texts.items() if not is_warning)
    return note(warnings, "warning") + paragraphs([routine], "ffw-soft")


def short(label: str, most: int = 60) -> str:
    """HTML for a user's label, which may be of any length."""
    return escape(label if len(label) <= most else f"{label[: most - 1]}…")


def paragraphs(items: Iterable[str], css_class: str = "") -> str:
    """Pieces of HTML, one under another."""
    return "".join(f'<p class="{css_class}">{item}</p>' for item in items if item)
