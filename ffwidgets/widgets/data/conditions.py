"""The step of a `DataPanel` that asks for what a file does not say."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from ffwidgets.core.constants import ZERO_CELSIUS
from ffwidgets.core.text import format_number
from ffwidgets.measured.analysis.formatting import amount
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.reading import stated_conditions
from ffwidgets.widgets.data.reading import CURRENT_CHOICES, Choices
from ffwidgets.widgets.data.step import LABELS, Step, notes_html, paragraphs, question
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible
from ffwidgets.widgets.kit.markup import note, typeset

_USUAL_KELVINS = (70, 420)
#: Each question's unit, the words after its box, and the rule that a refused answer is reminded of.
_QUESTIONS = {
    "area_cm2": ("cm²", "cm², lit", "The area must be a number of cm² above 0."),
    "irradiance_w_m2": ("W/m²", "W/m² (1 sun is 1000)", "The light must be above 0 W/m². One sun is 1000."),
    "temperature_k": ("K", "K", "The temperature must be above 0 K, which is −273.15 °C."),
    "cells_in_series": ("", "1 for a single cell", "The number of cells must be a whole number, 1 or more."),
}
_OTHER_UNITS = {
    "area_cm2": {"mm²": 0.01, "m²": 1e4},
    "irradiance_w_m2": {"sun": 1000.0, "suns": 1000.0, "mW/cm²": 10.0},
}
_LAYOUTS: Choices = [
    ("unknown", ""),
    ("stacked, as in a tandem", "stacked"),
    ("side by side; the area is one cell's", "per_cell"),
    ("side by side; the area is the whole", "whole"),
]
_BOX_NAMES = {**LABELS, "current_unit": "Unit of current"}
_CHOOSE_LAYOUT = f"choose stacked or side by side, at <b>{LABELS['layout']}</b>"


def checked_condition(name: str, value: float | None) -> float | None:
    if value is not None and not (0 < value < 1e12 and (name != "cells_in_series" or value % 1 == 0)):
        raise ValueError(_QUESTIONS[name][2])
    return value


class ConditionsStep(Step):
    """An empty box means not known. The temperature has a box for each scale, and each fills the other."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__("What we need to know", workspace, redraw)
        self._boxes = {
            name: self._box(
                f"{LABELS[name]} in {unit}" if unit else LABELS[name],
                partial(self._answer, name),
                unit=unit,
                empty="unknown",
            )
            for name, (unit, _, _) in _QUESTIONS.items()
        }
        for name, units in _OTHER_UNITS.items():
            self._boxes[name].other_units = units
        self._celsius = self._box("Temperature in °C", self._answer_celsius, unit="°C", empty="unknown")
        self._lines = {
            name: question(
                LABELS[name],
                *((self._celsius, "°C, or") if name == "temperature_k" else ()),
                self._boxes[name],
                words,
            )
            for name, (_, words, _) in _QUESTIONS.items()
        }
        currents: Choices = [("unknown", ""), *CURRENT_CHOICES]
        self._menus = {
            name: dropdown(_BOX_NAMES[name], options, self._acting(partial(self._choose, name)), value="")
            for name, options in (("current_unit", currents), ("layout", _LAYOUTS))
        }
        self._offer = ipywidgets.HTML(_dom_classes=("ffw-beside",))
        self._offer_line = row(self._offer, button("Use the file's values", self._acting(self._use_stated)))
        self._intro, self._outcome = ipywidgets.HTML(), ipywidgets.HTML()
        unit, layout = (menu.widget for menu in self._menus.values())
        form = ipywidgets.VBox([unit, *self._lines.values(), layout], _dom_classes=("ffw-questions",))
        self._arrange(self._title, self._intro, self._offer_line, form, self._message, self._outcome)

    def show(self) -> None:
        batch = self._workspace.batch
        set_visible(self, bool(batch.entry or batch.light_table))
        results, known = batch.entry and batch.entry.results, batch.conditions
        for name, box in self._boxes.items():
            box.show(getattr(known, name), 6)
        self._celsius.show(known.temperature_k and round(known.temperature_k - ZERO_CELSIUS, 9), 6)
        for name, menu in self._menus.items():
            menu.show(getattr(known, name) or "")
        set_visible(self._lines["area_cm2"], results is not None)
        set_visible(self._lines["irradiance_w_m2"], any(entry.results.is_light for entry in batch.entries))
        lacks_unit = any(entry.results.data.current_unit is None for entry in batch.entries)
        lacks_unit |= bool(results and batch.light_table and batch.light_table.current_unit is None)
        set_visible(self._menus["current_unit"].widget, lacks_unit)
        set_visible(self._menus["layout"].widget, bool(results) and known.has_several_cells)
        is_density = results and results.data_unit == "A/cm2"
        self._boxes["area_cm2"].widget.placeholder = "optional" if is_density else "unknown"
        stated = self._stated()
        self._offer.value = f"The file states {' and '.join(map(_in_words, stated, stated.values()))}."
        set_visible(self._offer_line, bool(stated))
        self._intro.value = paragraphs([_purpose(results, len(batch.entries)) if results else ""], "ffw-soft")
        self._outcome.value = _warnings(results) + _outcome(results) if results else ""

    def _stated(self) -> dict[str, float]:
        """What the open sweep's file says about questions that have no answer yet."""
        batch = self._workspace.batch
        sweep = batch.entry and batch.entry.results.sweep
        stated = stated_conditions(sweep) if sweep else {}
        return {name: value for name, value in stated.items() if getattr(batch.conditions, name) is None}

    def _state(self, **facts: Any) -> None:
        workspace = self._workspace
        workspace.commit(workspace.batch.with_conditions(**facts), show=workspace.is_shown)

    def _use_stated(self) -> None:
        self._state(**self._stated())

    def _answer(self, name: str, value: float | None) -> None:
        self._state(**{name: checked_condition(name, value)})

    def _answer_celsius(self, value: float | None) -> None:
        self._answer("temperature_k", None if value is None else value + ZERO_CELSIUS)

    def _choose(self, name: str, value: str) -> None:
        self._state(**{name: value or None})


def _in_words(name: str, value: float) -> str:
    if name == "temperature_k":
        return f"{format_number(value - ZERO_CELSIUS)} °C"
    return f"{format_number(value)} {_QUESTIONS[name][0]}"


def _purpose(results: Results, sweeps: int) -> str:
    for_all = " Your answers hold for every sweep." if sweeps > 1 else ""
    if not results.assumed:
        return for_all
    ideality = "The ideality needs the temperature and the number of cells."
    opening = "FF needs none of these. " if results.is_light else ""
    return f"{opening}{ideality} Leave empty what you do not know.{for_all}"


def _outcome(results: Results) -> str:
    lines = []
    if results.efficiency is not None:
        lines.append(
            f'The efficiency is <b data-measured="efficiency">{results.efficiency:.2%}</b>{_basis(results)}.'
        )
    elif results.measured:
        missing = results.conditions.missing_for_efficiency(results.data_unit)
        boxes = [f"<b>{_BOX_NAMES[name]}</b>" for name in missing if name != "layout"]
        listed = " and ".join(filter(None, [", ".join(boxes[:-1]), *boxes[-1:]]))
        tasks = [f"fill in {listed}"] * bool(boxes) + [_CHOOSE_LAYOUT] * ("layout" in missing)
        lines.append(f"For the efficiency, {', and '.join(tasks)}.")
    if results.unit == "A/cm2":
        lines.append("The other views show 1 cm² of the cell: read their A as A/cm², and their Ω as Ω·cm².")
    return paragraphs(lines)


def _basis(results: Results) -> str:
    """The area that the efficiency rests on, and for one cell or a stack the current density."""
    known = results.conditions
    if known.area_cm2 is None or results.measured is None:
        return ""
    area = known.area_cm2 * ((known.cells_in_series or 1) if known.layout == "per_cell" else 1)
    is_one_junction_wide = not known.has_several_cells or known.layout != "whole"
    density = typeset(f", and J_sc is {amount(results.measured.i_sc / known.area_cm2, 'A', 'A/cm2')}")
    return f" over {format_number(area)} cm² in all{density * is_one_junction_wide}"


def _warnings(results: Results) -> str:
    """Answers that are allowed, but are more likely to be slips."""
    html, kelvins = "", results.conditions.temperature_k
    if kelvins and not _USUAL_KELVINS[0] <= kelvins <= _USUAL_KELVINS[1]:
        both = f"{format_number(kelvins - ZERO_CELSIUS, 5)} °C, or {format_number(kelvins, 5)} K"
        html = note(f"That is {both}. Is the number in the right box?", "warning")
    return html + notes_html(results.efficiency_notes)
