"""Reading a view as a browser would get it."""

import base64
import contextlib
import html
import re

import ipywidgets

from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.download import Download


def descendants(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)


def text_of(widget):
    """The visible words of a widget's HTML parts."""
    if widget.layout.display == "none":
        return ""
    if isinstance(widget, ipywidgets.HTML):
        spaced = re.sub(r"</(div|p|td|th|text)>|<style.*?</style>", " ", widget.value, flags=re.DOTALL)
        return html.unescape(re.sub(r"<[^>]*>", "", spaced)).replace("\xa0", " ")
    return " ".join(" ".join(text_of(child) for child in getattr(widget, "children", ())).split())


def control(widget, description):
    """The one control with this label."""
    (found,) = [part for part in descendants(widget) if getattr(part, "description", None) == description]
    return found


def slider(widget, name):
    (box,) = [part for part in descendants(widget) if f"ffw-{name}" in part._dom_classes]
    return next(part for part in descendants(box) if isinstance(part, ipywidgets.IntSlider))


def drawn_curve(plot):
    """The cell's own curve in an `IVPlot`, in volts and amps unless the view is normalised."""
    curve = plot.scene["curve"]
    return curve.x, curve.y


def canvas(widget):
    """The first plot in a widget."""
    return next(part for part in descendants(widget) if isinstance(part, Canvas))


def drag(widget, x, y=None, *, handle=0):
    """Send what the browser does when a handle is dragged to a point in data units, and let go."""
    shown = canvas(widget)
    (figure,) = [part for part in shown.children if hasattr(part, "marks")]
    mark, scene = figure.marks[-1], shown.scene
    point = {"x": float(scene.x.fraction(x)), "y": 0.5 if y is None else float(scene.y.fraction(y))}
    for event in ("drag_start", "drag_end"):
        mark._handle_custom_msg({"event": event, "index": handle, "point": point}, [])


def downloaded(widget, label):
    """Click a download button. Gives the name and the bytes that the browser is handed."""
    (box,) = [
        p for p in descendants(widget) if isinstance(p, Download) and p.children[0].description == label
    ]
    box.children[0].click()
    name, data = re.search(r'download="(.*?)".*?;base64,(.*?)"', box.children[1].value).groups()
    return html.unescape(name), base64.b64decode(data)


@contextlib.contextmanager
def messages():
    """Collects each widget that sends the browser a message."""
    sent, send = [], ipywidgets.Widget._send
    ipywidgets.Widget._send = lambda widget, *_, **__: sent.append(widget)
    try:
        yield sent
    finally:
        ipywidgets.Widget._send = send


def open_widgets():
    return set(ipywidgets.widgets.widget._instances)


def observers(state):
    return sum(len(calls) for kinds in state._trait_notifiers.values() for calls in kinds.values())
