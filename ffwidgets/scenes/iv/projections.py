"""The three ways to look at an I–V curve: linear, normalised, and dark on a log axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ffwidgets.core.constants import Array
from ffwidgets.core.device import Device, Solution
from ffwidgets.measured.measuring.measurement import Measurement
from ffwidgets.measured.sweep import Sweep
from ffwidgets.scenes.axis import Axis, nice_ceiling

KeyPoints = Solution | Measurement

#: Room beyond V_oc and I_sc, for their labels.
_HEADROOM = 1.14
#: An axis that must grow takes a long step, so that it does not twitch all through a drag.
_GROWTH_STEPS = (1, 1.5, 2, 3, 5, 7)
#: A curve that spans less than this share of an axis is too small to read.
_LEAST_SHARE = 0.1
#: The axes make no room for another device that is more than this many times as large as the main one.
_LARGEST_COMPANION = 5
#: Shares of a voltage range, closest near 0 V, where the logarithm of the dark current dives.
_DARK_STOPS = np.linspace(0, 1, 72) ** 2


class Axes(NamedTuple):
    voltage: Axis
    current: Axis
    power: Axis | None = None


@dataclass(frozen=True)
class AxesRequest:
    """What the axes are for. `amps` is the unit of current, if known. `v_max` and `i_max` fix their ends.

    `device` is None for a measurement alone. `others` are devices to compare with it.
    """

    device: Device | None
    others: Sequence[Device] = ()
    sweep: Sweep | None = None
    amps: str = "A"
    v_max: float | None = None
    i_max: float | None = None


class Linear:
    """Volts, amps and watts."""

    label = "Linear"
    title = "Current against voltage"

    def axes(self, request: AxesRequest) -> Axes:
        """Axes that hold the devices' power quadrants, and the points around them."""
        v_oc = i_sc = v_low = i_low = 0.0
        if device := request.device:
            volts, amps = device.extent()
            sizes = [(volts, amps), *(other.extent() for other in request.others)]
            alike = [(v, i) for v, i in sizes if max(v / volts, i / amps) <= _LARGEST_COMPANION]
            v_oc, i_sc = np.max(alike, axis=0).tolist()
            v_oc = max(v_oc, min(device.without_resistances().extent()[0], 1.3 * volts))
        if (sweep := request.sweep) is not None and sweep.is_light:
            v_oc = max(v_oc, sweep.voltage[sweep.current > 0].max())
            i_sc = max(i_sc, float(np.median(np.sort(sweep.current[sweep.current > 0])[-9:])))
            v_low = max(min(1.1 * sweep.voltage.min(), 0), -0.5 * v_oc)
            i_low = max(min(1.1 * sweep.current.min(), 0), -0.4 * i_sc)
            v_oc = max(v_oc, sweep.voltage[sweep.current >= i_low].max() / 1.08)
        v_high = request.v_max or nice_ceiling(_HEADROOM * v_oc if v_oc > 0 else 1)
        i_high = request.i_max or nice_ceiling(_HEADROOM * i_sc if i_sc > 0 else 1)
        return _linear_axes(v_low, v_high, i_low, i_high, request.amps)

    def follow(self, axes: Axes, home: Axes, request: AxesRequest, points: KeyPoints) -> Axes:
        """The same axes while the curve fits them, and larger ones when it does not.

        An axis that has grown goes back towards `home` once the curve is too small to read on it.
        """

        def end(now: Axis, least: Axis, value: float, fixed: float | None) -> float:
            if fixed or not value or _LEAST_SHARE * now.high <= value <= now.high:
                return now.high
            return least.high if value <= least.high else nice_ceiling(_HEADROOM * value, _GROWTH_STEPS)

        v_high = end(axes.voltage, home.voltage, points.v_oc, request.v_max)
        i_high = end(axes.current, home.current, points.i_sc, request.i_max)
        if (v_high, i_high) == (axes.voltage.high, axes.current.high):
            return axes
        return _linear_axes(axes.voltage.low, v_high, axes.current.low, i_high, request.amps)

    def units(self, points: KeyPoints) -> tuple[float, float]:
        """The volts and amps that count as 1 on the axes."""
        return 1.0, 1.0

    def curve(self, device: Device, solution: Solution, axes: Axes) -> tuple[Array, Array]:
        """The curve as drawn: its power quadrant, and as much beyond as the axes show."""
        volts, amps = self.units(solution)
        beyond = float(device.voltage(axes.current.low)) if axes.current.low < 0 else math.nan
        v_max = beyond if solution.v_oc < beyond < math.inf else solution.v_oc
        v, i = device.curve(axes.voltage.low, v_max, solution=solution)
        return v / volts, i / amps

    def points(self, volts: Array, amps: Array, points: KeyPoints) -> tuple[Array, Array]:
        """Points that belong to a curve with these key points, as drawn."""
        unit_volts, unit_amps = self.units(points)
        return volts / unit_volts, amps / unit_amps

    def misfit(self, points: KeyPoints, axes: Axes) -> str:
        """Words for a curve that the axes do not suit, or nothing."""
        volts, amps = self.units(points)
        shares = points.v_oc / volts / axes.voltage.high, points.i_sc / amps / axes.current.high
        if max(shares) > 1:
            return "Off the axes"
        return "Too small to see" if 0 < min(shares) < _LEAST_SHARE else ""


class Normalized(Linear):
    """Each curve over its own V_oc and I_sc, so that only its shape is left."""

    label = "Normalised"
    title = "The shape of the curve"

    def axes(self, request: AxesRequest) -> Axes:
        return Axes(Axis("V / V_oc", 0, 1.19), Axis("I / I_sc", 0, 1.19), Axis("P / (V_oc × I_sc)", 0, 1.19))

    def follow(self, axes: Axes, home: Axes, request: AxesRequest, points: KeyPoints) -> Axes:
        return axes

    def units(self, points: KeyPoints) -> tuple[float, float]:
        return points.v_oc or math.nan, points.i_sc or math.nan


class Dark(Linear):
    """The size of the current with the light off, on a log axis."""

    label = "Dark, semilog"
    title = "Current in the dark"

    def axes(self, request: AxesRequest) -> Axes:
        sweep, device = request.sweep, request.device
        v_low, v_high, least, most = 0.0, 1.0, 1e-9, 1.0
        if sweep is not None and not sweep.is_light:
            v_low, v_high = min(sweep.voltage.min(), 0), sweep.voltage.max()
            if (sizes := np.abs(sweep.current[sweep.current != 0])).size:
                least, most = float(np.percentile(sizes, 2)), sizes.max()
        elif device:
            own = _dark_reach(device)
            reaches = [own, *map(_dark_reach, request.others)]
            alike = np.array([reach for reach in reaches if reach[0] <= _LARGEST_COMPANION * own[0]])
            v_high, least, most = alike[:, 0].max(), alike[:, 1].min(), alike[:, 2].max()
        low, high = math.floor(math.log10(max(least, most * 1e-14))), math.floor(math.log10(most)) + 1
        label = f"Dark current ({request.amps})" if request.amps else "Dark current"
        return Axes(
            Axis.of("Voltage", "V", v_low, nice_ceiling(max(v_high, -v_low / 10))),
            Axis(label, 10.0 ** min(low, high - 3), 10.0**high, log=True),
        )

    def follow(self, axes: Axes, home: Axes, request: AxesRequest, points: KeyPoints) -> Axes:
        """The same axes while they show a good part of the curve, and otherwise new ones."""
        if not request.device:
            return axes
        amps = np.abs(in_the_dark(request.device).current(_DARK_STOPS[1::4] * axes.voltage.high))
        seen = np.mean((axes.current.low <= amps) & (amps <= axes.current.high))
        return axes if seen >= 0.3 else self.axes(request)

    def curve(self, device: Device, solution: Solution, axes: Axes) -> tuple[Array, Array]:
        reverse = _DARK_STOPS[:0:-3] * axes.voltage.low if axes.voltage.low else np.empty(0)
        v = np.concatenate([reverse, _DARK_STOPS * axes.voltage.high])
        return v, np.abs(in_the_dark(device).current(v))

    def points(self, volts: Array, amps: Array, points: KeyPoints) -> tuple[Array, Array]:
        return volts, np.abs(amps)

    def misfit(self, points: KeyPoints, axes: Axes) -> str:
        return ""


def in_the_dark(device: Device) -> Device:
    return device.at(suns=0)


def _dark_reach(device: Device) -> tuple[float, float, float]:
    """The highest voltage, and the least and most current, that show a device's dark curve.

    It goes far enough for the series resistance to show: to three times the current in sunlight.
    """
    dark = in_the_dark(device)
    typical_volts, typical_amps = dark.extent()
    most = 3 * max(typical_amps, device.extent()[1])
    volts = float(np.fmin(dark.voltage(-most), 2 * dark.without_resistances().voltage(-most)))
    volts = volts if 0 < volts < math.inf else typical_volts
    return volts, abs(float(dark.current(volts / 50))), most


def _linear_axes(v_low: float, v_high: float, i_low: float, i_high: float, amps: str) -> Axes:
    current = Axis.of("Current", amps and "A", i_low, i_high)
    power = Axis.of("Power", amps and "W", i_low * v_high, i_high * v_high)
    if amps == "A/cm²":
        current, power = (
            replace(axis, label=axis.label.replace(" (", " density (").replace(")", "/cm²)"))
            for axis in (current, power)
        )
    return Axes(Axis.of("Voltage", "V", v_low, v_high), current, power)


PROJECTIONS = {"linear": Linear(), "normalized": Normalized(), "dark": Dark()}
