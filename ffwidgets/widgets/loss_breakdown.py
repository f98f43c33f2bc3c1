"""Where the fill factor goes, as a waterfall, and which change would gain the most power."""

import math
from html import escape
from itertools import accumulate

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.losses import Losses, gains, losses
from ffwidgets.core.text import format_number
from ffwidgets.measured.residuals import residuals
from ffwidgets.widgets.kit.axis import Axis
from ffwidgets.widgets.kit.markup import guess_footnote, guess_mark, note, shown, typeset
from ffwidgets.widgets.kit.rounding import whole_steps
from ffwidgets.widgets.kit.theme import GREY, PARTS
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_LAST_DIGIT = 1e-4
#: A gain in power below this is the solver's rounding.
_LEAST_GAIN = 1e-10
#: The RMSE over I_sc beyond which a cell no longer stands for a measurement.
_WORST_FIT = 0.02
_CUT = '<svg y="50%" overflow="visible"><path class="ffw-cut" d="M11-24l-4 8 4 8-4 8 4 8-4 8 4 8"/></svg>'
_CHANGES = {
    "series": "removing the series resistance",
    "shunt": "removing the shunt",
    "ideality": "bringing n down to 1 with V_oc held",
}


class LossBreakdown(View):
    """From the FF of a cell with n = 1 and no resistances down to the real one, at the same V_oc and I_sc.

    The numbers add up as they are shown. `advice=False` leaves out which change would gain the most power.
    """

    _watches = ("cell", "sweep", "assumed", "generation")
    _css = """
    .ffw-LossBreakdown { max-width: min(100%, 56em); }
    .ffw-waterfall { container-type: inline-size; font-variant-numeric: tabular-nums; margin: .3em 0; }
    .ffw-fall { display: grid; grid-template-columns: 10.5em minmax(0, 1fr) 4.6em; column-gap: .7em; }
    .ffw-fall > span { align-self: center; line-height: 1.2; padding: .2em 0; }
    .ffw-fall > span:last-child { text-align: right; }
    .ffw-fall small { display: block; font-size: .9em; font-weight: 400; color: var(--ffw-soft); }
    .ffw-fall.ffw-total { font-weight: 600; }
    .ffw-fall > svg { width: 100%; height: 100%; min-height: 2.7em; contain: size; overflow: visible; }
    .ffw-fall.ffw-ticks > svg { min-height: 1.5em; }
    .ffw-fall text { fill: var(--ffw-soft); font-size: .92em; text-anchor: middle; }
    .ffw-fall line { stroke: var(--ffw-line); }
    .ffw-fall line.ffw-level { stroke: var(--ffw-text); }
    .ffw-fall .ffw-cut { fill: none; stroke: var(--ffw-page); stroke-width: 3.5; }
    @container (max-width: 28em) {
      .ffw-fall { grid-template-columns: 6.6em minmax(0, 1fr) 4.4em; column-gap: .4em; }
    }
    """

    def __init__(self, state: CellState | Cell | None = None, *, advice: bool = True) -> None:
        super().__init__(state)
        self._advice = advice
        self._picture = ipywidgets.HTML()
        self._start(self._picture)

    def _draw(self, changed: set[str]) -> None:
        cell, assumed = self.state.cell, self.state.assumed
        if "generation" in changed:
            self._ends = (math.inf, -math.inf)
        found = losses(cell)
        if math.isnan(found.ff_ideal + found.interaction):
            self._picture.value = note("With no light the cell has no fill factor, so no losses to show.")
            return
        guess = guess_mark("ideality", assumed)
        counts = _counts(found)
        axis = self._axis([total * _LAST_DIGIT for total in accumulate(counts)])
        self._picture.value = (
            self._misfit()
            + _waterfall(_labels(cell, assumed), counts, axis)
            + f'<p class="ffw-soft">{typeset(_caption(counts, axis))}</p>'
            + (note(_advice(cell, found, guess)) if self._advice else "")
            + guess_footnote(assumed)
        )

    def _misfit(self) -> str:
        """A warning if there are measured points, and the cell does not describe them."""
        sweep = self.state.sweep
        if sweep is None or residuals(self.state.cell, sweep).rmse_over_i_sc < _WORST_FIT:
            return ""
        text = "<b>These are the model's losses, not your data's:</b> its curve does not fit the points."
        return note(text, "warning")

    def _axis(self, levels: list[float]) -> Axis:
        """An axis that holds every level. It widens as it must, and narrows only for a new cell."""
        least = min(levels)
        low = math.floor(10 * (max(least - 0.03, 0) if least >= 0 else least)) / 10
        self._ends = (min(self._ends[0], low), max(self._ends[1], math.ceil(10 * max(levels)) / 10))
        return Axis("", *self._ends, most_ticks=6)


def _counts(found: Losses) -> list[int]:
    """The ideal FF and the four steps from it, in units of the last digit shown."""
    steps = [-found.ideality, -found.series, -found.shunt, -found.interaction]
    return whole_steps([found.ff_ideal, *steps], _LAST_DIGIT)


def _labels(cell: Cell, assumed: frozenset[str]) -> list[tuple[str, str, str]]:
    """The name, detail and colour of each bar."""
    n, r_s, r_sh = (
        shown(name, getattr(cell, name), assumed, 3)
        for name in ("ideality", "resistance_series", "resistance_shunt")
    )
    return [
        (f"Ideal cell{guess_mark('ideality', assumed)}", "n = 1, no resistances", GREY),
        ("Ideality", f"n = {n}", PARTS["diode"]),
        ("Series", f"R_s = {r_s}", PARTS["series"]),
        ("Shunt", "none" if cell.resistance_shunt == math.inf else f"R_sh = {r_sh}", PARTS["shunt"]),
        ("Interaction", "of R_s and R_sh", PARTS["light"]),
        ("This cell", "fill factor", PARTS["load"]),
    ]


def _waterfall(labels: list[tuple[str, str, str]], counts: list[int], axis: Axis) -> str:
    levels = [total * _LAST_DIGIT for total in accumulate(counts)]
    numbers = [f"{levels[0]:.4f}", *map(_signed, counts[1:]), f"{levels[-1]:.4f}"]
    spans = zip([None, *levels[:-1], None], [*levels, levels[-1]], strict=True)
    rows = [
        f'<div class="ffw-fall{" ffw-total" if start is None else ""}">'
        f"<span>{name}<small>{typeset(detail)}</small></span>"
        f"{_bar(start, end, color, axis)}<span>{number}</span></div>"
        for (name, detail, color), (start, end), number in zip(labels, spans, numbers, strict=True)
    ]
    ticks = "".join(
        f'<text x="{_share(x, axis):.2%}" y="75%">{text}</text>' for x, text in axis.ticks().items()
    )
    spoken = ", ".join(f"{name} {number}" for (name, _, _), number in zip(labels, numbers, strict=True))
    return (
        f'<div class="ffw-waterfall" role="img" aria-label="Fill factor, step by step: {escape(spoken)}">'
        f'{"".join(rows)}<div class="ffw-fall ffw-ticks"><span></span><svg>{ticks}</svg></div></div>'
    )


def _bar(start: float | None, end: float, color: str, axis: Axis) -> str:
    """A step from one level to the next, hollow if it is a gain. With no `start`, a whole fill factor."""
    grid = "".join(
        f'<line x1="{(x := _share(tick, axis)):.2%}" x2="{x:.2%}" y2="100%"/>' for tick in axis.ticks()
    )
    before, after = _share(max(axis.low, 0) if start is None else start, axis), _share(end, axis)
    paint = f'fill="{color}"'
    if start is not None and end > start:
        paint += f' fill-opacity=".2" stroke="{color}" stroke-width="1.5"'
    marks = (
        f'<rect x="{min(before, after):.2%}" width="{abs(after - before):.2%}" y="18%" height="64%" {paint}/>'
    )
    if start is None and axis.low > 0:
        marks += _CUT
    if color != PARTS["load"]:  # every bar but the last is tied to the next
        marks += f'<line class="ffw-level" x1="{after:.2%}" x2="{after:.2%}" y1="18%" y2="118%"/>'
    return f"<svg>{grid}{marks}</svg>"


def _share(level: float, axis: Axis) -> float:
    return (level - axis.low) / (axis.high - axis.low)


def _signed(count: int) -> str:
    return f"{count * _LAST_DIGIT:+.4f}".replace("-", "−") if count else "0.0000"


def _caption(counts: list[int], axis: Axis) -> str:
    sentences = ["Every step keeps this cell's V_oc and I_sc."]
    if axis.low > 0:
        sentences.append(f"The axis starts at {axis.low:g}, not 0, so the first and last bars are cut short.")
    if counts[4] > 0:
        sentences.append("The interaction is a gain: together the resistances cost less than their sum.")
    if counts[1] > 0:
        sentences.append(
            "An n below 1 counts as a gain. It is rare in real cells: "
            "check the temperature and the number of cells."
        )
    return " ".join(sentences)


def _advice(cell: Cell, bars: Losses, guess: str) -> str:
    """HTML that ranks the three changes by the power they would gain. n is only ever brought down."""
    found = {cause: gain for cause, gain in vars(gains(cell)).items() if gain > _LEAST_GAIN}
    if cell.ideality <= 1:
        found.pop("ideality", None)
    if not found:
        return typeset("None of these costs this cell any power. To gain more, lower I_0, which raises V_oc.")
    best, *rest = sorted(found, key=found.__getitem__, reverse=True)

    def percent(cause: str) -> str:
        return f"{format_number(100 * found[cause], 3)}%{guess if cause == 'ideality' else ''}"

    text = f"<b>Of these losses, {typeset(_CHANGES[best])} would gain the most power: {percent(best)}.</b>"
    if rest:
        text += typeset(f" Next comes {', then '.join(f'{_CHANGES[c]} ({percent(c)})' for c in rest)}.")
    if any(getattr(bars, cause) > getattr(bars, best) + _LAST_DIGIT for cause in rest):
        text += typeset(" The bars rank otherwise, as they keep V_oc and I_sc, and take each cause alone.")
    if "ideality" in found:
        text += typeset(" Holding V_oc at a lower n takes a lower I_0, which means less recombination.")
    return text
