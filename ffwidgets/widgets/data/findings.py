"""What a fit or a datasheet says, as HTML."""

import math

from ffwidgets.core import datasheet
from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Device
from ffwidgets.core.parameters import DEVICE_PARAMETERS
from ffwidgets.core.text import format_number
from ffwidgets.measured.analysis.datasheet import Datasheet
from ffwidgets.measured.analysis.formatting import amount
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.analysis.rows import FITTED
from ffwidgets.measured.fitting import Fit
from ffwidgets.measured.fitting.shapes import SHAPE_CODES
from ffwidgets.widgets.data.step import in_panel_words, notes_html, paragraphs
from ffwidgets.widgets.kit.markup import guess_footnote, guess_mark, note, table, typeset

#: Routine notes that change how the result should be read, and so are not folded away with the rest.
_IN_VIEW = {
    "beyond_v_oc",
    "offset_removed",
    "second_diode_helps",
    "second_diode_not_needed",
    "ideality_assumed",
}
#: Notes that the table of parameters and its footnote already give.
_IN_THE_TABLE = (
    "not_determined",
    "assumed_temperature",
    "assumed_cells",
    "assumed_area",
    "assumed_irradiance",
)
_ONE_OF_MANY = (
    "This curve passes through the datasheet's points exactly. Many sets of parameters would, "
    "so they describe the curve, and say little about the cell's physics."
)


def findings_html(results: Results) -> str:
    """Warnings, then the reason for the fill factor, then the parameters."""
    if isinstance(results.data, Datasheet):
        return _datasheet(results, results.data)
    if isinstance(results.fitting, ValueError):
        return note(f"<b>No fit.</b> {typeset(in_panel_words(results.fitting))}", "warning")
    if results.fit is None or (sweep := results.sweep) is None:
        return ""
    found, parameters = results.explanation, _parameters(results, results.fit.cell, results.fit)
    reason = note(f'<span class="ffw-reason">{typeset(found.reason.text)}</span>') if found else ""
    if found and found.reason.code in SHAPE_CODES:
        parameters = (
            f"<details><summary>The parameters, which mean little here</summary>{parameters}</details>"
        )
    said = {*(results.measured.notes if results.measured else ()), *sweep.notes}
    notes = [
        each for each in results.fit_notes if each not in said and not (found and each.code in SHAPE_CODES)
    ]
    warnings = notes_html((each for each in notes if each.is_warning), typeset)
    routine = notes_html((each for each in notes if each.code in _IN_VIEW and not each.is_warning), typeset)
    return warnings + reason + routine + parameters


def small_print(results: Results) -> str:
    """The fit's other routine notes, folded."""
    if results.fit is None:
        return ""
    scope = "is over the points that were fitted" if results.is_light else "is in decades of current"
    texts = [
        typeset(in_panel_words(each))
        for each in results.fit_notes
        if not (each.is_warning or each.code in _IN_VIEW or each.code.startswith(_IN_THE_TABLE))
    ]
    folded = paragraphs([f"The RMSE {scope}.", *texts])
    return f"<details><summary>Before you quote these numbers</summary>{folded}</details>"


def parameter_text(results: Results, cell: Device, name: str) -> str:
    """`R_s = 0.9 Ω` as HTML, with a mark if it rests on a guess."""
    value = _value(results, name, getattr(cell, name), 3) + guess_mark(name, results.assumed)
    return f"{typeset(DEVICE_PARAMETERS[name].symbol)}&nbsp;=&nbsp;{value}"


def _datasheet(results: Results, sheet: Datasheet) -> str:
    cell = results.cells["datasheet"]
    assert isinstance(cell, Cell)
    doubts = [typeset(doubt.text) for doubt in datasheet.doubts(cell, **sheet.coefficients)]
    found = cell.temperature_coefficients()
    warming = f"On warming, the model's power changes by <b>{_per_kelvin(found.gamma_p_mp)}</b>."
    if not math.isnan(found.stated_gamma_p_mp):
        warming += f" The datasheet states <b>{_per_kelvin(found.stated_gamma_p_mp)}</b>."
    if "beta_v_oc" not in sheet.coefficients:
        warming += typeset(" That assumes silicon: give the coefficient of V_oc for a better figure.")
    return (
        note(paragraphs(doubts), "warning")
        + note(warming)
        + paragraphs([_ONE_OF_MANY], "ffw-soft")
        + _parameters(results, cell, None)
    )


def _per_kelvin(fraction: float) -> str:
    return f"{format_number(100 * fraction, 3)}%/°C"


def _parameters(results: Results, cell: Device, fit: Fit | None) -> str:
    names = [*FITTED, *(name for name in ("saturation_current_2", "ideality_2") if hasattr(cell, name))]
    rows = [
        [
            f'<span title="{DEVICE_PARAMETERS[name].label}">{typeset(DEVICE_PARAMETERS[name].symbol)}</span>',
            f'<span data-fitted="{name}">{_value(results, name, getattr(cell, name))}</span>'
            + guess_mark(name.removesuffix("_2"), results.assumed),
            *([_interval(results, fit, name)] if fit else []),
        ]
        for name in names
        if results.is_light or name != "photocurrent"
    ]
    header = ["Fitted", "Value", "95% interval"] if fit else ["Fitted", "Value"]
    footnote = guess_footnote(results.assumed - {"area_cm2", "irradiance_w_m2"})
    return table(header, rows, label="Fitted parameters") + footnote


def _value(results: Results, name: str, value: float, digits: int = 4) -> str:
    return amount(value, DEVICE_PARAMETERS[name].unit, results.unit, digits).replace(" ", "&nbsp;")


def _interval(results: Results, fit: Fit, name: str) -> str:
    if name not in fit.intervals:
        return "held"
    low, high = fit.intervals[name]
    digits = next((k for k in range(3, 7) if format_number(low, k) != format_number(high, k)), 7)
    lowest, highest = (_value(results, name, end, digits) for end in (low, high))
    if math.isinf(high):
        extent = f"above {lowest}" if low else "no limit"
    else:
        extent = f"{lowest} to {highest}" if low else f"below {highest}"
    return f"<b>Not determined</b><br>{extent}" if name in fit.undetermined else extent
