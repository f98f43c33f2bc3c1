"""The first step of a `DataPanel`: files, pasted text, an example or a datasheet."""

import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets

from ffwidgets.core.parameters import RESULTS
from ffwidgets.measured.analysis.datasheet import Datasheet
from ffwidgets.measured.examples import EXAMPLES
from ffwidgets.widgets.data.batch import Batch, DataFile
from ffwidgets.widgets.data.conditions import checked_condition
from ffwidgets.widgets.data.step import Step, paragraphs, question
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import typeset

_KINDS = "Text, CSV or a workbook, just as it was saved. Choose several to compare them."
_POINTS = ("v_oc", "i_sc", "v_mp", "i_mp")
_COEFFICIENTS = {"alpha_i_sc": "I_sc", "beta_v_oc": "V_oc", "gamma_p_mp": "P_mp"}
#: Each unit that a datasheet's currents may have: its size, and the unit that it then has.
_DATASHEET_UNITS = {"A": (1.0, "A"), "mA": (1e-3, "A"), "mA/cm²": (1e-3, "A/cm2")}


class SourceStep(Step):
    """The boxes for pasting and for a datasheet stay folded until they are asked for."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__("Your data", workspace, redraw)
        upload = self._upload("Upload files", self._open_files, button_style="primary")
        self._add = self._upload("Add more files", workspace.add_files, _dom_classes=("ffw-add",))
        options = [("Choose one…", ""), *((sweep.label, key) for key, sweep in EXAMPLES.items())]
        self._examples = dropdown("Example", options, self._acting(self._open_example), value="")
        self._folds = {"Paste": self._paste_form(), "Datasheet": self._datasheet_form()}
        self._toggles = {name: toggle(name, partial(self._unfold, name)) for name in self._folds}
        self._unfold("", False)
        self._arrange(
            self._title,
            row(upload, self._add, *(each.widget for each in self._toggles.values())),
            ipywidgets.HTML(paragraphs([_KINDS + _upload_limit()], "ffw-soft ffw-small")),
            *self._folds.values(),
            row(self._examples.widget),
        )

    def show(self) -> None:
        batch = self._workspace.batch
        data = batch.entry.results.data if batch.entry else None
        self._examples.show(next((key for key, sweep in EXAMPLES.items() if sweep is data), ""))
        set_visible(self._add, bool(batch.files or batch.light_table))
        if isinstance(data, Datasheet):
            self._type("cells_in_series", batch.conditions.cells_in_series)

    def _upload(
        self, label: str, take: Callable[[Sequence[DataFile]], None], **style: Any
    ) -> ipywidgets.FileUpload:
        control = ipywidgets.FileUpload(description=label, icon="", multiple=True, **style)

        def uploaded(change: Any) -> None:
            if change.new:
                # Emptying it frees its copy, here and in the browser, and lets the same file come again.
                control.value = ()
                self._acting(take)([DataFile(file["name"], bytes(file["content"])) for file in change.new])

        control.observe(uploaded, "value")
        return control

    def _paste_form(self) -> ipywidgets.VBox:
        self._pasted = ipywidgets.Textarea(
            description="Pasted data",
            placeholder="Paste columns of voltage and current, with or without headings.",
            rows=6,
            _dom_classes=("ffw-named",),
        )
        read = button("Read it", self._acting(self._open_pasted))
        return ipywidgets.VBox([self._pasted, row(read)], _dom_classes=("ffw-fold",))

    def _datasheet_form(self) -> ipywidgets.VBox:
        self._typed: dict[str, float | None] = {}
        box = self._datasheet_box
        self._boxes = {
            **{name: box(name, RESULTS[name].label, RESULTS[name].unit) for name in _POINTS},
            "cells_in_series": box("cells_in_series", "Number of cells in series", "", empty="1"),
            **{
                name: box(name, f"Temperature coefficient of {symbol}", "%/K", empty="optional")
                for name, symbol in _COEFFICIENTS.items()
            },
        }
        self._unit = ipywidgets.Dropdown(description="Currents in", options=list(_DATASHEET_UNITS))
        self._unit.observe(lambda _: self._set_current_unit(), "value")
        lines = [
            *(
                question(typeset(RESULTS[name].symbol), self._boxes[name], "V" * name.startswith("v"))
                for name in _POINTS
            ),
            self._unit,
            question("Cells in series", self._boxes["cells_in_series"], "72 for 144 half cells"),
            *(
                question(typeset(f"{symbol} on warming"), self._boxes[name], "%/°C")
                for name, symbol in _COEFFICIENTS.items()
            ),
            row(button("Find the cell", self._acting(self._open_datasheet))),
        ]
        about = ipywidgets.HTML("Copy the figures for standard test conditions (STC).")
        return ipywidgets.VBox([about, *lines], _dom_classes=("ffw-fold", "ffw-questions"))

    def _datasheet_box(self, name: str, label: str, unit: str, *, empty: str = "") -> Any:
        box = self._box(label, partial(self._type, name), unit=unit, empty=empty)
        box.other_units = {"%/°C": 1, "%": 1} if name in _COEFFICIENTS else {}
        return box

    def _set_current_unit(self) -> None:
        for name in ("i_sc", "i_mp"):
            self._boxes[name].unit = self._unit.value

    def _unfold(self, chosen: str, wanted: bool) -> None:
        for name, form in self._folds.items():
            self._toggles[name].show(wanted and name == chosen)
            set_visible(form, wanted and name == chosen)

    def _open_files(self, files: Sequence[DataFile], *, keep_conditions: bool = False) -> None:
        self._workspace.open_files(files, keep_conditions=keep_conditions)
        if not self._workspace.batch.unread:
            self._unfold("", False)

    def _open_pasted(self) -> None:
        """What is pasted over one's own data is most often the same table, mended."""
        if not self._pasted.value.strip():
            raise ValueError("Paste your columns of voltage and current into the box first.")
        text = self._pasted.value + "\n"  # with no line break it would be a path
        self._open_files(
            [DataFile("the pasted text", text)], keep_conditions=bool(self._workspace.batch.files)
        )

    def _open_example(self, key: str) -> None:
        if key:
            self._workspace.open(Batch.of_example(key))
            self._unfold("", False)

    def _type(self, name: str, value: float | None) -> None:
        self._typed[name] = checked_condition(name, value) if name == "cells_in_series" else value
        self._boxes[name].show(value, 8)

    def _open_datasheet(self) -> None:
        v_oc, i_sc, v_mp, i_mp = (self._typed.get(name) for name in _POINTS)
        if v_oc is None or i_sc is None or v_mp is None or i_mp is None:
            raise ValueError("Fill in all four voltages and currents first.")
        if not (v_oc / 2 < v_mp < v_oc and i_sc / 2 < i_mp < i_sc):
            raise ValueError(
                "No diode has these points. At maximum power, the voltage and the current must each lie "
                "between a half and the whole of their values at open and short circuit."
            )
        scale, unit = _DATASHEET_UNITS[self._unit.value]
        given = {name: value / 100 for name in _COEFFICIENTS if (value := self._typed.get(name)) is not None}
        sheet = Datasheet(
            v_oc=v_oc, i_sc=i_sc * scale, v_mp=v_mp, i_mp=i_mp * scale, current_unit=unit, coefficients=given
        )
        workspace = self._workspace
        workspace.open(workspace.batch.with_datasheet(sheet, self._typed.get("cells_in_series")))


def _upload_limit() -> str:
    """A warning for a Jupyter server that someone else set up, which may drop an upload without a word."""
    is_ours = sys.platform == "emscripten" or "FFWIDGETS_LAUNCHER" in os.environ
    return "" if is_ours else " If nothing happens, the upload may be over this server's limit of 10 MiB."
