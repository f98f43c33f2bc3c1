"""Sweeps to try: one published measurement, and simulated ones that are labelled as such."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.core import curve
from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Device
from ffwidgets.core.solver import solve
from ffwidgets.measured.notes import Note
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Sweep

_SIMULATED = Note("simulated", "These points are simulated, with added noise. No device was measured.")


def simulate(
    cell: Device,
    voltage: ArrayLike,
    noise: float,
    rng: np.random.Generator,
    *,
    label: str = "Simulated cell",
) -> Sweep:
    """A sweep of one cell, in A, with Gaussian noise on the current.

    The noise's standard deviation is `noise` times I_sc or, in the dark, times each point's current.
    """
    if cell.shape != ():
        raise ValueError(f"cell has shape {cell.shape}; a sweep needs a single cell.")
    if not 0 <= noise < np.inf:
        raise ValueError(f"noise is {noise}; it must be a share of I_sc, 0 or more.")
    volts = np.asarray(voltage, dtype=float)
    exact = curve.current(cell, volts)
    size = noise * (solve(cell).i_sc or np.abs(exact))
    return _simulated(volts, exact + size * rng.standard_normal(volts.shape), label)


def _simulated(voltage: Floats, current: Floats, label: str, direction: str | None = None) -> Sweep:
    device = "simulated perovskite" if direction else ""
    return Sweep(
        voltage,
        current,
        current_unit="A",
        label=label,
        notes=[_SIMULATED],
        direction=direction,
        device=device,
    )


def _rtc_france() -> Sweep:
    # fmt: off
    voltage = [
        -0.2057, -0.1291, -0.0588, 0.0057, 0.0646, 0.1185, 0.1678, 0.2132, 0.2545, 0.2924, 0.3269, 0.3585,
        0.3873, 0.4137, 0.4373, 0.4590, 0.4784, 0.4960, 0.5119, 0.5265, 0.5398, 0.5521, 0.5633, 0.5736,
        0.5833, 0.5900,
    ]
    current = [
        0.7640, 0.7620, 0.7605, 0.7605, 0.7600, 0.7590, 0.7570, 0.7570, 0.7555, 0.7540, 0.7505, 0.7465,
        0.7385, 0.7280, 0.7065, 0.6755, 0.6320, 0.5730, 0.4990, 0.4130, 0.3165, 0.2120, 0.1035, -0.0100,
        -0.1230, -0.2100,
    ]
    # fmt: on
    credit = (
        "Measured by Easwarakhanthan, Bottin, Bouhouch and Boutrit (1986): "
        "an RTC France silicon cell, 57 mm in diameter, at 33 °C and 1000 W/m²."
    )
    return Sweep(voltage, current, current_unit="A", label="RTC France cell", notes=[Note("credit", credit)])


def _lab_cell(letter: str, seed: int, **fields: float) -> Sweep:
    """One of three cells with the same V_oc, I_sc and nearly the same FF."""
    cell = Cell.from_endpoints(v_oc=0.62, i_sc=0.035, **fields)
    voltage = np.linspace(-0.1, 0.66, 77)
    return simulate(cell, voltage, 0.001, np.random.default_rng(seed), label=f"Cell {letter} (simulated)")


def _string(cells: int, shade: float = 0.0) -> Cell:
    """Cells of a silicon module, with a share of their light taken away."""
    cell = Cell.from_endpoints(
        v_oc=0.64 * cells,
        i_sc=9.0,
        ideality=1.1,
        resistance_series=0.005 * cells,
        resistance_shunt=6.0 * cells,
        cells_in_series=cells,
    )
    return cell.at(suns=1 - shade)


def _module() -> Sweep:
    voltage = np.linspace(0, 39, 131)
    return simulate(_string(60), voltage, 0.001, np.random.default_rng(4), label="60-cell module (simulated)")


def _dark() -> Sweep:
    cell = Cell(
        photocurrent=0, saturation_current=2e-10, ideality=1.3, resistance_series=0.8, resistance_shunt=2e4
    )
    voltage = np.arange(-30, 76) / 100
    return simulate(cell, voltage, 0.01, np.random.default_rng(5), label="Cell in the dark (simulated)")


def _in_series(current: Floats, volts: Floats, grid: Floats, seed: int, label: str) -> Sweep:
    """A sweep of parts in series, from their summed voltage at each of many falling currents."""
    exact = np.interp(grid, volts, current)
    return _simulated(
        grid, exact + 0.001 * exact[0] * np.random.default_rng(seed).standard_normal(len(grid)), label
    )


def _s_shape() -> Sweep:
    """A cell behind a contact that is a leaky diode facing the other way."""
    cell = Cell.from_endpoints(v_oc=0.9, i_sc=0.02, ideality=1.6, resistance_series=1, resistance_shunt=2000)
    contact = Cell(photocurrent=0, saturation_current=1e-3, ideality=3, resistance_shunt=100)
    current = np.linspace(0.021, -0.01, 4001)
    volts = curve.voltage(cell, current) - curve.voltage(contact, -current)
    return _in_series(current, volts, np.linspace(-0.1, 1.2, 131), 6, "Cell with a poor contact (simulated)")


def _bypass_step() -> Sweep:
    """A module with one of its three strings shaded. That string's bypass diode holds it at −0.5 V."""
    current = np.linspace(9.1, -1.5, 8001)
    volts = curve.voltage(_string(40), current) + np.maximum(curve.voltage(_string(20, 0.45), current), -0.5)
    return _in_series(current, volts, np.linspace(0, 38.7, 130), 7, "Partly shaded module (simulated)")


def _perovskite(direction: str, seed: int, **fields: float) -> Sweep:
    """One scan of a cell with hysteresis, imitated by giving each direction its own parameters."""
    voltage = np.linspace(-0.1, 1.16, 127)[:: 1 if direction == "forward" else -1]
    scan = simulate(Cell.from_endpoints(i_sc=0.022, **fields), voltage, 0.001, np.random.default_rng(seed))
    return _simulated(voltage, scan.current, f"Perovskite cell, {direction} scan (simulated)", direction)


EXAMPLES: Mapping[str, Sweep] = MappingProxyType(
    {
        "rtc_france": _rtc_france(),
        "simulated_series": _lab_cell("A", 1, ideality=1.2, resistance_series=4.0, resistance_shunt=2000),
        "simulated_shunt": _lab_cell("B", 2, ideality=1.2, resistance_series=0.4, resistance_shunt=63),
        "simulated_high_ideality": _lab_cell(
            "C", 3, ideality=3.3, resistance_series=0.4, resistance_shunt=2000
        ),
        "simulated_module": _module(),
        "simulated_dark": _dark(),
        "simulated_s_shape": _s_shape(),
        "simulated_bypass_step": _bypass_step(),
        "simulated_forward": _perovskite(
            "forward", 8, v_oc=1.08, ideality=2.1, resistance_series=5, resistance_shunt=700
        ),
        "simulated_reverse": _perovskite(
            "reverse", 9, v_oc=1.11, ideality=1.7, resistance_series=3, resistance_shunt=2000
        ),
    }
)

_LAB = {"temperature_k": 298.15, "cells_in_series": 1, "area_cm2": 1.0, "irradiance_w_m2": 1000.0}
_MODULE = {"cells_in_series": 60, "area_cm2": 243.0}
_DIFFERENCES: dict[str, Mapping[str, float]] = {
    "rtc_france": {"temperature_k": 306.15, "area_cm2": np.pi * 2.85**2},
    "simulated_module": _MODULE,
    "simulated_dark": {"irradiance_w_m2": 0.0},
    "simulated_s_shape": {"band_gap_ev": 1.55},
    "simulated_bypass_step": _MODULE,
    "simulated_forward": {"band_gap_ev": 1.55},
    "simulated_reverse": {"band_gap_ev": 1.55},
}

#: The keyword arguments that `fit` needs for each example.
EXAMPLE_CONDITIONS: Mapping[str, Mapping[str, float]] = MappingProxyType(
    {key: MappingProxyType({**_LAB, **_DIFFERENCES.get(key, {})}) for key in EXAMPLES}
)
