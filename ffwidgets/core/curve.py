"""The exact I–V curve, and where the current and power go at a point on it."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.junction import junction_voltage
from ffwidgets.core.values import plain, real_array


@dataclass(frozen=True, kw_only=True)
class OperatingPoint:
    """A point on the curve, in V, A, W and Ω. Both the currents and the powers balance:

    photocurrent = current + diode_current + shunt_current
    source_power = power + diode_power + shunt_power + series_power
    """

    voltage: Values
    current: Values
    power: Values
    load_resistance: Values
    junction_voltage: Values
    diode_current: Values
    shunt_current: Values
    source_power: Values
    diode_power: Values
    shunt_power: Values
    series_power: Values


def current(cell: Cell, voltage: Values) -> Values:
    """The current in A that the cell delivers at a voltage in V."""
    volts = np.broadcast_arrays(real_array("voltage", voltage, "V"), np.empty(cell.shape))[0]
    i_l, i_0, r_s, r_sh, a = cell.to_pvlib()
    with np.errstate(all="ignore"):
        x = junction_voltage(volts + i_l * r_s, i_0 * r_s, a * (1 + r_s / r_sh))
        inner = i_l - i_0 * np.expm1(x) - a * x / r_sh
        slope = i_0 * np.exp(x) / a + 1 / r_sh
        return plain(np.where(r_s == 0, inner, (inner + slope * (a * x - volts)) / (1 + slope * r_s)))


def voltage(cell: Cell, current: Values) -> Values:
    """The voltage in V at which the cell delivers a current in A. NaN if there is none."""
    amps = np.broadcast_arrays(real_array("current", current, "A"), np.empty(cell.shape))[0]
    i_l, i_0, r_s, r_sh, a = cell.to_pvlib()
    with np.errstate(all="ignore"):
        return plain(a * junction_voltage(i_l - amps, i_0, a / r_sh) - amps * r_s)


def operating_point(cell: Cell, voltage: Values) -> OperatingPoint:
    """The current in each branch of the circuit, and the power in each part, at a voltage in V."""
    amps = np.asarray(current(cell, voltage))
    volts = np.zeros_like(amps) + voltage
    with np.errstate(all="ignore"):
        junction = volts + amps * cell.resistance_series
        diode = cell.saturation_current * np.expm1(junction / cell.thermal_voltage)
        shunt = junction / cell.resistance_shunt
        return OperatingPoint(
            voltage=plain(volts),
            current=plain(amps),
            power=plain(volts * amps),
            load_resistance=plain(volts / amps),
            junction_voltage=plain(junction),
            diode_current=plain(diode),
            shunt_current=plain(shunt),
            source_power=plain(junction * cell.photocurrent),
            diode_power=plain(junction * diode),
            shunt_power=plain(junction * shunt),
            series_power=plain(amps**2 * cell.resistance_series),
        )
