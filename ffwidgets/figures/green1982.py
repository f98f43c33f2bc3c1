"""Green (1982): the four formulas that he recommends, and how accurate they are."""

import ipywidgets

from ffwidgets.core.parameters import RESISTANCES
from ffwidgets.figures.cell_table import CellTable, Entry
from ffwidgets.figures.figure import Figure, beside, controls
from ffwidgets.methods.claims import CLAIMS
from ffwidgets.methods.claims.claim import ROUGHLY
from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.method_table import MethodTable
from ffwidgets.widgets.state import CellState

#: Each row's method, whose claim has the same key, with its case, its symbol and its printed range.
_TABLE_1 = {
    "green1982_eq5": ("No resistances", "FF_0", "v_oc > 10"),
    "green1982_eq7": ("Series only", "FF_s", "v_oc > 10,\nr_s < 0.4"),
    "green1982_eq8": ("Shunt only", "FF_sh", "v_oc > 10,\nr_sh > 2.5"),
    "green1982_table1": ("Both", "FF", "v_oc > 10,\nr_s + 1/r_sh < 0.4"),
}


def _entry(key: str, case: str, symbol: str, printed_range: str) -> Entry:
    claim, method = CLAIMS[key], METHODS[key]
    finding = claim.check()
    values = {
        "Printed range": printed_range,
        "Printed accuracy": claim.stated,
        "Recomputed": finding.found.replace(", at ", "\nat "),
    }
    formula = f"{symbol} = {method.formula.splitlines()[0].partition(' = ')[2]}"
    return Entry(f"{case} ({method.equation})", finding.cell, values, remark=formula, verdict=finding.verdict)


def _table1(state: CellState) -> list[ipywidgets.Widget]:
    sliders = controls(state, *RESISTANCES, normalized=True)
    return [
        CellTable(state, "Case", [_entry(key, *printed) for key, printed in _TABLE_1.items()]),
        beside(MethodTable(state, methods=list(_TABLE_1)), sliders),
    ]


FIGURES = {
    "green1982_table1": Figure(
        "green1982",
        "Table 1: four formulas and their accuracy",
        notice="Three pure numbers fix the FF: v_oc = V_oc/(n·kT/q), and r_s and r_sh, the resistances over "
        "V_oc/I_sc. Green gives a formula for each case. Beside each accuracy that he states is the worst "
        "error that we find in his range.",
        to_try="Choose a row to load the cell on which its formula does worst. The second table tries all "
        "four on that cell. Add a resistance that the formula leaves out, and watch its error climb.",
        assumed="We scan v_oc up to 50. An error in per cent is relative, and the others are in FF itself. "
        f"A formula holds roughly if its worst error is within {ROUGHLY} times the stated one. "
        "Green's values are normalised, so we chose each cell's current and n.",
        cell=CLAIMS["green1982_table1"].check().cell,
        views=_table1,
    )
}
