"""The design game: tokens to spend, and the curve and score that they buy."""

from functools import partial

import ipywidgets
import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import current
from ffwidgets.core.solver import Solution, solve
from ffwidgets.core.text import format_quantity
from ffwidgets.course import design_rules as rules
from ffwidgets.course.design_rules import BUDGET, EFFECTS, SITES, Spend
from ffwidgets.widgets.kit.axis import Axis, nice_ceiling
from ffwidgets.widgets.kit.chart import Chart, Curve, Curves
from ffwidgets.widgets.kit.controls import button, row
from ffwidgets.widgets.kit.markup import legend, note, typeset
from ffwidgets.widgets.kit.theme import BLUE, GREY
from ffwidgets.widgets.kit.view import Panel

_CSS = """
.ffw-DesignChallenge { max-width: min(100%, 76em); }
.ffw .ffw-game { flex-flow: row wrap; gap: 4px 18px; }
.ffw .ffw-game > * { flex: 1 1 23em; min-width: 0; }
.ffw .ffw-upgrade { align-items: center; gap: 4px; padding: .3em 0; border-top: 1px solid var(--ffw-line); }
.ffw .ffw-upgrade > .widget-html { flex: 1 1 0; margin-right: .5em; }
.ffw-pair { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: .6em; }
.ffw-tokens { color: var(--ffw-accent); letter-spacing: .12em; }
/* These buttons show a sign, and keep their words for a screen reader. */
.ffw .ffw-upgrade > .jupyter-button { flex: none; font-size: 0; margin: 0; padding: 0;
  width: calc(var(--jp-widgets-font-size) * 2.8); height: calc(var(--jp-widgets-font-size) * 2.6); }
.ffw-upgrade > .jupyter-button::before { content: "−"; font-size: calc(var(--jp-widgets-font-size) * 1.4); }
.ffw-upgrade > .jupyter-button:last-child::before { content: "+"; }
.ffw-results { display: grid; grid-template-columns: repeat(auto-fit, minmax(5.4em, 1fr)); gap: 4px; }
.ffw-results > div { padding: .2em .45em; border-radius: 4px; background: var(--ffw-panel); }
.ffw-results b { display: block; white-space: nowrap; font-variant-numeric: tabular-nums; }
.ffw-score { height: .7em; margin: .2em 0 .6em; border-radius: 4px; background: var(--ffw-line); }
.ffw-score > div { height: 100%; border-radius: 4px; background: var(--ffw-accent); }
"""


class DesignChallenge(Panel):
    """A game: spend eight tokens on improvements, to make the most efficient cell for a site.

    `site` is `"room"`, `"roof"` or `"concentrator"`. What a token buys is made up for the game.
    """

    _css = _CSS

    def __init__(self, site: str = "roof") -> None:
        if not isinstance(site, str) or site not in SITES:
            raise ValueError(f"site is {site!r}, but must be one of {', '.join(SITES)}.")
        super().__init__()
        self._site, self._spend = SITES[site], Spend()
        self._purse, self._results, self._remark = (ipywidgets.HTML() for _ in range(3))
        self._labels = {name: ipywidgets.HTML() for name in EFFECTS}
        tools = row(
            button("Advice", self._guarded(self._advise), tooltip="Ask what could be better"),
            button(
                "Start again", self._guarded(lambda: self._show(Spend())), tooltip="Take back every token"
            ),
        )
        shop = ipywidgets.VBox([self._purse, *map(self._upgrade, EFFECTS), tools, self._remark])
        key = legend([("line", BLUE, "Your cell"), ("dashed", GREY, "Plain cell"), ("area", BLUE, "Power")])
        outcome = ipywidgets.VBox([self._results, self._plot(), ipywidgets.HTML(key)])
        self._arrange(ipywidgets.Box([shop, outcome], _dom_classes=("ffw-game",)))
        self._show(Spend())

    def _upgrade(self, name: str) -> ipywidgets.HBox:
        less = button(f"Take a token back from {name}", self._guarded(partial(self._trade, name, -1)))
        more = button(f"Spend a token on {name}", self._guarded(partial(self._trade, name, 1)))
        return ipywidgets.HBox([self._labels[name], less, more], _dom_classes=("ffw-upgrade",))

    def _plot(self) -> ipywidgets.Widget:
        """A chart with the plain cell on it, and axes that hold every design."""
        chart = Chart(height_em=21)
        designs = solve(rules.build(self._site, Spend(*np.transpose(rules.every_spend()))))
        chart.set_axes(
            Axis.of("Voltage", "V", 0, nice_ceiling(np.max(designs.v_oc))),
            Axis.of("Current", "A", 0, nice_ceiling(1.05 * np.max(designs.i_sc))),
        )
        Curves(chart, width=2, dashed=True).draw([_curve(rules.build(self._site, Spend()), GREY)])
        self._curves = Curves(chart)
        return chart.figure

    def _trade(self, name: str, tokens: int) -> None:
        try:
            traded = rules.after_trade(self._spend, name, tokens)
        except ValueError as refusal:
            self._remark.value = note(typeset(str(refusal)))
            return
        change = rules.efficiency(self._site, traded) / rules.efficiency(self._site, self._spend) - 1
        self._show(traded)
        if traded == rules.best_spend(self._site):
            self._advise()
        else:
            self._remark.value = note(_what_changed(name, tokens, change))

    def _advise(self) -> None:
        feedback = rules.advice(self._site, self._spend)
        lead = "<b>✓ The best design.</b> " if feedback.correct else ""
        self._remark.value = note(lead + typeset(feedback.text), "good" if feedback.correct else "info")

    def _show(self, spend: Spend) -> None:
        site, self._spend = self._site, spend
        left = BUDGET - sum(spend)
        light = f"{site.suns:g} sun{'s' * (site.suns != 1)}"
        self._purse.value = _pair(
            f'<span class="ffw-title">{site.title}: {light}</span>', f"{_tokens(left)} <b>{left} left</b>"
        )
        for (name, setting), tokens in zip(rules.settings(site, spend).items(), spend, strict=True):
            self._labels[name].value = _pair(
                f"<b>{name.capitalize()}</b>", f"{_tokens(tokens)} {tokens}"
            ) + _pair(f'<span class="ffw-soft">{typeset(EFFECTS[name])}</span>', typeset(setting))
        cell = rules.build(site, spend)
        peak = solve(cell)
        v, i = peak.v_mp, peak.i_mp
        power = Curve([0, v, v, 0, 0], [0, 0, i, i, 0], BLUE, opacity=0.45, fill=0.4)
        self._curves.draw([power, _curve(cell, BLUE)])
        self._results.value = _scoreboard(rules.score(site, spend), peak)
        self._remark.value = ""


def _curve(cell: Cell, color: str) -> Curve:
    volts = np.linspace(0, solve(cell).v_oc, 160)
    return Curve(volts, current(cell, volts), color)


def _pair(left: str, right: str) -> str:
    return f'<div class="ffw-pair"><span>{left}</span><span>{right}</span></div>'


def _tokens(count: int) -> str:
    return f'<span class="ffw-tokens" aria-hidden="true">{"●" * count}</span>'


def _what_changed(name: str, tokens: int, change: float) -> str:
    move = f"That token on {name}" if tokens > 0 else f"Taking a token from {name}"
    if abs(change) < 0.0005:
        return f"{move} made no difference to speak of."
    return f"{move} {'raised' if change > 0 else 'lowered'} the power by <b>{abs(change):.1%}</b>."


def _scoreboard(score: int, peak: Solution) -> str:
    results = {
        "Efficiency": f"{peak.efficiency:.2%}",
        "FF": f"{peak.ff:.3f}",
        "V_oc": format_quantity(peak.v_oc, "V", 3),
        "I_sc": format_quantity(peak.i_sc, "A", 3),
    }
    tiles = "".join(f"<div>{typeset(title)}<b>{text}</b></div>" for title, text in results.items())
    heading = _pair(
        f'<span class="ffw-title">Score: {score} of 100</span>',
        '<span class="ffw-soft">your share of the possible gain</span>',
    )
    bar = f'<div class="ffw-score"><div style="width:{score}%"></div></div>'
    return f'{heading}{bar}<div class="ffw-results">{tiles}</div>'
