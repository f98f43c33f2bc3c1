"""Reading and pressing widgets as a learner would: only what is visible."""

import html
import re

import ipywidgets

from ffwidgets.widgets.kit.canvas import Canvas


def visible(widget, kind=object):
    if widget.layout.display == "none":
        return []
    inner = [found for child in getattr(widget, "children", ()) for found in visible(child, kind)]
    return [widget] * isinstance(widget, kind) + inner


def words(widget):
    markup = " ".join(part.value for part in visible(widget, ipywidgets.HTML))
    return html.unescape(re.sub("(?s)<style.*?</style>|<[^>]+>", "", markup)).replace("\xa0", " ")


def buttons(widget):
    return {button.description: button for button in visible(widget, ipywidgets.Button)}


def answer(card, text):
    visible(card, ipywidgets.Text)[-1].value = text
    buttons(card)["Check"].click()


def bet(card, key):
    visible(card, ipywidgets.RadioButtons)[0].value = key
    buttons(card)["Place my bet"].click()


def errors_in(widget):
    """What any view in it has caught and shown, including a drawing that failed."""
    shown = [part.value for part in visible(widget, ipywidgets.HTML)]
    return [text for text in shown if "ffw-note ffw-error" in text or "cannot be drawn" in text]


def scenes_in(widget):
    return [canvas.scene for canvas in visible(widget, Canvas) if canvas.scene]
