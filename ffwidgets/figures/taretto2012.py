"""Taretto, Soldera and Troviano (2012), Section 2: where their explicit FF holds."""

from functools import partial

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.parameters import RESISTANCES
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_quantity
from ffwidgets.figures.cell_table import CellTable, Entry
from ffwidgets.figures.figure import Figure, beside, controls
from ffwidgets.figures.overlay import Overlay
from ffwidgets.methods.claims.sampling import percent
from ffwidgets.methods.comparison import compare
from ffwidgets.methods.registry import METHODS
from ffwidgets.methods.taretto2012 import a3_max_series, a3_min_shunt
from ffwidgets.scenes import Axis
from ffwidgets.widgets.error_map import ErrorMap
from ffwidgets.widgets.state import CellState

EQ18 = "taretto2012_eq18"
_figure = partial(Figure, "taretto2012", method=EQ18)
_LIMITS = {"ideal": "(1) ideal", "series": "(2) series", "shunt": "(3) shunt", "both": "(4) both"}


def _limit(name: str, cell: Cell) -> Entry:
    (estimate,) = compare(cell, [METHODS[EQ18]])
    values = {
        "R_s": format_quantity(cell.resistance_series, "Ω", 3),
        "R_sh": format_quantity(cell.resistance_shunt, "Ω", 3),
        "Exact FF": f"{solve(cell).ff:.4f}",
        "Eqs. 18–19": f"{estimate.ff:.4f}",
        "Error": percent(estimate.error, 2),
    }
    return Entry(name, cell, values, EQ18)


def _fig1(state: CellState) -> list[ipywidgets.Widget]:
    cells = {name: PRESETS[f"taretto2012_fig1_{key}"] for key, name in _LIMITS.items()}
    ideal = solve(PRESETS["taretto2012_fig1_ideal"])
    x = Axis("Voltage, over that of curve 1 at open circuit", 0, 1.1 * ideal.v_oc, size=ideal.v_oc)
    y = Axis("Current, over the photocurrent", 0, 1.1 * ideal.i_sc, size=ideal.i_sc)
    return [
        beside(Overlay(state, cells, x, y), controls(state, *RESISTANCES)),
        CellTable(state, "Curve", [_limit(name, cell) for name, cell in cells.items()]),
    ]


def _panel(letter: str, cell: Cell) -> Entry:
    """One panel of Fig. 2 or 3. The bounds are those of a cell whose I_L is its I_sc."""
    ends = solve(cell)
    series, shunt = a3_max_series(ends.v_oc, ends.i_sc), a3_min_shunt(ends.v_oc, ends.i_sc)
    fields = {"ideality": cell.ideality, "temperature_k": cell.temperature_k, "resistance_series": series}
    (at_edge,) = compare(Cell.from_endpoints(v_oc=ends.v_oc, i_sc=ends.i_sc, **fields), [METHODS[EQ18]])
    values = {
        "A3 needs R_sh above": format_quantity(shunt, "Ω", 3),
        "A3 needs R_s below": format_quantity(series, "Ω", 3),
        "Error at that R_s, with no shunt": f"{abs(at_edge.error):.1%}",
    }
    return Entry(f"({letter}) I_sc = {format_quantity(ends.i_sc, 'A')}", cell, values, EQ18)


def _error_map(figure: int, state: CellState) -> list[ipywidgets.Widget]:
    panels = [_panel(letter, PRESETS[f"taretto2012_fig{figure}{letter}"]) for letter in "abc"]
    plane = ErrorMap(
        state, method=EQ18, x_range=(0.01, 100), y_range=(10, 1e5), fixed_endpoints=True, toolbar=False
    )
    return [CellTable(state, "Panel", panels), plane]


_MAP_ASSUMED = (
    "As in the paper, n = 1.5, kT/q = 25 mV, and V_oc and I_sc stay fixed across the map. The cell is 1 cm². "
    "We chose the axis ranges and the cell to start from, and show the three panels one at a time."
)

FIGURES = {
    "taretto2012_fig1": _figure(
        "Fig. 1: the limits of assumption A3",
        notice="Their explicit FF (Eqs. 18–19) assumes 3·I_L·R_s < V_oc < ⅔·I_L·R_sh, which they call A3. "
        "Curve 2 is at the series limit, curve 3 at the shunt limit, and curve 4 at both: A3 admits very "
        "poor cells. The paper puts the error on these curves at 1 to 5%, and the table recomputes it.",
        to_try="Choose curve 1, then raise R_s until the broad band lies on curve 2. Which end of the curve "
        "does each resistance tilt?",
        assumed="As in the paper, n = 1.5, but delivered current is drawn upwards. For curve 1 we assume "
        "0.6 V, 35 mA, 1 cm² and kT/q = 25 mV, and we take both limits at its V_oc. "
        "The errors depend on that voltage.",
        cell=PRESETS["taretto2012_fig1_both"],
        views=_fig1,
    ),
    "taretto2012_fig2": _figure(
        "Fig. 2: the error of Eqs. 18–19 at 0.5 V",
        notice="Over most of the plane their explicit FF is within 1%. The purple stripes are where it makes "
        "no promise, as assumption A3 fails. But the 5% contour lies inside A3's series edge, so in a narrow "
        "band the error is above the 5% that the paper gives as its most.",
        to_try="Drag the ring between the 5% contour and the purple edge on the right. Then choose another "
        "panel: more current only slides the same picture towards lower resistances.",
        assumed=_MAP_ASSUMED,
        cell=PRESETS["taretto2012_fig2a"],
        views=partial(_error_map, 2),
    ),
    "taretto2012_fig3": _figure(
        "Fig. 3: the error of Eqs. 18–19 at 0.75 V",
        notice="A higher voltage than in Fig. 2 lets assumption A3 admit more series resistance, and asks "
        "for a higher shunt resistance. The error at the series edge is smaller, but still above 5%.",
        to_try="Drag the ring to the right along the top of the map, and read the error as you near the "
        "purple edge. Beyond it, the formula soon has no value at all.",
        assumed=_MAP_ASSUMED,
        cell=PRESETS["taretto2012_fig3a"],
        views=partial(_error_map, 3),
    ),
}
