"""Choosing the points, holding fields, the second diode, and intervals under correlated noise."""

import math

import numpy as np
import pytest
from pvlib import pvsystem
from scipy.optimize import least_squares

from ffwidgets import EXAMPLES, Cell, Sweep, TwoDiodeCell, current, fit, measure, solve
from ffwidgets.measured.examples import simulate
from ffwidgets.measured.fitting import residuals

RTC = EXAMPLES["rtc_france"]
CELL = Cell.from_endpoints(v_oc=0.62, i_sc=0.035, ideality=1.3, resistance_series=1, resistance_shunt=800)
FIVE = ["photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt"]
TWO = ["photocurrent", "saturation_current", "saturation_current_2", "resistance_series", "resistance_shunt"]
VOLTAGE = np.linspace(-0.1, 0.65, 76)


def codes(result):
    return {note.code for note in result.notes}


def fields(cell, names):
    return [getattr(cell, name) for name in names]


def test_only_the_chosen_points_are_fitted():
    result = fit(RTC, v_range=(0, 0.575), exclude=[5, -4])
    wanted = (RTC.voltage >= 0) & (RTC.voltage <= 0.575) & ~np.isin(np.arange(26), [5, 22])
    alone = fit(Sweep(RTC.voltage[wanted], RTC.current[wanted]))
    assert result.used.tolist() == wanted.tolist() and np.isnan(result.residuals[~wanted]).all()
    assert fields(result.cell, FIVE) == pytest.approx(fields(alone.cell, FIVE), rel=1e-5, abs=0)
    assert residuals(result.cell, RTC, used=result.used).rmse == result.rmse
    assert fit(RTC, v_range=(None, 0.5)).used.sum() == 18


@pytest.mark.parametrize("name", FIVE)
def test_a_held_field_stays_and_the_rest_reach_the_minimum(name):
    value = 1.1 * getattr(fit(RTC).cell, name) if name != "photocurrent" else 0.762
    result = fit(RTC, fixed={name: value})
    assert getattr(result.cell, name) == value and set(result.intervals) == set(FIVE) - {name}
    free = list(result.intervals)

    def scaled_residuals(logs):
        cell = result.cell.replace(**dict(zip(free, np.exp(logs), strict=True)))
        return (pvsystem.i_from_v(RTC.voltage, *cell.to_pvlib()) - RTC.current) / result.rmse

    best = least_squares(scaled_residuals, np.log(fields(result.cell, free)) + 0.01)
    assert np.sqrt(np.mean(best.fun**2)) == pytest.approx(1, abs=1e-6)


def test_resistances_can_be_held_at_their_bounds_and_everything_can_be_held():
    ideal = fit(RTC, fixed={"resistance_series": 0, "resistance_shunt": math.inf})
    assert fields(ideal.cell, FIVE[3:]) == [0, math.inf] and ideal.rmse > 5 * fit(RTC).rmse
    held = fit(RTC, fixed=dict(zip(FIVE, fields(ideal.cell, FIVE), strict=True)))
    assert held.rmse == ideal.rmse and not held.intervals and math.isnan(held.correlation)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"v_range": (0.5, 0.1)}, "first voltage must be below"),
        ({"v_range": 0.5}, r"v_range must be \(low, high\)"),
        ({"v_range": (0, math.nan)}, "v_range"),
        ({"v_range": (0.55, 0.58)}, "6 or more voltages"),
        ({"exclude": [26]}, "index 26"),
        ({"exclude": [0.5]}, "by their index"),
        ({"fixed": {"n": 1}}, "can hold photocurrent"),
        ({"fixed": {"ideality": -1}}, "ideality"),
        ({"fixed": {"ideality": [1, 2]}}, "one number"),
        ({"fixed": {"ideality": 0.01}}, "cannot reach"),
        ({"fixed": {"photocurrent": 0}}, "is lit"),
        ({"fixed": ["ideality"]}, "must map"),
        ({"model": "three"}, "'one_diode' or 'two_diode'"),
        ({"model": "two_diode", "fixed": {"ideality": 2}}, "makes them one"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        fit(RTC, **options)


def test_a_list_of_sweeps_is_refused_by_name():
    with pytest.raises(ValueError, match="list of sweeps"):
        fit([RTC, RTC])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_far_points_that_leave_the_model_do_not_decide_the_fit(seed):
    """Beyond V_oc the injected carriers lower this cell's resistance."""
    rng = np.random.default_rng(seed)
    cell = CELL.replace(resistance_series=rng.uniform(2, 4))
    voltage = np.linspace(-0.1, 1.0, 111)
    amps = current(cell, voltage)
    amps *= 1 + 0.2 * np.maximum(-amps / 0.035 - 0.3, 0)
    sweep = Sweep(voltage, amps + 2e-5 * rng.standard_normal(111))
    result, whole = fit(sweep), fit(sweep, v_range=(None, None))
    assert "beyond_v_oc" in codes(result) and not any(note.is_warning for note in result.notes)
    assert result.cell.resistance_series == pytest.approx(cell.resistance_series, rel=0.03)
    assert solve(result.cell).ff == pytest.approx(measure(sweep).ff, abs=0.002)
    assert whole.used.all() and abs(whole.cell.resistance_series / cell.resistance_series - 1) > 0.15


@pytest.mark.slow
def test_far_points_that_obey_the_model_are_kept():
    rng = np.random.default_rng(1)
    assert all(fit(simulate(CELL, np.linspace(0, 0.9, 90), 0.005, rng)).used.all() for _ in range(20))


def test_a_wild_point_is_left_out_with_a_warning():
    amps = current(CELL, VOLTAGE)
    amps[30] *= 10
    result = fit(Sweep(VOLTAGE, amps))
    assert np.flatnonzero(~result.used).tolist() == [30]
    assert [note.code for note in result.notes if note.is_warning] == ["outliers"]
    assert result.cell.ideality == pytest.approx(1.3)
    assert "outliers" not in codes(fit(Sweep(VOLTAGE, amps), exclude=[30]))


@pytest.mark.slow
@pytest.mark.parametrize(("rho", "least"), [(0.5, 0.88), (0.9, 0.88), (0.98, 0.85)])
def test_intervals_hold_the_truth_when_neighbouring_errors_are_correlated(rho, least):
    rng, held = np.random.default_rng(2), []
    mixing = np.linalg.cholesky(rho ** np.abs(np.arange(76) - np.arange(76)[:, None]))
    for _ in range(80):
        found = fit(Sweep(VOLTAGE, current(CELL, VOLTAGE) + 4e-5 * mixing @ rng.standard_normal(76)))
        held.append(
            [found.intervals[name][0] <= getattr(CELL, name) <= found.intervals[name][1] for name in FIVE]
        )
    assert np.mean(held, axis=0).min() >= least


def two_diode_cell(rng):
    i_sc, share, volts = 10 ** rng.uniform(-2, 1), rng.uniform(0.05, 0.5), rng.uniform(20, 28)
    return TwoDiodeCell(
        photocurrent=i_sc,
        saturation_current=i_sc * (1 - share) * np.exp(-volts),
        saturation_current_2=i_sc * share * np.exp(-volts / 2),
        resistance_series=rng.uniform(0.005, 0.1) / i_sc,
        resistance_shunt=10 ** rng.uniform(1, 3) / i_sc,
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_two_diodes_come_back_with_no_guess(seed):
    cell = two_diode_cell(np.random.default_rng(seed))
    voltage = np.linspace(-0.1, 1.05, 60) * solve(cell).v_oc
    cell = cell.replace(photocurrent=0) if seed % 3 == 0 else cell
    result = fit(Sweep(voltage, current(cell, voltage)), model="two_diode")
    assert fields(result.cell, TWO) == pytest.approx(fields(cell, TWO), rel=1e-6, abs=0)
    assert "second_diode_helps" in codes(result)


def test_other_idealities_can_be_held():
    cell = two_diode_cell(np.random.default_rng(0)).replace(ideality=1.1, ideality_2=2.6, photocurrent=0)
    held = {"ideality": 1.1, "ideality_2": 2.6}
    result = fit(Sweep(VOLTAGE, current(cell, VOLTAGE)), model="two_diode", fixed=held)
    assert fields(result.cell, [*TWO, *held]) == pytest.approx(fields(cell, [*TWO, *held]), rel=1e-6, abs=0)


@pytest.mark.slow
@pytest.mark.parametrize("ideality", [1, 1.3, 2, 2.8])
def test_a_cell_with_one_diode_is_not_given_two(ideality):
    rng, cell = np.random.default_rng(3), CELL.replace(ideality=ideality, hold="v_oc")
    for _ in range(4):
        assert "second_diode_not_needed" in codes(fit(simulate(cell, VOLTAGE, 0.002, rng), model="two_diode"))


def test_rtc_france_is_fitted_better_by_one_free_diode():
    result = fit(RTC, model="two_diode", temperature_k=306.15)
    assert result.rmse == pytest.approx(1.35626e-3, abs=1e-8)
    assert "second_diode_not_needed" in codes(result)


def test_two_diodes_on_a_module_ask_for_its_cells():
    with pytest.raises(ValueError, match="give cells_in_series"):
        fit(EXAMPLES["simulated_module"], model="two_diode")
    assert fit(EXAMPLES["simulated_module"], model="two_diode", cells_in_series=60).rmse_over_i_sc < 0.002


@pytest.mark.parametrize("key", ["rtc_france", "simulated_dark"])
def test_a_current_of_the_wrong_sign_is_told_so(key):
    flipped = Sweep(EXAMPLES[key].voltage, -EXAMPLES[key].current)
    with pytest.raises(ValueError, match="sign"):
        fit(flipped)
    assert "wrong_sign" in [note.code for note in measure(flipped).notes if note.is_warning]
