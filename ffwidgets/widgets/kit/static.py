"""A tree of widgets as HTML that needs neither Python nor scripts.

The elements and classes are those that ipywidgets makes in the browser. So the same style sheets lay
out both, and the live widget can later take this copy's place without moving the page.
"""

import base64
import math
import re
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets

_Widget = Any  # ipywidgets has no types
#: What `run_when_shown` makes.
_SCRIPT = re.compile(r'<img src="data:,"[^>]*>')


def static_html(widget: ipywidgets.Widget) -> str:
    """The widget as it stands, with its controls disabled.

    A widget with a method `_static_html` draws itself. One of an unknown kind is left out.
    """
    if own := getattr(widget, "_static_html", None):
        return str(own())
    draw = _BY_VIEW.get(getattr(widget, "_view_name", ""))
    return draw(widget) if draw else ""


def element(widget: _Widget, classes: str, content: str, *, tag: str = "div", more: str = "") -> str:
    """A widget's outer element, with its own classes and its layout."""
    names = " ".join(["lm-Widget jupyter-widgets", classes, *widget._dom_classes])
    layout = {key: getattr(widget.layout, key) for key in widget.layout.keys if not key.startswith("_")}
    style = "".join(f"{key.replace('_', '-')}:{value};" for key, value in layout.items() if value is not None)
    style = f' style="{escape(style)}"' if style else ""
    return f'<{tag} class="{escape(names)}"{style}{more}>{content}</{tag}>'


def _children(widget: _Widget) -> str:
    return "".join(map(static_html, widget.children))


def _box(kind: str) -> Callable[[_Widget], str]:
    return lambda widget: element(widget, f"lm-Panel widget-container {kind}", _children(widget))


def _description(widget: _Widget) -> str:
    return str(widget.description) if widget.description_allow_html else escape(widget.description)


def _labelled(widget: _Widget, kind: str, content: str, *, label: str | None = None) -> str:
    """A control after its description."""
    width = getattr(widget.style, "description_width", None)
    style = "display:none" if not widget.description else f"width:{width}" if width else ""
    text = _description(widget) if label is None else label
    label = f'<label class="widget-label" style="{escape(style)}">{text}</label>'
    return element(widget, kind + " widget-inline-hbox" * (kind != "widget-toggle-buttons"), label + content)


def _inert(widget: _Widget) -> str:
    """The attributes of a control that does not answer yet."""
    return f' disabled aria-label="{escape(widget.description or widget.tooltip or "Value")}"'


def _html(widget: _Widget) -> str:
    content = _SCRIPT.sub("", widget.value)
    return _labelled(widget, "widget-html", f'<div class="widget-html-content">{content}</div>')


def _button(kind: str) -> Callable[[_Widget], str]:
    def draw(widget: _Widget) -> str:
        classes = f"jupyter-button {kind}" + f" mod-{widget.button_style}" * bool(widget.button_style)
        classes += " mod-active" * (getattr(widget, "value", None) is True)
        text = escape(widget.description) + " (0)" * (kind == "widget-upload")
        return element(widget, classes, text, tag="button", more=" disabled")

    return draw


def _text(widget: _Widget) -> str:
    value = f"{widget.value:g}" if isinstance(widget.value, float) else str(widget.value)
    hint = escape(getattr(widget, "placeholder", ""))
    box = f'<input type="text" class="widget-input" value="{escape(value)}" placeholder="{hint}"'
    return _labelled(widget, "widget-text", f"{box}{_inert(widget)}>")


def _textarea(widget: _Widget) -> str:
    box = f'<textarea class="widget-input" rows="{widget.rows or 2}"{_inert(widget)}'
    box += f' placeholder="{escape(widget.placeholder)}">{escape(widget.value)}</textarea>'
    return _labelled(widget, "widget-textarea", box)


def _checkbox(widget: _Widget) -> str:
    box = f'<input type="checkbox" disabled{" checked" * widget.value}><span>{_description(widget)}</span>'
    box = f'<label class="widget-label-basic">{box}</label>'
    if widget.indent:
        return _labelled(widget, "widget-checkbox", box, label="")
    return element(widget, "widget-inline-hbox widget-checkbox", box)


def _options(widget: _Widget) -> Iterable[tuple[str, bool]]:
    """Each option's label, and whether it is chosen."""
    chosen = widget.index if isinstance(widget.index, tuple) else (widget.index,)
    return ((escape(label), number in chosen) for number, label in enumerate(widget._options_labels))


def _select(kind: str) -> Callable[[_Widget], str]:
    def draw(widget: _Widget) -> str:
        # A menu with groups shows only what follows the group's name.
        shown = ((label.rpartition(" ▸ ")[2], on) for label, on in _options(widget))
        options = "".join(f"<option{' selected' * on}>{label}</option>" for label, on in shown)
        size = f' size="{widget.rows}"' if hasattr(widget, "rows") else ""
        return _labelled(widget, kind, f"<select{size}{_inert(widget)}>{options}</select>")

    return draw


def _radio(widget: _Widget) -> str:
    options = "".join(
        f'<label>{label}<input type="radio" disabled{" checked" * on}></label>'
        for label, on in _options(widget)
    )
    direction = getattr(widget, "orientation", "vertical")
    box = f'<div class="widget-radio-box widget-radio-box-{direction}">{options}</div>'
    return _labelled(widget, "widget-radio", box)


def _toggles(widget: _Widget) -> str:
    width = f' style="width:{escape(widget.style.button_width)}"' if widget.style.button_width else ""
    classes = "jupyter-button widget-toggle-button"
    buttons = "".join(
        f'<button class="{classes}{" mod-active" * on}"{width} disabled>{label}</button>'
        for label, on in _options(widget)
    )
    return _labelled(widget, "widget-toggle-buttons", f"<div>{buttons}</div>")


def _slider(widget: _Widget) -> str:
    if hasattr(widget, "_options_labels"):
        low, high, value = 0, len(widget._options_labels) - 1, widget.index
        text = escape(widget.label)
    else:
        low, high, value = widget.min, widget.max, widget.value
        text = f"{value:.3g}"
        if hasattr(widget, "base"):
            value = math.log(value, widget.base)
    share = (value - low) / (high - low) if high > low else 0
    track = (
        '<div class="slider-container"><div class="slider noUi-target noUi-ltr noUi-horizontal">'
        f'<div class="noUi-base"><div class="noUi-connects"></div>'
        f'<div class="noUi-origin" style="width:100%;transform:translateX({share - 1:.1%})">'
        '<div class="noUi-handle"></div></div></div></div></div>'
    )
    readout = f'<div class="widget-readout">{text}</div>' * widget.readout
    return _labelled(widget, "widget-slider widget-hslider", track + readout)


def _image(widget: _Widget) -> str:
    if widget.format == "url":
        return ""
    source = f"data:image/{widget.format};base64,{base64.b64encode(widget.value).decode()}"
    return element(widget, "widget-image", "", tag="img", more=f' alt="" src="{escape(source)}"')


def _pages(widget: _Widget) -> str:
    """Tabs or an accordion: the titles, and the page that is open."""
    titles = "".join(f'<div class="jupyter-widget-Collapse-header">{escape(t)}</div>' for t in widget.titles)
    page = "" if widget.selected_index is None else static_html(widget.children[widget.selected_index])
    return element(widget, "widget-container", titles + page)


_BY_VIEW: dict[str, Callable[[_Widget], str]] = {
    "BoxView": _box("widget-box"),
    "HBoxView": _box("widget-box widget-hbox"),
    "VBoxView": _box("widget-box widget-vbox"),
    "GridBoxView": _box("widget-gridbox"),
    "LabelView": lambda widget: element(widget, "widget-inline-hbox widget-label", escape(widget.value)),
    "ButtonView": _button("widget-button"),
    "ToggleButtonView": _button("widget-toggle-button"),
    "FileUploadView": _button("widget-upload"),
    "TextareaView": _textarea,
    "CheckboxView": _checkbox,
    "DropdownView": _select("widget-dropdown"),
    "SelectView": _select("widget-select"),
    "SelectMultipleView": _select("widget-select widget-select-multiple"),
    "RadioButtonsView": _radio,
    "ToggleButtonsView": _toggles,
    "ImageView": _image,
    **dict.fromkeys(["HTMLView", "HTMLMathView"], _html),
    **dict.fromkeys(["TextView", "ComboboxView", "IntTextView", "FloatTextView"], _text),
    **dict.fromkeys(["IntSliderView", "FloatSliderView", "FloatLogSliderView"], _slider),
    "SelectionSliderView": _slider,
    **dict.fromkeys(["TabView", "AccordionView"], _pages),
}
