"""The step of a `DataPanel` that asks for what a file does not say."""

from collections.abc import Callable
from functools import partial
from html import escape

import ipywidgets

from ffwidgets.core.constants import ZERO_CELSIUS
from ffwidgets.core.plausibility import objections
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number
from ffwidgets.measured.study import Study
from ffwidgets.widgets.data.reading import CURRENT_CHOICES, HINT_CODES
from ffwidgets.widgets.data.session import Session
from ffwidgets.widgets.data.step import OptionalBox, Step, amount, paragraphs
from ffwidgets.widgets.kit.controls import dropdown, row, set_visible
from ffwidgets.widgets.kit.markup import note, typeset

_USUAL_KELVINS = (70, 420)
#: Each question's label, its unit, and the rule that a refused answer is reminded of.
_QUESTIONS = {
    "temperature_k": ("Temperature", "K", "The temperature must be above 0 K, which is −273.15 °C."),
    "cells_in_series": ("Cells in series", "", "The number of cells must be a whole number, 1 or more."),
    "area_cm2": ("Area of one cell", "cm²", "The area must be a number of cm² above 0."),
    "irradiance_w_m2": ("Light", "W/m²", "The light must be above 0 W/m². One sun is 1000."),
}
_REMINDERS = {"cells_in_series": "1 for a single cell", "irradiance_w_m2": "W/m² (1 sun is 1000)"}


class CircumstancesStep(Step):
    """An empty box means not known. The temperature has a box for each scale, and each fills the other."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        super().__init__("What we need to know", session, redraw)
        self._boxes = {
            name: self._box(f"{label} in {unit}" if unit else label, partial(self._answer, name))
            for name, (label, unit, _) in _QUESTIONS.items()
        }
        self._celsius = self._box("Temperature in °C", self._answer_celsius)
        self._rows = {name: self._question(name) for name in _QUESTIONS}
        units = [("unknown", ""), *CURRENT_CHOICES]
        self._unit = dropdown("Unit of current", units, self._acting(self._state_unit), value="")
        areas = [("unknown", ""), ("one cell", False), ("the whole module", True)]
        self._basis = dropdown("Current is per cm² of", areas, self._acting(self._state_basis), value="")
        self._intro, self._outcome = ipywidgets.HTML(), ipywidgets.HTML()
        questions = [self._unit.widget, *self._rows.values(), self._basis.widget]
        form = ipywidgets.VBox(questions, _dom_classes=("ffw-questions",))
        self._arrange(self._title, self._intro, form, self._message, self._outcome)

    def show(self) -> None:
        session, study, known = self._session, self._session.study, self._session.circumstances
        set_visible(self, study is not None)
        if study is None:
            return
        for name, box in self._boxes.items():
            box.show(getattr(known, name), 6)
        self._celsius.show(known.temperature_k and round(known.temperature_k - ZERO_CELSIUS, 9), 6)
        set_visible(self._rows["irradiance_w_m2"], study.is_light)
        stated, unit = (
            session.file.overrides.get("current_unit", "") if session.file else "",
            study.data.current_unit,
        )
        self._unit.show(stated)
        set_visible(self._unit.widget, unit is None or bool(stated))
        is_module_density = unit == "A/cm2" and (known.cells_in_series or 1) > 1
        self._basis.show("" if known.per_module is None else known.per_module)
        set_visible(self._basis.widget, is_module_density)
        self._boxes["area_cm2"].widget.placeholder = "optional" if unit == "A/cm2" else "unknown"
        self._intro.value = paragraphs([_purpose(study), *_hints(study)], "ffw-soft")
        self._outcome.value = _outcome(study) + note(paragraphs(_warnings(study)), "warning")

    def _box(self, label: str, on_enter: Callable[[float | None], None]) -> OptionalBox:
        return OptionalBox(label, on_enter, self._acting, placeholder="unknown")

    def _question(self, name: str) -> ipywidgets.HBox:
        label, unit, _ = _QUESTIONS[name]
        parts = [self._boxes[name].widget, ipywidgets.HTML(_REMINDERS.get(name, unit))]
        if name == "temperature_k":
            parts = [self._celsius.widget, ipywidgets.HTML("°C, or"), *parts]
        return row(ipywidgets.HTML(label, _dom_classes=("ffw-question",)), row(*parts))

    def _answer(self, name: str, value: float | None) -> None:
        if value is not None and not (0 < value < 1e12 and (name != "cells_in_series" or value % 1 == 0)):
            raise ValueError(_QUESTIONS[name][2])
        self._session.set_circumstance(name, value)

    def _answer_celsius(self, value: float | None) -> None:
        self._answer("temperature_k", None if value is None else value + ZERO_CELSIUS)

    def _state_unit(self, unit: str) -> None:
        if self._session.file:
            self._session.open_file(self._session.file.corrected("current_unit", unit or None))

    def _state_basis(self, per_module: bool | str) -> None:
        self._session.set_circumstance("per_module", None if per_module == "" else per_module)


def _purpose(study: Study) -> str:
    if not study.assumed:
        return ""
    if not study.is_light:
        return "The ideality needs the temperature and the number of cells."
    return "FF needs none of these. The ideality and the efficiency do. Leave empty what you do not know."


def _hints(study: Study) -> list[str]:
    """What the file's header says about a question that is still open."""
    notes = study.sweep.notes if study.sweep else ()
    questions = dict(zip(HINT_CODES, ("area_cm2", "temperature_k"), strict=True))
    return [escape(each.text) for each in notes if questions.get(each.code) in study.assumed]


def _outcome(study: Study) -> str:
    lines = []
    if study.measured and study.efficiency is not None:
        density = amount(study.measured.i_sc / study.fields["area_cm2"], "A", "A/cm2")
        also = "" if study.data.current_unit == "A/cm2" else typeset(f", and J_sc is {density}")
        efficiency = f'<b data-measured="efficiency">{study.efficiency:.2%}</b>'
        lines.append(f"The efficiency is {efficiency}{also}.")
    if study.unit == "A/cm2":
        lines.append("The other views show 1 cm² of the cell: read their A as A/cm², and their Ω as Ω·cm².")
    elif study.data.current_unit == "A/cm2":
        lines.append("With the area, the fit and the other views are in amperes and ohms.")
    return paragraphs(lines)


def _warnings(study: Study) -> list[str]:
    """Answers that are allowed, but are more likely to be slips."""
    warnings = []
    kelvins = study.fields.get("temperature_k")
    if kelvins and not _USUAL_KELVINS[0] <= kelvins <= _USUAL_KELVINS[1]:
        both = f"{format_number(kelvins - ZERO_CELSIUS, 5)} °C, or {format_number(kelvins, 5)} K"
        warnings.append(f"That is {both}. Is the number in the right box?")
    cell = study.cells[study.chosen]
    if not study.assumed and study.is_light and "too_few_photons" in objections(cell, solve(cell)):
        warnings.append(
            "That is more current than the light could give. Check the unit, the area and the light."
        )
    return warnings
