"""The step of a `DataPanel` that says how the files were read, with controls to correct that."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from html import escape

import ipywidgets

from ffwidgets.measured.notes import counted
from ffwidgets.measured.reading import CURRENT_UNITS, VOLTAGE_UNITS
from ffwidgets.widgets.data.batch import Batch, DataFile, Unread
from ffwidgets.widgets.data.step import CHOICES, LABELS, Step, in_panel_words, notes_html, paragraphs, short
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import note

Choices = Sequence[tuple[str, object]]

CURRENT_CHOICES: Choices = [(unit.replace("2", "²"), unit) for unit in CURRENT_UNITS]
_AUTOMATIC, _NEEDED = ("Automatic", ""), ("Please choose", "")
_CORRECTIONS = (
    *("sheet", "voltage_column", "current_column", "voltage_unit", "current_unit"),
    *("flip_voltage", "flip_current", "illuminated", "decimal"),
)
#: Routine notes that wait until the corrections are unfolded, and notes that the conditions' step takes up.
_DETAILS = {"voltage_unit", "current_unit", "columns_unused"}
_CONDITIONS = {"stated_area", "stated_temperature", "stated_irradiance", "current_unit_unstated"}
_MOST_COLUMNS, _MOST_UNREAD = 500, 10


class ReadingStep(Step):
    """The corrections belong to the open sweep's file, or to the first file that needs help to be read."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__("How it was read", workspace, redraw)
        self._text = ipywidgets.HTML()
        self._content: object = None  # that of the file which the corrections were last shown for
        self._toggle = toggle(
            "Correct this", self._acting(lambda _: None), tooltip="Columns, units, signs and light"
        )
        self._skip = button("Leave this file out", self._acting(self._drop_unread))
        self._inputs = {
            keyword: dropdown(
                LABELS[keyword], [_AUTOMATIC], self._acting(partial(self._correct, keyword)), value=""
            )
            for keyword in _CORRECTIONS
        }
        self._form = ipywidgets.VBox(
            [each.widget for each in self._inputs.values()], _dom_classes=("ffw-fold", "ffw-corrections")
        )
        self._arrange(self._title, self._text, row(self._toggle.widget, self._skip), self._form)

    def show(self) -> None:
        batch, file = self._workspace.batch, self._file()
        asking = _needing_help(batch)
        set_visible(self, bool(batch.unread or (batch.entry and batch.entry.results.sweep)))
        if asking or (file and file.content is not self._content):
            self._toggle.show(bool(asking))
        self._content = file and file.content
        is_open = bool(file and self._toggle.widget.value)
        self._text.value = _unread_html(batch) + ("" if asking else _reading_html(batch, in_detail=is_open))
        set_visible(self._toggle.widget, file is not None and not asking)
        set_visible(self._skip, bool(asking and (batch.entries or len(batch.unread) > 1)))
        set_visible(self._form, is_open)
        if file and is_open:
            self._show_form(file, asking.error.overrides if asking else ())

    def _file(self) -> DataFile | None:
        batch = self._workspace.batch
        asking = _needing_help(batch)
        return asking.file if asking else batch.entry.file if batch.entry else None

    def _show_form(self, file: DataFile, needed: Sequence[str]) -> None:
        choices = _choices(file)
        for keyword, control in self._inputs.items():
            options = (_NEEDED if keyword in needed else _AUTOMATIC, *choices[keyword])
            changes = {} if options == control.widget.options else {"options": options}
            control.show(file.overrides.get(keyword, ""), **changes)
            (control.widget.add_class if keyword in needed else control.widget.remove_class)("ffw-needed")
        set_visible(self._inputs["sheet"].widget, len(choices["sheet"]) > 1)

    def _correct(self, keyword: str, value: object) -> None:
        if file := self._file():
            # Another sheet has other columns.
            changes = dict.fromkeys(["voltage_column", "current_column"] if keyword == "sheet" else [])
            self._workspace.correct(file.corrected(**changes, **{keyword: None if value == "" else value}))

    def _drop_unread(self) -> None:
        batch = self._workspace.batch
        others = tuple(each for each in batch.unread if each is not _needing_help(batch))
        self._workspace.commit(replace(batch, unread=others), show=False)
        self._toggle.show(False)


def _needing_help(batch: Batch) -> Unread | None:
    """The first unread file that the corrections could settle."""
    settable = (
        each for each in batch.unread if each.file.overrides or {*each.error.overrides} & {*_CORRECTIONS}
    )
    return next(settable, None)


def _unread_html(batch: Batch) -> str:
    asking = _needing_help(batch)
    lines = [
        f"<b>{'Your help is needed to read' if each is asking else 'Could not read'} "
        f"{short(each.file.name)}.</b> {escape(in_panel_words(each.error))}"
        for each in sorted(batch.unread, key=lambda each: each is not asking)[:_MOST_UNREAD]
    ]
    if len(batch.unread) > _MOST_UNREAD:
        lines.append(f"{counted(len(batch.unread) - _MOST_UNREAD, 'more file')} could not be read.")
    if lines and batch.entry:
        lines.append(f"What follows is from {short(batch.entry.name)}.")
    return note(paragraphs(lines), "warning")


def _reading_html(batch: Batch, *, in_detail: bool) -> str:
    entry, files = batch.entry, batch.files
    if entry is None or entry.results.sweep is None:
        return ""
    waiting = _CONDITIONS if in_detail else _CONDITIONS | _DETAILS
    notes = [each for each in entry.results.sweep.notes if each.is_warning or each.code not in waiting]
    found = f"Found {counted(len(batch.entries), 'sweep')} in "
    if len(files) > 1:
        found += f"{len(files):,} files. The open one is from "
    return paragraphs([f"{found}<b>{short(entry.name)}</b>." if files else ""]) + notes_html(notes)


def _choices(file: DataFile) -> dict[str, Choices]:
    """What each correction offers. The columns are those of the chosen sheet, or of them all."""
    names: dict[int, str] = {}
    for sheet, columns in file.columns.items():
        if file.overrides.get("sheet", sheet) == sheet:
            names = {column.number: column.name for column in columns} | names
    numbered = [
        (f"{k}: {names[k][:40]}" if names[k] else f"Column {k}", k) for k in sorted(names)[:_MOST_COLUMNS]
    ]
    return {
        **{keyword: [(text, value) for value, text in texts.items()] for keyword, texts in CHOICES.items()},
        "sheet": [(name, name) for name in file.columns],
        "voltage_column": numbered,
        "current_column": numbered,
        "voltage_unit": [(unit, unit) for unit in VOLTAGE_UNITS],
        "current_unit": CURRENT_CHOICES,
    }
