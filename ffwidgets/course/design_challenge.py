"""The design game: tokens to spend, and the curve and score that they buy."""

from dataclasses import replace
from functools import partial

import ipywidgets
import numpy as np

from ffwidgets.core.solver import Solution, solve
from ffwidgets.core.text import format_quantity
from ffwidgets.course import design_rules as rules
from ffwidgets.course.celebration import CELEBRATION_CSS, celebration_html
from ffwidgets.course.design_rules import BUDGET, EFFECTS, PROJECT_PRICE, PROJECTS, SITES, Spend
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
.ffw-score > i { position: absolute; inset-block: -.25em; border-left: 2px solid var(--ffw-text); }
.ffw-score { position: relative; height: .7em; margin: .2em 0 .6em;
  border-radius: 4px; background: var(--ffw-line); }
.ffw-score > div { height: 100%; border-radius: 4px; background: var(--ffw-accent); }
"""


class DesignChallenge(Pictures, Panel):
    """A game: spend eight tokens on improvements, to make the most efficient cell for a site.

    - `site` is `"room"`, `"roof"` or `"concentrator"`.
    - `projects=True` also offers two projects, which do nothing until they have three tokens, and have a
      catch. Taking the best next token then loses, so the player must plan. Progress keeps their best score.

    The score is the player's share of the greatest possible gain in efficiency, from 0 to 100.
    What a token buys is made up for the game, and the curves are exact.
    """

    _css = _CSS + CELEBRATION_CSS

    def __init__(self, site: str = "roof", *, projects: bool = False) -> None:
        if not isinstance(site, str) or site not in SITES:
            raise ValueError(f"site is {site!r}, but must be one of {', '.join(SITES)}.")
        super().__init__()
        self._site, self._spend = replace(SITES[site], projects=bool(projects)), Spend()
        self._score_code, self._progress = rules.score_code(site), progress_here()
        self._on_sale = {**EFFECTS, **(PROJECTS if projects else {})}
        designs = solve(rules.build(self._site, Spend(*np.transpose(rules.every_spend(self._site)))))
        self._axes = (  # which hold every design
            Axis.of("Voltage", "V", 0, nice_ceiling(np.max(designs.v_oc))),
            Axis.of("Current", "A", 0, nice_ceiling(1.05 * np.max(designs.i_sc))),
        )
        self._canvas = Canvas()
        self._purse, self._results, self._remark = (ipywidgets.HTML() for _ in range(3))
        self._labels = {name: ipywidgets.HTML() for name in self._on_sale}
        tools = row(
            button("Advice", self._guarded(self._advise), tooltip="Ask what could be better"),
            button(
                "Take all back", self._guarded(lambda: self._show(Spend())), tooltip="Take back every token"
            ),
        )
        shop = ipywidgets.VBox([self._purse, *map(self._upgrade, self._on_sale), tools])
        outcome = ipywidgets.VBox([self._results, self._canvas, self._remark])
        self._arrange(ipywidgets.Box([shop, outcome], _dom_classes=("ffw-game",)))
        self._show(Spend())

    def _upgrade(self, name: str) -> ipywidgets.HBox:
        less = button(f"Take a token back from {name}", self._guarded(partial(self._trade, name, -1)))
        more = button(f"Spend a token on {name}", self._guarded(partial(self._trade, name, 1)))
        return ipywidgets.HBox([self._labels[name], less, more], _dom_classes=("ffw-upgrade",))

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
        elif name in PROJECTS and PROJECT_PRICE not in (
            getattr(traded, name),
            getattr(traded, name) - tokens,
        ):
            self._remark.value = note(f"A project does nothing until it has {PROJECT_PRICE} tokens.")
        else:
            self._remark.value = note(_what_changed(name, tokens, change))

    def _advise(self) -> None:
        feedback = rules.advice(self._site, self._spend)
        won = celebration_html("The best design!", feedback.text)
        self._remark.value = won if feedback.correct else note(typeset(feedback.text))

    def _show(self, spend: Spend) -> None:
        site, self._spend = self._site, spend
        left = BUDGET - sum(spend)
        light = f"{site.suns:g} sun{'s' * (site.suns != 1)}"
        self._purse.value = _pair(
            f'<span class="ffw-title">{site.title}: {light}</span>', f"{_tokens(left)} <b>{left} left</b>"
        )
        settings = rules.settings(site, spend)
        for name, effect in self._on_sale.items():
            tokens = getattr(spend, name)
            self._labels[name].value = _pair(
                f"<b>{name.capitalize()}</b>", f"{_tokens(tokens)} {tokens}"
            ) + _pair(f'<span class="ffw-soft">{typeset(effect)}</span>', typeset(settings[name]))
        cell = rules.build(site, spend)
        peak = solve(cell)
        marks = [
            Area.rectangle(0, 0, peak.v_mp, peak.i_mp, BLUE, name="Power", keyed=False),
            Curve(*rules.build(site, Spend()).curve(), GREY, dash="dashed", name="Plain cell"),
            Curve(*cell.curve(), BLUE, width="bold", name="Your cell"),
        ]
        self._canvas.draw(Scene(*self._axes, marks, height=21, title=f"{site.title}: {light}"))
        self._results.value = self._score_html(rules.score(site, spend)) + _tiles(peak)
        self._remark.value = ""

    def _score_html(self, score: int) -> str:
        remark, rival = "your share of the possible gain", ""
        if self._site.projects:
            self._progress.keep_score(self._score_code, score)
            par = rules.score(self._site, rules.greedy_spend(self._site))
            remark = f"✓ Par of {par} beaten" if score > par else f"Par: {par}"
            remark += f" · Your best: {self._progress[self._score_code].best_score}"
            rival = f'<i style="left:{par}%"></i>'
        heading = _pair(
            f'<span class="ffw-title">Score: {score} of 100</span>', f'<span class="ffw-soft">{remark}</span>'
        )
        return f'{heading}<div class="ffw-score"><div style="width:{score}%"></div>{rival}</div>'


def _pair(left: str, right: str) -> str:
    return f'<div class="ffw-pair"><span>{left}</span><span>{right}</span></div>'


def _tokens(count: int) -> str:
    return f'<span class="ffw-tokens" aria-hidden="true">{"●" * count}</span>'


def _what_changed(name: str, tokens: int, change: float) -> str:
    move = f"That token on {name}" if tokens > 0 else f"Taking a token from {name}"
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
