"""Where a lit curve meets its axes, and where its power peaks, found without a model.

Near each landmark a polynomial averages the noise over as many points as it can follow.
Where the points are too clean for that, a monotonic curve is drawn through them. Where they are
few, that curve takes its bend from a diode's knee.
"""

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.interpolate import PchipInterpolator
from scipy.optimize import lsq_linear

from ffwidgets.measured.measuring.knee import Knee, draw_knee
from ffwidgets.measured.points import Floats, noise

#: How far a sweep may stop short: its first voltage over V_oc, its last current over I_sc,
#: and the share of V_oc that it leaves uncovered.
_LATEST_START = 0.4
_HIGHEST_END = 2 / 3
_WIDEST_GAP = 0.1

#: A knee guides the curve through at most this many points, if it comes this near them all.
_FEW_POINTS = 16
_MOST_BENDING = 0.02


class LitCurve:
    """The points of a lit sweep, with strictly rising voltage."""

    def __init__(self, voltage: Floats, current: Floats) -> None:
        self._voltage, self._current = voltage, current
        self._noise = noise(voltage, current)
        self._height = float(np.interp(0, voltage, current))
        self._last = self._last_delivering()
        self._width = float(voltage[self._last : self._last + 2].mean())  # V_oc, roughly
        self.reaches_short_circuit = bool(voltage[0] <= 1e-3 * self._width)
        self.reaches_open_circuit = bool(current[self._last :].min() <= 1e-4 * self._height)
        self._knee = self._guiding_knee()

    def short_circuit_current(self) -> float:
        """The current at 0 V."""
        voltage, current = self._voltage, self._current
        if voltage[0] > _LATEST_START * self._width:
            raise ValueError(
                f"The sweep starts at {voltage[0]:.4g} V, too far from 0 V to give I_sc. "
                f"Measure from below {_LATEST_START:.0%} of V_oc."
            )
        if self._knee:
            return float(np.interp(0, self._knee.voltage, self._knee.current))
        line = self._smoothed(max(voltage[0], 0), 0.3 * self._width, degree=1)
        if line is not None:
            return float(line(0))
        if voltage[0] <= 0:
            return float(self._interpolated(np.zeros(1))[0])
        count = max(2, int(np.searchsorted(voltage, min(2 * voltage[0], 0.6 * self._width))))
        return float(Chebyshev.fit(voltage[:count], current[:count], 1)(0))

    def open_circuit_voltage(self, i_sc: float) -> float:
        """The voltage at zero current."""
        if self._last == len(self._voltage) - 1:
            return self._extrapolated_open_circuit(i_sc)
        if self._knee:
            return _first_zero(self._knee.voltage, self._knee.current)
        low, high = map(float, self._voltage[self._last : self._last + 2])
        if (smooth := self._smoothed(low, 0.08 * self._width, degree=3)) is not None:
            grid, current = _drawn(smooth)
            if current[0] > 0 >= current[-1]:
                return _first_zero(grid, current)
        grid = np.linspace(low, high, 201)
        return _first_zero(grid, self._interpolated(grid))

    def maximum_power_point(self, v_oc: float) -> tuple[float, float]:
        """V_mp and I_mp. Of several peaks in power, the highest."""
        voltage = self._voltage
        power = np.where(self._current > 0, voltage * self._current, -np.inf)
        peak = int(np.argmax(power[: self._last + 1]))
        if peak == len(voltage) - 1 or (peak == 0 and voltage[0] > 0):
            raise ValueError(
                f"The power is highest at an end of the sweep, {voltage[peak]:.4g} V, "
                "so the points do not show the maximum power point."
            )
        reach = np.clip(v_oc - voltage[peak], 0.05 * v_oc, 0.2 * v_oc)  # a sharp knee needs a short reach
        if self._knee:
            grid, current = self._knee.voltage, self._knee.current
        elif (smooth := self._smoothed(voltage[peak], reach, degree=4)) is not None:
            grid, current = _drawn(smooth)
        else:
            grid = np.linspace(float(voltage[max(peak - 1, 0)]), min(v_oc, float(voltage[peak + 1])), 2001)
            current = self._interpolated(grid)
        best = np.argmax(grid * np.maximum(current, 0))
        return float(grid[best]), float(current[best])

    def _last_delivering(self) -> int:
        """The index of the point before open circuit. In noise, the one that best parts + from −."""
        voltage, current = self._voltage, self._current
        first = max(int(np.searchsorted(voltage, 0, side="right")) - 1, 0)
        beyond = np.logical_or.accumulate(current[first:] < -5 * self._noise - 0.05 * self._height)
        votes = np.cumsum(np.where((current[first:] > 0) & ~beyond, 1, -1))
        if votes.max() <= 0 or self._height <= 0:
            raise ValueError("The sweep has too few points that deliver power to give a fill factor.")
        return first + int(np.argmax(votes))

    def _guiding_knee(self) -> Knee | None:
        """The curve through a few points that lie as a diode's do."""
        first = max(int(np.searchsorted(self._voltage, 0, side="right")) - 1, 0)
        if not 4 <= self._last + 1 - first <= _FEW_POINTS or self._width <= 0:
            return None
        near = slice(first, self._last + 3)
        voltage, current = self._voltage[near] / self._width, self._current[near] / self._height
        if len(voltage) < 5 or (voltage * current).max() < 0.3:  # a line or an S-shape has no knee
            return None
        knee = draw_knee(voltage, current)
        is_whole = knee.voltage[0] <= 0 and 0.9 < knee.current[0] < 1.3 and knee.current[-1] < 0
        if knee.bending.max() > _MOST_BENDING or not is_whole:
            return None
        return Knee(knee.voltage * self._width, knee.current * self._height, knee.bending)

    def _smoothed(self, center: float, reach: float, *, degree: int) -> Chebyshev | None:
        """A polynomial over the widest window in which two more terms would add nothing but noise."""
        while (near := np.abs(self._voltage - center) <= reach).sum() >= degree + 4:
            voltage, current = self._voltage[near], self._current[near]
            scatter = max(self._noise, noise(voltage, current) if len(voltage) >= 15 else 0)
            curve, misfit = polynomial(voltage, current, degree)
            gain = misfit - polynomial(voltage, current, degree + 2)[1]
            if gain < 10 * scatter**2 and misfit < 4 * scatter**2 * (len(voltage) - degree - 1):
                return curve
            reach /= 1.4
        return None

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
        return np.asarray(ceiling - np.exp(PchipInterpolator(voltage, np.log(ceiling - current))(grid)))

    def _extrapolated_open_circuit(self, i_sc: float) -> float:
        """V_oc beyond the last point, if that is near enough."""
        share, end = self._current / i_sc, float(self._voltage[-1])
        if share[-1] <= _HIGHEST_END:
            knee = self._knee
            v_oc = _first_zero(knee.voltage, knee.current) if knee else self._continued(i_sc)
            if abs(v_oc - end) <= _WIDEST_GAP * v_oc:
                return v_oc
        raise ValueError(
            f"The sweep stops at {end:.4g} V, with {share[-1]:.0%} of I_sc still flowing: too far from "
            "open circuit to give V_oc. Measure to a higher voltage."
        )

    def _continued(self, i_sc: float) -> float:
        """V_oc from the last points, by `V = V_oc + a·ln(1 − I/I_sc) − R·I` with a, R ≥ 0; or NaN."""
        share, end = self._current / i_sc, float(self._voltage[-1])
        highest = share[-1] + max(min(share[-1], 0.25), 0.05, 20 * self._noise / i_sc)
        near = (share < 0.99) & ((share <= highest) | (np.arange(len(share)) >= len(share) - 3))
        if near.sum() < 2:
            return np.nan
        terms = np.column_stack([np.ones(near.sum()), np.log1p(-share[near]), -share[near]])
        best = lsq_linear(terms[:, : near.sum()], self._voltage[near] / end, (0, np.inf), "bvls")
        return end * float(best.x[0])


def polynomial(x: Floats, y: Floats, degree: int) -> tuple[Chebyshev, float]:
    """The least-squares polynomial, and its sum of squared residuals."""
    curve, _ = Chebyshev.fit(x, y, degree, full=True)  # `full` silences a warning on bunched points
    return curve, float(np.sum((curve(x) - y) ** 2))


def _drawn(curve: Chebyshev) -> tuple[Floats, Floats]:
    """A polynomial at many points across its window."""
    x, y = np.asarray(curve.linspace(2001), dtype=float)
    return x, y


def _first_zero(x: Floats, y: Floats) -> float:
    """Where a finely drawn curve that starts above zero first reaches it; its end, if it never does."""
    after = int(np.argmax(y[1:] <= 0)) + 1
    return float(np.interp(0, y[[after, after - 1]], x[[after, after - 1]]) if y[after] <= 0 else x[-1])
