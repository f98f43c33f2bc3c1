"""What every device has in common, from one cell to a shaded array."""

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, TypeVar

import numpy as np

from ffwidgets.core.constants import ONE_SUN, STANDARD_TEMPERATURE_K, Array, Values
from ffwidgets.core.doubts import Doubt
from ffwidgets.core.parameters import DEVICE_PARAMETERS, Parameter
from ffwidgets.core.tracing import FallingCurve, Response
from ffwidgets.core.values import plain, real_array

AnyDevice = TypeVar("AnyDevice", bound="Device")


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The key points of a device's curve: floats for one device, and arrays for an array of them.

    v_oc: the voltage at no current, in V.
    i_sc: the current at no voltage, in A.
    v_mp, i_mp, p_mp: the voltage, current and power at the highest peak of V·I, in V, A and W.
    ff: the fill factor, P_mp/(V_oc·I_sc).
    efficiency: P_mp over the power of the light on the device, as a fraction.

    In the dark all are 0, but `ff` is NaN. A photocurrent with no irradiance has a NaN `efficiency`.
    """

    v_oc: Values
    i_sc: Values
    v_mp: Values
    i_mp: Values
    p_mp: Values
    ff: Values
    efficiency: Values


@dataclass(frozen=True)
class Control:
    """Something that a panel can set: its value, and its label, unit and range for this device."""

    value: float
    parameter: Parameter


@dataclass(frozen=True, kw_only=True)
class TemperatureCoefficients:
    """How I_sc, V_oc and P_mp change on warming, in fractions per kelvin: −0.003 is −0.3%/K.

    `stated_gamma_p_mp` is the datasheet's own figure for P_mp, to compare, or NaN if there is none.
    """

    alpha_i_sc: Values
    beta_v_oc: Values
    gamma_p_mp: Values
    stated_gamma_p_mp: Values = math.nan


class Device(ABC):
    """Anything with an I–V curve: it can be solved, plotted, and joined to others.

    `Cell`, `TwoDiodeCell`, `Series`, `Parallel` and `Module` are devices. Delivered current is positive.
    For a model of your own, subclass this and write `current`, which must fall as the voltage rises:

        class Leaky(Device):
            def current(self, voltage):
                return 0.04 * (1 - voltage / 3) - 1e-12 * np.expm1(voltage / 0.0257)

    The rest then follows numerically. A device must not change once it is made.
    """

    #: What to call it in a sentence.
    kind: ClassVar[str] = "device"
    #: Whether `replace` takes `hold="v_oc"`.
    can_hold_v_oc: ClassVar[bool] = False
    #: Whether the voltage follows directly from the current, as in a string, or the other way round.
    _adds_voltages: ClassVar[bool] = False

    temperature_k: Values = STANDARD_TEMPERATURE_K
    irradiance_w_m2: Values = ONE_SUN

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the parameters broadcast to: `()` for one device."""
        return ()

    @property
    def incident_power(self) -> Values:
        """The power of the light that falls on the device, in W. NaN if its area is not known."""
        return math.nan

    @abstractmethod
    def current(self, voltage: Values) -> Values:
        """The current in A that the device delivers at a voltage in V."""

    def voltage(self, current: Values) -> Values:
        """The voltage in V at which the device delivers a current in A. NaN if there is none."""
        amps = real_array("current", current, "A")
        with np.errstate(all="ignore"):
            volts = self._voltage_response(amps.ravel()).value.reshape(amps.shape)
        return plain(np.where(np.isinf(volts), np.nan, volts))

    def solve(self) -> Solution:
        """V_oc, I_sc, the highest peak of the power, the fill factor and the efficiency."""
        with np.errstate(all="ignore"):
            height, end, x, y = self._curve.key_points
        v_oc, i_sc, v_mp, i_mp = (height, end, y, x) if self._adds_voltages else (end, height, x, y)
        return self._solution(v_oc, i_sc, v_mp, i_mp)

    def at(self: AnyDevice, *, suns: Values = None, temperature_k: Values = None) -> AnyDevice:
        """The same device in other light (1 sun is 1000 W/m²), or at another temperature in K."""
        if suns is not None or temperature_k is not None:
            raise ValueError(f"This {type(self).__name__} has no law for light or temperature.")
        return self

    def replace(self: AnyDevice, **fields: Values) -> AnyDevice:
        """A copy with these parameters changed."""
        if fields:
            raise ValueError(f"This {type(self).__name__} has no parameter {next(iter(fields))!r}.")
        return self

    def without_resistances(self: AnyDevice) -> AnyDevice:
        """The same diodes in the same light, with no series resistance and no shunt."""
        return self

    def curve(
        self, v_min: float = 0.0, v_max: float | None = None, *, solution: Solution | None = None
    ) -> tuple[Array, Array]:
        """Voltages in V, rising from `v_min` to `v_max` (V_oc if None), and the currents there in A.

        The points are closest where the curve bends, so straight lines between them draw its corners
        sharp. The maximum power point is one of them. Pass the `solution` if it is at hand, to save time.
        """
        if self.shape:
            raise ValueError(f"curve needs one device, but this has arrays of shape {self.shape}.")
        solution = solution or self.solve()
        ends = real_array("v_min and v_max", [v_min, solution.v_oc if v_max is None else v_max], "V")
        if not -math.inf < ends[0] <= ends[1] < math.inf:
            raise ValueError(f"v_min is {ends[0]:g} V and v_max {ends[1]:g} V, but they must rise.")
        with np.errstate(all="ignore"):
            volts, amps = self._drawn(ends, solution)
        for v, i in [(0.0, solution.i_sc), (solution.v_mp, solution.i_mp), (solution.v_oc, 0.0)]:
            if volts[0] < v < volts[-1] and volts[k := volts.searchsorted(v)] != v:
                volts = np.concatenate([volts[:k], [v], volts[k:]])
                amps = np.concatenate([amps[:k], [i], amps[k:]])
        return volts, amps

    def extent(self) -> tuple[float, float]:
        """A voltage in V and a current in A to scale axes by: V_oc and I_sc, or typical ones in the dark."""
        solution, (volts, amps) = self.solve(), self._typical()
        return float(solution.v_oc or volts), float(solution.i_sc or amps)

    def diode_currents(self, voltage: Values) -> dict[str, Values]:
        """The current in A through each of a cell's diodes at a voltage in V, by name. Empty for a string."""
        return {}

    def controls(self) -> dict[str, Control]:
        """What a panel can offer, in order, by the name that `replace` or `at` takes."""
        return {}

    def describe(self) -> str:
        """The device in a line, for a caption. In a symbol, `_` starts a subscript."""
        return type(self).__name__

    def doubts(self) -> tuple[Doubt, ...]:
        """Why no real device could be this one, each with a `.code` and a `.text`. Empty if one could."""
        return ()

    def temperature_coefficients(self) -> TemperatureCoefficients:
        """The fractions by which I_sc, V_oc and P_mp change for each kelvin, at the present temperature."""
        cold, warm = (self._warmed(step).solve() for step in (-0.05, 0.05))
        with np.errstate(all="ignore"):
            alpha, beta, gamma = (
                plain(np.log(np.divide(getattr(warm, name), getattr(cold, name))) / 0.1)
                for name in ("i_sc", "v_oc", "p_mp")
            )
        return TemperatureCoefficients(alpha_i_sc=alpha, beta_v_oc=beta, gamma_p_mp=gamma)

    # What follows takes and gives one-dimensional arrays, inside `np.errstate(all="ignore")`.

    def _voltage_response(self, amps: Array) -> Response:
        """The voltage at each current, with dV/dI."""
        return self._curve.inverse(amps)

    def _current_response(self, volts: Array) -> Response:
        """The current at each voltage, with dI/dV."""
        step = 1e-6 * np.maximum(abs(volts), 0.1)
        amps, below, above = (np.asarray(self.current(volts + by), float) for by in (0, -step, step))
        amps = np.where(np.isnan(amps), -volts * np.inf, amps)
        return Response(amps, (above - below) / (2 * step), 0)

    def _typical(self) -> tuple[float, float]:
        """About V_oc and I_sc, or what they would be in sunlight if the device is dark."""
        return 1.0, 0.04

    def _slips(self, given: Iterable[str]) -> Iterable[Doubt]:
        """The doubts about the parameters of these names, which were just given."""
        return ()

    def _warming_doubts(self, temperature_k: Values) -> Sequence[Doubt]:
        """Why a change to this temperature would give nonsense."""
        return ()

    def _warmed(self: AnyDevice, kelvins: float) -> AnyDevice:
        """The same device, this much warmer throughout."""
        return self.at(temperature_k=self.temperature_k + kelvins)

    def _cell_count(self) -> int:
        """How many different cells one point of the curve may take to work out."""
        return 1

    def _item(self: AnyDevice, shape: tuple[int, ...], index: tuple[int, ...]) -> AnyDevice:
        """One device of an array of them, once broadcast to `shape`."""
        return self

    @cached_property
    def _curve(self) -> FallingCurve:
        volts, amps = self._typical()
        if self._adds_voltages:
            return FallingCurve(self._voltage_response, amps)
        return FallingCurve(self._current_response, volts)

    def _drawn(self, ends: Array, solution: Solution) -> tuple[Array, Array]:
        known = {0.0: solution.i_sc, solution.v_oc: 0.0}
        amps = np.array([known[v] if v in known else self.current(v) for v in ends], float)
        # Past a bypass diode's voltage, or far beyond V_oc, the current has no bound. Stop short of that.
        most = 1e3 * max(self._typical()[1], solution.i_sc)
        if (cut := abs(amps) > most).any():
            amps = np.clip(amps, -most, most)
            ends = np.where(cut, self.voltage(amps), ends)
        if not self._adds_voltages:
            return self._curve.drawn(ends, amps)
        amps, volts = self._curve.drawn(amps[::-1], ends[::-1])
        return volts[::-1], amps[::-1]

    def _solution(self, v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values) -> Solution:
        with np.errstate(all="ignore"):
            p_mp, light = v_mp * i_mp, self.incident_power
            ff = np.divide(v_mp, v_oc) * np.divide(i_mp, i_sc)
            efficiency = np.where(p_mp > 0, p_mp / np.where(light > 0, light, np.nan), 0.0)
        v_oc, i_sc, v_mp, i_mp, p_mp, ff, efficiency = map(
            plain, (v_oc, i_sc, v_mp, i_mp, p_mp, ff, efficiency)
        )
        return Solution(v_oc=v_oc, i_sc=i_sc, v_mp=v_mp, i_mp=i_mp, p_mp=p_mp, ff=ff, efficiency=efficiency)

    def _conditions(self) -> dict[str, Control]:
        """The controls for light and temperature."""
        return {
            "suns": control("suns", self.irradiance_w_m2 / ONE_SUN),
            "temperature_k": control("temperature_k", self.temperature_k),
        }


def control(name: str, value: float, volts: float = 1.0, amps: float = 1.0) -> Control:
    """The control for a parameter, with a span that suits a cell of this voltage and current."""
    parameter = DEVICE_PARAMETERS[name]
    if parameter.relative_to:
        scale = amps if parameter.relative_to == "current" else volts / amps
        low, high = parameter.span
        parameter = replace(parameter, span=(low * scale, high * scale))
    return Control(float(value), parameter)


def check_device(device: object, name: str = "cell") -> None:
    """Raise a ValueError unless it is a `Device`."""
    if not isinstance(device, Device):
        raise not_a_cell(device, name, " A Module or any other Device will do too.")


def not_a_cell(given: object, name: str, hint: str = "") -> ValueError:
    """The error for an argument that is no device at all."""
    if isinstance(getattr(given, "cell", None), Device):
        hint = " Pass its .cell."
    return ValueError(f"{name} must be a Cell, not the {type(given).__name__} {reprlib.repr(given)}.{hint}")
