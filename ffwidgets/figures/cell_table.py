"""A paper's table, in which a row loads its cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ffwidgets.core.cell import Cell
from ffwidgets.core.text import to_csv
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.claims_table import VERDICT_CSS, verdict_badge
from ffwidgets.widgets.kit.markup import typeset
from ffwidgets.widgets.kit.row_list import ROW_LIST_CSS, Row, RowList
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

#: Where the columns do not fit, each row runs on like a sentence, with a heading before each value.
_AS_CARDS = """
& .ffw-line { display: flex; flex-wrap: wrap; column-gap: 1.1em; }
& .ffw-line:not([data-open]) { height: 0; padding: 0; overflow: hidden; }
& .ffw-line > :not(:first-child) { text-align: left; }
& .ffw-line > :first-child { flex-basis: 100%; font-weight: 600; }
& .ffw-heading { display: inline; }
& br { display: none; }
"""
_MOST_NARROW_COLUMNS = 6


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
    .ffw-CellTable :is([role=row], .jupyter-button) { grid-column: 1 / -1 !important; }
    .ffw-CellTable .ffw-rows { column-gap: .7em; }
    .ffw-CellTable .ffw-line { grid-template-columns: subgrid; align-items: baseline; }
    .ffw-CellTable .ffw-line:not([data-open]) { align-items: end; line-height: 1.25; }
    .ffw-CellTable .ffw-line > :not(:first-child) { text-align: right; }
    .ffw-CellTable .ffw-line > div:has(.ffw-remark) { grid-column: 1 / -1; text-align: left; }
    .ffw-CellTable .ffw-line[data-open]::before { content: "○"; left: .2em; }
    .ffw-CellTable .ffw-loaded { background: color-mix(in srgb, var(--ffw-accent) 14%, transparent); }
    .ffw-CellTable .ffw-line.ffw-loaded::before { content: "●"; color: var(--ffw-accent); }
    .ffw-CellTable .ffw-heading { display: none; }
    """
        + f"@container (max-width: 40em) {{ .ffw-CellTable {{ {_AS_CARDS} }} }}"
        + f"@container (max-width: 64em) {{ .ffw-CellTable.ffw-wide {{ {_AS_CARDS} }} }}"
    )

    def __init__(self, state: CellState, subject: str, entries: Sequence[Entry]) -> None:
        super().__init__(state)
        self._subject, self._entries = subject, entries
        self._loaded: Entry | None = None
        header = [subject, *entries[0].values] + ["Verdict"] * bool(entries[0].verdict)
        label = f"{subject}: choose a row to load its cell"
        self._rows = RowList(label, [_lines(text) for text in header], self._guarded(self._load))
        self._rows.layout.grid_template_columns = f"repeat({len(header)}, auto)"
        if len(header) > _MOST_NARROW_COLUMNS:
            self.add_class("ffw-wide")
        self._start(self._rows)

    def to_csv(self) -> str:
        """The table as it reads, as CSV text."""
        rows = [[self._subject, *self._entries[0].values]]
        rows += [[entry.name, *entry.values.values()] for entry in self._entries]
        return to_csv([text.replace("\n", " ") for text in row] for row in rows)

    def row_on_show(self) -> str:
        """The name of the row that was loaded, or nothing once its cell has been changed."""
        self._catch_up()
        return self._loaded.name if self._loaded and self._loaded.cell == self.state.cell else ""

    def _draw(self, changed: set[str]) -> None:
        if not (self._loaded and self._is_on_show(self._loaded)):
            self._loaded = next(filter(self._is_on_show, self._entries), None)
        self._rows.show([_row(self._subject, entry, loaded=entry is self._loaded) for entry in self._entries])

    def _is_on_show(self, entry: Entry) -> bool:
        same_method = entry.method is None or METHODS[entry.method] is self.state.method
        return same_method and entry.cell == self.state.reference

    def _load(self, index: int) -> None:
        self._loaded = entry = self._entries[index]
        with self.state.hold_trait_notifications():
            self.state.load(entry.cell)
            self.state.method = METHODS[entry.method] if entry.method else None


def _lines(text: str) -> str:
    """HTML whose words stay apart when its line breaks are hidden."""
    return typeset(text.replace("\n", " \n"))


def _row(subject: str, entry: Entry, *, loaded: bool) -> Row:
    cells = []
    for heading, text in [(subject, entry.name), *entry.values.items()]:
        cells.append(f'<span class="ffw-heading ffw-soft">{_lines(heading)}: </span>{_lines(text)}')
    if entry.verdict:
        cells.append(verdict_badge(entry.verdict))
    if entry.remark:
        cells.append(f'<span class="ffw-remark ffw-soft">{typeset(entry.remark)}</span>')
    name = f"{'Reload' if loaded else 'Load'} {entry.name}"
    return Row(cells, name=name, css_class="ffw-loaded" if loaded else "")
