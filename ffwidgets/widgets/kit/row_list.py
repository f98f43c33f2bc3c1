"""A table whose rows can be opened, by mouse or keyboard, and that redraws in one message."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape

import ipywidgets

from ffwidgets.widgets.kit.controls import set_visible

#: Add this to the `_css` of a view that has a `RowList`, and set `grid-template-columns` on `.ffw-line`.
ROW_LIST_CSS = """
.ffw .ffw-rows { display: grid; grid-template-columns: minmax(0, 1fr); container-type: inline-size; }
.ffw .ffw-rows > .widget-html, .ffw .ffw-rows > .widget-html > .widget-html-content,
.ffw-rows [role=table] { display: contents; }
.ffw .ffw-rows > .widget-html > .widget-label { display: none; }
.ffw-rows [role=row] { grid-column: 1; min-width: 0; }
.ffw-line { display: grid; align-items: center; gap: 0 .7em; padding: .22em .4em .22em 1.3em;
  position: relative;
  border-bottom: 1px solid color-mix(in srgb, var(--ffw-line) 60%, transparent);
  font-variant-numeric: tabular-nums; }
.ffw-line[data-open]::before { content: "▸"; position: absolute; left: .3em; top: .22em;
  color: var(--ffw-soft); }
.ffw-line[data-open=true] { background: var(--ffw-panel); border-bottom-color: transparent; }
.ffw-line[data-open=true]::before { content: "▾"; }
.ffw-line [role=columnheader] { color: var(--ffw-soft); font-size: .92em; }
.ffw-detail { padding: .2em .8em .5em 1.3em; background: var(--ffw-panel);
  border-bottom: 1px solid var(--ffw-line); }
.ffw .ffw-rows > .jupyter-button { grid-column: 1; width: 100%; height: auto; min-height: 0; margin: 0;
  z-index: 1;
  border: 0; border-radius: 0; background: none; color: transparent; font-size: 0; }
.ffw .ffw-rows > .jupyter-button:hover { background: #8a8f9822; box-shadow: none; }
"""


@dataclass(frozen=True)
class Row:
    """`cells` and `detail` are HTML. `name` is plain text for the row's button; None means no button.

    The row is open if it has a `detail`.
    """

    cells: Sequence[str]
    name: str | None = None
    detail: str = ""
    css_class: str = ""


class RowList(ipywidgets.Box):
    """HTML cannot call the kernel, so a clear button lies over each row. `on_click` hears the row's index."""

    def __init__(self, label: str, header: Sequence[str], on_click: Callable[[int], None]) -> None:
        self._label, self._on_click = label, on_click
        self._header = "".join(f'<div role="columnheader">{cell}</div>' for cell in header)
        self._table = ipywidgets.HTML()
        self._buttons: list[ipywidgets.Button] = []
        super().__init__([self._table], _dom_classes=("ffw-rows",))

    def show(self, rows: Sequence[Row]) -> None:
        # Grid line 1 is the header. Row k then takes line 2k + 2, and its detail the next.
        html = [f'<div role="row" class="ffw-line" style="grid-row:1">{self._header}</div>']
        for k, row in enumerate(rows):
            cells = "".join(f'<div role="cell">{cell}</div>' for cell in row.cells)
            opens = "" if row.name is None else f' data-open="{"true" if row.detail else "false"}"'
            html.append(
                f'<div role="row" class="ffw-line {row.css_class}" style="grid-row:{2 * k + 2}"{opens}>'
                f"{cells}</div>"
            )
            if row.detail:
                html.append(
                    f'<div role="row" class="ffw-detail" style="grid-row:{2 * k + 3}">'
                    f'<div role="cell">{row.detail}</div></div>'
                )
        self._table.value = f'<div role="table" aria-label="{escape(self._label)}">{"".join(html)}</div>'
        self._name_buttons([row.name for row in rows])

    def _name_buttons(self, names: Sequence[str | None]) -> None:
        if len(names) > len(self._buttons):
            self._buttons += [self._button(k) for k in range(len(self._buttons), len(names))]
            self.children = (self._table, *self._buttons)
        for k, button in enumerate(self._buttons):
            name = names[k] if k < len(names) else None
            set_visible(button, name is not None)
            button.description = name or button.description

    def _button(self, index: int) -> ipywidgets.Button:
        button = ipywidgets.Button(layout={"grid_area": f"{2 * index + 2} / 1"})
        button.on_click(lambda _: self._on_click(index))
        return button
