"""What the steps of a `DataPanel` have in common."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from html import escape

import ipywidgets

from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.widgets.data.session import Session
from ffwidgets.widgets.kit.controls import CsvDownload, Guard, NumberBox
from ffwidgets.widgets.kit.row_list import RowList
from ffwidgets.widgets.kit.view import Panel

#: Messages written for Python name its keywords. On the page they name the controls.
_WORDS = {
    "voltage_column": "the voltage column",
    "current_column": "the current column",
    "voltage_unit": "the voltage unit",
    "current_unit": "the current unit",
    "flip_voltage": "the voltage sign",
    "flip_current": "the current sign",
    "cells_in_series": "the number of cells",
    "area_cm2": "the area",
    "resistance_series": "series resistance",
    "v_oc": "V_oc",
    "i_sc": "I_sc",
    "v_mp": "V_mp",
    "i_mp": "I_mp",
}
_KEYWORD = re.compile(rf"\b({'|'.join(_WORDS)})\b")


class Step(Panel):
    """A titled part of the panel, which shows its own errors. `redraw` redraws every step."""

    def __init__(self, title: str, session: Session, redraw: Callable[[], None]) -> None:
        super().__init__()
        self.add_class("ffw-step")
        self._session, self._redraw = session, redraw
        self._title = ipywidgets.HTML(f'<div class="ffw-title" role="heading" aria-level="3">{title}</div>')

    def show(self) -> None:
        """Show the session, or hide if this step has nothing to say yet."""
        raise NotImplementedError

    def forget_error(self) -> None:
        self._message.value = ""

    def _acting(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap the callback of a control that changes the session."""

        def act(*arguments: object) -> None:
            try:
                action(*arguments)
            except ValueError as error:
                raise ValueError(in_plain_words(str(error))) from None
            finally:
                self._redraw()

        return self._guarded(act)

    def _download(self, label: str, file_name: str, make_csv: Callable[[], str]) -> CsvDownload:
        return CsvDownload(file_name, make_csv, self._guarded, label=label)


class ChoiceList(RowList):
    """Rows of which one is chosen, drawn like radio buttons. Give that row the class `ffw-chosen`."""

    def __init__(self, label: str, header: Sequence[str], on_click: Callable[[int], None]) -> None:
        super().__init__(label, header, on_click)
        self.add_class("ffw-choices")


class OptionalBox(NumberBox):
    """A number box that may be left empty, which its callback hears as None."""

    def __init__(
        self,
        label: str,
        on_enter: Callable[[float | None], None],
        guard: Guard,
        *,
        placeholder: str = "",
    ) -> None:
        super().__init__(label, on_enter, guard, label_visible=False)
        self._on_empty = partial(on_enter, None)
        self.widget.placeholder = placeholder

    def _entered(self, text: str) -> None:
        if text.strip():
            super()._entered(text)
        else:
            self._on_empty()


def in_plain_words(text: str) -> str:
    """A message from the reader or the fit, for someone who has controls and no keywords."""
    text = re.sub(r"decimal='.' or decimal='.'", "the decimal mark", text)
    text = text.replace("give illuminated=True", "set Light to Lit under “Correct this”")
    text = text.replace("give illuminated=False", "set Light to Dark under “Correct this”")
    text = re.sub(r"(_unit)='([^']*)'", r"\1 as \2", text)
    return _KEYWORD.sub(lambda keyword: _WORDS[keyword[0]], text)


def amount(value: float, unit: str, current_unit: str | None, digits: int = 4) -> str:
    """A value in V, A or Ω, as it stands for a sweep in `current_unit`: per cm², or with no unit at all."""
    if unit not in ("A", "Ω") or current_unit == "A":
        return format_quantity(value, unit, digits)
    if current_unit is None:
        return format_number(value, digits)
    return format_quantity(value, unit, digits) + ("/cm²" if unit == "A" else "·cm²")


def short(label: str, most: int = 60) -> str:
    """HTML for a user's label, which may be of any length."""
    return escape(label if len(label) <= most else f"{label[: most - 1]}…")


def paragraphs(items: Iterable[str], css_class: str = "") -> str:
    """Pieces of HTML, one under another."""
    return "".join(f'<p class="{css_class}">{item}</p>' for item in items if item)
