"""The one-diode and two-diode equations in the form that a fit needs.

Voltage and current are scaled to be near 1, so a nanoampere cell and a kiloampere array are the same
problem. Each model has five unknowns: I_L, two for its diodes, R_s and 1/R_sh. So "no shunt" is an
ordinary value. The functions take one set of unknowns, or an array for each.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ffwidgets.core.constants import VOLTS_PER_KELVIN
from ffwidgets.core.junction import terminal_current
from ffwidgets.core.two_diode import TwoDiodeCell
from ffwidgets.measured.points import Floats

#: kT/q at a cell's default temperature, which turns a scaled 1/a into an ideality.
_ROOM_VOLTS = TwoDiodeCell.temperature_k * VOLTS_PER_KELVIN


@dataclass(frozen=True)
class Model(ABC):
    """`volts` and `amps` are what a scaled 1 stands for, and `thermal_voltage` is N·kT/q in V."""

    volts: float
    amps: float
    thermal_voltage: float

    #: The field of the cell behind each unknown, and the unknowns' bounds.
    names: ClassVar[tuple[str, ...]]
    lower: ClassVar[Floats]
    upper: ClassVar[Floats]

    @abstractmethod
    def current(self, unknowns: Floats, voltage: Floats) -> Floats:
        """The exact current at each voltage."""

    @abstractmethod
    def _diodes(self, unknowns: Floats, junction: Floats) -> tuple[Floats, Floats, Floats]:
        """The diodes' conductance, and how fast their current rises with each of their two unknowns."""

    @abstractmethod
    def _diode_fields(self, first: float, second: float) -> tuple[float, float]:
        """The diodes' two unknowns, as fields of the cell."""

    @abstractmethod
    def _diode_unknowns(self, first: float, second: float) -> tuple[float, float]:
        """The inverse of `_diode_fields`."""

    def jacobian(self, unknowns: Floats, voltage: Floats, current: Floats) -> Floats:
        """How the current at points of the model's own curve moves with each unknown, a column for each.

        With `F = I_L − I_diodes(V_j) − V_j/R_sh − I = 0` and `V_j = V + I·R_s`,
        `dI/dx = (∂F/∂x)/(1 + R_s·g)`, where g is the conductance of diodes and shunt together.
        """
        series, shunt = unknowns[3:]
        junction = voltage + current * series
        conductance, first, second = self._diodes(unknowns, junction)
        g = conductance + shunt
        partials = np.array([np.ones(len(g)), -first, -second, -g * current, -junction])
        return np.asarray(partials / (1 + series * g)).T

    def fields(self, unknowns: Floats) -> dict[str, float]:
        """Unknowns as fields of the cell. One that is past its physical bound gives 0 or infinity."""
        light, _, _, series, shunt = np.maximum(unknowns, 0) + 0.0
        ohms = self.volts / self.amps
        with np.errstate(divide="ignore", over="ignore"):
            values = (light * self.amps, *self._diode_fields(*unknowns[1:3]), series * ohms, ohms / shunt)
        return dict(zip(self.names, map(float, values), strict=True))

    def unknowns(self, fields: dict[str, float]) -> Floats:
        """Fields of the cell as unknowns. NaN stands for each that is not given."""
        light, first, second, series, shunt = (fields.get(name, np.nan) for name in self.names)
        ohms = self.volts / self.amps
        return np.array(
            [light / self.amps, *self._diode_unknowns(first, second), series / ohms, ohms / shunt]
        )


@dataclass(frozen=True)
class OneDiode(Model):
    """The diode's unknowns are ln I_0 and 1/a. In them, the valley where n trades against I_0 is straight."""

    names = ("photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt")
    lower = np.array([0.0, -300.0, 0.01, 0.0, 0.0])
    upper = np.array([1e6, 10.0, 1e4, 1e6, 1e6])

    def current(self, unknowns: Floats, voltage: Floats) -> Floats:
        light, log_saturation, steepness, series, shunt = unknowns
        with np.errstate(all="ignore"):
            return np.asarray(
                terminal_current(voltage, light, np.exp(log_saturation), series, 1 / shunt, 1 / steepness)
            )

    def _diodes(self, unknowns: Floats, junction: Floats) -> tuple[Floats, Floats, Floats]:
        log_saturation, steepness = unknowns[1:3]
        diode = _capped_exp(log_saturation + steepness * junction)
        return steepness * diode, diode - np.exp(log_saturation), diode * junction

    def _diode_fields(self, first: float, second: float) -> tuple[float, float]:
        return np.exp(first) * self.amps, self.volts / self.thermal_voltage / (np.maximum(second, 0) + 0.0)

    def _diode_unknowns(self, first: float, second: float) -> tuple[float, float]:
        return np.log(first / self.amps), self.volts / self.thermal_voltage / second


@dataclass(frozen=True)
class TwoDiodes(Model):
    """The idealities are held. Each diode's unknown is its current at a scaled junction voltage of 1."""

    idealities: tuple[float, float]

    names = (
        "photocurrent",
        "saturation_current",
        "saturation_current_2",
        "resistance_series",
        "resistance_shunt",
    )
    lower = np.array([0.0, 1e-15, 0.0, 0.0, 0.0])
    upper = np.array([1e6, 1e100, 1e100, 1e6, 1e6])

    @property
    def steepnesses(self) -> Floats:
        """1/a of each diode."""
        return np.asarray(np.divide(self.volts / self.thermal_voltage, self.idealities))

    def current(self, unknowns: Floats, voltage: Floats) -> Floats:
        light, first, second, series, shunt = unknowns
        one, other = self.steepnesses
        with np.errstate(divide="ignore"):
            cell = TwoDiodeCell(
                photocurrent=light,
                saturation_current=first * np.exp(-one),
                saturation_current_2=second * np.exp(-other),
                ideality=1 / (one * _ROOM_VOLTS),
                ideality_2=1 / (other * _ROOM_VOLTS),
                resistance_series=series,
                resistance_shunt=1 / shunt,
            )
        return np.asarray(cell.current(voltage))

    def _diodes(self, unknowns: Floats, junction: Floats) -> tuple[Floats, Floats, Floats]:
        steepnesses = self.steepnesses
        rises = _capped_exp(steepnesses[:, None] * (junction - 1))
        first, second = rises - np.exp(-steepnesses[:, None])
        return (unknowns[1:3] * steepnesses) @ rises, first, second

    def _diode_fields(self, first: float, second: float) -> tuple[float, float]:
        one, other = np.maximum([first, second], 0) * np.exp(-self.steepnesses) * self.amps
        return one, other

    def _diode_unknowns(self, first: float, second: float) -> tuple[float, float]:
        one, other = np.array([first, second]) * np.exp(self.steepnesses) / self.amps
        return one, other


def _capped_exp(x: Floats) -> Floats:
    """e^x, kept finite at absurd voltages."""
    return np.asarray(np.exp(np.minimum(x, 200)))
