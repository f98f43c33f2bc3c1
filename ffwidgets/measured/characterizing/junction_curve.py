"""Voltage against the current that is lost in the junction: the form in which all measurements compare.

That current is I_sc − I on a lit curve, the whole current in the dark, and I_sc at open circuit. Against
its logarithm the voltage is nearly a straight line, so even a few points can be read between.
"""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core.numerics import pchip
from ffwidgets.measured import points
from ffwidgets.measured.fitting.uncertainty import student_t
from ffwidgets.measured.points import Floats

#: Points within this factor of a current are averaged by a parabola, if there are this many.
_WINDOW, _ENOUGH = 3.0, 7
#: How far beyond its first or last point a curve may be read, as a factor in current.
_LONGEST_EXTRAPOLATION = 1.5
#: How fast the slope dV/d(ln I) may change, as a share of itself for each e-fold of current. A second
#: diode changes it by up to 0.12.
_MOST_BEND = 0.2
#: The least step in ln I over which a local ideality is taken.
_IDEALITY_STEP = 0.3


@dataclass(frozen=True)
class Reading:
    """A value with half the width of its 95% interval."""

    value: float
    margin: float


@dataclass(frozen=True, eq=False)
class JunctionCurve:
    """Points in order of rising voltage, with the current `lost` at each.

    `noise` is the scatter of that current, in its own unit: one number, or one for each point.
    `voltage_margin` is the doubt in each voltage, in V.
    """

    voltage: Floats
    lost: Floats
    noise: Floats | float
    voltage_margin: float = 0.0

    def voltage_at(self, lost: float) -> Reading | None:
        """The voltage at which this current is lost, or None if the points do not reach it."""
        rising = self._rising()
        voltage, logs = self.voltage[rising], np.log(self.lost[rising] / lost)
        if len(logs) < 2 or max(logs[0], -logs[-1]) > np.log(_LONGEST_EXTRAPOLATION):
            return None
        low, high = np.interp(np.log([1 / _WINDOW, _WINDOW]), logs, voltage)
        near = (self.voltage >= low) & (self.voltage <= high) & (self.lost > 0)
        if near.sum() >= _ENOUGH and (averaged := self._averaged(near, lost)):
            return averaged
        after = int(np.clip(np.searchsorted(logs, 0), 1, len(logs) - 1))
        slope = (voltage[after] - voltage[after - 1]) / (logs[after] - logs[after - 1])
        straight = voltage[after] - slope * logs[after]
        unseen_bend = _MOST_BEND / 2 * slope * abs(logs[after] * logs[after - 1])
        if len(logs) > 2 and logs[0] <= 0 <= logs[-1]:
            value = float(pchip(logs, voltage, 0.0))
            bend = abs(value - straight) / 2 + unseen_bend / 4
        else:
            value, bend = straight, 2 * unseen_bend
        noise = float(np.max(self._relative_noise()[rising][after - 1 : after + 1]))
        return Reading(float(value), float(bend + np.hypot(2 * slope * noise, self.voltage_margin)))

    def local_ideality(self, thermal_voltage: float) -> tuple[Floats, Floats]:
        """Voltages, and `m = dV/d(ln I)` over N·kT/q at each."""
        rising = self._rising()
        if len(rising) < 2:
            return np.empty(0), np.empty(0)
        logs = np.log(self.lost[rising])
        # Each mean is over a run of points that spans about one step, so that noise is averaged.
        starts = [0]
        for place, value in enumerate(logs):
            if value >= logs[starts[-1]] + _IDEALITY_STEP:
                starts.append(place)
        sizes = np.diff(starts, append=len(logs))
        voltage, logs = (np.add.reduceat(each, starts) / sizes for each in (self.voltage[rising], logs))
        return (voltage[1:] + voltage[:-1]) / 2, np.diff(voltage) / np.diff(logs) / thermal_voltage

    def _rising(self) -> points.Indices:
        """The points in forward bias that lose less current than every later one does."""
        later = np.append(np.minimum.accumulate(self.lost[::-1])[::-1][1:], np.inf)
        return np.flatnonzero((self.voltage > 0) & (self.lost > 0) & (self.lost < later))

    def _relative_noise(self) -> Floats:
        return np.asarray(self.noise / np.maximum(self.lost, 1e-300))

    def _averaged(self, near: points.Mask, lost: float) -> Reading | None:
        """From a weighted parabola of ln(current) against voltage; None if it does not cross."""
        voltage, logs = self.voltage[near], np.log(self.lost[near] / lost)
        x = (voltage - voltage[0]) / np.ptp(voltage)
        terms = np.vander(x, 3)
        # Weights from each point's own noisy current would favour those that read high.
        smooth = np.exp(terms @ np.linalg.lstsq(terms, logs, rcond=None)[0]) * lost
        noise = np.maximum(np.broadcast_to(self.noise, near.shape)[near] / smooth, 1e-12)
        solver = np.linalg.pinv(terms / noise[:, None])
        coefficients = solver @ (logs / noise)
        grid = np.linspace(0, 1, 501)
        drawn = np.polyval(coefficients, grid)
        if not (drawn[0] < 0 < drawn[-1] and (np.diff(drawn) > 0).all()):
            return None
        crossing, freedom = float(np.interp(0, drawn, grid)), len(x) - 3
        scatter = np.linalg.norm((logs - terms @ coefficients) / noise) / np.sqrt(freedom)
        error = max(student_t(freedom) * scatter, 2) * np.linalg.norm(
            crossing ** np.arange(2, -1, -1) @ solver
        )
        slope = np.polyval(np.polyder(coefficients), crossing) / np.ptp(voltage)
        margin = np.hypot(error / slope, self.voltage_margin / np.sqrt(len(x)))
        return Reading(float(voltage[0] + crossing * np.ptp(voltage)), float(margin))
