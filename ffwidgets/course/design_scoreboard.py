"""The design game's scores against par, and what beating it at every site unlocks."""

from dataclasses import replace

import ipywidgets

from ffwidgets.course import design_rules as rules
from ffwidgets.course.completion import completion_of
from ffwidgets.course.progress import progress_here
from ffwidgets.widgets.kit.controls import set_visible
from ffwidgets.widgets.kit.markup import note
from ffwidgets.widgets.kit.static import element, static_html
from ffwidgets.widgets.kit.view import Panel

SCORE_CSS = """
.ffw-pair { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: .6em; }
.ffw-score { position: relative; height: .7em; margin: .2em 0 .6em;
  border-radius: 4px; background: var(--ffw-line); }
.ffw-score > div { height: 100%; border-radius: 4px; background: var(--ffw-accent); }
.ffw-score > div.ffw-beats-par { background: #009e73; }
.ffw-score > i { position: absolute; inset-block: -.25em; border-left: 2px solid var(--ffw-text); }
"""


class DesignScoreboard(Panel):
    """The best score at each site of `DesignChallenge(projects=True)`, against par.

    The widget `unlocks` appears below once par is beaten at every site, or lesson 7 is finished.
    """

    _css = SCORE_CSS + ".ffw-DesignScoreboard { max-width: min(100%, 76em); }"

    def __init__(self, unlocks: ipywidgets.Widget) -> None:
        if not isinstance(unlocks, ipywidgets.Widget):
            raise ValueError(f"unlocks is {unlocks!r}, but must be a widget, such as an ExerciseCard.")
        super().__init__()
        self._progress = progress_here()
        self._scores = ipywidgets.HTML()
        self._unlocked = ipywidgets.VBox([unlocks])
        self._arrange(self._scores, self._unlocked)
        self._subscribe(self._progress.listeners, self._draw)
        self._draw()

    def _static_html(self) -> str:
        """Without Python no game can be played, so what it would unlock is folded under the scores."""
        fold = '<details class="ffw-without-python" style="display:none"><summary>Show it anyway</summary>'
        content = "".join(static_html(part) for part in self.children if part is not self._unlocked)
        content += f"{fold}{static_html(self._unlocked.children[0])}</details>"
        return element(self, "lm-Panel widget-container widget-box widget-vbox", content)

    def _draw(self) -> None:
        html, waiting = "", []
        for name, site in rules.SITES.items():
            best = self._progress[rules.score_code(name)].best_score
            par = rules.par(replace(site, projects=True))
            html += score_html(f"{site.title}: {best} of 100", par_words(best, par), best, par)
            waiting += [f"the {name}"] * (best <= par)
        # Older notebooks ask for no score, and whoever finished in one stays finished.
        locked = bool(waiting) and not completion_of("design", self._progress).finished
        if locked:
            html += note(f"<b>The last step is locked.</b> Par is still to beat for: {', '.join(waiting)}.")
        self._scores.value = html
        set_visible(self._unlocked, not locked)


def score_html(title: str, remark: str, score: int, par: int | None) -> str:
    """A bar from 0 to 100 under its words, with a tick at par if there is one."""
    heading = pair_html(f'<span class="ffw-title">{title}</span>', f'<span class="ffw-soft">{remark}</span>')
    tick = "" if par is None else f'<i style="left:{par}%"></i>'
    style = "ffw-beats-par" if par is not None and score > par else ""
    return f'{heading}<div class="ffw-score"><div class="{style}" style="width:{score}%"></div>{tick}</div>'


def par_words(best: int, par: int) -> str:
    return f"✓ Par {par} beaten" if best > par else f"Par to beat: {par}"


def pair_html(left: str, right: str) -> str:
    return f'<div class="ffw-pair"><span>{left}</span><span>{right}</span></div>'
