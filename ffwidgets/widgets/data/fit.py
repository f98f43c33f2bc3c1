"""The step of a `DataPanel` with the fit, the reason for the fill factor, and the curves compared."""

import math
from collections.abc import Callable
from dataclasses import replace

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.core.text import format_number, to_csv
from ffwidgets.measured.analysis.fit_table import fit_table
from ffwidgets.measured.analysis.formatting import amount
from ffwidgets.measured.analysis.results import Results
from ffwidgets.widgets.data.findings import findings_html, parameter_text, small_print
from ffwidgets.widgets.data.fit_options import FitOptions
from ffwidgets.widgets.data.step import ChoiceList, Step
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import button, row, set_visible, toggle
from ffwidgets.widgets.kit.download import Download
from ffwidgets.widgets.kit.markup import typeset
from ffwidgets.widgets.kit.row_list import Row

_CURVES = {
    "hand": "Your hand fit",
    "least_squares": "Least squares",
    "datasheet": "From the datasheet",
    "three_point": "Three-point",
    "adjusted": "Your changes",
}
_INVITATION = "Find the one diode that lies nearest to the points, and what it says limits the cell."


class FitStep(Step):
    """`follow` keeps the comparison up with the sliders."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__("The fit, and the reason", workspace, redraw)
        fit = button("Fit", self._acting(self._fit), tooltip="Fit one diode to the points by least squares")
        fit.button_style = "primary"
        intro = ipywidgets.HTML(typeset(_INVITATION), _dom_classes=("ffw-soft", "ffw-beside"))
        self._invitation = row(fit, intro)
        self._findings, self._remarks = ipywidgets.HTML(), ipywidgets.HTML()
        header = ["Choose a curve", "RMSE", typeset("over I_sc"), "FF"]
        self._list = ChoiceList("Curves compared", header, self._acting(self._choose))
        self._options = FitOptions(workspace, redraw)
        self._toggle = toggle(
            "Fit options", self._acting(lambda _: None), tooltip="The range, the model, and what to hold"
        )
        csv = Download("Fit as CSV", "fit.csv", self.to_csv, self._guarded)
        self._results = ipywidgets.VBox(
            [self._findings, self._list, self._remarks, row(self._toggle.widget, csv), self._options]
        )
        self._arrange(self._title, self._invitation, self._message, self._results)

    def show(self) -> None:
        entry = self._workspace.batch.entry
        set_visible(self, entry is not None)
        if entry is None:
            return
        results = entry.results
        is_tried = results.sweep is None or results.fitting is not None
        set_visible(self._invitation, not is_tried)
        set_visible(self._results, is_tried)
        set_visible(self._toggle.widget, results.sweep is not None)
        set_visible(self._options, results.sweep is not None and self._toggle.widget.value)
        if is_tried:
            self._findings.value, self._remarks.value = findings_html(results), small_print(results)
        if is_tried and self._toggle.widget.value:
            self._options.forget_error()
            self._options.show()
        self.follow()

    def follow(self) -> None:
        workspace, entry = self._workspace, self._workspace.batch.entry
        cells = self._cells()
        set_visible(self._list, bool(cells))
        if entry and cells:
            chosen = "adjusted" if "adjusted" in cells else entry.key if workspace.is_shown else None
            self._list.show([_row(entry.results, key, cells[key], is_chosen=key == chosen) for key in cells])

    def to_csv(self) -> str:
        entry = self._workspace.batch.entry
        return to_csv(fit_table(entry.name, entry.results, self._cells())) if entry else ""

    def _cells(self) -> dict[str, Device]:
        """The curves to compare. Changes to a fit are listed only while they are on the sliders."""
        workspace, entry = self._workspace, self._workspace.batch.entry
        if entry is None or (entry.results.sweep and entry.results.fit is None):
            return {}
        cells = entry.cells
        if workspace.is_changed and entry.key != "hand":
            cells["adjusted"] = workspace.state.reference
        return {key: cells[key] for key in _CURVES if key in cells}

    def _fit(self) -> None:
        batch = self._workspace.batch
        self._workspace.commit(batch.with_entry(batch.entries[batch.index].fitted()))

    def _choose(self, position: int) -> None:
        batch, key = self._workspace.batch, [*self._cells()][position]
        if key != "adjusted":
            self._workspace.commit(batch.with_entry(replace(batch.entries[batch.index], chosen=key)))


def _row(results: Results, key: str, cell: Device, *, is_chosen: bool) -> Row:
    score = results.score(cell)
    if math.isnan(score.rmse):
        rmse = share = "–"
    elif not results.is_light:
        rmse, share = f"{format_number(score.rmse, 3)} dec.", "–"
    elif score.rmse_over_i_sc > 1:  # a curve with too little R_s runs away beyond V_oc
        rmse, share = "far off", "&gt;100%"
    else:
        rmse = amount(score.rmse, "A", results.unit, 3)
        percent = 100 * score.rmse_over_i_sc
        share = f"{format_number(percent, 2)}%" if percent >= 0.01 else "&lt;0.01%"
    values = ", ".join(
        parameter_text(results, cell, name) for name in ("ideality", "resistance_series", "resistance_shunt")
    )
    return Row(
        [_CURVES[key], rmse, share, f"{score.ff:.4f}".replace("nan", "–")],
        f"{'Shown:' if is_chosen else 'Show'} {_CURVES[key]}",
        f"Now in the plot: {values}" if is_chosen else "",
        "ffw-chosen" * is_chosen,
    )
