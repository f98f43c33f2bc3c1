"""The first step of a `DataPanel`: a file, pasted text, an example or a datasheet."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from ffwidgets.core.parameters import RESULTS
from ffwidgets.files.limits import MAX_BYTES
from ffwidgets.measured.examples import EXAMPLES
from ffwidgets.measured.study import Datasheet
from ffwidgets.widgets.data.session import DataFile, Session
from ffwidgets.widgets.data.step import OptionalBox, Step, paragraphs
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import typeset

_LIMIT = (
    f"Text, CSV or .xlsx, just as it was saved, up to {MAX_BYTES // 10**6} MB. "
    "A plain Jupyter server drops uploads over 10 MiB without a word."
)
_POINTS = ("v_oc", "i_sc", "v_mp", "i_mp")
_DATASHEET_UNITS = {"A": (1.0, "A"), "mA": (1e-3, "A"), "mA/cm²": (1e-3, "A/cm2")}


class SourceStep(Step):
    """The boxes for pasting and for a datasheet stay folded until they are asked for."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        super().__init__("Your data", session, redraw)
        self._upload = ipywidgets.FileUpload(description="Upload a file", icon="", button_style="primary")
        self._upload.observe(self._uploaded, "value")
        options = [("Choose one…", ""), *((sweep.label, key) for key, sweep in EXAMPLES.items())]
        self._examples = dropdown("Example", options, self._acting(self._open_example), value="")
        self._folds = {"Paste": self._paste_form(), "Datasheet": self._datasheet_form()}
        self._toggles = {name: toggle(name, partial(self._unfold, name)) for name in self._folds}
        self._unfold("", False)
        self._arrange(
            self._title,
            row(self._upload, *(each.widget for each in self._toggles.values())),
            ipywidgets.HTML(paragraphs([_LIMIT], "ffw-soft ffw-small")),
            *self._folds.values(),
            row(self._examples.widget),
        )

    def show(self) -> None:
        session = self._session
        chosen = session.sweeps[session.index] if session.example else None
        self._examples.show(next((key for key, sweep in EXAMPLES.items() if sweep is chosen), ""))

    def open_file(self, name: str, content: bytes | str) -> None:
        self._acting(self._open_file)(name, content)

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
        self._typed: dict[str, float | None] = dict.fromkeys(_POINTS)
        self._boxes = {
            name: OptionalBox(RESULTS[name].label, partial(self._type, name), self._guarded)
            for name in _POINTS
        }
        fields = [
            row(ipywidgets.HTML(typeset(RESULTS[name].symbol), _dom_classes=("ffw-symbol",)), box.widget)
            for name, box in self._boxes.items()
        ]
        self._unit = ipywidgets.Dropdown(description="In volts and", options=list(_DATASHEET_UNITS))
        about = "Green's three-point fit needs only the two ends of the curve and its maximum power point."
        return ipywidgets.VBox(
            [
                ipywidgets.HTML(about),
                row(*fields[:2]),
                row(*fields[2:]),
                row(self._unit, button("Find the cell", self._acting(self._open_datasheet))),
            ],
            _dom_classes=("ffw-fold",),
        )

    def _unfold(self, chosen: str, wanted: bool) -> None:
        for name, form in self._folds.items():
            self._toggles[name].show(wanted and name == chosen)
            set_visible(form, wanted and name == chosen)

    def _uploaded(self, change: Any) -> None:
        if change.new:
            # Emptying the control frees its copy, here and in the browser, and lets the same file come again.
            self._upload.value = ()
            self.open_file(change.new[0]["name"], bytes(change.new[0]["content"]))

    def _open_file(self, name: str, content: bytes | str) -> None:
        self._session.failure = None
        self._session.open_file(DataFile(name, content))
        self._unfold("", False)

    def _open_pasted(self) -> None:
        if not self._pasted.value.strip():
            raise ValueError("Paste your columns of voltage and current into the box first.")
        self._open_file("the pasted text", self._pasted.value + "\n")  # with no line break it would be a path

    def _open_example(self, key: str) -> None:
        if key:
            self._session.open_example(key)
            self._unfold("", False)

    def _type(self, name: str, value: float | None) -> None:
        self._typed[name] = value
        self._boxes[name].show(value, 8)

    def _open_datasheet(self) -> None:
        v_oc, i_sc, v_mp, i_mp = self._typed.values()
        if v_oc is None or i_sc is None or v_mp is None or i_mp is None:
            raise ValueError("Fill in all four numbers first.")
        scale, unit = _DATASHEET_UNITS[self._unit.value]
        sheet = Datasheet(v_oc=v_oc, i_sc=i_sc * scale, v_mp=v_mp, i_mp=i_mp * scale, current_unit=unit)
        self._session.open_datasheet(sheet)
