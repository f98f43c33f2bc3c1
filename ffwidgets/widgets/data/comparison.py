"""The step of a `DataPanel` that compares its sweeps: a table, their curves, and box plots."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from html import escape

import ipywidgets

from ffwidgets.core.text import to_csv
from ffwidgets.measured.analysis import rows as report
from ffwidgets.measured.analysis.formatting import amount, interval
from ffwidgets.measured.analysis.groups import grouped, sweep_names, usual_grouping
from ffwidgets.scenes import Scene
from ffwidgets.scenes.batch import QUANTITIES, box_scene, overlay_scene
from ffwidgets.scenes.text import plain
from ffwidgets.widgets.data.batch import Batch
from ffwidgets.widgets.data.findings import parameter_text
from ffwidgets.widgets.data.step import ChoiceList, Step, notes_html, short
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible, toggle
from ffwidgets.widgets.kit.download import Download
from ffwidgets.widgets.kit.markup import typeset
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.row_list import Row

_PAGE = 8
_QUANTITIES = [(plain(name), key) for key, (name, _, _) in QUANTITIES.items()]
_GROUPINGS = [
    ("File name, less its number", "sample"),
    ("File", "file"),
    ("Scan direction", "direction"),
    ("Label, less its number", "label"),
    ("Nothing", "none"),
]


class _Plot(Pictures):
    """One scene, with its own buttons to save it."""

    def __init__(self, stem: str) -> None:
        super().__init__()
        self._canvas = Canvas()
        self._arrange(self._canvas, self._downloads(stem))

    def draw(self, scene: Scene) -> None:
        self._canvas.draw(scene, f'<div class="ffw-soft ffw-small">{escape(scene.caption)}</div>')


class ComparisonStep(Step):
    """It shows only where there are several sweeps. Its plots wait for a batch that is more than a pair."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__("Your sweeps", workspace, redraw)
        header = [
            "Open a sweep",
            typeset("V_oc"),
            typeset("I_sc"),
            "FF",
            '<abbr title="Efficiency">Eff.</abbr>',
        ]
        self._list = ChoiceList("Sweeps", header, self._acting(self._open))
        self._listed: Sequence[int] = ()
        self._sweeps: list[object] = []
        self._first = 0
        resort = self._acting(lambda _: setattr(self, "_first", 0))
        self._order = dropdown("Sort by", [("As read", ""), ("Name", "name"), *_QUANTITIES], resort, value="")
        self._falling = toggle("Highest first", resort, value=True)
        self._earlier = button("Previous", self._acting(partial(self._turn, -_PAGE)))
        self._later = button("Next", self._acting(partial(self._turn, _PAGE)))
        self._range, self._remarks = ipywidgets.HTML(), ipywidgets.HTML()
        self._pager = row(self._earlier, self._later, self._range)
        self._sorting = row(self._order.widget, self._falling.widget)
        self._fit_all = button("Fit all", self._acting(self._fit_every_sweep))
        again = self._acting(lambda _: None)
        self._plotting = toggle("Compare in plots", again)
        self._grouping = dropdown("Group by", _GROUPINGS, again, value="none")
        self._quantity = dropdown("Box plot of", _QUANTITIES, again, value="ff")
        self._plots = ipywidgets.VBox()  # filled when first wanted, as most panels never compare
        csv = Download("Sweeps as CSV", "sweeps.csv", self.to_csv, self._guarded)
        actions = row(self._fit_all, self._plotting.widget, csv)
        self._choices = row(self._quantity.widget, self._grouping.widget)
        self._arrange(
            self._title,
            self._sorting,
            self._list,
            self._pager,
            actions,
            self._remarks,
            self._plots,
            self._choices,
        )

    def show(self) -> None:
        batch = self._workspace.batch
        set_visible(self, len(batch.entries) > 1)
        if len(batch.entries) < 2:
            return
        sweeps: list[object] = [entry.results.data for entry in batch.entries]
        order = self._sorted(batch.rows)
        if sweeps != self._sweeps:
            self._sweeps, self._first = sweeps, order.index(batch.index) // _PAGE * _PAGE
            self._grouping.show(usual_grouping(batch.rows))
            self._plotting.show(len(sweeps) > 2)
        self._show_table(batch, order)
        self._remarks.value = notes_html(report.batch_notes(batch.rows))
        set_visible(self._fit_all, any(entry.results.fit_options is None for entry in batch.entries))
        self._show_plots(batch)

    def to_csv(self) -> str:
        return to_csv(report.as_table(self._workspace.batch.rows))

    def _sorted(self, rows: Sequence[report.Row]) -> list[int]:
        """The entries' indices in the table's order. Those with no value to sort by come last."""
        key = self._order.widget.value
        values = sweep_names(rows) if key == "name" else [each.values.get(key) for each in rows]
        known = [k for k, value in enumerate(values) if value is not None]
        known.sort(key=lambda k: values[k] or 0, reverse=self._falling.widget.value and key != "name")
        return known + [k for k, value in enumerate(values) if value is None]

    def _show_table(self, batch: Batch, order: Sequence[int]) -> None:
        count, names = len(order), sweep_names(batch.rows)
        self._listed = order[self._first : self._first + _PAGE]
        self._list.show([_row(batch.rows[k], names[k], is_open=k == batch.index) for k in self._listed])
        last = self._first + len(self._listed)
        self._range.value = f"{self._first + 1:,} to {last:,} of {count:,}"
        self._earlier.disabled, self._later.disabled = self._first == 0, last == count
        set_visible(self._pager, count > _PAGE)
        set_visible(self._sorting, count > 2)
        set_visible(self._falling.widget, self._order.widget.value not in ("", "name"))

    def _show_plots(self, batch: Batch) -> None:
        groups = grouped(batch.rows, self._grouping.widget.value)
        is_wanted = bool(groups and self._plotting.widget.value)
        set_visible(self._plotting.widget, bool(groups))
        set_visible(self._plots, is_wanted)
        set_visible(self._choices, is_wanted)
        if is_wanted:
            self._plots.children = self._plots.children or (_Plot("sweeps"), _Plot("box-plot"))
            curves, boxes = self._plots.children
            curves.draw(overlay_scene(groups, opened=batch.rows[batch.index]))
            boxes.draw(box_scene(groups, self._quantity.widget.value))

    def _turn(self, by: int) -> None:
        if 0 <= self._first + by < len(self._sweeps):
            self._first += by

    def _open(self, position: int) -> None:
        self._workspace.commit(replace(self._workspace.batch, index=self._listed[position]))

    def _fit_every_sweep(self) -> None:
        batch, entries = self._workspace.batch, []
        for count, entry in enumerate(batch.entries, 1):
            if count % 5 == 1:
                self._remarks.value = f'<p role="status">Fitting {count:,} of {len(batch.entries):,}…</p>'
            fitted = entry.fitted()
            entries.append(fitted if fitted.results.fit else replace(fitted, chosen=entry.chosen))
        self._workspace.commit(replace(batch, entries=tuple(entries)))


def _row(sweep: report.Row, name: str, *, is_open: bool) -> Row:
    """Its numbers, and under them the fill factor's interval and the fit."""
    results, values = sweep.results, sweep.values
    assert results is not None
    numbers, details = ["–", "–", "none" if results.is_light else "dark", "–"], []
    if measured := results.measured:
        efficiency = "–" if results.efficiency is None else f"{results.efficiency:.2%}"
        currents = amount(measured.i_sc, "A", results.unit, 3)
        numbers = [amount(measured.v_oc, "V", None, 3), currents, f"{measured.ff:.3f}", efficiency]
        details.append(f"FF {interval(*measured.ff_interval)}")
    if fit := results.fit:
        details += [
            parameter_text(results, fit.cell, field) + " (not determined)" * (field in fit.undetermined)
            for field in ("ideality", "resistance_series", "resistance_shunt")
        ]
    elif "error" in values and results.measured:
        details.append("no fit")
    if any(note.is_warning and note.code != "no_efficiency" for note in sweep.notes):  # that is asked below
        details.insert(0, "<b>⚠ See its warning</b>")
    return Row(
        [short(name), *numbers, " · ".join(details)],
        f"{'Chosen:' if is_open else 'Choose'} {name[:60]}",
        css_class="ffw-chosen" * is_open,
    )
