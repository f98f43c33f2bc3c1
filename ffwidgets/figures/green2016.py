"""Green (2016): one-diode fits to four kinds of cell, and the perovskite cell's FF in seven ways."""

from functools import partial

import ipywidgets
import numpy as np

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
from ffwidgets.methods.papers import GREEN_PEROVSKITE_POINTS, GREEN_TABLE_II
from ffwidgets.methods.registry import METHODS
from ffwidgets.scenes import Axis
from ffwidgets.scenes.colors import GREY, RED
from ffwidgets.widgets.loss_breakdown import LossBreakdown
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep_plot import SweepPlot

_figure = partial(Figure, "green2016")
_LEAST_SQUARES, _THREE_POINT = PRESETS["green2016_perovskite"], PRESETS["green2016_perovskite_three_point"]

#: Table I: each fit, its printed efficiency and its printed RMS residual over I_sc.
_TABLE_I = {
    "Silicon": (PRESETS["green2016_silicon"], 0.252, 0.0028),
    "CIGS": (PRESETS["green2016_cigs"], 0.210, 0.0029),
    "Organic": (PRESETS["green2016_organic"], 0.115, 0.0024),
    "Perovskite": (_LEAST_SQUARES, 0.156, 0.0015),
    "Perovskite, three-point": (_THREE_POINT, 0.156, 0.0056),
}
#: Table II: each fit and approach, its method and its printed FF.
_APPROACHES = [
    f"{fit}: {approach}"
    for fit in ("Least squares", "Three-point")
    for approach in ("exact", "small losses", "any losses")
]
_TABLE_II = [
    (name, PRESETS[preset], key, ff)
    for name, (key, (preset, ff)) in zip(_APPROACHES, GREEN_TABLE_II.items(), strict=True)
]
_V_OC, _I_SC, _V_MP, _I_MP = GREEN_PEROVSKITE_POINTS
_MEASURED_FF = 0.7514
_MEASURED = [(0.0, _I_SC), (_V_MP, _I_MP), (_V_OC, 0.0)]


def _over_three_point(cell: Cell, volts: Values) -> Values:
    """By how many amps a cell's current exceeds that of the three-point fit."""
    return current(cell, volts) - current(_THREE_POINT, volts)


def _widest_gap(cell: Cell) -> str:
    volts = np.linspace(0, _V_OC, 500)
    gaps = _over_three_point(cell, volts)
    k = np.argmax(abs(gaps))
    size = f"{format_quantity(gaps[k], 'A', 2)}, or {abs(gaps[k]) / _I_SC:.1%} of I_sc"
    return f"Up to the measured V_oc, this cell's widest gap is {size}, at {volts[k]:.2f} V."


def _fig1(state: CellState) -> list[ipywidgets.Widget]:
    fits = {name: cell for name, (cell, _, _) in _TABLE_I.items() if cell is not _THREE_POINT}
    x, label = Axis.of("Voltage", "V", -0.05, 1.15), "Perovskite, as measured"
    curves = Overlay(
        state,
        fits,
        x,
        Axis.of("Current", "A", -0.002, 0.045),
        points={label: _MEASURED},
        title="(a) The least-squares fits",
    )
    difference = Overlay(
        state,
        {"Least squares": _LEAST_SQUARES, "Three-point": _THREE_POINT},
        x,
        Axis("Difference in current (mA)", -4e-4, 4e-4, size=1e-3),
        amps=_over_three_point,
        reading=_widest_gap,
        points={label: [(volts, amps - current(_THREE_POINT, volts)) for volts, amps in _MEASURED]},
        title="(b) The perovskite cell, less its three-point fit",
        colors=(RED, GREY),  # the least-squares fit is red in (a) too
    )
    return [beside(curves, difference), ParameterPanel(state, controls=RESISTANCES)]


def _table1_row(name: str, cell: Cell, efficiency: float, residual: float) -> Entry:
    solution = solve(cell)
    values = {
        "I_L": f"{1000 * cell.photocurrent:.2f} mA",
        "n": f"{cell.ideality:.3f}",
        "I_0": format_quantity(cell.saturation_current, "A"),
        "R_s": f"{format_number(cell.resistance_series)} Ω",
        "R_sh": f"{format_number(cell.resistance_shunt, 5)} Ω",
        "Fit error\nprinted": f"{residual:.2%}",
        "Efficiency\nprinted": f"{efficiency:.1%}",
        "Efficiency\nrecomputed": f"{solution.efficiency:.1%}",
        "FF\nrecomputed": f"{solution.ff:.4f}",
    }
    return Entry(name, cell, values)


def _table1(state: CellState) -> list[ipywidgets.Widget]:
    return [
        CellTable(state, "Cell", [_table1_row(name, *printed) for name, printed in _TABLE_I.items()]),
        beside(LossBreakdown(state), controls(state, *RESISTANCES)),
    ]


def _table2_values(source: str, printed: float, found: float) -> dict[str, str]:
    gap = round(found, 4) - printed
    return {
        "From": source,
        "FF printed": f"{printed:.4f}",
        "FF recomputed": f"{found:.4f}",
        "Difference": f"{gap:+.4f}".replace("-", "−") if gap else "none",
    }


def _table2(state: CellState) -> list[ipywidgets.Widget]:
    measured = _table2_values("its definition", _MEASURED_FF, _V_MP * _I_MP / (_V_OC * _I_SC))
    entries = [Entry("Measured", _THREE_POINT, measured)] + [
        Entry(name, cell, _table2_values(METHODS[key].equation, printed, METHODS[key](cell)), key)
        for name, cell, key, printed in _TABLE_II
    ]
    methods = ["green2016_eq20", "green2016_eq32"]
    plot = SweepPlot(state, x_range=(0, 25), y_range=(0.3, 0.85), methods=methods, toolbar=False)
    return [CellTable(state, "Fit and approach", entries), beside(plot, controls(state, "resistance_shunt"))]


_FITS_ASSUMED = (
    "Each cell is 1 cm², at 25 °C. Except for silicon, we give I_0 the power of ten that suits the listed "
    "efficiency, which differs from the text we worked from."
)

FIGURES = {
    "green2016_fig1": _figure(
        "Fig. 1: one-diode fits to four kinds of cell",
        notice="One equation with five parameters describes four very different cells (a). Green fits the "
        "perovskite cell twice: by least squares to the whole curve, and through just three points, with no "
        "shunt. The two would hide each other in (a), so (b) magnifies their difference.",
        to_try="The steady fall on the left of (b) is the least-squares fit's shunt. Switch the shunt off, "
        "and watch the broad band go flat there.",
        assumed="The paper shows measured curves in (a), and each fit's residuals in (b). Its text lists "
        "only three points, so we draw the fits of Table I. The difference between two fits is also that "
        f"between their residuals. {_FITS_ASSUMED}",
        cell=_LEAST_SQUARES,
        views=_fig1,
    ),
    "green2016_table1": _figure(
        "Table I: the parameters of the fits",
        notice="The printed efficiencies are measured, and the recomputed ones are those of the fits. The "
        "last two rows describe one cell with quite different n, I_0 and R_s: a good fit does not prove its "
        "parameters.",
        to_try="Choose each row, and see what costs that cell most of its FF. Do the two perovskite fits "
        "tell the same story?",
        assumed=f"{_FITS_ASSUMED} The fit error is the RMS residual over I_sc. The breakdown is our "
        "addition.",
        cell=_LEAST_SQUARES,
        views=_table1,
    ),
    "green2016_table2": _figure(
        "Table II: the perovskite cell's FF in seven ways",
        notice="The three-point fit has the measured FF because it is made to pass through the maximum power "
        "point. The least-squares fit just misses it. That gap is larger than the error of any of the four "
        "approximations, so here the fit matters more than the formula.",
        to_try="This cell already loses more than the 5% that the small-loss formula (Eq. 20) is meant for. "
        "Drag the ring to higher R_s: Eq. 20 peels away below the exact band, while Eq. 32 stays on it.",
        assumed="The fits are those of Table I. What Green lists under Eqs. 31 and 24, we name after Eqs. 32 "
        "and 25, which supply their Lambert W. Our value for Eq. 20 differs from the text we worked from, "
        "and we have not found why. The plot is our addition.",
        cell=_LEAST_SQUARES,
        method="green2016_eq26",
        views=_table2,
    ),
}
