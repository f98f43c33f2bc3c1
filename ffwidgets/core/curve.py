"""The exact I–V curve, and where the current and power go at a point on it."""

import math
from dataclasses import dataclass, fields

import numpy as np

from ffwidgets.core.constants import Values
from ffwidgets.core.device import Device, check_device
from ffwidgets.core.junction import times_expm1
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.values import plain, real_array


@dataclass(frozen=True, kw_only=True)
class OperatingPoint:
    """A point on the curve, in V, A, W and Ω. Both the currents and the powers balance:

    photocurrent = current + diode_current + shunt_current
    source_power = power + diode_power + shunt_power + series_power

    `load_resistance` is V/I, which is negative where the cell is driven from outside. `diode_current`
    is that of all the diodes. A string or a module has no one junction, so only the first four are numbers.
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


def current(cell: Device, voltage: Values) -> Values:
    """The current that a device delivers at a voltage, in reverse bias and beyond V_oc too.

    cell: any `Device`.
    voltage: in V. A number, a list or an array, which broadcasts with the device.

    Returns the current in A, positive when delivered. It is infinite where it is too large for a float,
    and below the voltage at which all of a module's bypass diodes conduct.
    """
    check_device(cell)
    return cell.current(plain(real_array("voltage", voltage, "V")))


def voltage(cell: Device, current: Values) -> Values:
    """The voltage at which a device delivers a current.

    cell: any `Device`.
    current: in A, positive when delivered. A number, a list or an array, which broadcasts with the device.

    Returns the voltage in V, or NaN if none gives that current: with no shunt, from I_L + I_0 up.
    """
    check_device(cell)
    return cell.voltage(current)


def operating_point(cell: Device, voltage: Values) -> OperatingPoint:
    """The current in each branch of the circuit, and the power in each part, at a voltage in V."""
    amps = np.asarray(current(cell, voltage))
    volts = np.broadcast_to(real_array("voltage", voltage, "V"), amps.shape).copy()
    with np.errstate(all="ignore"):
        found = {"voltage": volts, "current": amps, "power": volts * amps, "load_resistance": volts / amps}
        if isinstance(cell, LumpedCell):
            junction, r_s = cell._junction_at(volts), cell.resistance_series
            diode = sum(times_expm1(i_0, junction / a) for i_0, a in cell._diodes())
            shunt = junction / cell.resistance_shunt
            found |= {
                "junction_voltage": junction,
                "diode_current": diode,
                "shunt_current": shunt,
                "source_power": junction * cell.photocurrent,
                "diode_power": junction * diode,
                "shunt_power": junction * shunt,
                "series_power": np.where(r_s == 0, 0.0, amps * r_s * amps),
            }
    return OperatingPoint(**{f.name: plain(found.get(f.name, math.nan)) for f in fields(OperatingPoint)})
