"""A device's results as text."""

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Device, Solution
from ffwidgets.core.doubts import text_in_views
from ffwidgets.core.limit_shares import LimitShares, limit_shares
from ffwidgets.core.normalized import normalize_solved
from ffwidgets.core.parameters import NORMALIZED, RESULTS
from ffwidgets.core.text import format_number
from ffwidgets.widgets.kit.markup import EFFICIENCY_NEEDS, guess_footnote, note, shown, typeset
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_TITLES = {"ff": "Fill factor", "v_oc": "V_oc", "i_sc": "I_sc", "p_mp": "P_mp", "efficiency": "Efficiency"}
_NO_EFFICIENCY = (
    "More power comes out than the light brings in, so no efficiency is shown. Give the area of one cell "
    "(area_cm2), the number of cells (cells_in_series) and the light (irradiance_w_m2)."
)


class Readout(View):
    """The fill factor, V_oc, I_sc, the maximum power and the efficiency of any device.

    state: a `CellState`, a device, or None for the silicon preset.
    normalized: also show Green's v_oc, r_s and r_sh, which only a cell with one diode has.
    radiative_limit: also show each result as a share of that of an ideal cell with the same band gap
        (Shockley and Queisser, 1961). It can be changed later, as an attribute.

    An efficiency that rests on a guess, or that no light could give, is not shown: it says what to give.
    """

    _watches = ("cell", "sweep", "assumed")
    _css = """
    .ffw-Readout { container-type: inline-size; }
    .ffw-tiles { position: relative; display: grid; grid-template-columns: auto repeat(4, 1fr); gap: .1em 1em;
      align-items: center; padding: .45em 1em; border-radius: .7em; background: var(--ffw-panel); }
    .ffw-tiles > div { white-space: nowrap; color: var(--ffw-soft); }
    .ffw-tiles b { display: block; font-size: 1.2em; font-weight: 600; line-height: 1.25;
      color: var(--ffw-text);
      font-variant-numeric: tabular-nums; }
    .ffw-tiles small { display: block; font-size: .92em; }
    .ffw-tiles > :first-child { margin-right: .4em; padding-right: 1.3em;
      border-right: 1px solid var(--ffw-line); }
    .ffw-tiles [data-result=ff] { min-width: 5.6ch; font-size: 2.7em; font-weight: 700; line-height: 1.02;
      letter-spacing: -.02em; color: var(--ffw-accent-text); }
    .ffw-flag { position: absolute; top: 0; right: 0; padding: 0 .6em; border-radius: 0 .7em;
      font-size: .85em;
      font-weight: 600; line-height: 1.3; background: #f2b134; color: #212121; }
    .ffw-normalized { margin: .3em 1em; font-variant-numeric: tabular-nums; }
    /* A panel close by gives the same warnings in full. */
    :is(:has(> .ffw-ParameterPanel), .ffw-explorer-grid) > .ffw-Readout .ffw-doubts { display: none; }
    @container (max-width: 42em) {
      .ffw-tiles { grid-template-columns: auto 1fr 1fr; gap: .1em .6em; padding: .35em .7em; }
      .ffw-tiles > :first-child { grid-row: span 2; margin: 0; padding-right: .7em; }
      .ffw-tiles > div + div { font-size: .92em; line-height: 1.2; }
      .ffw-tiles b { font-size: 1.08em; }
      .ffw-flag { inset: auto auto 0 0; }
      .ffw-tiles > :first-child:has(~ .ffw-flag) { align-self: start; padding-bottom: .8em; }
      .ffw-tiles [data-result=ff] { font-size: 2.15em; }
    }
    @container (max-width: 23em) {
      .ffw-tiles { gap: .1em .4em; padding: .35em .5em; font-size: .9em; }
      .ffw-tiles > :first-child { padding-right: .4em; }
      .ffw-flag { padding: 0 .3em; font-size: .72em; }
      .ffw-tiles [data-result=ff] { font-size: 1.7em; }
    }
    """

    def __init__(
        self,
        state: CellState | Device | None = None,
        *,
        normalized: bool = True,
        radiative_limit: bool = False,
    ) -> None:
        super().__init__(state)
        self._normalized, self._radiative_limit = normalized, radiative_limit
        self._text = ipywidgets.HTML()
        self._start(self._text)

    @property
    def radiative_limit(self) -> bool:
        """Whether the results are also shown as shares of the radiative limit."""
        return self._radiative_limit

    @radiative_limit.setter
    def radiative_limit(self, wanted: bool) -> None:
        self._radiative_limit = wanted
        self._draw(set())

    def _draw(self, changed: set[str]) -> None:
        state, assumed = self.state, self.state.assumed
        values = {name: shown(name, getattr(state.solution, name), assumed) for name in _TITLES}
        doubts = (
            {}
            if assumed & EFFICIENCY_NEEDS
            else {doubt.code: text_in_views(doubt) for doubt in state.cell.doubts()}
        )
        no_efficiency = doubts.get("too_few_photons", "")
        if not no_efficiency and state.solution.efficiency > 1 and not assumed & EFFICIENCY_NEEDS:
            no_efficiency = _NO_EFFICIENCY
        if no_efficiency:
            values["efficiency"] = "unknown"
        if assumed:  # a guessed temperature or count of cells proves nothing about the voltage
            doubts = {code: text for code, text in doubts.items() if code == "above_efficiency_limit"}
        others = [text for text in doubts.values() if text != no_efficiency]

        shares = (
            limit_shares(state.cell) if self._radiative_limit and not (assumed or no_efficiency) else None
        )
        titles = _TITLES | ({"ff": "Model FF"} if state.sweep else {})
        tiles = "".join(
            f'<div title="{RESULTS[name].label}">{typeset(title)}<b data-result="{name}">{values[name]}</b>'
            f"{_share(name, shares)}</div>"
            for name, title in titles.items()
        )
        # The flag takes no room, so that nothing shifts under the hand when it appears.
        flag = '<span class="ffw-flag">⚠ Not a real cell</span>' if others else ""
        self._text.value = (
            f'<div class="ffw-tiles">{tiles}{flag}</div>{self._about_limit(shares)}{self._normalized_line()}'
            f'<div class="ffw-doubts">{note(typeset(" ".join(others)), "warning")}</div>'
            f"{note(typeset(no_efficiency), 'warning')}{guess_footnote(assumed)}"
        )

    def _about_limit(self, shares: LimitShares | None) -> str:
        if not self._radiative_limit:
            return ""
        if shares is None:
            text = "The radiative limit needs light, one known band gap, and a known area and temperature."
        else:
            ends = ", ".join(
                f"{RESULTS[name].symbol}\u00a0=\u00a0{shown(name, getattr(shares.limit, name), frozenset())}"
                for name in ("ff", "v_oc", "i_sc")
            )
            text = f"The radiative limit for {format_number(shares.band_gap_ev)} eV: {ends}."
        return f'<div class="ffw-normalized ffw-soft">{typeset(text)}</div>'

    def _normalized_line(self) -> str:
        cell = self.state.cell
        if not self._normalized or not isinstance(cell, Cell):
            return ""
        text = normalized_values(cell, self.state.solution)
        return f'<div class="ffw-normalized"><span class="ffw-soft">Normalised:</span> {text}</div>'


def normalized_values(cell: Cell, solution: Solution) -> str:
    """HTML for Green's three values. n·N·T is what a fit finds, so they hold whatever was guessed."""
    values = normalize_solved(cell, solution)
    return ", ".join(
        f'<span title="{quantity.help}">{typeset(quantity.symbol)}&nbsp;=&nbsp;'
        f"{format_number(getattr(values, name), 3)}</span>"
        for name, quantity in NORMALIZED.items()
    )


def _share(name: str, shares: LimitShares | None) -> str:
    share = shares and getattr(shares, "efficiency" if name == "p_mp" else name)
    return f"<small>{share:.0%} of limit</small>" if shares else ""
