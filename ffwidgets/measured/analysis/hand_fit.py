"""Cells for a fit by hand: a plain one to start from, and the same curve under new labels."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve
from ffwidgets.measured.fitting import with_likely_gap
from ffwidgets.measured.measuring import Measurement
from ffwidgets.measured.sweep import Sweep

#: In units of N·kT/q: a voltage that no junction with n = 1 passes at room temperature, and a usual one.
_HIGHEST_VOLTAGE, _USUAL_VOLTAGE = 60, 25


def starting_cell(sweep: Sweep, measured: Measurement | None, fields: Mapping[str, Any]) -> Cell:
    """A diode with no resistances, through the measured V_oc and I_sc.

    If they could not be measured, the sweep's last voltage and largest current stand in.
    A dark sweep gets a diode through the middle of its forward branch.
    """
    if not sweep.is_light:
        return _dark_diode(sweep, fields)
    v_oc, i_sc = (measured.v_oc, measured.i_sc) if measured else (sweep.voltage.max(), sweep.current.max())
    cell = Cell.from_endpoints(v_oc=v_oc, i_sc=i_sc, ideality=_plain_ideality(v_oc, fields), **fields)
    return _with_gap(cell, fields)


def relabeled(cell: Cell, scale: float, fields: Mapping[str, Any]) -> Cell:
    """The same curve with every current times `scale`, and other conditions. n·N·T stays, so n follows."""
    light, saturation, series, shunt, thermal_voltage = cell.to_pvlib()
    scaled = (light * scale, saturation * scale, series / scale, shunt / scale)
    return _with_gap(Cell.from_pvlib(*scaled, thermal_voltage, **fields), fields)


def _dark_diode(sweep: Sweep, fields: Mapping[str, Any]) -> Cell:
    forward = (sweep.voltage > 0.5 * sweep.voltage.max()) & (sweep.current < 0)
    if not forward.any():
        return Cell(photocurrent=0, saturation_current=1e-12, **fields)
    volts, amps = np.median(sweep.voltage[forward]), -np.median(sweep.current[forward])
    cell = Cell(photocurrent=0, saturation_current=1, ideality=_plain_ideality(volts, fields), **fields)
    return cell.replace(saturation_current=amps / math.expm1(volts / cell.thermal_voltage))


def _plain_ideality(volts: float, fields: Mapping[str, Any]) -> float:
    """1, unless the voltage is too high for that, as when a module's cells have not been counted."""
    voltage = volts / Cell(photocurrent=0, saturation_current=1, **fields).thermal_voltage
    return 1.0 if voltage <= _HIGHEST_VOLTAGE else float(round(voltage / _USUAL_VOLTAGE))


def _with_gap(cell: Cell, fields: Mapping[str, Any]) -> Cell:
    return cell if "band_gap_ev" in fields else with_likely_gap(cell, solve(cell).v_oc)[0]
