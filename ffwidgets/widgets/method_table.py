"""The exact fill factor beside each method's estimate."""

import math
from collections.abc import Callable, Iterable
from html import escape

from ffwidgets.core.cell import Cell
from ffwidgets.core.text import format_number, to_csv
from ffwidgets.methods.comparison import MAX_DIGITS, Estimate, compare
from ffwidgets.methods.method import NEEDS, Method
from ffwidgets.methods.papers import PAPERS
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.kit.controls import CsvDownload, dropdown, row
from ffwidgets.widgets.kit.markup import shown, signed_percent, typeset
from ffwidgets.widgets.kit.method_choice import as_methods
from ffwidgets.widgets.kit.row_list import ROW_LIST_CSS, Row, RowList
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_HANDFUL = ("pulfrey1978_eq2", "green1982_eq5", "green1982_table1", "taretto2012_eq18", "green2016_eq32")
_DIGITS_OF_FULL_BAR = 7
_ORDERS: dict[str, Callable[[Estimate], float]] = {
    "As listed": lambda estimate: 0,
    "Most accurate first": lambda estimate: math.inf if math.isnan(estimate.error) else abs(estimate.error),
    "Simplest first": lambda estimate: list(dict(NEEDS)).index(estimate.method.needs),
}


class MethodTable(View):
    """Each method's FF, relative error and correct digits. Opening a row shows its formula.

    `methods` lists the rows to start with: keys of `METHODS`, or your own `Method`s.
    """

    _watches = ("cell", "method", "assumed")
    _css = (
        ROW_LIST_CSS
        + """
    .ffw-MethodTable .ffw-line { grid-template-columns: minmax(0, 1fr) 5.2em 6.6em minmax(7.6em, 24%); }
    .ffw-MethodTable .ffw-line > :is(:nth-child(2), :nth-child(3)) { text-align: right; white-space: nowrap; }
    .ffw-MethodTable .ffw-line > :nth-child(5) { grid-column: 1 / -1; }
    .ffw-MethodTable .ffw-exact { font-weight: 600; }
    .ffw-digits { display: flex; align-items: center; gap: .4em; }
    .ffw-digits > span { width: 2em; flex: none; text-align: right; }
    .ffw-digits > div { flex: 1; height: .8em; background: var(--ffw-panel); }
    .ffw-digits i { display: block; height: 100%; background: #009e73; }
    .ffw-outside .ffw-digits i {
      background: repeating-linear-gradient(135deg, #d98a00 0 3px, #d98a0055 3px 6px); }
    .ffw-MethodTable small { display: block; font-size: .9em; line-height: 1.25; color: var(--ffw-soft); }
    .ffw-formula { margin: .4em 0; font: 1.15em/1.6 "Cambria Math", "STIX Two Text", Georgia, serif; }
    @container (max-width: 32em) {
      .ffw-MethodTable .ffw-line { grid-template-columns: 5em 6.6em minmax(0, 1fr); }
      .ffw-MethodTable .ffw-line > :first-child { grid-column: 1 / -1; }
    }
    """
    )

    def __init__(
        self, state: CellState | Cell | None = None, *, methods: Iterable[str | Method] | None = None
    ) -> None:
        self._chosen = as_methods(_HANDFUL if methods is None else methods)
        super().__init__(state)
        everything = tuple(dict.fromkeys([*METHODS.values(), *self._chosen]))
        groups = [("A selection", self._chosen), (f"All {len(everything)}", everything)]
        for key, paper in PAPERS.items():
            groups.append((paper.name, tuple(method for method in everything if method.paper == key)))
        self._group = dropdown("Methods", groups, self._guarded(self._rearranged), value=self._chosen)
        self._order = dropdown(
            "Sort", _ORDERS.items(), self._guarded(self._rearranged), value=_ORDERS["As listed"]
        )
        self._rows = RowList(
            "Fill factor by method", ["Method", "FF", "Error", "Correct digits"], self._guarded(self._open)
        )
        self._csv = CsvDownload("fill-factors.csv", self.to_csv, self._guarded)
        self._start(self._rows, row(self._group.widget, self._order.widget, self._csv))

    def to_csv(self) -> str:
        """The rows on show, as CSV text."""
        rows = [
            [
                e.method.name,
                e.ff,
                e.error,
                e.digits,
                not (e.failed_conditions or e.problem),
                e.problem or "; ".join(e.failed_conditions),
            ]
            for e in self._sorted_estimates()
        ]
        header = ["method", "ff", "relative_error", "correct_digits", "in_range", "remark"]
        return to_csv([header, ["Exact", self.state.solution.ff, None, None, None, None], *rows])

    def _sorted_estimates(self) -> list[Estimate]:
        methods = self._group.widget.value
        if self.state.method not in (None, *methods):  # picked out elsewhere, as by a claim
            methods = (self.state.method, *methods)
        estimates = compare(self.state.cell, methods, self.state.solution)
        return sorted(estimates, key=self._order.widget.value)

    def _draw(self, changed: set[str]) -> None:
        self._estimates = self._sorted_estimates()
        exact = Row(["Exact", _fill_factor(self.state.solution.ff), "", ""], css_class="ffw-exact")
        self._rows.show([exact, *map(self._row, self._estimates)])
        self._csv.expire()

    def _row(self, estimate: Estimate) -> Row:
        method, remark = estimate.method, escape(estimate.problem)
        if estimate.failed_conditions:
            remark = f"⚠ Out of range: {typeset('; '.join(estimate.failed_conditions))}"
        elif not remark:
            remark = (
                "No real value for this cell" if math.isnan(estimate.ff) else _text(method, method.summary)
            )
        return Row(
            [
                escape(method.name),
                _fill_factor(estimate.ff),
                _error(estimate),
                _bar(estimate),
                f"<small>{remark}</small>",
            ],
            name=f"{method.name}: formula",
            detail=self._detail(estimate) if method is self.state.method else "",
            css_class="ffw-outside" if estimate.failed_conditions else "",
        )

    def _detail(self, estimate: Estimate) -> str:
        method = estimate.method
        parts = [
            f'<div class="ffw-formula">{_text(method, method.formula)}</div>',
            f"<p><b>Stated range:</b> {_text(method, method.stated_range)}<br>"
            f"<b>Stated accuracy:</b> {_text(method, method.stated_accuracy)}</p>",
        ]
        if estimate.max_power_point:
            volts, amps = (
                shown(name, value, self.state.assumed)
                for name, value in zip(("v_mp", "i_mp"), estimate.max_power_point, strict=True)
            )
            parts.append(f"<p>It puts the maximum power at {volts} and {amps}: ◆ on the I–V plot.</p>")
        if method.paper:
            parts.append(f'<p class="ffw-soft">{escape(PAPERS[method.paper].citation)}</p>')
        return "".join(parts)

    def _open(self, index: int) -> None:
        method = self._estimates[index - 1].method  # row 0 is the exact value
        self.state.method = None if method is self.state.method else method

    def _rearranged(self, _choice: object) -> None:
        if self.state.method not in self._group.widget.value:
            self.state.method = None
        self._draw(set())


def _text(method: Method, text: str) -> str:
    """A learner's words stay just as they were written."""
    return typeset(text) if method.paper else escape(text)


def _fill_factor(ff: float) -> str:
    return f"{ff:.6f}".replace("-", "−") if abs(ff) < 10 else format_number(ff, 3)


def _error(estimate: Estimate) -> str:
    if math.isnan(estimate.error):
        return "–"
    if estimate.digits >= MAX_DIGITS:
        return "none"
    return signed_percent(estimate.error)


def _bar(estimate: Estimate) -> str:
    if math.isnan(estimate.digits):
        return ""
    count = f"{MAX_DIGITS}+" if estimate.digits >= MAX_DIGITS else f"{estimate.digits:.1f}"
    width = min(estimate.digits / _DIGITS_OF_FULL_BAR, 1)
    return f'<div class="ffw-digits"><span>{count}</span><div><i style="width:{width:.0%}"></i></div></div>'
