"""Where a lit curve meets its axes and where its power peaks, each with the doubt that the points leave.

Near each key point a polynomial averages the noise over as many points as it can follow. Where the
points are too clean for that, a monotonic curve is drawn through them. Where they are few, or leave
a gap at the knee, that curve takes its bend from a diode's.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ffwidgets.core.numerics import nonnegative_lstsq, pchip
from ffwidgets.measured.knee import Knee, draw_knee
from ffwidgets.measured.measuring.concavity import envelopes, power_bounds
from ffwidgets.measured.measuring.smoothing import Polynomial, drift, local_noise, smoothed
from ffwidgets.measured.notes import warning
from ffwidgets.measured.points import Floats, averaged, noise

#: How far a sweep may stop short: its first voltage over V_oc, its last current over I_sc,
#: and the share of V_oc that it leaves uncovered.
_LATEST_START = 0.4
_HIGHEST_END = 2 / 3
_LONGEST_EXTRAPOLATION = 0.1

#: Below this share of V_oc, a curve is still straight.
_BEFORE_KNEE = 0.65
#: Drift is judged where the curve is nearly level: below this share of V_mp, and above this share of I_sc.
_LEVEL_VOLTAGE, _LEVEL_CURRENT = 0.85, 0.75

#: A diode's knee guides the curve where this few points deliver power, or where the chords leave this
#: share of the maximum power in doubt; but only if it comes this near every point.
_FEW_POINTS = 16
_KNEE_GAP = 0.01
_MOST_BENDING = 0.02

#: Up to this many points that deliver power, a scatter above this share of I_sc is checked against that knee.
_SPARSE, _SLIGHT_NOISE = 40, 0.001
#: So few points' own differences give under half of their true scatter once in 20 times. The knee's
#: residuals are steadier, and are believed up to this many times that; beyond it, they are misfit.
_NOISE_DOUBT = 2

#: The half-width of a 95% interval in standard errors, with a little for the noise being an estimate.
_ERRORS = 2.2

_STARTS_LATE = warning(
    "too_far_from_short_circuit",
    "The sweep starts at {volts:.4g} V, too far from 0 V to give I_sc. "
    "Measure from below {latest:.0%} of V_oc.",
)
_STOPS_EARLY = warning(
    "too_far_from_open_circuit",
    "The sweep stops at {volts:.4g} V, with {share:.0%} of I_sc still flowing: too far from "
    "open circuit to give V_oc. Measure to a higher voltage.",
)
_PEAK_AT_END = warning(
    "no_maximum",
    "The power is highest at an end of the sweep, {volts:.4g} V, "
    "so the points do not show the maximum power point.",
)
NO_POWER = warning("no_power", "The sweep has too few points that deliver power to give a fill factor.")


@dataclass(frozen=True)
class Estimate:
    """A value read off the points.

    `noise` is the half-width of its 95% interval from their scatter. `below` and `above` are how far
    the truth may lie from it because no point was measured there.
    """

    value: float
    noise: float
    below: float = 0.0
    above: float = 0.0

    @classmethod
    def between(cls, value: float, noise: float, low: float, high: float) -> "Estimate":
        """An estimate of something that the spacing of the points puts between `low` and `high`."""
        return cls(value, noise, max(value - low, 0), max(high - value, 0))


class LitCurve:
    """The points of a lit sweep, with strictly rising voltage."""

    def __init__(self, voltage: Floats, current: Floats) -> None:
        self._voltage, self._current = voltage, current
        self.noise = noise(voltage, current)
        self._height = float(np.interp(0, voltage, current))  # I_sc, roughly
        self._first = max(int(np.searchsorted(voltage, 0, side="right")) - 1, 0)
        self._last = self._last_delivering()
        self._width = float(voltage[self._last : self._last + 2].mean())  # V_oc, roughly
        self._peak = int(np.argmax(np.where(current > 0, voltage * current, -np.inf)[: self._last + 1]))
        self.reaches_short_circuit = bool(voltage[0] <= 1e-3 * self._width)
        self.reaches_open_circuit = bool(current[self._last :].min() <= 1e-4 * self._height)
        # Between sparse points the knee's own bend passes for noise. A diode's curve tells them apart.
        self._count = self._last + 1 - self._first
        self._is_noise_even = False
        if self._count <= _SPARSE and self.noise > _SLIGHT_NOISE * self._height and self._nearest_knee:
            scatter, most = self._nearest_knee.scatter, _NOISE_DOUBT * self.noise
            self.noise, self._is_noise_even = min(most, scatter), scatter < most

    @cached_property
    def short_circuit_current(self) -> Estimate:
        """The current at 0 V."""
        voltage, current = self._voltage, self._current
        if voltage[0] > _LATEST_START * self._width:
            raise _STARTS_LATE.error(volts=float(voltage[0]), latest=_LATEST_START)
        # A line through bunched points, such as repeats of one load, cannot be carried far.
        line = self._smoothed(max(voltage[0], 0), 0.3 * self._width, degree=1)
        if line and line.stop - line.start > voltage[0] / 2:
            return Estimate(float(line(0)), self._margin(line, 0))
        scatter = self._margin(None, 0)
        guided = float(np.interp(0, self._knee.voltage, self._knee.current)) if self._knee else None
        if voltage[0] <= 0:
            grid, least, most = envelopes(voltage, current, self._first, self._first + 1)
            i_sc = guided or float(self._interpolated(np.zeros(1))[0])
            return Estimate.between(i_sc, scatter, *(float(np.interp(0, grid, y)) for y in (least, most)))
        count = min(int(np.searchsorted(voltage, 1.5 * voltage[0])) + 1, len(voltage))
        straight = float(Polynomial.fit(voltage[:count], current[:count], 1)(0))
        is_before_knee = voltage[count - 1] < _BEFORE_KNEE * self._width
        i_sc = guided or (straight if is_before_knee else float(current[: count - 1].mean()))
        return Estimate.between(i_sc, scatter, current[0], straight)

    def open_circuit_voltage(self, i_sc: float) -> Estimate:
        """The voltage at zero current."""
        voltage, current, last = self._voltage, self._current, self._last
        if last == len(voltage) - 1:
            return self._extrapolated_open_circuit(i_sc)
        low, high = map(float, voltage[last : last + 2])
        if smooth := self._smoothed(low, 0.08 * self._width, degree=3):
            grid, drawn = smooth.drawn()
            if drawn[0] > 0 >= drawn[-1]:
                v_oc = _first_zero(grid, drawn)
                return Estimate(v_oc, self._margin(smooth, v_oc) / max(-smooth.slope(v_oc), i_sc / v_oc / 20))
        grid, least, most = envelopes(voltage, current, last, last + 1)
        if self._knee:
            v_oc = _first_zero(self._knee.voltage, self._knee.current)
        else:
            fine = np.linspace(low, high, 201)
            v_oc = _first_zero(fine, self._interpolated(fine))
        resistance = (high - low) / (current[last] - current[last + 1])
        scatter = self._margin(None, low) * resistance
        return Estimate.between(v_oc, scatter, _first_zero(grid, least), _first_zero(grid, most))

    def maximum_power(self, v_oc: float) -> tuple[float, Estimate]:
        """V_mp and P_mp. Of several peaks in power, the highest."""
        voltage, peak = self._voltage, self._peak
        if peak == len(voltage) - 1 or (peak == 0 and voltage[0] > 0):
            raise _PEAK_AT_END.error(volts=float(voltage[peak]))
        reach = np.clip(v_oc - voltage[peak], 0.05 * v_oc, 0.2 * v_oc)  # a sharp knee needs a short reach
        if not self._has_gap and (smooth := self._smoothed(voltage[peak], reach, degree=4)):
            v_mp, power = _highest_power(*smooth.drawn())
            return v_mp, Estimate(power, v_mp * self._margin(smooth, v_mp))
        if self._knee:
            v_mp, power = _highest_power(self._knee.voltage, self._knee.current)
        else:
            grid = np.linspace(float(voltage[max(peak - 1, 0)]), min(v_oc, float(voltage[peak + 1])), 2001)
            v_mp, power = _highest_power(grid, self._interpolated(grid))
        return v_mp, Estimate.between(power, v_mp * self._margin(None, v_mp), *self._power_bounds)

    @property
    def is_guided(self) -> bool:
        """Whether sparse points were joined by a diode's knee, which they all lie close to."""
        return self._knee is not None

    @cached_property
    def _power_bounds(self) -> tuple[float, float]:
        return power_bounds(self._voltage, self._current, self._peak)

    @cached_property
    def _has_gap(self) -> bool:
        """Whether the spacing of the points at the knee leaves more doubt than their noise does."""
        low, high = self._power_bounds
        return bool(high - low > (_KNEE_GAP + 4 * self.noise / self._height) * low)

    def _last_delivering(self) -> int:
        """The index of the point before open circuit. In noise, the one that best parts + from −."""
        current = self._current[self._first :]
        beyond = np.logical_or.accumulate(current < -5 * self.noise - 0.05 * self._height)
        votes = np.cumsum(np.where((current > 0) & ~beyond, 1, -1))
        if votes.max() <= 0 or self._height <= 0:
            raise NO_POWER.error()
        return self._first + int(np.argmax(votes))

    @cached_property
    def _knee(self) -> Knee | None:
        """The curve through points that are too sparse to join otherwise, if they lie as a diode's do."""
        return self._nearest_knee if self._count <= _FEW_POINTS or self._has_gap else None

    @cached_property
    def _nearest_knee(self) -> Knee | None:
        if self._count < 4 or self._width <= 0:
            return None
        near = slice(self._first, self._last + 3)
        voltage, current = averaged(
            self._voltage[near] / self._width, self._current[near] / self._height, 100
        )
        if len(voltage) < 5 or (voltage * current).max() < 0.1:
            return None
        knee = draw_knee(voltage, current)
        is_whole = knee.voltage[0] <= 0 and 0.9 < knee.current[0] < 1.3 and knee.current[-1] < 0
        is_bent = (knee.voltage * knee.current).max() > 0.3  # a line or an S-shape has no knee
        if knee.bending.max() > _MOST_BENDING + 3 * self.noise / self._height or not (is_whole and is_bent):
            return None
        height = self._height
        return Knee(knee.voltage * self._width, knee.current * height, knee.bending, knee.scatter * height)

    @cached_property
    def drift(self) -> float:
        """Each key point's share of the slow noise between short circuit and the maximum power."""
        voltage, current = (values[self._first : self._peak] for values in (self._voltage, self._current))
        level = (voltage < _LEVEL_VOLTAGE * self._voltage[self._peak]) & np.logical_and.accumulate(
            current > _LEVEL_CURRENT * self._height - 5 * self.noise
        )
        return drift(voltage[level], current[level], len(voltage), self.noise) / 2**0.5

    def _margin(self, smooth: Polynomial | None, volts: float) -> float:
        """Half the 95% interval of the current at a voltage, as a polynomial gives it or a single point."""
        if smooth:
            error = smooth.error(volts)
        elif self._is_noise_even:
            error = self.noise
        else:
            error = local_noise(self._voltage, self._current, volts, self.noise)
        return _ERRORS * float(np.hypot(error, self.drift))

    def _smoothed(self, center: float, reach: float, *, degree: int) -> Polynomial | None:
        return smoothed(self._voltage, self._current, center, reach, degree=degree, least_noise=self.noise)

    def _interpolated(self, grid: Floats) -> Floats:
        """The current between points, joined in `ln(C − I)` with the C that makes them straightest.

        That is C near I_sc for a diode's knee, and a large C for a straight or S-shaped curve.
        """
        start, stop = np.searchsorted(self._voltage, grid[[0, -1]])
        near = slice(max(start - 2, 0), stop + 2)
        voltage, current = self._voltage[near], self._current[near]
        ceilings = current.max() + np.geomspace(1e-4, 100, 60) * max(self._height, np.ptp(current) / 100)
        slopes = np.diff(np.log(ceilings[:, None] - current)) / np.diff(voltage)
        bends = np.abs(np.diff(slopes)).sum(axis=1) / (np.abs(slopes).sum(axis=1) + 1e-300)
        ceiling = ceilings[np.argmin(bends)]
        return np.asarray(ceiling - np.exp(pchip(voltage, np.log(ceiling - current), grid)))

    def _extrapolated_open_circuit(self, i_sc: float) -> Estimate:
        """V_oc beyond the last point, if that is near enough."""
        share, end = self._current / i_sc, float(self._voltage[-1])
        if share[-1] <= _HIGHEST_END:
            knee = self._knee
            v_oc = _first_zero(knee.voltage, knee.current) if knee else self._continued(i_sc)
            if abs(v_oc - end) <= _LONGEST_EXTRAPOLATION * v_oc:
                # The curve steepens, so it reaches zero before a chord does that ends at the last point.
                fall = max(share[-1], 0.05, 20 * self.noise / i_sc)
                start = int(np.argmin(np.abs(share[:-1] - share[-1] - fall)))
                resistance = (end - self._voltage[start]) / max(share[start] - share[-1], 1e-3)
                doubt = max(abs(end + resistance * share[-1] - v_oc), abs(v_oc - end) / 4)
                scatter = resistance * self._margin(None, end) / i_sc
                return Estimate(v_oc, scatter, min(doubt, abs(v_oc - end)), doubt)
        raise _STOPS_EARLY.error(volts=end, share=float(share[-1]))

    def _continued(self, i_sc: float) -> float:
        """V_oc from the last points, by `V = V_oc + a·ln(1 − I/I_sc) − R·I` with a, R ≥ 0; or NaN."""
        share, end = self._current / i_sc, float(self._voltage[-1])
        highest = share[-1] + max(min(share[-1], 0.25), 0.05, 20 * self.noise / i_sc)
        # The points must span about as much current as is left, even if the last few are repeats.
        first = min([len(share) - 3, *np.flatnonzero(share > highest)[-1:]])
        near = (share < 0.99) & (np.arange(len(share)) >= first)
        if near.sum() < 2:
            return np.nan
        terms = np.column_stack([np.ones(near.sum()), np.log1p(-share[near]), -share[near]])
        return end * float(nonnegative_lstsq(terms[:, : near.sum()], self._voltage[near] / end)[0])


def _highest_power(voltage: Floats, current: Floats) -> tuple[float, float]:
    """V_mp and P_mp of a finely drawn curve."""
    power = voltage * np.maximum(current, 0)
    return float(voltage[np.argmax(power)]), float(power.max())


def _first_zero(x: Floats, y: Floats) -> float:
    """Where a finely drawn curve that starts above zero first reaches it; its end, if it never does."""
    after = int(np.argmax(y[1:] <= 0)) + 1
    return float(np.interp(0, y[[after, after - 1]], x[[after, after - 1]]) if y[after] <= 0 else x[-1])
