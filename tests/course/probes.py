"""Reading and pressing widgets as a learner would: only what is visible."""

import html
import re

import ipywidgets

from ffwidgets.course.design_rules import price, spoken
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


def buy(game, spend):
    """Spend the tokens of a design in a `DesignChallenge`."""
    for name, tokens in spend._asdict().items():
        for _ in range(tokens // price(name)):
            [button] = [one for label, one in buttons(game).items() if label.endswith(f" on {spoken(name)}")]
            button.click()


def errors_in(widget):
    """What any view in it has caught and shown, including a drawing that failed."""
    shown = [part.value for part in visible(widget, ipywidgets.HTML)]
    return [text for text in shown if "ffw-note ffw-error" in text or "cannot be drawn" in text]


def scenes_in(widget):
    return [canvas.scene for canvas in visible(widget, Canvas) if canvas.scene]
