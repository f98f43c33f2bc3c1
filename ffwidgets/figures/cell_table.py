"""A paper's table, in which a row loads its cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ffwidgets.core.cell import Cell
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.claims_table import VERDICT_CSS, verdict_badge
from ffwidgets.widgets.markup import typeset
from ffwidgets.widgets.row_list import ROW_LIST_CSS, Row, RowList
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.view import View


@dataclass(frozen=True)
class Entry:
    """A row: its name, its cell, and plain text under each heading.

    `method` is the key of one to pick out, `remark` runs under the row, and `verdict` is a claim's code.
    """

    name: str
    cell: Cell
    values: Mapping[str, str]
    method: str | None = None
    remark: str = ""
    verdict: str = ""


class CellTable(View):
    """Rows that share their headings, with `subject` over their names. The one last loaded is marked."""

    _watches = ("generation",)
    _css = (
        ROW_LIST_CSS
        + VERDICT_CSS
        + """
    .ffw-CellTable .ffw-line { display: flex; flex-wrap: wrap; align-items: baseline; }
    .ffw-CellTable .ffw-line:not([data-open]) { align-items: end; line-height: 1.25; }
    .ffw-CellTable .ffw-line > * { flex: 1 1 0; min-width: 0; text-align: right; }
    .ffw-CellTable .ffw-line > :first-child { flex-grow: 1.4; text-align: left; }
    .ffw-CellTable .ffw-line > :has(.ffw-remark) { flex-basis: 100%; text-align: left; }
    .ffw-CellTable .ffw-line[data-open]::before { content: "○"; left: .25em; }
    .ffw-CellTable .ffw-loaded { background: color-mix(in srgb, var(--ffw-accent) 14%, transparent); }
    .ffw-CellTable .ffw-line.ffw-loaded::before { content: "●"; color: var(--ffw-accent); }
    .ffw-CellTable .ffw-heading { display: none; }
    @container (max-width: 44em) {
      .ffw-CellTable .ffw-line:not([data-open]) { height: 0; padding: 0; overflow: hidden; }
      .ffw-CellTable .ffw-line > * { flex: 0 1 auto; text-align: left; margin-right: .4em; }
      .ffw-CellTable .ffw-line > :first-child { flex-basis: 100%; font-weight: 600; }
      .ffw-CellTable .ffw-heading { display: inline; }
    }
    """
    )

    def __init__(self, state: CellState, subject: str, entries: Sequence[Entry]) -> None:
        super().__init__(state)
        self._entries = entries
        self._loaded: Entry | None = None
        header = [subject, *entries[0].values] + ["Verdict"] * bool(entries[0].verdict)
        label = f"{subject}: choose a row to load its cell"
        self._rows = RowList(label, [typeset(text) for text in header], self._guarded(self._load))
        self._start(self._rows)

    def _draw(self, changed: set[str]) -> None:
        if not (self._loaded and self._is_on_show(self._loaded)):
            self._loaded = next(filter(self._is_on_show, self._entries), None)
        self._rows.show([_row(entry, loaded=entry is self._loaded) for entry in self._entries])

    def _is_on_show(self, entry: Entry) -> bool:
        same_method = entry.method is None or METHODS[entry.method] is self.state.method
        return same_method and entry.cell == self.state.reference

    def _load(self, index: int) -> None:
        self._loaded = entry = self._entries[index]
        with self.state.hold_trait_notifications():
            self.state.load(entry.cell)
            self.state.method = METHODS[entry.method] if entry.method else None


def _row(entry: Entry, *, loaded: bool) -> Row:
    cells = [typeset(entry.name)]
    for heading, text in entry.values.items():
        label = typeset(heading.replace("\n", " "))
        cells.append(f'<span class="ffw-heading ffw-soft">{label}: </span>{typeset(text)}')
    if entry.verdict:
        cells.append(verdict_badge(entry.verdict))
    if entry.remark:
        cells.append(f'<span class="ffw-remark ffw-soft">{typeset(entry.remark)}</span>')
    name = f"{'Reload' if loaded else 'Load'} {entry.name}"
    return Row(cells, name=name, css_class="ffw-loaded" if loaded else "")
