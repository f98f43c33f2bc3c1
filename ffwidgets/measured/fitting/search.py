"""From chosen points to the best values of a model's fields, and their intervals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ffwidgets.measured.fitting import uncertainty
from ffwidgets.measured.fitting.initial_guess import initial_guesses
from ffwidgets.measured.fitting.models import Model, OneDiode, TwoDiodes
from ffwidgets.measured.fitting.problem import Problem
from ffwidgets.measured.fitting.selection import Selection
from ffwidgets.measured.notes import warning
from ffwidgets.measured.points import Floats

#: A point is far beyond V_oc once the cell draws this share of I_sc.
_FAR_BEYOND = 0.3
#: Far points are left out if they move the part that delivers power by this share of I_sc (RMS), and
#: raise its sum of squares by this many variances. Noise alone does that once in a thousand times.
_MATTERS, _BEYOND_NOISE = 0.002, 20.5
#: A fit is never narrowed to fewer points than this.
_FEWEST_NEAR = 12
#: The sweep's last voltage over n·N·kT/q that a held ideality may give. Beyond it, I_0 is no float.
_STEEPEST = 250

_TOO_FEW = warning(
    "too_few_points",
    "A fit needs usable points at {needed} or more voltages, some in forward bias; "
    "the sweep has {count}, with {forward} in forward bias.",
)
_NO_FIT = warning("no_fit", "No diode's curve comes near these points. Check the columns and their units.")
_TOO_STEEP = warning(
    "too_many_volts",
    "A diode with n = {ideality:.3g} cannot reach the sweep's {volts:.3g} V. "
    "If the device is a string of cells, {give:cells_in_series}.",
)


@dataclass(frozen=True)
class Solved:
    """A problem with its best unknowns, and the points in the sweep's own numbers."""

    chosen: Selection
    problem: Problem
    unknowns: Floats

    @property
    def fields(self) -> dict[str, float]:
        """The five fields of the cell."""
        return self.problem.model.fields(self.unknowns)

    @property
    def residuals(self) -> Floats:
        """In order of voltage: over I_sc in the light, and in decades in the dark."""
        return self.problem.residuals(self.unknowns)

    def intervals(self) -> tuple[dict[str, tuple[float, float]], float]:
        """The 95% interval of each fitted field, and the correlation of the diodes' two unknowns.

        The correlation is NaN if either is held.
        """
        problem, free, residuals = self.problem, self.problem.free, self.residuals
        if not free.any():
            return {}, math.nan
        doubt = self.chosen.offset_doubt / problem.model.amps
        margins, correlations = np.zeros(5), np.full((5, 5), np.nan)
        margins[free], correlations[np.ix_(free, free)] = uncertainty.margins(
            problem.jacobian(self.unknowns, residuals)[:, free],
            residuals,
            offset_effect=1 / (problem.current * np.log(10)) if doubt else None,
            largest_offset=doubt,
        )
        margins[margins > (problem.model.upper - problem.model.lower) / 3] = np.inf  # no limit worth stating
        one, other = (problem.model.fields(self.unknowns + by) for by in (-margins, margins))
        names = [name for name, is_free in zip(one, free, strict=True) if is_free]
        ends = {name: (min(one[name], other[name]), max(one[name], other[name])) for name in names}
        return ends, float(correlations[1, 2])

    def without_far_points(self) -> "Solved":
        """The fit without the points far beyond V_oc, if they make it miss the part that delivers power.

        Out there a real cell often leaves the model, and the large currents outweigh all the others.
        """
        problem = self.problem
        near = ~np.logical_or.accumulate((problem.current < -_FAR_BEYOND) & (problem.voltage > 0))
        delivering = ((problem.voltage >= 0) & (problem.current >= 0))[near]
        if not problem.is_light or near.all() or delivering.sum() < _FEWEST_NEAR:
            return self
        before = self.residuals[near]
        if _rms(before[delivering]) < _MATTERS:
            return self
        narrow = problem.only(near)
        refit = Solved(self.chosen.only(near), narrow, _best_unknowns(narrow))
        after = refit.residuals
        gain = (before @ before - after @ after) * (len(after) - problem.free.sum())
        matters = _rms((before - after)[delivering]) > _MATTERS
        return refit if matters and gain > _BEYOND_NOISE * (after @ after) else self


def search(
    chosen: Selection, thermal_voltage: float, fixed: Mapping[str, float], *, two_diodes: bool = False
) -> Solved:
    """Fit the points, with no guess. `thermal_voltage` is N·kT/q, and `fixed` has the fields to hold."""
    voltage, current = chosen.voltage, chosen.current
    count, forward = len(np.unique(voltage)), voltage[(voltage > 0) & ((current > 0) == chosen.is_light)]
    needed = max(6 - len(fixed.keys() & (TwoDiodes if two_diodes else OneDiode).names), 4)
    if count < needed or len(forward) == 0:
        raise _TOO_FEW.error(needed=needed, count=count, forward=len(forward))
    volts = float(forward[-1])
    amps = chosen.i_sc if chosen.is_light else float(np.abs(current[voltage > 0]).max())
    idealities = fixed.get("ideality", 1.0), fixed.get("ideality_2", 2.0)
    least = min(idealities) if two_diodes else fixed.get("ideality", math.inf)
    if volts / thermal_voltage / least > _STEEPEST:
        raise _TOO_STEEP.error(ideality=least, volts=volts)
    scales = volts, amps, thermal_voltage
    model: Model = TwoDiodes(*scales, idealities) if two_diodes else OneDiode(*scales)
    held = model.unknowns(dict(fixed) if chosen.is_light else {**fixed, "photocurrent": 0.0})
    problem = Problem(model, voltage / volts, current / amps, chosen.is_light, held)
    return Solved(chosen, problem, _best_unknowns(problem))


def _best_unknowns(problem: Problem) -> Floats:
    """Descend roughly from each guess on a few of the points, then finish the best on all of them."""
    few = problem.thinned(200)
    guesses = initial_guesses(problem.thinned(100))
    if ends := [few.minimize(guess, steps=25, tolerance=1e-3) for guess in guesses]:
        unknowns, _ = min(ends, key=lambda end: end[1])
        unknowns, _ = problem.thinned(2000).minimize(unknowns, steps=300)
        unknowns, cost = problem.minimize(unknowns, steps=20)
        if math.isfinite(cost):
            return unknowns
    raise _NO_FIT.error()


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
