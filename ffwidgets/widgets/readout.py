"""A cell's results as text."""

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.normalized import normalize_solved
from ffwidgets.core.parameters import NORMALIZED, RESULTS
from ffwidgets.core.text import format_number
from ffwidgets.widgets.kit.markup import guess_footnote, shown, typeset
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState


class Readout(View):
    """FF, V_oc, I_sc, the maximum power and the efficiency, then Green's values if `normalized`."""

    _watches = ("cell", "sweep", "assumed")
    _css = """
    .ffw-tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(7.7em, 1fr)); gap: 4px; }
    .ffw-tiles > div { padding: .2em .45em; border-radius: 4px; background: var(--ffw-panel);
      white-space: nowrap; }
    .ffw-tiles b { display: block; font-size: 1.2em; line-height: 1.25; font-variant-numeric: tabular-nums; }
    .ffw-tiles > :first-child { background: color-mix(in srgb, var(--ffw-accent) 22%, var(--ffw-page)); }
    .ffw-normalized { margin: .2em .55em; font-variant-numeric: tabular-nums; }
    """

    def __init__(self, state: CellState | Cell | None = None, *, normalized: bool = True) -> None:
        super().__init__(state)
        self._normalized = normalized
        self._text = ipywidgets.HTML()
        self._start(self._text)

    def _draw(self, changed: set[str]) -> None:
        solution, assumed = self.state.solution, self.state.assumed
        titles = {
            "ff": "Model FF" if self.state.sweep else "Fill factor",
            "v_oc": "V_oc",
            "i_sc": "I_sc",
            "p_mp": "P_mp",
            "efficiency": "Efficiency",
        }
        tiles = "".join(
            f'<div title="{RESULTS[name].label}">{typeset(title)}'
            f'<b data-result="{name}">{shown(name, getattr(solution, name), assumed)}</b></div>'
            for name, title in titles.items()
        )
        normalized = self._normalized_line() if self._normalized else ""
        self._text.value = f'<div class="ffw-tiles">{tiles}</div>{normalized}{guess_footnote(assumed)}'

    def _normalized_line(self) -> str:
        # n·N·T is what a fit finds, so these three hold whatever was guessed about each factor.
        values = normalize_solved(self.state.cell, self.state.solution)
        parts = [
            f'<span title="{quantity.help}">{typeset(quantity.symbol)}&nbsp;=&nbsp;'
            f"{format_number(getattr(values, name), 3)}</span>"
            for name, quantity in NORMALIZED.items()
        ]
        return (
            f'<div class="ffw-normalized"><span class="ffw-soft">Normalised:</span> {", ".join(parts)}</div>'
        )
