"""The design game: tokens to spend, and the curve and score that they buy."""

from dataclasses import replace
from functools import partial

import ipywidgets
import numpy as np

from ffwidgets.core.solver import Solution, solve
from ffwidgets.core.text import format_quantity
from ffwidgets.course import design_rules as rules
from ffwidgets.course.celebration import CELEBRATION_CSS, celebration_html
from ffwidgets.course.design_rules import PROJECTS, SITES, Spend, price, spoken
from ffwidgets.course.design_scoreboard import SCORE_CSS, pair_html, par_words, score_html
from ffwidgets.course.progress import progress_here
from ffwidgets.scenes import Area, Axis, Curve, Scene
from ffwidgets.scenes.axis import nice_ceiling
from ffwidgets.scenes.colors import BLUE, GREY
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import button, row
from ffwidgets.widgets.kit.markup import note, typeset
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import Panel

_CSS = """
.ffw-DesignChallenge { max-width: min(100%, 76em); container: ffw-game / inline-size; }
.ffw .ffw-game { flex-flow: row wrap; gap: 4px 18px; }
.ffw .ffw-game > * { flex: 1 1 23em; min-width: 0; }
.ffw .ffw-upgrade { align-items: center; gap: 4px; padding: .3em 0; border-top: 1px solid var(--ffw-line); }
.ffw .ffw-upgrade > .widget-html { flex: 1 1 0; margin-right: .5em; }
.ffw-projects { padding-top: .4em; border-top: 2px solid var(--ffw-line); font-weight: 600; }
.ffw-tokens { color: var(--ffw-accent); letter-spacing: .12em; }
/* These buttons show a sign, and keep their words for a screen reader. */
.ffw .ffw-upgrade > .jupyter-button { flex: none; font-size: 0; margin: 0; padding: 0;
  width: calc(var(--jp-widgets-font-size) * 2.8); height: calc(var(--jp-widgets-font-size) * 2.6); }
.ffw-upgrade > .jupyter-button::before { content: "−"; font-size: calc(var(--jp-widgets-font-size) * 1.4); }
.ffw-upgrade > .jupyter-button:last-child::before { content: "+"; }
.ffw-results { display: grid; grid-template-columns: repeat(auto-fit, minmax(5.4em, 1fr)); gap: 4px; }
.ffw-results > div { padding: .2em .45em; border-radius: 4px; background: var(--ffw-panel); }
.ffw-results b { display: block; white-space: nowrap; font-variant-numeric: tabular-nums; }
/* In one column, the tokens left, the score and the remark stay in view while the shop scrolls. */
@container ffw-game (width < calc(46em + 18px)) {
  .ffw .ffw-game > .widget-vbox { display: contents; }
  .ffw .ffw-game > * { flex: none; }
  .ffw .ffw-game { flex-flow: column; gap: 0; }
  .ffw .ffw-pinned { position: sticky; z-index: 5; background: var(--ffw-page); }
  .ffw-pinned.ffw-game { top: var(--ffw-sticky-top, 0); }
  .ffw-pinned.widget-html { bottom: 0; }
  .ffw-pinned .ffw-tokens { display: none; }
}
/* Nothing can stick inside a box that scrolls. */
:is(.jp-Cell-outputWrapper, .jp-OutputArea, .jp-OutputArea-child, .jp-OutputArea-output, .widget-box
  ):has(.ffw-pinned) { overflow: visible !important; min-width: 0; }
.ffw-upgrade > .jupyter-button { scroll-margin: 80px 0 120px; }
"""


class DesignChallenge(Pictures, Panel):
    """A game: spend eight tokens on improvements, to make the most efficient cell for a site.

    - `site` is `"room"`, `"roof"` or `"concentrator"`.
    - `projects=True` gives ten tokens, and also offers three projects, each a bad buy until another is made.
      Always taking the best next buy then only makes par, so the player must plan. Progress keeps their
      best score.

    The score is the player's share of the greatest possible gain in efficiency, from 0 to 100.
    What a token buys is made up for the game, and the curves are exact.
    """

    _css = _CSS + SCORE_CSS + CELEBRATION_CSS

    def __init__(self, site: str = "roof", *, projects: bool = False) -> None:
        if not isinstance(site, str) or site not in SITES:
            raise ValueError(f"site is {site!r}, but must be one of {', '.join(SITES)}.")
        super().__init__()
        self._site, self._spend = replace(SITES[site], projects=bool(projects)), Spend()
        self._score_code, self._progress = rules.score_code(site), progress_here()
        designs = solve(rules.build(self._site, Spend(*np.transpose(rules.every_spend(self._site)))))
        self._axes = (  # which hold every design
            Axis.of("Voltage", "V", 0, nice_ceiling(np.max(designs.v_oc))),
            Axis.of("Current", "A", 0, nice_ceiling(1.05 * np.max(designs.i_sc))),
        )
        self._canvas = Canvas()
        self._purse, self._meter, self._tiles = (ipywidgets.HTML() for _ in range(3))
        self._remark = ipywidgets.HTML(_dom_classes=("ffw-pinned",))
        self._labels = {name: ipywidgets.HTML() for name in self._site.on_sale}
        tools = row(
            button("Advice", self._guarded(self._advise), tooltip="Ask what could be better"),
            button(
                "Take all back", self._guarded(lambda: self._show(Spend())), tooltip="Take back every token"
            ),
        )
        rows = [self._upgrade(name) for name in self._site.on_sale]
        if projects:
            heading = f'<div class="ffw-projects">Projects, at {rules.PROJECT_PRICE} tokens each</div>'
            rows.insert(-len(PROJECTS), ipywidgets.HTML(heading))
        shop = ipywidgets.VBox([*rows, tools])
        outcome = ipywidgets.VBox([self._tiles, self._canvas, self._remark])
        self._arrange(
            ipywidgets.Box([self._purse, self._meter], _dom_classes=("ffw-game", "ffw-pinned")),
            ipywidgets.Box([shop, outcome], _dom_classes=("ffw-game",)),
        )
        self._show(Spend())
        if projects:
            self._subscribe(self._progress.listeners, self._catch_up)

    def _upgrade(self, name: str) -> ipywidgets.HBox:
        tokens, on = _count(name), spoken(name)
        less = button(f"Take {tokens} back from {on}", self._guarded(partial(self._trade, name, -1)))
        more = button(f"Spend {tokens} on {on}", self._guarded(partial(self._trade, name, 1)))
        return ipywidgets.HBox([self._labels[name], less, more], _dom_classes=("ffw-upgrade",))

    def _trade(self, name: str, count: int) -> None:
        site, before = self._site, self._spend
        if refusal := rules.refusal(site, before, name, count):
            self._remark.value = note(refusal)
            return
        traded, best_before = before.plus(name, count), self._best_score
        self._show(traded)
        if site.projects:
            self._progress.keep_score(self._score_code, self._score)
        if traded == rules.best_spend(site):
            self._advise()
        elif site.projects and best_before <= rules.par(site) < self._score:
            self._remark.value = celebration_html("Par beaten!", "This customer buys. Can you reach 100?")
        else:
            change = rules.efficiency(site, traded) / rules.efficiency(site, before) - 1
            reason = rules.held_back(traded) if name in PROJECTS else ""
            self._remark.value = note(f"{_what_changed(name, count, change)} {typeset(reason)}")

    def _advise(self) -> None:
        feedback = rules.advice(self._site, self._spend)
        won = celebration_html("The best design!", feedback.text)
        self._remark.value = won if feedback.correct else note(typeset(feedback.text))

    @property
    def _best_score(self) -> int:
        return self._progress[self._score_code].best_score

    def _catch_up(self) -> None:
        """Show the best score that is saved. If this design's is higher, the lesson was started again."""
        if self._best_score < self._score:
            self._show(Spend())
        self._draw_score()

    def _show(self, spend: Spend) -> None:
        site, self._spend, self._score = self._site, spend, rules.score(self._site, spend)
        left = site.budget - sum(spend)
        title = f"{site.title}: {site.suns:g} sun{'s' * (site.suns != 1)}"
        self._purse.value = pair_html(
            f'<span class="ffw-title">{title}</span>', f"{_tokens(left)} <b>{left} left</b>"
        )
        settings = rules.settings(site, spend)
        for name, effect in site.on_sale.items():
            tokens = getattr(spend, name)
            self._labels[name].value = pair_html(
                f"<b>{spoken(name).capitalize()}</b>", f"{_tokens(tokens)} {tokens}"
            ) + pair_html(f'<span class="ffw-soft">{typeset(effect)}</span>', typeset(settings[name]))
        cell = rules.build(site, spend)
        peak = solve(cell)
        marks = [
            Area.rectangle(0, 0, peak.v_mp, peak.i_mp, BLUE, name="Power", keyed=False),
            Curve(*rules.build(site, Spend()).curve(), GREY, dash="dashed", name="Plain cell"),
            Curve(*cell.curve(), BLUE, width="bold", name="Your cell"),
        ]
        self._canvas.draw(Scene(*self._axes, marks, height=21, title=title))
        self._tiles.value, self._remark.value = _tiles(peak), ""
        self._draw_score()

    def _draw_score(self) -> None:
        remark, par = "your share of the possible gain", None
        if self._site.projects:
            par, best = rules.par(self._site), max(self._score, self._best_score)
            remark = f"{par_words(best, par)} · Best: {best}"
        self._meter.value = score_html(f"Score: {self._score} of 100", remark, self._score, par)


def _tokens(count: int) -> str:
    return f'<span class="ffw-tokens" aria-hidden="true">{"●" * count}</span>'


def _count(name: str) -> str:
    return "a token" if price(name) == 1 else f"{price(name)} tokens"


def _what_changed(name: str, count: int, change: float) -> str:
    bought = "That token" if price(name) == 1 else "Those tokens"
    move = f"{bought} on {spoken(name)}" if count > 0 else f"Taking {_count(name)} from {spoken(name)}"
    if abs(change) < 0.0005:
        return f"{move} made no difference to speak of."
    return f"{move} {'raised' if change > 0 else 'lowered'} the power by <b>{abs(change):.1%}</b>."


def _tiles(peak: Solution) -> str:
    results = {
        "Efficiency": f"{peak.efficiency:.2%}",
        "FF": f"{peak.ff:.3f}",
        "V_oc": format_quantity(peak.v_oc, "V", 3),
        "I_sc": format_quantity(peak.i_sc, "A", 3),
    }
    tiles = "".join(f"<div>{typeset(title)}<b>{text}</b></div>" for title, text in results.items())
    return f'<div class="ffw-results">{tiles}</div>'
