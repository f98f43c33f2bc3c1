"""The step of a `DataPanel` that says how the file was read, with controls to correct that."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape

import ipywidgets

from ffwidgets.measured.reading import CURRENT_UNITS, VOLTAGE_UNITS
from ffwidgets.measured.sweep import Note
from ffwidgets.widgets.data.session import DataFile, Failure, Session
from ffwidgets.widgets.data.step import Step, in_plain_words, paragraphs, short
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import note

Choices = Sequence[tuple[str, object]]

CURRENT_CHOICES: Choices = [(unit.replace("2", "²"), unit) for unit in CURRENT_UNITS]
#: Notes that are shown beside the question that they help to answer.
HINT_CODES = ("stated_area", "stated_temperature")

_AUTOMATIC, _NEEDED = ("Automatic", ""), ("Please choose", "")
_SIGNS: Choices = [("As written", False), ("Reversed", True)]
#: Each override of `read_iv`, with its label and those of its choices that every file has.
_CORRECTIONS: dict[str, tuple[str, Choices]] = {
    "sheet": ("Sheet", []),
    "voltage_column": ("Voltage column", []),
    "current_column": ("Current column", []),
    "voltage_unit": ("Voltage unit", [(unit, unit) for unit in VOLTAGE_UNITS]),
    "current_unit": ("Current unit", CURRENT_CHOICES),
    "flip_voltage": ("Voltage sign", _SIGNS),
    "flip_current": ("Current sign", _SIGNS),
    "illuminated": ("Light", [("Lit", True), ("Dark", False)]),
    "decimal": ("Decimal mark", [("Point: 1.5", "."), ("Comma: 1,5", ",")]),
}
#: Notes that wait until the corrections are unfolded, and notes that are no cause for doubt. Any other is.
_DETAILS = {"voltage_unit", "current_unit", "columns_unused"}
_ROUTINE = {
    *_DETAILS,
    *("columns", "sheets_unused", "split_scans", "current_flipped", "illuminated", "credit", "simulated"),
    *("voltage_unit_unstated", "current_unit_unstated"),
}
_MOST_COLUMNS = 500


class ReadingStep(Step):
    """The corrections unfold by themselves when a reading fails, and then belong to the file that failed."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        super().__init__("How it was read", session, redraw)
        self._text = ipywidgets.HTML()
        self._content: object = None  # that of the file which the corrections were last shown for
        self._toggle = toggle(
            "Correct this", self._acting(lambda _: None), tooltip="Columns, units, signs and light"
        )
        self._give_up = button("Go back to the last good data", self._acting(self._drop_failure))
        self._inputs = {
            keyword: dropdown(label, [_AUTOMATIC], self._acting(partial(self._correct, keyword)), value="")
            for keyword, (label, _) in _CORRECTIONS.items()
        }
        self._form = ipywidgets.VBox(
            [each.widget for each in self._inputs.values()], _dom_classes=("ffw-fold", "ffw-corrections")
        )
        self._arrange(self._title, self._text, row(self._toggle.widget, self._give_up), self._form)

    def show(self) -> None:
        session, failure = self._session, self._session.failure
        set_visible(self, bool(failure or session.sweeps))
        file = self._file()
        if file and file.content is not self._content:
            self._toggle.show(False)
        self._content = file and file.content
        if failure:
            self._text.value = self._failure_text(failure)
            self._toggle.show(True)
        elif session.sweeps:
            self._text.value = self._reading_text(session.sweeps[session.index].notes)
        set_visible(self._toggle.widget, file is not None and not failure)
        set_visible(self._give_up, bool(failure and session.study))
        set_visible(self._form, file is not None and self._toggle.widget.value)
        if file and self._toggle.widget.value:
            self._show_form(file, failure.error.overrides if failure else ())

    def _file(self) -> DataFile | None:
        return self._session.failure.file if self._session.failure else self._session.file

    def _failure_text(self, failure: Failure) -> str:
        session = self._session
        why = escape(in_plain_words(str(failure.error)))
        text = f"<b>Your help is needed to read {short(failure.file.name)}.</b> {why}"
        still = (
            f"What follows is still the last good reading, of {short(session.name)}." if session.study else ""
        )
        return note(paragraphs([text, still]), "warning")

    def _reading_text(self, notes: Sequence[Note]) -> str:
        session, count = self._session, len(self._session.sweeps)
        left_out = {*HINT_CODES, *(() if self._toggle.widget.value else _DETAILS)}
        texts = {each: escape(in_plain_words(each.text)) for each in notes if each.code not in left_out}
        found = f"Found {count:,} sweep{'s' * (count > 1)} in <b>{short(session.name)}</b>."
        return (
            paragraphs([found if session.file else ""])
            + paragraphs(
                [" ".join(text for each, text in texts.items() if each.code in _ROUTINE)], "ffw-soft"
            )
            + note(paragraphs(text for each, text in texts.items() if each.code not in _ROUTINE), "warning")
        )

    def _show_form(self, file: DataFile, needed: Sequence[str]) -> None:
        choices = _choices(file)
        for keyword, control in self._inputs.items():
            _, fixed = _CORRECTIONS[keyword]
            options = (_NEEDED if keyword in needed else _AUTOMATIC, *choices.get(keyword, fixed))
            changes = {} if options == control.widget.options else {"options": options}
            control.show(file.overrides.get(keyword, ""), **changes)
            (control.widget.add_class if keyword in needed else control.widget.remove_class)("ffw-needed")
        set_visible(self._inputs["sheet"].widget, len(choices["sheet"]) > 1)

    def _correct(self, keyword: str, value: object) -> None:
        if file := self._file():
            if keyword == "sheet":  # another sheet has other columns
                file = file.corrected("voltage_column", None).corrected("current_column", None)
            self._session.open_file(file.corrected(keyword, None if value == "" else value))

    def _drop_failure(self) -> None:
        self._session.failure = None
        self._toggle.show(False)


def _choices(file: DataFile) -> dict[str, Choices]:
    """The file's sheets, and the columns of the chosen sheet or of them all."""
    sheets = file.columns()
    names: dict[int, str] = {}
    for sheet, columns in sheets.items():
        if file.overrides.get("sheet", sheet) == sheet:
            names = {column.number: column.name for column in columns} | names
    numbered = [
        (f"{k}: {names[k][:40]}" if names[k] else f"Column {k}", k) for k in sorted(names)[:_MOST_COLUMNS]
    ]
    return {
        "sheet": [(name, name) for name in sheets],
        "voltage_column": numbered,
        "current_column": numbered,
    }
