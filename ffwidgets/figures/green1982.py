"""Green (1982): the four formulas that he recommends, and how accurate they are."""

import ipywidgets

from ffwidgets.figures.cell_table import CellTable, Entry
from ffwidgets.figures.figure import Figure, beside, controls
from ffwidgets.methods.claim import ROUGHLY
from ffwidgets.methods.claims import CLAIMS
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep_plot import SweepPlot

#: Each row's method, whose claim has the same key, with its case and its printed range.
_TABLE_1 = {
    "green1982_eq5": ("No resistances", "v_oc > 10"),
    "green1982_eq7": ("Series only", "v_oc > 10\nr_s < 0.4"),
    "green1982_eq8": ("Shunt only", "v_oc > 10\nr_sh > 2.5"),
    "green1982_table1": ("Both", "v_oc > 10\nr_s + 1/r_sh < 0.4"),
}


def _entry(key: str, case: str, printed_range: str) -> Entry:
    claim, method = CLAIMS[key], METHODS[key]
    finding = claim.check()
    values = {
        "Printed range": printed_range,
        "Printed accuracy": claim.stated,
        "Recomputed": finding.found.replace(", at ", "\nat "),
    }
    formula = method.formula.splitlines()[0]
    return Entry(f"{case} ({method.equation})", finding.cell, values, key, formula, finding.verdict)


def _table1(state: CellState) -> list[ipywidgets.Widget]:
    errors = SweepPlot(
        state, x="v_oc", x_range=(5, 55), y="error", y_range=(1e-6, 1), methods=list(_TABLE_1), toolbar=False
    )
    return [
        CellTable(state, "Case", [_entry(key, *printed) for key, printed in _TABLE_1.items()]),
        beside(errors, controls(state, "resistance_series", "resistance_shunt")),
    ]


FIGURES = {
    "green1982_table1": Figure(
        "green1982",
        "Table 1: four formulas and their accuracy",
        notice="Three pure numbers fix the FF: v_oc = V_oc/(n·kT/q), and r_s and r_sh, the resistances over "
        "V_oc/I_sc. Green gives a formula for each case. Beside each accuracy that he states is the worst "
        "error that we find in his range.",
        to_try="Choose a row to load the cell on which its formula does worst. Then add a resistance that "
        "the formula leaves out, and watch its error climb.",
        assumed="We scan v_oc up to 50. An error in per cent is relative, and the others are in FF itself. "
        f"A formula holds roughly if it misses by up to {ROUGHLY} times the stated accuracy. "
        "The plot is our addition. The table has only normalised values, so we chose each cell's current and "
        "n.",
        cell=CLAIMS["green1982_eq7"].check().cell,
        method="green1982_eq7",
        views=_table1,
    )
}
