"""What the claims share: trying a method on many cells, and wording the result."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import VOLTS_PER_KELVIN, Values
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number
from ffwidgets.methods.claims.claim import Finding
from ffwidgets.methods.comparison import errors
from ffwidgets.methods.registry import METHODS

#: Stated ranges leave out their ends, so samples stop short of them by this fraction.
MARGIN = 1e-9


@dataclass(frozen=True, eq=False)
class ErrorSample:
    """A method's signed errors at points in Green's normalised values, all inside its range."""

    method: str
    v_oc: Values
    r_s: Values
    r_sh: Values
    absolute: Values
    relative: Values

    def cell(self, index: Values) -> Cell:
        """A believable device at one of the points."""
        return typical_cell(self.v_oc[index], self.r_s[index], self.r_sh[index])

    def place(self, index: Values) -> str:
        """`v_oc = 10, r_s = 0.41`, leaving out a resistance that is absent."""
        values = {"v_oc": self.v_oc[index], "r_s": self.r_s[index], "r_sh": self.r_sh[index]}
        return ", ".join(
            f"{name} = {format_number(value, 3)}" for name, value in values.items() if 0 < value < np.inf
        )


def sample_errors(key: str, v_oc: Values, r_s: Values = 0.0, r_sh: Values = np.inf) -> ErrorSample:
    """Try a method at every combination of these values that is inside its stated range."""
    grid = [axis.ravel() for axis in np.meshgrid(v_oc, r_s, r_sh, indexing="ij")]
    cell = Cell.from_normalized(v_oc=grid[0], r_s=grid[1], r_sh=grid[2])
    solution = solve(cell)
    (result,) = errors(cell, [METHODS[key]], solution)
    return ErrorSample(
        key, *(values[result.in_range] for values in (*grid, result.ff - solution.ff, result.error))
    )


def worst_error(points: ErrorSample, allowance: float, *, relative: bool = False) -> Finding:
    """The finding on a claim that a method's error in FF stays within `allowance`."""
    sizes = abs(points.relative if relative else points.absolute)
    worst = np.argmax(sizes)
    size = percent(sizes[worst]) if relative else format_number(sizes[worst], 3)
    return Finding(
        found=f"worst error {size}, at {points.place(worst)}",
        values={"worst_error": sizes[worst]},
        miss=sizes[worst],
        allowance=allowance,
        cell=points.cell(worst),
        method=points.method,
    )


def between(low: float, high: float, count: int) -> Values:
    """Evenly spaced values from just above `low` (or from 0 itself) to just below `high`."""
    return np.linspace(low * (1 + MARGIN), high * (1 - MARGIN), count)


def shunts(down_to: float, count: int) -> Values:
    """Values of r_sh from infinity to just above `down_to`, evenly spaced in 1/r_sh."""
    return np.append(np.inf, 1 / between(0, 1 / down_to, count)[1:])


def typical_cell(v_oc: float, r_s: float = 0.0, r_sh: float = np.inf) -> Cell:
    """A believable 1 cm² cell with these normalised values.

    It is silicon near 0.6 V where an ideality from 1 to 2 allows. A higher V_oc gets a wider band
    gap, and so less current.
    """
    thermal = VOLTS_PER_KELVIN * 298.15
    ideality = float(np.clip(round(0.6 / (v_oc * thermal), 1), 1, 2))
    band_gap = max(1.12, round(v_oc * ideality * thermal + 0.45, 2))
    like = Cell(
        photocurrent=round(0.035 * (1.12 / band_gap) ** 2, 3),
        saturation_current=1e-9,
        ideality=ideality,
        band_gap_ev=band_gap,
    )
    return Cell.from_normalized(v_oc=v_oc, r_s=r_s, r_sh=r_sh, like=like)


def digits_off(found: float, printed: float, decimals: int) -> int:
    """By how many units of the last place a value differs from one printed with these decimals."""
    return int(abs(round(found * 10**decimals) - round(printed * 10**decimals)))


def percent(fraction: float, digits: int = 3) -> str:
    """`1.93%` for 0.0193."""
    return f"{format_number(100 * fraction, digits)}%"


def listed(values: Iterable[float], decimals: int) -> str:
    """`0.730, 0.755, 0.767`."""
    return ", ".join(f"{value:.{decimals}f}" for value in values)
