"""The three ways to look at an I–V curve: linear, normalised, and dark on a log axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Array
from ffwidgets.core.curve import current, voltage
from ffwidgets.core.solver import Solution, solve
from ffwidgets.measured.sweep import Sweep
from ffwidgets.widgets.kit.axis import Axis, nice_ceiling

#: Fractions of V_oc to draw at, closer together where the curve bends.
FRACTIONS = 1 - np.linspace(1, 0, 72) ** 2


class Axes(NamedTuple):
    voltage: Axis
    current: Axis
    power: Axis | None = None


class Linear:
    """Volts, amps and watts. `v_max` and `i_max` fix the axes' ends in place of the cells'."""

    label = "Linear"

    def axes(
        self,
        cells: Sequence[Cell],
        sweep: Sweep | None,
        amps: str,
        v_max: float | None = None,
        i_max: float | None = None,
    ) -> Axes:
        """Axes that hold the cells' power quadrants, and the points around them."""
        solutions = [solve(cell) for cell in cells]
        v_oc = max(solution.v_oc for solution in solutions) or 25 * cells[0].thermal_voltage
        i_sc = max(solution.i_sc for solution in solutions) or 0.04 * cells[0].area_cm2
        v_oc = max(v_oc, min(solve(without_resistances(cells[0])).v_oc, 1.3 * v_oc))
        v_low = i_low = 0.0
        if sweep is not None and sweep.is_light:
            v_oc = max(v_oc, sweep.voltage[sweep.current > 0].max())
            i_sc = max(i_sc, float(np.median(np.sort(sweep.current[sweep.current > 0])[-9:])))
            v_low = max(min(1.1 * sweep.voltage.min(), 0), -0.5 * v_oc)
            i_low = max(min(1.1 * sweep.current.min(), 0), -0.4 * i_sc)
            v_oc = max(v_oc, sweep.voltage[sweep.current >= i_low].max() / 1.08)
        v_high, i_high = v_max or nice_ceiling(1.1 * v_oc), i_max or nice_ceiling(1.12 * i_sc)
        return Axes(
            Axis.of("Voltage", "V", v_low, v_high),
            Axis.of("Current", amps, i_low, i_high),
            Axis.of("Power", amps and "W", i_low * v_high, i_high * v_high),
        )

    def units(self, solution: Solution) -> tuple[float, float]:
        """The volts and amps that count as 1 on the axes."""
        return 1.0, 1.0

    def curve(self, cell: Cell, solution: Solution, axes: Axes) -> tuple[Array, Array]:
        """The curve as drawn: its power quadrant, and as much beyond as the axes show."""
        volts, amps = self.units(solution)
        parts = [FRACTIONS * solution.v_oc]
        if axes.voltage.low < 0:
            parts.insert(0, np.linspace(axes.voltage.low, 0, 8, endpoint=False))
        if axes.current.low < 0:
            parts.append(np.linspace(solution.v_oc, voltage(cell, axes.current.low), 16)[1:])
        v = np.concatenate(parts)
        return v / volts, current(cell, v) / amps

    def points(self, sweep: Sweep, solution: Solution) -> tuple[Array, Array]:
        volts, amps = self.units(solution)
        return sweep.voltage / volts, sweep.current / amps

    def misfit(self, cell: Cell, solution: Solution, axes: Axes) -> str:
        """Words for a curve that the axes no longer suit, or nothing."""
        volts, amps = self.units(solution)
        shares = solution.v_oc / volts / axes.voltage.high, solution.i_sc / amps / axes.current.high
        if max(shares) > 1:
            return "Off the axes"
        return "Too small to see" if 0 < min(shares) < 0.15 else ""


class Normalized(Linear):
    """Each curve over its own V_oc and I_sc, so that only its shape is left."""

    label = "Normalised"

    def axes(self, *_: object, **__: object) -> Axes:
        return Axes(Axis("V / Voc", 0, 1.1), Axis("I / Isc", 0, 1.1), Axis("P / (Voc·Isc)", 0, 1.1))

    def units(self, solution: Solution) -> tuple[float, float]:
        return solution.v_oc or math.nan, solution.i_sc or math.nan


class Dark(Linear):
    """The size of the current with the light off, on a log axis."""

    label = "Dark, semilog"

    def axes(self, cells: Sequence[Cell], sweep: Sweep | None, amps: str, *_: object, **__: object) -> Axes:
        if sweep is not None and not sweep.is_light:
            sizes = np.abs(sweep.current[sweep.current != 0])
            v_low, v_high = min(sweep.voltage.min(), 0), sweep.voltage.max()
            least, most = (np.percentile(sizes, 2), sizes.max()) if sizes.size else (1e-9, 1.0)
        else:
            # Far enough for the series resistance to show: to three times the current of one sun.
            dark = [cell.at(suns=0) for cell in cells]
            most = 3 * max(max(cell.photocurrent, 0.04 * cell.area_cm2) for cell in cells)
            v_low, v_high = (
                0.0,
                max(min(voltage(one, -most), 2 * voltage(without_resistances(one), -most)) for one in dark),
            )
            least = min(-current(one, v_high / 50) for one in dark)
        low, high = math.floor(math.log10(max(least, most * 1e-14))), math.floor(math.log10(most)) + 1
        return Axes(
            Axis.of("Voltage", "V", v_low, nice_ceiling(max(v_high, -v_low / 10))),
            Axis(
                f"Dark current ({amps})" if amps else "Dark current",
                10.0 ** min(low, high - 3),
                10.0**high,
                log=True,
            ),
        )

    def curve(self, cell: Cell, solution: Solution, axes: Axes) -> tuple[Array, Array]:
        forward = (1 - FRACTIONS[::-1]) * axes.voltage.high  # closest near 0 V, where the logarithm dives
        v = (
            np.concatenate([(FRACTIONS[::3] - 1) * -axes.voltage.low, forward])
            if axes.voltage.low
            else forward
        )
        return v, np.abs(current(cell.at(suns=0), v))

    def points(self, sweep: Sweep, solution: Solution) -> tuple[Array, Array]:
        return sweep.voltage, np.abs(sweep.current)

    def misfit(self, cell: Cell, solution: Solution, axes: Axes) -> str:
        amps = self.curve(cell, solution, axes)[1]
        seen = np.mean((axes.current.low <= amps) & (amps <= axes.current.high))
        return "Off the axes" if seen < 0.3 else ""


def without_resistances(cell: Cell) -> Cell:
    """The same diode in the same light, with no series resistance and no shunt."""
    return cell.replace(resistance_series=0, resistance_shunt=math.inf)


PROJECTIONS = {"linear": Linear(), "normalized": Normalized(), "dark": Dark()}
