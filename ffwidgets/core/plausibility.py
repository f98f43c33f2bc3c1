"""Cells that the model allows but that no real device could be."""

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import ONE_SUN, Values
from ffwidgets.core.solver import Solution
from ffwidgets.core.text import format_number

#: The most current that one sun (AM1.5G, all wavelengths) could give a junction, rounded up, in A/W.
_MOST_AMPS_PER_WATT = 0.7
#: Above one junction's detailed-balance limit: nearly 34% at one sun, and about 45% under a lens.
_ONE_SUN_LIMIT, _CONCENTRATED_LIMIT = 0.34, 0.46


def above_band_gap(cell: Cell, solution: Solution) -> Values:
    """Whether the V_oc of one cell of the string, in V, exceeds its band gap in eV."""
    return solution.v_oc / cell.cells_in_series > cell.band_gap_ev


def objections(cell: Cell, solution: Solution) -> dict[str, str]:
    """Why no real device could be this scalar cell, by stable code. Empty if one could."""
    found = {}
    if above_band_gap(cell, solution):
        per_cell = solution.v_oc / cell.cells_in_series
        found["above_band_gap"] = (
            f"V_oc is {format_number(per_cell)} V a cell, above the {format_number(cell.band_gap_ev)} eV "
            "band gap, which is the most energy that an electron can deliver. "
            "In real cells a higher n comes with a higher I_0."
        )
    light = cell.irradiance_w_m2 * cell.area_cm2 * 1e-4
    limit = _CONCENTRATED_LIMIT if cell.irradiance_w_m2 > ONE_SUN else _ONE_SUN_LIMIT
    if cell.photocurrent > _MOST_AMPS_PER_WATT * light:
        found["too_few_photons"] = (
            f"Sunlight on {format_number(cell.area_cm2)} cm² has too few photons for this photocurrent. "
            "Check the area and the light."
        )
    elif solution.efficiency > limit and not found:
        found["above_efficiency_limit"] = (
            f"An efficiency of {solution.efficiency:.2%} is more than a single junction can reach "
            f"in this sunlight, which is under {limit:.0%}."
        )
    return found
