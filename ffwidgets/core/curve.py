"""The exact I–V curve, and where the current and power go at a point on it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.blocks import blocks, cell_piece, piece
from ffwidgets.core.cell import Cell, check_cell
from ffwidgets.core.constants import Values
from ffwidgets.core.junction import junction_voltage, terminal_current, terminal_voltage, times_expm1
from ffwidgets.core.values import common_shape, plain, real_array


@dataclass(frozen=True, kw_only=True)
class OperatingPoint:
    """A point on the curve, in V, A, W and Ω. Both the currents and the powers balance:

    photocurrent = current + diode_current + shunt_current
    source_power = power + diode_power + shunt_power + series_power

    `load_resistance` is V/I, which is negative where the cell is driven from outside.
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
    """The current in A that the cell delivers at a voltage in V, in reverse bias and beyond V_oc too.

    The voltage broadcasts with the cell. A current too large for a float is infinite.
    """
    return _along_curve(terminal_current, cell, "voltage", voltage, "V")


def voltage(cell: Cell, current: Values) -> Values:
    """The voltage in V at which the cell delivers a current in A.

    With no shunt, no voltage gives a current of I_L + I_0 or more, and the result is NaN.
    """
    return _along_curve(terminal_voltage, cell, "current", current, "A")


def operating_point(cell: Cell, voltage: Values) -> OperatingPoint:
    """The current in each branch of the circuit, and the power in each part, at a voltage in V."""
    i_l, i_0, r_s, r_sh, a = cell.to_pvlib()
    amps = np.asarray(current(cell, voltage))
    volts = np.broadcast_to(real_array("voltage", voltage, "V"), amps.shape).copy()
    with np.errstate(all="ignore"):
        # Solved for, since V + I·R_s cancels far beyond V_oc.
        x = junction_voltage(volts + i_l * r_s, i_0 * r_s, a * (1 + r_s / r_sh))
        junction = np.where(r_s == 0, volts, a * x)
        diode, shunt = times_expm1(i_0, x), junction / r_sh
        return OperatingPoint(
            voltage=plain(volts),
            current=plain(amps),
            power=plain(volts * amps),
            load_resistance=plain(volts / amps),
            junction_voltage=plain(junction),
            diode_current=plain(diode),
            shunt_current=plain(shunt),
            source_power=plain(junction * i_l),
            diode_power=plain(junction * diode),
            shunt_power=plain(junction * shunt),
            series_power=plain(np.where(r_s == 0, 0.0, amps * r_s * amps)),
        )


def _along_curve(function: Callable[..., Values], cell: Cell, name: str, given: Values, unit: str) -> Values:
    """`function(given, I_L, I_0, R_s, R_sh, a)`, a block at a time."""
    check_cell(cell)
    given = plain(real_array(name, given, unit))
    shape = common_shape({name: given, **vars(cell)})
    result = np.empty(shape)
    with np.errstate(all="ignore"):
        for block in blocks(shape):
            result[block] = function(piece(given, shape, block), *cell_piece(cell, shape, block).to_pvlib())
    return plain(result)
