"""Taretto, Soldera and Troviano (2012), Section 3: organic cells, and CIGS cells in dim light."""

import math
from functools import partial

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.curve import current
from ffwidgets.core.parameters import RESISTANCES
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.figures.cell_table import CellTable, Entry
from ffwidgets.figures.figure import Figure, beside, controls
from ffwidgets.figures.overlay import Overlay
from ffwidgets.figures.taretto2012 import EQ18
from ffwidgets.methods.claims.taretto2012 import average_organic
from ffwidgets.methods.papers import TARETTO_TABLE_I
from ffwidgets.methods.registry import METHODS
from ffwidgets.scenes import Axis
from ffwidgets.scenes.colors import GREEN, PURPLE
from ffwidgets.widgets.iv_plot import IVPlot
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep_plot import SweepPlot

_figure = partial(Figure, "taretto2012")

# Table I. The printed values that a preset does not hold are FF, I_0 in A, and the fit's largest error.
_ORGANIC = {f"{nm} nm": PRESETS[f"taretto2012_organic_{nm}nm"] for nm in TARETTO_TABLE_I}
_PRINTED_FF = dict(zip(_ORGANIC, TARETTO_TABLE_I.values(), strict=True))
_PRINTED_I_0 = dict(zip(_ORGANIC, (3.9e-6, 3.6e-6, 3.0e-6, 3.0e-6), strict=True))
_PRINTED_FIT_ERROR = dict(zip(_ORGANIC, (0.008, 0.006, 0.003, 0.007), strict=True))

# Table II: each cell as found under light, as fitted in the dark, and its printed efficiency.
_KEYS = {"Si": "taretto2012_silicon", "CIGS a": "taretto2012_cigs_a", "CIGS b": "taretto2012_cigs_b"}
_LIT = {name: PRESETS[key] for name, key in _KEYS.items()}
_DARK = {name: PRESETS[f"{key}_dark"] for name, key in _KEYS.items()}
_PRINTED_EFFICIENCY = dict(zip(_KEYS, (0.187, 0.175, 0.185), strict=True))

_INDOORS = 0.01  # suns
_against_light = partial(SweepPlot, x="suns", x_range=(0.003, 3), cells=_LIT, toolbar=False)


def _parameters(cell: Cell) -> dict[str, str]:
    return {
        "R_s": f"{format_number(cell.resistance_series)} Ω",
        "R_sh": f"{format_number(cell.resistance_shunt)} Ω",
        "n": f"{cell.ideality:.2f}",
    }


def _fill_factors(name: str, cell: Cell) -> dict[str, str]:
    return {"FF\nprinted": f"{_PRINTED_FF[name]:.1%}", "FF\nrecomputed": f"{solve(cell).ff:.1%}"}


def _organic_cells(state: CellState) -> CellTable:
    entries = [
        Entry(name, cell, _parameters(cell) | _fill_factors(name, cell)) for name, cell in _ORGANIC.items()
    ]
    return CellTable(state, "Contact layer", entries)


def _fig4(state: CellState) -> list[ipywidgets.Widget]:
    ends = [point for s in map(solve, _ORGANIC.values()) for point in ((0, s.i_sc), (s.v_oc, 0))]
    x, y = Axis.of("Voltage", "V", -0.05, 0.7), Axis.of("Current", "A", -0.001, 0.01)
    curves = Overlay(state, _ORGANIC, x, y, points={"I_sc and V_oc of Table I": ends})
    return [beside(curves, controls(state, *RESISTANCES)), _organic_cells(state)]


def _table1_row(name: str, cell: Cell) -> Entry:
    solution, method = solve(cell), METHODS[EQ18]
    values = {
        "I_sc": format_quantity(solution.i_sc, "A"),
        "V_oc": format_quantity(solution.v_oc, "V"),
        **_parameters(cell),
        "Fit error\nprinted": f"{_PRINTED_FIT_ERROR[name]:.1%}",
        "I_0\nprinted": f"{_PRINTED_I_0[name] * 1e6:.1f} µA",
        "I_0\nrecomputed": f"{cell.saturation_current * 1e6:.1f} µA",
        **_fill_factors(name, cell),
        "FF by\nEqs. 18–19": f"{method(cell):.1%}",
    }
    failed = "; ".join(method.failed_conditions(cell))
    return Entry(name, cell, values, EQ18, failed and f"⚠ Out of range for Eqs. 18–19: {failed}")


def _table1(state: CellState) -> list[ipywidgets.Widget]:
    plot = IVPlot(state, layers=["rectangles"], v_max=0.7, i_max=0.01, toolbar=False)
    return [
        CellTable(state, "Contact layer", [_table1_row(name, cell) for name, cell in _ORGANIC.items()]),
        beside(plot, controls(state, *RESISTANCES)),
    ]


def _fig5(state: CellState) -> list[ipywidgets.Widget]:
    shunts = {"750 Ω shunt": 750, "1500 Ω shunt": 1500, "no shunt": math.inf}
    measured = [(cell.resistance_series, _PRINTED_FF[name]) for name, cell in _ORGANIC.items()]
    plot = SweepPlot(
        state,
        x_range=(0.05, 50),
        y_range=(0.3, 0.7),
        cells={name: average_organic(shunt) for name, shunt in shunts.items()},
        methods=[EQ18],
        points={"Printed in Table I": measured},
        toolbar=False,
    )
    return [beside(plot, controls(state, "resistance_shunt")), _organic_cells(state)]


def _table2_row(name: str, cell: Cell) -> Entry:
    in_the_dark, solution = _parameters(_DARK[name]), solve(cell)
    values = {
        f"{symbol}\n(dark fit)": f"{text}\n({in_the_dark[symbol]})"
        for symbol, text in _parameters(cell).items()
    }
    values |= {
        "I_0\ndark fit": format_quantity(cell.saturation_current, "A"),
        "Efficiency\nprinted": f"{_PRINTED_EFFICIENCY[name]:.1%}",
        "Efficiency\nrecomputed": f"{solution.efficiency:.1%}",
        "FF\nrecomputed": f"{solution.ff:.1%}",
    }
    return Entry(name, cell, values)


def _table2(state: CellState) -> list[ipywidgets.Widget]:
    plot = IVPlot(state, layers=["rectangles", "ideal"], toolbar=False)
    return [
        CellTable(state, "Cell", [_table2_row(name, cell) for name, cell in _LIT.items()]),
        beside(plot, controls(state, "suns", "photocurrent")),
    ]


def _fig6_row(name: str, cell: Cell) -> Entry:
    bright, dim = solve(cell).v_oc, solve(cell.at(suns=0.1)).v_oc
    values = {
        "n\nprinted": f"{cell.ideality:.2f}",
        "V_oc\nat 1 sun": f"{bright:.3f} V",
        "V_oc\nat 0.1 suns": f"{dim:.3f} V",
        "Fall over\nthat decade": f"{1000 * (bright - dim):.0f} mV",
        "2.3·n·kT/q": f"{1000 * math.log(10) * cell.thermal_voltage:.0f} mV",
    }
    return Entry(name, cell, values)


def _fig6(state: CellState) -> list[ipywidgets.Widget]:
    voltage = _against_light(state, y="v_oc", y_range=(0.3, 0.75))
    return [
        beside(voltage, _against_light(state, y="i_sc", y_log=True, cells=None)),
        CellTable(state, "Cell", [_fig6_row(name, cell) for name, cell in _LIT.items()]),
    ]


def _dark_current(cell: Cell, volts: Values) -> Values:
    return -current(cell.at(suns=0), volts)


def _dark_reading(cell: Cell) -> str:
    parts = (f"{format_quantity(_dark_current(cell, v), 'A', 3)} at {v} V" for v in (0.2, 0.5, 0.8))
    return f"In the dark, this cell passes {', '.join(parts)}."


def _fig7(state: CellState) -> list[ipywidgets.Widget]:
    cells = {name: _DARK[name] for name in ("CIGS a", "CIGS b")}
    x, y = Axis.of("Voltage", "V", 0, 0.9), Axis("Dark current (A)", 1e-7, 1, log=True)
    colors = GREEN, PURPLE  # as in Figs. 6 and 8
    curves = Overlay(state, cells, x, y, amps=_dark_current, reading=_dark_reading, colors=colors)
    entries = [
        Entry(name, cell, _parameters(cell) | {"I_0": format_quantity(cell.saturation_current, "A")})
        for name, cell in cells.items()
    ]
    sliders = ParameterPanel(state, controls=["resistance_shunt", "ideality", "resistance_series"])
    return [beside(curves, sliders), CellTable(state, "Dark fit", entries)]


def _fig8_row(name: str, cell: Cell) -> Entry:
    dim = cell.at(suns=_INDOORS)
    # Rounded first, so that the gain is the difference of the two as they are shown.
    ff, no_shunt = (round(solve(one).ff, 3) for one in (dim, dim.replace(resistance_shunt=math.inf)))
    values = {
        "R_sh": _parameters(cell)["R_sh"],
        "Exact FF": f"{ff:.3f}",
        "With no shunt": f"{no_shunt:.3f}",
        "Points to gain": f"{100 * (no_shunt - ff):.1f}",
    }
    return Entry(name, dim, values)


def _fig8(state: CellState) -> list[ipywidgets.Widget]:
    plot = _against_light(state, y_range=(0.3, 0.9), methods=[EQ18], ideal=True)
    return [
        beside(plot, controls(state, *RESISTANCES)),
        CellTable(state, f"At {_INDOORS} suns", [_fig8_row(name, cell) for name, cell in _LIT.items()]),
    ]


_NO_POINTS = "The paper shows measured points too. Its text does not list them, so we draw only the model"
_ORGANIC_ASSUMED = (
    "Each cell is 1 cm², and is rebuilt from its printed V_oc, J_sc, resistances and n at an assumed 300 K. "
    "We read J_sc as A/m², which differs from the text we worked from."
)
_CIGS_ASSUMED = (
    "Each cell is 1 cm², at 28 °C. No CIGS current is listed, so we assume the silicon cell's 36.4 mA at one "
    "sun. I_0 is the dark fit's, the only one listed."
)

FIGURES = {
    "taretto2012_fig4": _figure(
        "Fig. 4: four organic cells",
        notice="These cells differ in the thickness of their clear polymer contact (PEDOT:PSS). A thin one "
        "tends to pass more light, but conducts badly: V_oc hardly changes, while the curve leans over.",
        to_try="Lower the 40 nm cell's R_s to that of the 220 nm cell. How much of its FF comes back?",
        assumed=f"{_NO_POINTS} and the tabulated values, with delivered current upwards. {_ORGANIC_ASSUMED}",
        cell=_ORGANIC["40 nm"],
        views=_fig4,
    ),
    "taretto2012_fig5": _figure(
        "Fig. 5: the organic cells' FF against series resistance",
        notice="The solid lines are Eqs. 18–19 for an average cell with three shunt resistances, and the "
        "broad band is exact. Below about 1 Ω the curves are flat, and only a better shunt helps. At high "
        "R_s the formula dives, while the exact curve goes on to the 40 nm cell's diamond.",
        to_try="The paper says that doubling R_sh gains 5 points of FF. Read the gain at 1 Ω under the plot, "
        "and that of having no shunt at all.",
        assumed="The average cell is 1 cm², with n = 3 and kT/q = 25 mV. We set each curve to the paper's "
        "0.62 V and 8.8 mA at R_s = 1 Ω, and chose the axis ranges. The paper plots the contact's thickness "
        "on a second axis, and we list it in the table.",
        cell=average_organic(750),
        views=_fig5,
    ),
    "taretto2012_fig6": _figure(
        "Fig. 6: V_oc and I_sc against the light",
        notice="I_sc is proportional to the light, while V_oc gains 2.3·n·kT/q for each factor of ten. "
        "The authors read n from that slope. In the dimmest light the model's CIGS curves bend down, "
        "as the shunt takes the current.",
        to_try="Drag either ring from 1 sun to 0.1, and on to 0.01. Does V_oc fall as far the second time?",
        assumed=f"{_NO_POINTS}, over three decades that we chose. The paper's lines are straight fits. "
        f"{_CIGS_ASSUMED} So one line of I_sc serves all three.",
        cell=_LIT["CIGS a"],
        views=_fig6,
    ),
    "taretto2012_fig7": _figure(
        "Fig. 7: the CIGS cells in the dark",
        notice="On a log axis a dark curve has three parts: a shoulder at low voltage from the shunt, "
        "a straight rise whose slope gives n, and a bend at the top from R_s.",
        to_try="Move each slider in turn, and see which part of the broad band answers.",
        assumed=f"{_NO_POINTS}, from the dark fits of Table II, for 1 cm² at 28 °C. We chose the axis "
        "ranges.",
        cell=_DARK["CIGS a"],
        views=_fig7,
    ),
    "taretto2012_fig8": _figure(
        "Fig. 8: FF against the light",
        notice="Solid lines are Eqs. 18–19, and dashed ones the same cells with no resistances. The gap on "
        "the left is the shunt's doing, and that on the right the series resistance's. The silicon cell has "
        "no shunt, so it keeps its FF indoors.",
        to_try="At 0.01 suns, switch off R_s and then the shunt. Reset, drag the ring to 1 sun, "
        "and do the same.",
        assumed=f"{_NO_POINTS}, over three decades that we chose. {_CIGS_ASSUMED}",
        cell=_LIT["CIGS b"].at(suns=_INDOORS),
        views=_fig8,
    ),
    "taretto2012_table1": _figure(
        "Table I: the organic cells' parameters",
        notice="The exact FF of each fit is close to the measured one that is printed. So is that of "
        "Eqs. 18–19, but for the 40 nm cell, whose R_s is beyond what they are meant for.",
        to_try="The diamond is where Eqs. 18–19 put the maximum power. Lower the 40 nm cell's R_s until the "
        "diamond is back on the curve.",
        assumed=f"{_ORGANIC_ASSUMED} The plot is our addition.",
        cell=_ORGANIC["40 nm"],
        method=EQ18,
        views=_table1,
    ),
    "taretto2012_table2": _figure(
        "Table II: a silicon cell and two CIGS cells",
        notice="Each cell was analysed under varied light and again in the dark, and the two mostly agree. "
        "The table lists too little to rebuild the cells exactly, so a gap between the two efficiencies "
        "comes from what we assume, and says nothing against the measurement.",
        to_try="At one sun all three are good cells. Dim each to 0.01 suns, rescale, and compare its curve "
        "with the grey one that has no resistances.",
        assumed=f"{_CIGS_ASSUMED} The plot is our addition.",
        cell=_LIT["CIGS b"],
        views=_table2,
    ),
}
