"""The last step of a `DataPanel`: the fit, the reason for the fill factor, and the curves compared."""

import math
from collections.abc import Callable

import ipywidgets

from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.text import format_number, to_csv
from ffwidgets.measured.fitting import Fit
from ffwidgets.measured.study import Study
from ffwidgets.measured.study_report import FITTED, study_table
from ffwidgets.widgets.data.session import Session
from ffwidgets.widgets.data.step import ChoiceList, Step, amount, in_plain_words, paragraphs
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.markup import guess_footnote, guess_mark, note, table, typeset
from ffwidgets.widgets.kit.row_list import Row

_CURVES = {
    "hand": "Your hand fit",
    "least_squares": "Least squares",
    "three_point": "Three-point",
    "adjusted": "Your changes",
}
_INVITATION = "Press Fit. If there are sliders, you can fit by eye first, with V_oc held, and watch the RMSE."
#: Notes on every other fit, which stay folded, and notes that the table and its footnote already give.
_SMALL_PRINT = {
    "n_i0_trade_off",
    "shunt_may_be_series",
    "residual_pattern",
    "assumed_band_gap_ev",
    "below_floor",
}
_IN_THE_TABLE = ("not_determined", "assumed_")
_SHAPES = ("s_shape", "bypass_step")


class FitStep(Step):
    """`follow` keeps the comparison up with the sliders."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        super().__init__("The fit, and the reason", session, redraw)
        fit = button("Fit", self._acting(session.fit), tooltip="Fit one diode to the points by least squares")
        fit.button_style = "primary"
        self._intro = ipywidgets.HTML(_dom_classes=("ffw-soft", "ffw-beside"))
        self._invitation = row(fit, self._intro)
        self._findings, self._remarks = ipywidgets.HTML(), ipywidgets.HTML()
        header = ["Choose a curve", "RMSE", typeset("over I_sc"), "FF"]
        self._list = ChoiceList(
            "Curves compared", header, self._acting(lambda k: session.show(self._keys[k]))
        )
        self._keys: list[str] = []
        self._csv = self._download("Fit as CSV", "fit.csv", self.to_csv)
        self._results = ipywidgets.VBox([self._findings, self._list, self._remarks, self._csv])
        self._arrange(self._title, self._invitation, self._message, self._results)

    def show(self) -> None:
        study = self._session.study
        set_visible(self, study is not None)
        if study is None:
            return
        set_visible(self._invitation, not _is_fitted(study))
        set_visible(self._results, _is_fitted(study))
        self._intro.value = typeset(_INVITATION if study.is_light else "Press Fit, or fit by eye first.")
        self._findings.value = _verdict(study) + _parameters(study) if _is_fitted(study) else ""
        self._remarks.value = _remarks(study)
        self.follow()

    def follow(self) -> None:
        study = self._session.study
        self._csv.expire()
        if study is None or not _is_fitted(study):
            return
        chosen = study.chosen if self._session.is_shown else None
        self._keys = [key for key in _CURVES if key in study.cells]
        rows = [_curve_row(study, key, is_chosen=key == chosen) for key in self._keys]
        if study.measured:
            rows.append(Row(["Measured" if study.sweep else "Datasheet", "", "", f"{study.measured.ff:.4f}"]))
        self._list.show(rows)

    def to_csv(self) -> str:
        session = self._session
        return to_csv(study_table(session.name, session.study)) if session.study else ""


def _is_fitted(study: Study) -> bool:
    return study.fit is not None or study.sweep is None


def _verdict(study: Study) -> str:
    """The reason, then every doubt that bears on it or on the parameters."""
    found = study.explanation
    doubts = [*found.doubts] if found else []
    hidden = (*_IN_THE_TABLE, *_SHAPES, *(each.code for each in doubts))
    for each in study.fit.notes if study.fit else ():
        if each.code not in _SMALL_PRINT and not each.code.startswith(hidden):
            doubts.append(each)
    reason = note(f'<span class="ffw-reason">{typeset(found.reason.text)}</span>') if found else ""
    return reason + note(paragraphs(typeset(in_plain_words(each.text)) for each in doubts), "warning")


def _parameters(study: Study) -> str:
    fit = study.fit
    cell = fit.cell if fit else study.cells["three_point"]
    rows = [
        [
            f'<span title="{PARAMETERS[name].label}">{typeset(PARAMETERS[name].symbol)}</span>',
            f'<span data-fitted="{name}">{_value(study, name, getattr(cell, name))}</span>'
            + guess_mark(name, study.assumed),
            *([_interval(study, fit, name)] if fit else []),
        ]
        for name in (fit.intervals if fit else FITTED)
    ]
    header = ["Fitted", "Value", "95% interval"] if fit else ["Fitted", "Value"]
    footnote = guess_footnote(study.assumed - {"area_cm2", "irradiance_w_m2"})
    html = table(header, rows, label="Fitted parameters") + footnote
    if study.explanation and study.explanation.reason.code in _SHAPES:
        return f"<details><summary>The parameters, which mean little here</summary>{html}</details>"
    return html


def _value(study: Study, name: str, value: float, digits: int = 4) -> str:
    return amount(value, PARAMETERS[name].unit, study.unit, digits).replace(" ", "&nbsp;")


def _interval(study: Study, fit: Fit, name: str) -> str:
    low, high = fit.intervals[name]
    digits = next((k for k in range(3, 7) if format_number(low, k) != format_number(high, k)), 7)
    lowest, highest = (_value(study, name, end, digits) for end in (low, high))
    if math.isinf(high):
        extent = f"above {lowest}" if low else "no limit"
    else:
        extent = f"{lowest} to {highest}" if low else f"below {highest}"
    return f"<b>Not determined</b><br>{extent}" if name in fit.undetermined else extent


def _curve_row(study: Study, key: str, *, is_chosen: bool) -> Row:
    cell, score = study.cells[key], study.score(key)
    label = "Starting curve" if key == "hand" and study.is_untouched else _CURVES[key]
    if math.isnan(score.rmse):
        rmse = "–"
    else:
        rmse = (
            amount(score.rmse, "A", study.unit, 3)
            if study.is_light
            else f"{format_number(score.rmse, 3)} dec."
        )
    values = ", ".join(
        f"{typeset(PARAMETERS[name].symbol)}&nbsp;=&nbsp;{_value(study, name, getattr(cell, name), 3)}"
        + guess_mark(name, study.assumed)
        for name in ("ideality", "resistance_series", "resistance_shunt")
    )
    return Row(
        [label, rmse, _percent(score.rmse_over_i_sc), f"{score.ff:.4f}".replace("nan", "–")],
        f"{'Shown:' if is_chosen else 'Show'} {label}",
        f"Now in the plot: {values}" if is_chosen else "",
        "ffw-chosen" * is_chosen,
    )


def _percent(share: float) -> str:
    if math.isnan(share):
        return "–"
    return "&gt;100%" if share > 1 else f"{format_number(100 * share, 2)}%"


def _remarks(study: Study) -> str:
    html = ""
    if study.sweep:
        scope = "takes in points beyond V_oc too" if study.is_light else "is in decades of current"
        html = paragraphs([typeset(f"The RMSE {scope}.")], "ffw-soft")
    if problem := study.problems.get("three_point"):
        html += paragraphs([f"<b>No three-point fit.</b> {typeset(in_plain_words(problem))}"])
    doubts = study.explanation.doubts if study.explanation else ()
    notes = [each for each in (study.fit.notes if study.fit else ()) if each.code in _SMALL_PRINT]
    if texts := [typeset(each.text) for each in notes if each not in doubts]:
        html += f"<details><summary>Before you quote these numbers</summary>{paragraphs(texts)}</details>"
    return html
