"""The step of a `DataPanel` that takes several sweeps as those of one device in different light."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from ffwidgets.measured.analysis.groups import sweep_names
from ffwidgets.measured.notes import warning
from ffwidgets.widgets.characterization_view import CharacterizationView
from ffwidgets.widgets.data.batch import Batch
from ffwidgets.widgets.data.step import Step, as_controls, in_panel_words, notes_html, paragraphs
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import Input, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import note, typeset

#: Sweeps whose I_sc differ by less than this factor were most likely taken in the same light.
_OTHER_LIGHT = 1.25
_MOST_SWEEPS = 200
_OFFER = (
    "If these sweeps are of one device in different light, or in the dark, they measure its R_s directly."
)
_NO_UNIT = warning(
    "units_differ",
    "Some of these currents have no unit. To compare them, choose the “Unit of current” above.",
)
_MIXED_UNITS = warning(
    "units_differ", "Some of these are currents and some are densities. To compare them, {give:area_cm2}."
)


class _View(CharacterizationView):
    _phrase = staticmethod(as_controls)

    def _verdict(self, *, with_diagnosis: bool) -> str:
        """With one's own device there is no true R_s to compare, so a rough one is named above the plot."""
        rough = (each for each in self.result.notes if each.code == "taretto_rough")
        return super()._verdict(with_diagnosis=with_diagnosis) + notes_html(rough, typeset)


class LightsStep(Step):
    """Only the user can know that sweeps are of one device, so nothing is worked out until they say so."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__("One device, several lights", workspace, redraw)
        again = self._acting(lambda _: None)
        self._toggle = toggle("They are one device", again)
        self._offer = row(self._toggle.widget, ipywidgets.HTML(typeset(_OFFER), _dom_classes=("ffw-beside",)))
        self._chosen = Input(ipywidgets.SelectMultiple(description="Use"), again)
        self._text, self._holder = ipywidgets.HTML(), ipywidgets.VBox()
        self._sweeps: list[object] = []
        self._shown: object = None
        self._arrange(self._title, self._offer, self._chosen.widget, self._text, self._holder)

    def show(self) -> None:
        batch = self._workspace.batch
        sweeps: list[object] = [entry.results.data for entry in batch.entries]
        can_choose = _has_several_lights(batch)
        if sweeps != self._sweeps:
            self._sweeps = sweeps
            names = sweep_names(batch.rows) if can_choose else []
            options = [(name, k) for k, name in enumerate(names)]
            self._chosen.show(tuple(range(len(names))), options=options, rows=min(len(names), 8) or 1)
            self._toggle.show(False)
        is_using_sweeps = can_choose and self._toggle.widget.value
        set_visible(self, can_choose or batch.light_table is not None)
        set_visible(self._offer, can_choose)
        set_visible(self._chosen.widget, is_using_sweeps)
        chosen = [batch.entries[k].results.sweep for k in self._chosen.widget.value if is_using_sweeps]
        inputs = (chosen, id(batch.light_table), batch.conditions)
        if inputs != self._shown:
            self._shown = inputs
            self._characterize(batch, chosen)

    def _characterize(self, batch: Batch, sweeps: list[Any]) -> None:
        old, self._holder.children = self._holder.children, ()
        for view in old:
            view.close()
        table, known = batch.light_table, batch.conditions
        found = typeset(f"Found I_sc and V_oc at {len(table.v_oc)} light levels.") if table else ""
        self._text.value = paragraphs([found]) + notes_html(table.notes if table else ())
        units = {sweep.current_unit for sweep in sweeps}
        levels: dict[str, Any] = {}
        if table:
            scale, unit = known.conversion(table.current_unit)
            units.add(unit)
            # Beside sweeps, the light follows from I_sc, for the table's levels as for theirs.
            levels = {"i_sc": table.i_sc * scale, "v_oc": table.v_oc, "suns": None if sweeps else table.suns}
        if len(units) > 1:
            self._text.value += notes_html([_NO_UNIT() if None in units else _MIXED_UNITS()])
        if len(units) != 1:
            return
        try:
            view = _View(
                sweeps, **levels, temperature_k=known.temperature_k, cells_in_series=known.cells_in_series
            )
        except ValueError as error:
            self._text.value += note(typeset(in_panel_words(error)), "warning")
        else:
            self._holder.children = (view,)


def _has_several_lights(batch: Batch) -> bool:
    """Whether a lit sweep has a dark one beside it, or a table of levels, or another in other light."""
    if len(batch.entries) > _MOST_SWEEPS or not batch.files:
        return False
    currents = [entry.results.measured.i_sc for entry in batch.entries if entry.results.measured]
    has_other = batch.light_table is not None or any(not entry.results.is_light for entry in batch.entries)
    return bool(currents) and (has_other or max(currents) > _OTHER_LIGHT * min(currents))
