"""The controls that say which points to fit, with which model, and what to hold."""

from collections.abc import Callable
from functools import partial

import ipywidgets
import numpy as np

from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.measured.analysis.formatting import amount
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.notes import counted
from ffwidgets.measured.sweep import Sweep
from ffwidgets.widgets.data.batch import Entry
from ffwidgets.widgets.data.step import CHOICES, LABELS, Form, question
from ffwidgets.widgets.data.workspace import Workspace
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible
from ffwidgets.widgets.kit.markup import typeset

_HOLDABLE = ("ideality", "resistance_series", "resistance_shunt")
#: A longer sweep offers only the points that lie furthest from the fit.
_MOST_POINTS = 60
_NO_POINT = ("Choose one…", -1)


class FitOptions(Form):
    """Each change fits again. One that leaves no fit is refused, and the last fit stays."""

    def __init__(self, workspace: Workspace, redraw: Callable[[], None]) -> None:
        super().__init__(workspace, redraw)
        self._ends = [
            self._box(f"{word} voltage to fit", partial(self._set_end, side), unit="V", empty="any")
            for side, word in enumerate(("Lowest", "Highest"))
        ]
        self._held = {
            name: self._box(
                f"Hold {PARAMETERS[name].label.lower()} at",
                partial(self._hold, name),
                unit=PARAMETERS[name].unit,
                empty="free",
            )
            for name in _HOLDABLE
        }
        self._units = {name: ipywidgets.HTML() for name in _HOLDABLE}
        models = [(text, value) for value, text in CHOICES["model"].items()]
        self._model = dropdown(LABELS["model"], models, self._acting(self._set_model), value="one_diode")
        self._point = dropdown("Leave out a point", [_NO_POINT], self._acting(self._leave_out), value=-1)
        self._put_back = button("Put back", self._acting(partial(self._set_left_out, frozenset())))
        self._left_out = ipywidgets.HTML(_dom_classes=("ffw-beside",))
        self._left_out_line = row(self._left_out, self._put_back)
        self._arrange(
            question(LABELS["v_range"], self._ends[0], "V to", self._ends[1], "V"),
            *(
                question(f"Hold {typeset(PARAMETERS[name].symbol)} at", box, self._units[name])
                for name, box in self._held.items()
            ),
            self._model.widget,
            self._point.widget,
            self._left_out_line,
        )
        self.add_class("ffw-fold")
        self.add_class("ffw-questions")

    @property
    def _entry(self) -> Entry:
        return self._workspace.batch.entries[self._workspace.batch.index]

    def show(self) -> None:
        results = self._entry.results
        options = results.fit_options or {}
        for box, end in zip(self._ends, options.get("v_range") or (None, None), strict=True):
            box.show(end)
        for name, box in self._held.items():
            box.show(options.get("fixed", {}).get(name))
            ohms = {"A": "Ω", "A/cm2": "Ω·cm²", None: ""}[results.unit]
            self._units[name].value = box.unit = ohms if PARAMETERS[name].unit else ""
        self._model.show(options.get("model", "one_diode"))
        self._point.show(-1, options=[_NO_POINT, *_points(results)])
        self._left_out.value = (
            f"{counted(len(results.left_out), 'point')} left out of the plot, FF and the fit."
        )
        set_visible(self._left_out_line, bool(results.left_out))

    def _take(self, entry: Entry) -> None:
        if isinstance(entry.results.fitting, ValueError) and self._entry.results.fit:
            raise entry.results.fitting
        self._workspace.commit(self._workspace.batch.with_entry(entry))

    def _set_end(self, side: int, volts: float | None) -> None:
        ends = [*((self._entry.results.fit_options or {}).get("v_range") or (None, None))]
        ends[side] = volts
        if None not in ends and ends[0] >= ends[1]:
            raise ValueError("The lowest voltage to fit must be below the highest.")
        self._take(self._entry.fitted(v_range=None if ends == [None, None] else tuple(ends)))

    def _hold(self, name: str, value: float | None) -> None:
        if value is not None and not (value > 0 or (value == 0 and name == "resistance_series")):
            raise ValueError(f"{PARAMETERS[name].label} cannot be held at {value:g}.")
        fixed = {**(self._entry.results.fit_options or {}).get("fixed", {}), name: value}
        self._take(self._entry.fitted(fixed={key: each for key, each in fixed.items() if each is not None}))

    def _set_model(self, model: str) -> None:
        self._take(self._entry.fitted(model=model))

    def _leave_out(self, index: int) -> None:
        if index >= 0:
            self._set_left_out(self._entry.results.left_out | {index})

    def _set_left_out(self, indices: frozenset[int]) -> None:
        self._take(self._entry.changed(left_out=indices))


def _points(results: Results) -> list[tuple[str, int]]:
    """The points that may be left out, in order of voltage, each with its index in the file's sweep."""
    sweep, data = results.sweep, results.data
    if sweep is None or not isinstance(data, Sweep):
        return []
    indices = np.delete(np.arange(len(data.voltage)), [*results.left_out])
    distances = np.abs(results.fit.residuals) if results.fit else np.zeros(len(indices))
    worst = np.argsort(-np.nan_to_num(distances), kind="stable")[:_MOST_POINTS]
    return [
        (
            f"{amount(sweep.voltage[k], 'V', None)}, {amount(sweep.current[k], 'A', results.unit)}"
            + " (furthest from the fit)" * bool(results.fit and k == worst[0]),
            int(indices[k]),
        )
        for k in sorted(worst, key=lambda k: sweep.voltage[k])
    ]
