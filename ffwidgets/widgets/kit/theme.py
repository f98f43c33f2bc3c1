"""The styles and the script that every view brings to its page."""

from html import escape
from importlib.resources import files

from ffwidgets.scenes.colors import BLUE, GREEN, ORANGE, PURPLE, RED

#: Each part of the cell keeps its colour in every view.
PARTS = {"load": BLUE, "diode": PURPLE, "series": RED, "shunt": GREEN, "light": ORANGE}

STYLESHEET = files("ffwidgets.widgets.kit").joinpath("theme.css").read_text("utf-8")
_SCRIPT = files("ffwidgets.widgets.kit").joinpath("page.js").read_text("utf-8")


def head(css: str) -> str:
    """HTML with the shared styles, a view's own, and `page.js`.

    A browser runs no `<script>` that an HTML widget inserts, but it does run a handler such as `onload`.
    """
    return f'<style onload="{escape(_SCRIPT)}">{STYLESHEET}{css}</style>'
