"""Reading a view as a browser would get it."""

import html
import re

import ipywidgets
import numpy as np


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


def text_of(widget):
    """The visible words of a widget's HTML parts."""
    if widget.layout.display == "none":
        return ""
    if isinstance(widget, ipywidgets.HTML):
        return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</(div|p|td|th)>", " ", widget.value)))
    return " ".join(" ".join(text_of(child) for child in getattr(widget, "children", ())).split())


def control(widget, description):
    """The one control with this label."""
    (found,) = [part for part in descendants(widget) if getattr(part, "description", None) == description]
    return found


def slider(widget, name):
    (box,) = [part for part in descendants(widget) if f"ffw-{name}" in part._dom_classes]
    return next(part for part in descendants(box) if isinstance(part, ipywidgets.IntSlider))


def drawn_curve(plot):
    """The cell's own curve in an `IVPlot`, in the units of its axes' labels."""
    mark = plot._curves.mark
    x, y = mark.x[len(mark.colors) - 1], mark.y[len(mark.colors) - 1]
    return x[~np.isnan(y)], y[~np.isnan(y)]


def open_widgets():
    return set(ipywidgets.widgets.widget._instances)


def observers(state):
    return sum(len(calls) for kinds in state._trait_notifiers.values() for calls in kinds.values())
