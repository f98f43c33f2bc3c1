"""Strings and modules by plain bisection on their defining equations, sharing no code with the package."""

import numpy as np

VOLTS_PER_KELVIN = 1.380649e-23 / 1.602176634e-19


def falling_root(function, low, high, steps=64):
    low, high = np.broadcast_arrays(low, high, function(np.asarray(low, float)))[:2]
    for _ in range(steps):
        middle = (low + high) / 2
        above = function(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return (low + high) / 2


def cell_voltage(cell, amps, share=1.0):
    """Of a one-diode cell. Where no voltage gives the current, it is −10 kV."""
    a = cell.ideality * cell.cells_in_series * cell.temperature_k * VOLTS_PER_KELVIN
    left = cell.photocurrent * share - amps

    def excess(v):
        return left - cell.saturation_current * np.expm1(v / a) - v / cell.resistance_shunt

    return falling_root(excess, -1e4, 200 * a, 70) - amps * cell.resistance_series


def module_voltage(module, amps):
    """Half a cell at a current I is a whole one at 2·I."""
    amps = np.asarray(amps, float)[..., None]
    shares = np.array(module.shares).reshape(1 + module.half_cut, module.bypass_diodes or 1, -1)

    def run(string, i):
        volts = cell_voltage(module.cell, i[..., None], shares[string])
        return np.maximum(volts, -module.breakdown_voltage).sum(-1)

    if module.half_cut:
        reach = 2 * module.cell.photocurrent + abs(amps)
        first = falling_root(lambda i: run(0, 2 * i) - run(1, 2 * (amps - i)), -reach, reach, 56)
        # Where one run's voltage jumps, the other's lies within the jump.
        step = 1e-13 * reach
        groups = np.maximum(run(0, 2 * (first + step)), run(1, 2 * (amps - first + step)))
    else:
        groups = run(0, amps)
    return (np.maximum(groups, -module.bypass_voltage) if module.bypass_diodes else groups).sum(-1)


def check_peak(voltage, solution, tolerance=1e-8, points=400):
    """That the solution's points are on the curve, that its peak is level, and that no other is higher."""
    h, i_mp, i_sc = 2e-6, solution.i_mp, solution.i_sc
    near = i_mp * (1 + h * np.array([-2, -1, 0, 1, 2]))
    amps = np.concatenate(
        [near, i_sc * np.array([1 - tolerance, 1 + tolerance]), np.linspace(0, i_sc, points)]
    )
    volts = voltage(amps)
    power = amps * volts
    assert abs(volts[7] / solution.v_oc - 1) < tolerance
    assert abs(volts[2] / solution.v_mp - 1) < tolerance
    assert volts[5] > 0 >= volts[6] - 1e-12
    assert power.max() <= solution.p_mp * (1 + tolerance)
    slope = (8 * (power[3] - power[1]) - (power[4] - power[0])) / (12 * h)
    bend = (power[0] - 2 * power[2] + power[4]) / (2 * h) ** 2
    return abs(slope / bend)  # the relative distance to the true peak's current
