"""The step of a `DataPanel` that gives the open sweep's fill factor, from the points alone."""

from collections.abc import Callable

import ipywidgets

from ffwidgets.measured.analysis.formatting import amount, interval
from ffwidgets.measured.analysis.groups import sweep_names
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.analysis.rows import scan_pairs
from ffwidgets.widgets.data.batch import Batch
from ffwidgets.widgets.data.step import Step, in_panel_words, notes_html, paragraphs, short
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import set_visible
from ffwidgets.widgets.kit.markup import note, typeset

_NOTABLE_HYSTERESIS = 0.05
_DARK = "This sweep is dark, so it has no fill factor. A fit still finds its diode and resistances."


class MeasurementStep(Step):
    """Warnings come before the numbers that they bear on."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__("What the points say", workspace, redraw)
        self._text = ipywidgets.HTML()
        self._arrange(self._title, self._text)

    def show(self) -> None:
        batch = self._workspace.batch
        results = batch.entry.results if batch.entry else None
        set_visible(self, bool(results and results.sweep))
        if results and results.sweep:
            title = results.sweep.label if len(batch.files) < 2 else sweep_names(batch.rows)[batch.index]
            name = f"<b>{short(title)}</b>" if len(batch.entries) > 1 else ""
            found = results.measured.notes if results.measured else ()
            notes = [each for each in found if each not in results.sweep.notes]
            self._text.value = (
                paragraphs([name])
                + notes_html((each for each in notes if each.is_warning), typeset)
                + _headline(results)
                + notes_html((each for each in notes if not each.is_warning), typeset)
                + _hysteresis(batch)
            )


def _headline(results: Results) -> str:
    measured = results.measurement
    if measured is None:
        return note(_DARK)
    if isinstance(measured, ValueError):
        return note(f"<b>No fill factor.</b> {typeset(in_panel_words(measured))}", "warning")
    current = {"A": "I_sc", "A/cm2": "J_sc", None: "I_sc, no unit"}[results.unit]
    tiles = [
        ("ff", "Measured FF", f"{measured.ff:.4f}", interval(*measured.ff_interval)),
        ("v_oc", "V_oc", amount(measured.v_oc, "V", None), ""),
        ("i_sc", current, amount(measured.i_sc, "A", results.unit), ""),
    ]
    html = "".join(
        f'<div>{typeset(title)}<b data-measured="{key}">{text}</b>{spread}</div>'
        for key, title, text, spread in tiles
    )
    return f'<div class="ffw-headline" role="status">{html}</div>'


def _hysteresis(batch: Batch) -> str:
    """HTML that compares the open sweep with its scan in the other direction, if it has one."""
    opened, index = batch.entries[batch.index], batch.rows[batch.index].hysteresis_index
    siblings = [entry.results for entry in batch.entries if entry.file is opened.file]
    pair = next((pair for pair in scan_pairs(siblings) if opened.results in pair), ())
    if index is None:
        return ""
    forward, reverse = (each.measured.ff for each in pair if each.measured)
    text = (
        f"<b>Hysteresis index {index:.1%}</b>".replace("-", "−")
        + " (the share of the reverse scan's power that the forward scan lacks). "
        f"FF is {forward:.3f} forward and {reverse:.3f} in reverse."
    )
    if abs(index) < _NOTABLE_HYSTERESIS:
        return paragraphs([text])
    return note(f"{text} Neither scan need show the steady state, so report both.", "warning")
