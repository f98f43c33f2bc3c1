import math

import numpy as np
import pytest
from pvlib import pvsystem

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import current, operating_point, voltage
from ffwidgets.core.solver import solve
from tests.core import precise

CELL = Cell.from_pvlib(0.04, 1e-10, 0.5, 300, 0.035)
IDEAL = CELL.replace(resistance_series=0, resistance_shunt=math.inf)


def assert_close(got, truth, five, at):
    """Within 2e-14, plus whatever rounding the argument and I_L by a few parts in 1e16 would change."""
    want = truth(five, at)
    if not math.isfinite(want):
        np.testing.assert_equal(got, want)
    elif not abs(got - want) <= 2e-14 * abs(want):
        moved = abs(truth(five, at * (1 + 1e-15)) - want)
        moved += abs(truth([five[0] * (1 + 1e-15), *five[1:]], at) - want)
        assert abs(got - want) <= 2e-14 * abs(want) + moved, (five, at)


@pytest.mark.slow
@pytest.mark.parametrize("lit", [True, False])
@pytest.mark.parametrize("kind", precise.KINDS)
def test_agrees_with_mpmath_from_deep_reverse_bias_to_far_beyond_v_oc(kind, lit):
    for row in precise.seeded_cells(kind, 10).T:
        cell = Cell.from_pvlib(*row)
        solution = solve(cell)
        cell = cell if lit else cell.at(suns=0)
        five = cell.to_pvlib()
        fractions = np.array([-1e6, -30, -1, -1e-9, 0, 1e-12, 1e-5, 0.5, 0.9, 1 - 1e-9, 1, 1.1, 10, 1e6])
        volts, amps = fractions * solution.v_oc, fractions * solution.i_sc
        for at, got in zip(volts, current(cell, volts), strict=True):
            assert_close(got, precise.current, five, at)
        for at, got in zip(amps, voltage(cell, amps), strict=True):
            assert_close(got, precise.voltage, five, at)


def test_agrees_with_pvlib():
    volts, amps = np.linspace(-1, 0.8, 20_001), np.linspace(-0.1, 0.05, 20_001)
    np.testing.assert_allclose(current(CELL, volts), pvsystem.i_from_v(volts, *CELL.to_pvlib()), atol=1e-13)
    np.testing.assert_allclose(voltage(CELL, amps), pvsystem.v_from_i(amps, *CELL.to_pvlib()), atol=1e-11)


def test_the_largest_floats_stay_finite_where_the_answer_is():
    np.testing.assert_allclose(current(CELL, [1e300, -1e300]), [-2e300, 1e300 / 300.5], rtol=1e-14)
    assert voltage(IDEAL, -1e300) == pytest.approx(0.035 * 310 * math.log(10), rel=1e-14)
    assert current(IDEAL, 0.035 * 720) == pytest.approx(-math.exp(720 + math.log(1e-10)), rel=1e-12)


def test_overflow_is_infinite_and_nan_stays_nan():
    inf, nan = math.inf, math.nan
    np.testing.assert_equal(current(CELL, [inf, -inf, nan]), [-inf, inf, nan])
    np.testing.assert_equal(current(IDEAL, [100, inf, -inf, nan]), [-inf, -inf, 0.04 + 1e-10, nan])
    np.testing.assert_equal(voltage(CELL, [inf, -inf, nan]), [-inf, inf, nan])
    np.testing.assert_equal(voltage(IDEAL, [inf, -inf, nan]), [nan, inf, nan])


def test_a_current_that_no_voltage_gives_is_nan():
    dark = IDEAL.at(suns=0)
    assert math.isnan(voltage(IDEAL, 0.05))
    assert math.isnan(voltage(dark, 1e-10))
    assert voltage(dark, 0.5e-10) == pytest.approx(0.035 * math.log(0.5), rel=1e-14)


def test_a_huge_shunt_carries_what_the_saturated_diode_cannot():
    cell = IDEAL.at(suns=0).replace(resistance_shunt=1e300)
    for amps in (1e-10, 0.999999e-10, 2e-10):
        with precise.mp.workdps(400):
            want = precise.mp.findroot(
                lambda v, amps=amps: (1e-10 * precise.mp.expm1(v / 0.035) + v / 1e300 + amps) / 1e-10,
                voltage(cell, amps),
                verify=False,
            )
        assert voltage(cell, amps) == pytest.approx(float(want), rel=1e-13)


@pytest.mark.parametrize("function", [current, voltage])
def test_shapes(function):
    assert type(function(CELL, 0)) is float
    assert function(CELL, []).shape == (0,)
    assert function(CELL.replace(area_cm2=[1, 2]), 0.01).shape == (2,)
    family = CELL.replace(resistance_series=[[0], [1], [2]])
    np.testing.assert_allclose(
        function(family, [0.01, 0.02])[1], function(CELL.replace(resistance_series=1), [0.01, 0.02])
    )
    with pytest.raises(ValueError, match="do not broadcast"):
        function(family, np.zeros((2, 2)))


@pytest.mark.parametrize("bad", ["0.5", None, 1j, True])
def test_only_real_numbers_are_taken(bad):
    with pytest.raises(ValueError, match=r"voltage must be a real number \(in V\)"):
        current(CELL, bad)
    with pytest.raises(ValueError, match=r"current must be a real number \(in A\)"):
        voltage(CELL, bad)


@pytest.mark.parametrize("cell", [CELL, IDEAL, CELL.at(suns=0), CELL.replace(resistance_series=1e4)])
def test_an_operating_point_balances(cell):
    point = operating_point(cell, np.array([-5, 0, 0.3, 0.6, 0.75]))
    np.testing.assert_allclose(
        point.current + point.diode_current + point.shunt_current, cell.photocurrent, atol=1e-14
    )
    spent = point.power + point.diode_power + point.shunt_power + point.series_power
    np.testing.assert_allclose(spent, point.source_power, atol=1e-14)
    np.testing.assert_allclose(
        point.junction_voltage, point.voltage + point.current * cell.resistance_series, atol=1e-14
    )


def test_the_operating_point_at_maximum_power():
    solution = solve(CELL)
    point = operating_point(CELL, solution.v_mp)
    assert {type(value) for value in vars(point).values()} == {float}
    assert point.power == pytest.approx(solution.p_mp, rel=1e-14)
    assert point.load_resistance == pytest.approx(solution.v_mp / solution.i_mp, rel=1e-13)
    assert point.series_power == pytest.approx(0.5 * solution.i_mp**2, rel=1e-13)
