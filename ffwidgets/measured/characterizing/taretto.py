"""Both resistances from the way FF changes with light (Taretto, Soldera and Troviano 2012, Section 3.2).

The shunt lowers FF in dim light, and R_s lowers it in bright light. Each level keeps its own V_oc and I_sc.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve
from ffwidgets.measured.characterizing.constructions import Resistance
from ffwidgets.measured.characterizing.measurements import Level
from ffwidgets.measured.fitting.uncertainty import margins
from ffwidgets.measured.least_squares import LeastSquares
from ffwidgets.measured.points import Floats
from ffwidgets.methods.taretto2012 import METHODS

#: Three unknowns need one level more than that, and light that changes by this factor.
FEWEST_LEVELS, LEAST_SPAN = 4, 10

_EQUATIONS = METHODS["taretto2012_eq18"]
#: The unknowns are n·N·kT/q over the least V_oc, R_s over the least V_oc/I_sc, and 1/R_sh over the least
#: I_sc/V_oc. Within these bounds, a cell passes through every level's V_oc and I_sc.
_START, _LOWER, _UPPER = np.array([0.08, 0.03, 0.03]), np.array([0.005, 0, 0]), np.array([0.6, 0.6, 0.95])


@dataclass(frozen=True, eq=False)
class TarettoFit:
    """The fit of Eqs. 18–19 to the FF of `levels`, with n fitted too.

    The paper takes n from the slope of V_oc against ln(light) instead, which a shunt bends. That gives
    `slope_ideality` and `slope_series`. The exact solver in place of the equations gives `exact_series`.
    """

    levels: Sequence[Level]
    series: Resistance
    shunt: Resistance
    ideality: float
    fitted_ff: Floats
    resistance_free_ff: Floats
    slope_ideality: float
    slope_series: float
    slope_ff: Floats
    exact_series: float


def fit_ff_against_light(levels: Sequence[Level], thermal_voltage: float) -> TarettoFit | None:
    """None if too few levels, over too little light, lie within the range of the paper's equations."""
    if not _are_enough(levels):
        return None
    everything = _Levels.of(levels, thermal_voltage)
    within = _EQUATIONS.in_range(everything.cell(everything.fitted(_exact_ff, _START)[0]))
    levels = [level for level, is_within in zip(levels, within, strict=True) if is_within]
    if not _are_enough(levels):
        return None
    data = _Levels.of(levels, thermal_voltage)
    exact, exact_margin = data.fitted(_exact_ff, _START)
    best, margin = data.fitted(_EQUATIONS, exact)
    slope = data.v_oc_slope(0.0)
    by_slope, _ = data.fitted(_EQUATIONS, np.r_[slope, best[1:]], hold_ideality=True)
    # With one diode, V_oc's slope gives the same n once the shunt's current is taken off. With two it
    # does not, and how far that moves the result shows how much it rests on the model.
    unbent, _ = data.fitted(_exact_ff, np.r_[data.v_oc_slope(exact[2]), exact[1:]], hold_ideality=True)
    model_margin = exact_margin + np.abs(unbent - exact)
    low = np.maximum(np.minimum(best - margin, exact - model_margin), 0)
    high = np.maximum(best + margin, exact + model_margin)
    if not np.isfinite([*low, *high]).all():
        return None
    return TarettoFit(
        levels=levels,
        series=Resistance(*(float(each[1] * data.series_unit) for each in (best, low, high))),
        shunt=Resistance(*(data.shunt_unit / each[2] if each[2] else math.inf for each in (best, high, low))),
        ideality=float(data.cell(best).ideality),
        fitted_ff=np.asarray(_EQUATIONS(data.cell(best))),
        resistance_free_ff=_exact_ff(data.cell(best * [1, 0, 0])),
        slope_ideality=float(data.cell(by_slope).ideality),
        slope_series=float(by_slope[1] * data.series_unit),
        slope_ff=np.asarray(_EQUATIONS(data.cell(by_slope))),
        exact_series=float(exact[1] * data.series_unit),
    )


def _are_enough(levels: Sequence[Level]) -> bool:
    return len(levels) >= FEWEST_LEVELS and levels[-1].i_sc.value > 0.95 * LEAST_SPAN * levels[0].i_sc.value


def _exact_ff(cell: Cell) -> Floats:
    return np.asarray(solve(cell).ff)


@dataclass(frozen=True)
class _Levels:
    v_oc: Floats
    i_sc: Floats
    ff: Floats
    thermal_voltage: float

    @classmethod
    def of(cls, levels: Sequence[Level], thermal_voltage: float) -> "_Levels":
        found = [level.measured for level in levels if level.measured]
        v_oc, i_sc, ff = np.array([(each.v_oc, each.i_sc, each.ff) for each in found]).T
        return cls(v_oc, i_sc, ff, thermal_voltage)

    @property
    def series_unit(self) -> float:
        return float(np.min(self.v_oc / self.i_sc))

    @property
    def shunt_unit(self) -> float:
        return float(np.max(self.v_oc / self.i_sc))

    def cell(self, unknowns: Floats) -> Cell:
        """A cell for each level. Its temperature is whatever makes N·kT/q right."""
        room = Cell(photocurrent=0, saturation_current=1)
        with np.errstate(divide="ignore"):
            return Cell.from_endpoints(
                v_oc=self.v_oc,
                i_sc=self.i_sc,
                ideality=unknowns[0] * self.v_oc.min() / self.thermal_voltage,
                resistance_series=unknowns[1] * self.series_unit,
                resistance_shunt=self.shunt_unit / unknowns[2],
                temperature_k=room.temperature_k * self.thermal_voltage / room.thermal_voltage,
            )

    def v_oc_slope(self, conductance: float) -> float:
        """The first unknown, from V_oc against the logarithm of the current that the shunt leaves."""
        left = self.i_sc - self.v_oc * conductance / self.shunt_unit
        return float(
            np.clip(np.polyfit(np.log(left), self.v_oc, 1)[0] / self.v_oc.min(), _LOWER[0], _UPPER[0])
        )

    def fitted(
        self, formula: Callable[[Cell], Floats], start: Floats, *, hold_ideality: bool = False
    ) -> tuple[Floats, Floats]:
        """The unknowns that bring a formula's FF nearest to the measured, and their 95% margins."""
        problem = LeastSquares(
            lambda x: self.ff - formula(self.cell(x)), _LOWER, _UPPER, np.ones(3, dtype=bool)
        )
        free = np.array([not hold_ideality, True, True])
        best, cost = replace(problem, free=free).minimize(start, steps=40, tolerance=1e-6)
        residuals = problem.residuals(best)
        slopes = problem.slopes(best, residuals)
        is_sound = math.isfinite(cost) and np.isfinite(slopes).all()
        return best, margins(slopes, residuals)[0] if is_sound else np.full(3, np.nan)
