"""The exact fill factor beside each method's estimate."""

import math
from collections.abc import Callable, Iterable
from html import escape

import ipywidgets

from ffwidgets.core.cell import Cell, NotOneDiode, one_diode
from ffwidgets.core.device import Device
from ffwidgets.core.text import format_number, to_csv
from ffwidgets.methods.comparison import MAX_DIGITS, Estimate, compare
from ffwidgets.methods.method import OPERATIONS, Method
from ffwidgets.methods.papers import PAPERS
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.kit.controls import dropdown, row, set_visible
from ffwidgets.widgets.kit.download import Download
from ffwidgets.widgets.kit.markup import note, shown, signed_percent, typeset
from ffwidgets.widgets.kit.mathml import mathml
from ffwidgets.widgets.kit.method_choice import as_methods
from ffwidgets.widgets.kit.row_list import ROW_LIST_CSS, Row, RowList
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.readout import normalized_values
from ffwidgets.widgets.state import CellState

#: The table starts with the first few of these that are in range, which go from simple to accurate.
_FAVOURITES = (
    "green1982_eq5",
    "green1982_eq7",
    "green1982_eq8",
    "green1982_table1",
    "taretto2012_eq18",
    "green2016_eq32",
    "green2016_eq26",
)
_AT_FIRST = 3
_DIGITS_OF_FULL_BAR = 7
_ORDERS: dict[str, Callable[[Estimate], float]] = {
    "As listed": lambda estimate: 0,
    "Most accurate first": lambda estimate: math.inf if math.isnan(estimate.error) else abs(estimate.error),
    "Simplest first": lambda estimate: list(OPERATIONS).index(estimate.method.needs),
}


class MethodTable(View):
    """The exact fill factor of a one-diode cell, beside what each formula makes of it.

    state: a `CellState`, a `Cell`, or None for the silicon preset. With another device the table says so.
    methods: the rows to start with, as keys of `METHODS` or your own `Method`s. By default they are three
        that are in range for the cell that was loaded.

    The error is estimate/exact − 1, and the correct digits are −log₁₀ of its size. Opening a row shows
    its formula, and sets `state.method`.
    """

    _watches = ("cell", "method", "assumed", "generation")
    _css = (
        ROW_LIST_CSS
        + """
    .ffw-MethodTable .ffw-line { grid-template-columns: minmax(0, 1fr) 5.2em 6.6em minmax(8.4em, 22%); }
    .ffw-MethodTable .ffw-line > :is(:nth-child(2), :nth-child(3)) { text-align: right; white-space: nowrap; }
    .ffw-MethodTable .ffw-line > :nth-child(4) { padding-left: .6em; }
    .ffw-MethodTable .ffw-line > :nth-child(5) { grid-column: 1 / -1; }
    .ffw-MethodTable .ffw-exact { font-weight: 600; }
    .ffw-digits { display: flex; align-items: center; gap: .5em; white-space: nowrap; }
    .ffw-digits > span { min-width: 2.2em; flex: none; text-align: right; }
    .ffw-digits > div { flex: 1; height: .5em; border-radius: .25em; background: var(--ffw-panel); }
    .ffw-digits i { display: block; height: 100%; border-radius: .25em; background: var(--ffw-accent); }
    .ffw-outside .ffw-digits i {
      background: repeating-linear-gradient(135deg, #d98a00 0 3px, #d98a0055 3px 6px); }
    .ffw-MethodTable small { display: block; font-size: .92em; line-height: 1.25; color: var(--ffw-soft); }
    .ffw-formula { margin: .2em 0 .4em; overflow-x: auto; }
    .ffw-formula > div { padding: .25em 0; }
    .ffw-formula > div:first-child { font-size: 1.15em; }
    .ffw-formula math { font-size: 1.1em;
      font-family: "Cambria Math", "STIX Two Math", "Latin Modern Math", "DejaVu Math TeX Gyre", math; }
    @container (max-width: 32em) {
      .ffw-MethodTable .ffw-line { grid-template-columns: 5em 6.6em minmax(0, 1fr); }
      .ffw-MethodTable .ffw-line > :first-child { grid-column: 1 / -1; }
    }
    """
    )

    def __init__(
        self, state: CellState | Device | None = None, *, methods: Iterable[str | Method] | None = None
    ) -> None:
        self._given = None if methods is None else as_methods(methods)
        super().__init__(state)
        self._selection = self._given or ()
        everything = tuple(dict.fromkeys([*METHODS.values(), *self._selection]))
        groups = [("A selection", ()), (f"All {len(everything)}", everything)]
        for key, paper in PAPERS.items():
            groups.append((paper.name, tuple(method for method in everything if method.paper == key)))
        self._group = dropdown("Methods", groups, self._guarded(self._rearranged), value=())
        self._order = dropdown(
            "Sort", _ORDERS.items(), self._guarded(self._rearranged), value=_ORDERS["As listed"]
        )
        self._rows = RowList(
            "Fill factor by method", ["Method", "FF", "Error", "Correct digits"], self._guarded(self._open)
        )
        csv = Download("CSV", "fill-factors.csv", self.to_csv, self._guarded, tooltip="Save the numbers")
        self._tools = row(self._group.widget, self._order.widget, csv)
        self._refusal = ipywidgets.HTML()
        self._start(self._refusal, self._rows, self._tools)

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

    @property
    def _cell(self) -> Cell:
        return one_diode(self.state.cell, "Each of the papers' formulas")

    @property
    def _methods(self) -> tuple[Method, ...]:
        return self._group.widget.value or self._selection

    def _sorted_estimates(self) -> list[Estimate]:
        methods = self._methods
        if self.state.method and self.state.method not in methods:  # picked out elsewhere, as by a claim
            methods = (self.state.method, *methods)
        return sorted(compare(self._cell, methods, self.state.solution), key=self._order.widget.value)

    def _draw(self, changed: set[str]) -> None:
        try:
            if "generation" in changed:
                self._selection = self._given or _in_range_for(self._cell)
            self._estimates = self._sorted_estimates()
        except NotOneDiode as reason:
            self._refusal.value = note(escape(str(reason)))
        else:
            self._refusal.value = ""
            exact = Row(["Exact", _fill_factor(self.state.solution.ff), "", ""], css_class="ffw-exact")
            self._rows.show([exact, *map(self._row, self._estimates)])
        for part in (self._rows, self._tools):
            set_visible(part, not self._refusal.value)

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
        method, state = estimate.method, self.state
        formula = mathml(method.formula) if method.paper else escape(method.formula)
        parts = [
            f'<div class="ffw-formula" role="group" aria-label="Formula" tabindex="0">{formula}</div>',
            f"<p><b>This cell, normalised:</b> {normalized_values(self._cell, state.solution)}<br>"
            f"<b>Stated range:</b> {_text(method, method.stated_range)}<br>"
            f"<b>Stated accuracy:</b> {_text(method, method.stated_accuracy)}</p>",
        ]
        if estimate.max_power_point:
            volts, amps = (
                shown(name, value, state.assumed)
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
        if self.state.method not in self._methods:
            self.state.method = None
        self._draw(set())


def _in_range_for(cell: Cell) -> tuple[Method, ...]:
    """A few methods that suit the cell. None suits the dark, which gets those that take both resistances."""
    favourites = as_methods(_FAVOURITES)
    suited = tuple(method for method in favourites if method.in_range(cell))
    return suited[:_AT_FIRST] or favourites[-_AT_FIRST:]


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
