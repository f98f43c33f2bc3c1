"""Links to a cell, where the page that hosts the explorer can follow them: the app and the site.

The host sets two environment variables. `FFWIDGETS_EXPLORER_URL` is the address of the explorer's page,
which may be relative, and `QUERY_STRING` is the query with which the present page was opened. Voilà also
sets `SCRIPT_NAME` to that page's path.
"""

import os
from html import escape

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.widgets.kit.controls import button, row, set_visible
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.link import read_link, write_link
from ffwidgets.widgets.state import CellState


def follow_page_link(state: CellState) -> str:
    """On the explorer's page, load the cell of its link. For a bad link, returns HTML that says why."""
    address = os.environ.get("FFWIDGETS_EXPLORER_URL")
    if not address or not os.environ.get("SCRIPT_NAME", address).endswith(address.rpartition("/")[2]):
        return ""
    try:
        read_link(os.environ.get("QUERY_STRING", ""), state)
    except ValueError as error:
        return note(
            f"<b>This link could not be used, so here is the usual cell.</b> {escape(str(error))}", "error"
        )
    return ""


class LinkButton(View):
    """Copy link. It shows the link too, until the cell changes, since a browser may refuse to copy."""

    _watches = ("cell", "reference", "hold")
    _css = """
    .ffw .ffw-row > .ffw-LinkButton { flex: 1 1 7em; }
    .ffw.ffw-LinkButton > .ffw-row { margin: 0; }
    .ffw .ffw-link { flex: 1 1 14em; }
    .ffw .ffw-link:not(:has(input)) { display: none; }
    .ffw-link label { display: flex; align-items: center; gap: .5em; white-space: nowrap; }
    .ffw-link input { flex: 1; width: 0; padding: .3em .5em; border: 1px solid var(--ffw-line);
      border-radius: .45em; background: var(--ffw-panel); color: inherit; font: inherit; }
    """

    def __init__(self, state: CellState | Device | None = None) -> None:
        super().__init__(state)
        self._address = os.environ.get("FFWIDGETS_EXPLORER_URL", "")
        self._link = ipywidgets.HTML(_dom_classes=("ffw-link",))
        copy = button("Copy link", self._guarded(self._offer), tooltip="Copy a link to this cell")
        set_visible(self, bool(self._address))
        self._start(row(copy, self._link))

    def _draw(self, changed: set[str]) -> None:
        self._link.value = ""

    def _offer(self) -> None:
        link = escape(f"{self._address}?{write_link(self.state)}")
        self._link.value = ""  # so that a second press copies again
        # page.js makes the address absolute, copies it, and changes the label to say so.
        self._link.value = (
            f'<label><span role="status">Link</span>'
            f'<input readonly value="{link}" data-address="{link}"></label>'
        )
