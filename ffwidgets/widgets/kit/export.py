"""Pictures in place of widgets, for a notebook that is exported, or read with no kernel.

Each plot becomes the image that `save` would give, and the text and tables around it become HTML. Controls
are left out. They are separate outputs, so that every exporter can take those that suit it.
"""

import base64
import re
from collections.abc import Iterator
from contextlib import suppress
from html import unescape
from itertools import groupby

import ipywidgets
from IPython.core.getipython import get_ipython
from IPython.display import display

from ffwidgets.scenes import saving
from ffwidgets.scenes.sheet import Sheet, compose
from ffwidgets.scenes.svg import sheet_svg
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.static import static_html
from ffwidgets.widgets.kit.view import Panel, pictures_wanted

_CONTROLS = {"ffw-row", "ffw-ParameterPanel"}
_STYLE = re.compile(r'<style(?: onload="[^"]*")?>(.*?)</style>', re.DOTALL)
#: An exported page lacks ipywidgets' own style sheet.
_BOXES = """
.ffw-export :where(.widget-box) { display: flex; }
.ffw-export :where(.widget-vbox) { flex-direction: column; }
.ffw-export :is(.ffw-row, .ffw-ParameterPanel, .widget-button, .widget-toggle-button) {
  display: none !important; }
"""


def register() -> None:
    """Have IPython show pictures for any box with a view in it, for as long as they are wanted."""
    if (shell := get_ipython()) and shell.display_formatter:
        shell.display_formatter.ipython_display_formatter.for_type(ipywidgets.Box, _display)


def outputs(widget: ipywidgets.Widget) -> Iterator[dict[str, str]]:
    """What stands for a widget, in order, each as a mapping from media type to content."""
    sheets = (
        _STYLE.findall(part.value) for part in _descendants(widget) if isinstance(part, ipywidgets.HTML)
    )
    css = "".join(dict.fromkeys(sheet for found in sheets for sheet in found)) + _BOXES
    for kind, pieces in groupby(_pieces(widget, None), type):
        if kind is Sheet:
            yield from (_image(sheet) for sheet in pieces if isinstance(sheet, Sheet))
            continue
        html = _STYLE.sub("", "".join(map(str, pieces)))
        if words := " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split()):
            yield {
                "text/html": f'<style>{css}</style><div class="ffw-export">{html}</div>',
                "text/plain": words,
            }


def _display(box: ipywidgets.Box) -> None:
    if not (pictures_wanted() and any(isinstance(part, Panel) for part in _descendants(box))):
        raise NotImplementedError  # which tells IPython to show it in the usual way
    for output in outputs(box):
        display(output, raw=True)


def _pieces(widget: ipywidgets.Widget, owner: Panel | None) -> Iterator[Sheet | str]:
    """`owner` is the nearest panel that holds the widget. Its classes style the HTML."""

    def styled(html: str) -> str:
        return f'<div class="{" ".join(owner._dom_classes) if owner else ""}">{html}</div>'

    if _left_out(widget):
        return
    if isinstance(widget, Canvas):
        if widget.scene:
            caption = owner._picture_caption() if isinstance(owner, Pictures) else ""
            yield compose([widget.scene], caption=caption)
            yield styled(widget.words)
    elif children := getattr(widget, "children", ()):
        owner = widget if isinstance(widget, Panel) else owner
        nested = any(isinstance(part, Canvas | Panel) for child in children for part in _descendants(child))
        if widget is owner and not nested:  # such as a table, whose layout needs its boxes
            yield styled("".join(static_html(child) for child in children if not _left_out(child)))
        else:
            for child in children:
                yield from _pieces(child, owner)
    elif isinstance(widget, ipywidgets.HTML | ipywidgets.HTMLMath | ipywidgets.Label):
        yield styled(static_html(widget))


def _left_out(widget: ipywidgets.Widget) -> bool:
    return widget.layout.display == "none" or not _CONTROLS.isdisjoint(widget._dom_classes)


def _image(sheet: Sheet) -> dict[str, str]:
    """A page takes the SVG. LaTeX takes the PDF, where it would need Inkscape for the SVG."""
    image = {"image/svg+xml": sheet_svg(sheet), "text/plain": sheet.description}
    with suppress(ImportError):
        image["application/pdf"] = base64.b64encode(saving.render(sheet, "pdf")).decode()
    return image


def _descendants(widget: ipywidgets.Widget) -> Iterator[ipywidgets.Widget]:
    yield widget
    for child in getattr(widget, "children", ()):
        yield from _descendants(child)
