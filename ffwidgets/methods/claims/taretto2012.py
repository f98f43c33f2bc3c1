"""The claims of Taretto, Soldera and Troviano (2012). Their r_s and r_p are our R_s and R_sh."""

from functools import partial

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.curve import current
from ffwidgets.core.presets import PRESETS, TARETTO_TEMPERATURE_K
from ffwidgets.core.solver import solve
from ffwidgets.methods import taretto2012
from ffwidgets.methods.claims.claim import Claim, Finding
from ffwidgets.methods.claims.sampling import MARGIN, digits_off, listed, percent, sample_errors, typical_cell
from ffwidgets.methods.comparison import compare, errors
from ffwidgets.methods.papers import TARETTO_TABLE_I
from ffwidgets.methods.registry import METHODS

_claim = partial(Claim, paper="taretto2012")
_KEY = "taretto2012_eq18"
_V_OC = np.linspace(10, 25, 61)

# The axes of Figs. 2 and 3, in V, A and Ω for 1 cm².
_VOLTS, _AMPS = [0.5, 0.75], [0.005, 0.015, 0.035]
_SERIES, _SHUNTS = np.geomspace(0.01, 100, 81), np.geomspace(10, 1e5, 81)
_PANELS = "V_oc of 0.5 and 0.75 V; I_sc of 5, 15 and 35 mA; n = 1.5; R_sh from 10 to 10⁵ Ω"


def _ideal_cell_error(sizes: Values, stated_at_10: float, stated_at_25: float) -> Finding:
    allowances = np.interp(_V_OC, [10, 25], [stated_at_10, stated_at_25])
    worst = np.argmax(sizes / allowances)
    return Finding(
        found=f"{percent(sizes[0], 2)} at v_oc = 10, and {percent(sizes[-1], 2)} at 25; "
        f"the stated errors are {stated_at_10 / sizes[0]:.0f} and {stated_at_25 / sizes[-1]:.0f} times these",
        values={"error_at_10": sizes[0], "error_at_25": sizes[-1]},
        miss=sizes[worst],
        allowance=allowances[worst],
        cell=typical_cell(_V_OC[worst]),
        method="taretto2012_eq14",
    )


def _eq12() -> Finding:
    cell = Cell.from_normalized(v_oc=_V_OC)
    v_mp = taretto2012.eq12(_V_OC) * cell.thermal_voltage
    return _ideal_cell_error(abs(v_mp / solve(cell).v_mp - 1), 0.1, 0.05)


def _eq14() -> Finding:
    return _ideal_cell_error(abs(sample_errors("taretto2012_eq14", _V_OC).relative), 0.12, 0.04)


def _panel_cell(v_oc: Values, i_sc: Values, series: Values, shunt: Values) -> Cell:
    return Cell.from_endpoints(
        v_oc=v_oc,
        i_sc=i_sc,
        ideality=1.5,
        resistance_series=series,
        resistance_shunt=shunt,
        temperature_k=TARETTO_TEMPERATURE_K,
    )


def _inside_a3(points: Values) -> tuple[Values, Values]:
    """Of the rows (V_oc, I_sc, R_s, R_sh), those that meet A1 to A3, and the size of their errors."""
    v_oc, i_sc, series, shunt = points.T
    points = points[(series < v_oc / i_sc) & (v_oc / i_sc < series + shunt)]  # no other cell can exist
    (result,) = errors(_panel_cell(*points.T), [METHODS[_KEY]])
    return points[result.in_range], abs(result.error[result.in_range])


def _grid(series: Values) -> Values:
    return np.stack(np.meshgrid(_VOLTS, _AMPS, series, _SHUNTS), axis=-1).reshape(-1, 4)


def _series_edge() -> Values:
    """Rows just inside 3·I_L·R_s = V_oc. I_L depends on R_s, so R_s is found by repeating."""
    points = _grid(0.0)
    points = points[points[:, 3] > points[:, 0] / points[:, 1]]
    for _ in range(30):
        photocurrent = _panel_cell(*points.T).photocurrent
        points[:, 2] = taretto2012.a3_max_series(points[:, 0], photocurrent) * (1 - MARGIN)
    return points


def _typical() -> Finding:
    points, sizes = _inside_a3(_grid(_SERIES))
    panels = [sizes[(points[:, 0] == volts) & (points[:, 1] == amps)] for volts in _VOLTS for amps in _AMPS]
    medians, shares = [np.median(panel) for panel in panels], [np.mean(panel < 0.05) for panel in panels]
    return Finding(
        found=f"the six panels have median errors of {percent(min(medians), 2)} to "
        f"{percent(max(medians), 2)}, and {min(shares):.0%} to {max(shares):.0%} "
        "of their points are under 5%",
        values={
            "lowest_median": min(medians),
            "highest_median": max(medians),
            "lowest_share_under_5_percent": min(shares),
            "highest_share_under_5_percent": max(shares),
        },
        miss=max(medians),
        allowance=0.01,
        cell=_panel_cell(*points[np.argsort(sizes)[sizes.size // 2]]),
        method=_KEY,
    )


def _worst_case() -> Finding:
    points, sizes = _inside_a3(np.concatenate([_grid(_SERIES), _series_edge()]))
    low, high = (sizes[points[:, 0] == volts].max() for volts in _VOLTS)
    cell = _panel_cell(*points[np.argmax(sizes)])
    v_mp, _ = METHODS[_KEY].max_power_point(cell) or (np.nan, np.nan)
    on_curve = 1 - v_mp * current(cell, v_mp) / solve(cell).p_mp
    return Finding(
        found=f"worst error {percent(low)} at 0.5 V, and {percent(high, 2)} at 0.75 V; with the exact "
        f"current in place of Eq. 19, the worst cell errs by {percent(on_curve, 2)}",
        values={"worst_at_0.5_v": low, "worst_at_0.75_v": high, "with_exact_current": on_curve},
        miss=sizes.max(),
        allowance=0.05,
        cell=cell,
        method=_KEY,
    )


def _table1() -> Finding:
    printed = TARETTO_TABLE_I
    cells = {nm: PRESETS[f"taretto2012_organic_{nm}nm"] for nm in printed}
    exact = {nm: solve(cell).ff for nm, cell in cells.items()}
    worst = max(printed, key=lambda nm: abs(exact[nm] - printed[nm]))
    (estimate,) = compare(cells[worst], [METHODS[_KEY]])
    return Finding(
        found=f"the exact FFs are {listed((100 * ff for ff in exact.values()), 1)}%; the {worst} nm cell is "
        f"{'outside' if estimate.failed_conditions else 'inside'} A3, and Eqs. 18–19 give {estimate.ff:.0%}",
        values={f"ff_at_{nm}_nm": ff for nm, ff in exact.items()} | {"eq18_on_worst": estimate.ff},
        miss=abs(exact[worst] - printed[worst]),
        allowance=0.008,
        cell=cells[worst],
        method=_KEY,
    )


def average_organic(shunt: float) -> Cell:
    """The cell of Fig. 5 at R_s = 1 Ω, with the same V_oc and I_sc whatever its shunt."""
    average = PRESETS["taretto2012_fig5"]
    fields = {name: getattr(average, name) for name in ("ideality", "temperature_k", "band_gap_ev")}
    return Cell.from_endpoints(v_oc=0.62, i_sc=8.8e-3, resistance_series=1, resistance_shunt=shunt, **fields)


def _doubled_shunt() -> Finding:
    cells = [average_organic(shunt) for shunt in (750, 1500, np.inf)]
    ff, doubled, no_shunt = (solve(cell).ff for cell in cells)
    return Finding(
        found=f"doubling R_sh gains {100 * (doubled - ff):.1f} points; "
        f"removing the shunt gains {100 * (no_shunt - ff):.1f}",
        values={"gain_doubled": doubled - ff, "gain_no_shunt": no_shunt - ff},
        miss=digits_off(doubled - ff, 0.05, decimals=2),
        allowance=1,
        cell=cells[0],
        method=_KEY,
    )


def _indoors() -> Finding:
    cells = {name: PRESETS[f"taretto2012_cigs_{name}"].at(suns=0.01) for name in "ab"}
    ff = {name: solve(cell).ff for name, cell in cells.items()}
    best = {name: solve(cell.replace(resistance_shunt=np.inf)).ff for name, cell in cells.items()}
    most = max(cells, key=lambda name: best[name] - ff[name])
    gain = best[most] - ff[most]
    return Finding(
        found=f"up to {100 * gain:.1f} points: with no shunt, "
        + " and ".join(f"cell {name} goes from {ff[name]:.3f} to {best[name]:.3f}" for name in cells),
        values={f"ff_{name}": ff[name] for name in cells}
        | {f"no_shunt_{name}": best[name] for name in cells},
        miss=digits_off(gain, 0.15, decimals=2),
        allowance=1,
        cell=cells[most],
        method=_KEY,
    )


CLAIMS = (
    _claim(
        code="taretto2012_eq12",
        source="Eq. 12",
        claim="The textbook formula gives the V_mp of an ideal cell to within several per cent.",
        stated="an error of 10% at v_oc = 10, falling to 5% at 25",
        scanned="v_oc from 10 to 25",
        explanation="As a bound this is safe, but we do not reproduce the stated figures: the formula is "
        "far better. It errs only by having v_oc for V_mp/(n·kT/q) inside a logarithm, which forgives much.",
        _compute=_eq12,
    ),
    _claim(
        code="taretto2012_eq14",
        source="Eq. 14",
        claim="The textbook formula gives the FF of an ideal cell to within several per cent.",
        stated="an error of 12% at v_oc = 10, falling to 4% at 25",
        scanned="v_oc from 10 to 25",
        explanation="As a bound this is safe, but we do not reproduce the stated figures: the formula is "
        "far better. The power peak is flat, so Eq. 12's error barely reaches FF. "
        "Green (1982) credits the same formula with three digits.",
        _compute=_eq14,
    ),
    _claim(
        code="taretto2012_eq18_typical",
        source="Eqs. 18–19, Figs. 2 and 3",
        claim="Under assumptions A1 to A3, the explicit FF is usually close to the exact one.",
        stated="typically about 1% (we take typical as the median)",
        scanned=f"{_PANELS}; R_s from 0.01 to 100 Ω; a logarithmic grid, inside A3",
        explanation="Most of a logarithmic plane lies far from the bounds of A3, where the terms "
        "that they drop are tiny.",
        _compute=_typical,
    ),
    _claim(
        code="taretto2012_eq18_worst",
        source="Eqs. 18–19, Figs. 2 and 3, Appendix",
        claim="Under assumptions A1 to A3, the explicit FF is never far from the exact one.",
        stated="always under 5%",
        scanned=f"{_PANELS}; R_s from 0.01 Ω right up to the edge of A3",
        explanation="It fails only in a narrow band along A3's series edge. Eq. 18's voltage is still good "
        "there. The cause is Eq. 19, which takes the current through R_s to be all of I_L. That overstates "
        "the junction voltage, and the exponential turns it into too much diode current.",
        _compute=_worst_case,
    ),
    _claim(
        code="taretto2012_table1",
        source="Table I",
        claim="One-diode fits reproduce the measured FFs of four organic cells.",
        stated="40.4, 54.6, 58.4 and 60.0%, with fit errors up to 0.8% (we allow 0.8 points of FF)",
        scanned="the four cells, from their V_oc, J_sc, resistances and ideality, at an assumed 300 K",
        explanation="The printed FFs are measured and the resistances have two digits, so a small gap is "
        "natural. It is widest for the thinnest contact, whose large R_s is rounded most coarsely. That "
        "R_s is also beyond what Eqs. 18–19 are meant for, so their miss there is no fault of theirs.",
        _compute=_table1,
    ),
    _claim(
        code="taretto2012_doubled_shunt",
        source="Section 3.1, Fig. 5",
        claim="Doubling the organic cell's shunt resistance would raise FF markedly, if R_s is low.",
        stated="a gain of 5 points of FF",
        scanned="the average cell of Fig. 5 (n = 3), held at 0.62 V and 8.8 mA, with R_s = 1 Ω; "
        "R_sh of 750 Ω, 1500 Ω and infinity",
        explanation="The shunt's loss goes as 1/R_sh, so doubling R_sh wins back only half of it. "
        "The stated gain is nearer to that of removing the shunt, which the same figure also shows.",
        _compute=_doubled_shunt,
    ),
    _claim(
        code="taretto2012_indoors",
        source="Section 3.2, Fig. 8",
        claim="In indoor light, the CIGS cells would gain much FF from a higher shunt resistance.",
        stated="a gain of up to 15 points of FF",
        scanned="Table II's two CIGS cells at 0.01 suns, with the dark J_0, "
        "and an assumed 36.4 mA/cm² at one sun",
        explanation="Dimming the light cuts the current far more than the voltage. "
        "The leak through the shunt follows the voltage, so it becomes a large share of the current.",
        _compute=_indoors,
    ),
)
