import math

import numpy as np
import pytest
from pvlib import pvsystem
from scipy.optimize import least_squares

from ffwidgets import EXAMPLES, Cell, Sweep, current, fit, measure, solve
from ffwidgets.measured.examples import EXAMPLE_CONDITIONS, simulate
from ffwidgets.measured.fitting import fit_three_points
from ffwidgets.measured.fitting.models import OneDiode, TwoDiodes
from ffwidgets.measured.fitting.problem import Problem
from ffwidgets.measured.fitting.residuals import residuals
from ffwidgets.measured.notes import NotedError

FIVE = ["photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt"]
MISFITS = {"poor_fit", "residual_pattern", "s_shape", "bypass_step"}
RTC = EXAMPLES["rtc_france"]
CELL = Cell.from_endpoints(v_oc=0.62, i_sc=0.035, ideality=1.3, resistance_series=1, resistance_shunt=800)
DARK = CELL.replace(photocurrent=0, resistance_shunt=5e4)
IDEAL = Cell.from_endpoints(v_oc=0.62, i_sc=0.035)
VOLTAGE = np.linspace(-0.1, 0.65, 76)


def codes(result):
    return {note.code for note in result.notes}


def five(cell):
    return [getattr(cell, name) for name in FIVE]


def close_to(values, rel):
    return pytest.approx(values, rel=rel, abs=0)


def test_rtc_france_reaches_the_best_known_error():
    result = fit(RTC, **EXAMPLE_CONDITIONS["rtc_france"])
    misses = RTC.current - pvsystem.i_from_v(RTC.voltage, *result.cell.to_pvlib())
    assert result.residuals == pytest.approx(misses, abs=1e-12)
    assert result.rmse == pytest.approx(7.7301e-4, abs=5e-9)
    assert result.rmse_over_i_sc == pytest.approx(7.7301e-4 / 0.7605, rel=2e-3)
    assert result.cell.ideality == pytest.approx(1.4773, abs=1e-4)
    assert result.correlation > 0.99
    assert codes(result) == {"n_i0_trade_off", "shunt_may_be_series"}
    assert not result.assumed and not result.undetermined and result.used.all()


@pytest.mark.parametrize("seed", range(30))
def test_noiseless_curves_give_back_their_parameters(seed):
    rng = np.random.default_rng(seed)
    v, r, p = np.exp(rng.uniform(np.log([5, 1e-3, 2]), np.log([60, 0.6, 1e4])))
    like = Cell(
        photocurrent=rng.uniform(0.01, 10), saturation_current=1e-9, cells_in_series=rng.integers(1, 140)
    )
    cell = Cell.from_normalized(v_oc=v, r_s=r, r_sh=p, like=like.replace(ideality=rng.uniform(1, 3)))
    voltage = np.linspace(-0.1 * (seed % 2), 1.02, rng.integers(20, 200)) * solve(cell).v_oc
    cell = cell.replace(photocurrent=0) if seed % 3 == 0 else cell
    result = fit(Sweep(voltage, current(cell, voltage)), cells_in_series=cell.cells_in_series)
    assert five(result.cell) == close_to(five(cell), 1e-8)
    assert not codes(result) & MISFITS


@pytest.mark.parametrize("key", ["simulated_series", "simulated_shunt", "simulated_module"])
def test_scipy_and_pvlib_find_no_better_minimum(key):
    sweep = EXAMPLES[key]
    result = fit(sweep)
    best = least_squares(
        lambda x: (pvsystem.i_from_v(sweep.voltage, *np.exp(x)) - sweep.current) / result.rmse,
        np.log(result.cell.to_pvlib()) + 0.02,
    )
    assert np.sqrt(np.mean(best.fun**2)) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("is_light", [True, False])
@pytest.mark.parametrize(
    ("model", "diodes"), [(OneDiode(1, 1, 0.04), (-15, 15)), (TwoDiodes(1, 1, 0.05, (1, 2)), (0.7, 0.3))]
)
def test_the_jacobian_matches_finite_differences(is_light, model, diodes):
    unknowns = np.array([1.0 * is_light, *diodes, 0.1, 0.05])
    held = np.array([np.nan if is_light else 0, *[np.nan] * 4])
    problem = Problem(model, np.linspace(0.1, 1.1, 9), -np.ones(9), is_light, held)
    jacobian = problem.jacobian(unknowns, problem.residuals(unknowns))
    for k in np.flatnonzero(problem.free):
        below, above = (problem.residuals(unknowns + h * np.eye(5)[k]) for h in (-1e-6, 1e-6))
        assert jacobian[:, k] == pytest.approx((below - above) / 2e-6, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("key", ["rtc_france", "simulated_dark"])
@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1, 1e3])
def test_order_and_scale_change_nothing(key, scale):
    sweep = EXAMPLES[key]
    order = np.random.default_rng(0).permutation(len(sweep.voltage))
    plain, other = fit(sweep), fit(Sweep(sweep.voltage[order], scale * sweep.current[order]))
    factors = np.array([scale, scale, 1, 1 / scale, 1 / scale])
    assert five(other.cell) == close_to(five(plain.cell) * factors, 1e-5)
    assert other.used.tolist() == plain.used[order].tolist()
    unit = scale if sweep.is_light else 1
    assert other.residuals / unit == pytest.approx(plain.residuals[order], abs=1e-7, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "noise"),
    [
        (CELL, 0.002),
        (CELL.replace(resistance_series=4, resistance_shunt=100), 0.01),
        (IDEAL, 0.003),
        (DARK, 0.02),
    ],
    ids=["typical", "resistive", "on both bounds", "dark"],
)
def test_intervals_cover_the_truth_and_noise_raises_no_alarm(cell, noise):
    rng = np.random.default_rng(3)
    fits = [fit(simulate(cell, VOLTAGE, noise, rng)) for _ in range(150)]
    for name in fits[0].intervals:
        low, high = np.transpose([result.intervals[name] for result in fits])
        coverage = np.mean((low <= getattr(cell, name)) & (getattr(cell, name) <= high))
        assert coverage >= 0.91, name
        if name == "ideality" and cell is not IDEAL:  # nor are they needlessly wide
            spread = np.std([result.cell.ideality for result in fits])
            assert np.median(high - low) == pytest.approx(2 * 1.96 * spread, rel=0.25)
    assert sum(bool(codes(result) & MISFITS) for result in fits) <= 1


def test_resistances_stop_on_their_bounds_and_say_so():
    """The points call for a negative R_s and a negative R_sh."""
    amps = current(IDEAL, VOLTAGE)
    result = fit(Sweep(VOLTAGE + 0.05 * amps, amps + 1e-3 * VOLTAGE), v_range=(None, None))
    assert (result.cell.resistance_series, result.cell.resistance_shunt) == (0, math.inf)
    assert result.intervals["resistance_series"][0] == 0 < result.intervals["resistance_series"][1]
    assert 0 < result.intervals["resistance_shunt"][0] < result.intervals["resistance_shunt"][1] == math.inf
    assert result.undetermined >= {"resistance_series", "resistance_shunt"}
    assert "not_determined" in codes(result) and "shunt_may_be_series" not in codes(result)


def test_a_sweep_with_no_knee_leaves_the_diode_undetermined():
    result = fit(simulate(CELL, np.linspace(0, 0.2, 40), 0.002, np.random.default_rng(0)))
    assert {"ideality", "saturation_current"} <= result.undetermined
    assert [note.code for note in result.notes if note.is_warning] == ["no_diode"]


def test_a_limit_is_stated_in_the_sweeps_own_unit():
    sweep = simulate(IDEAL, VOLTAGE, 0.003, np.random.default_rng(0))
    for unit, ending in (("A", "Ω."), ("A/cm2", "Ω·cm²."), (None, "0.")):
        notes = fit(Sweep(VOLTAGE, sweep.current, current_unit=unit)).notes
        assert next(
            note for note in notes if note.arguments.get("field") == "resistance_shunt"
        ).text.endswith(ending)


@pytest.mark.parametrize("shape", ["s_shape", "bypass_step"])
@pytest.mark.parametrize(("stride", "noise"), [(1, 0), (1, 0.01), (7, 0)])
def test_shapes_that_one_diode_cannot_make_are_named(shape, stride, noise):
    sweep = EXAMPLES[f"simulated_{shape}"]
    amps = sweep.current + noise * sweep.current[0] * np.random.default_rng(0).standard_normal(
        len(sweep.current)
    )
    assert codes(fit(Sweep(sweep.voltage[::stride], amps[::stride]))) & MISFITS == {"poor_fit", shape}


def test_a_second_diode_shows_in_the_residuals():
    voltage = np.linspace(0.01, 0.65, 65)
    second = 1e-6 * np.expm1(voltage / 0.08) + current(IDEAL, 0) - current(IDEAL, voltage)
    assert codes(fit(Sweep(voltage, 0.035 - second))) & MISFITS == {"residual_pattern"}
    assert codes(fit(Sweep(voltage, -second))) & MISFITS == {"poor_fit"}


@pytest.mark.slow
def test_lamp_ripple_and_voltage_noise_are_not_taken_for_a_shape():
    rng, amps = np.random.default_rng(4), current(CELL, VOLTAGE)
    sweeps = [Sweep(VOLTAGE + 0.002 * rng.standard_normal(76), amps) for _ in range(20)]
    sweeps.append(Sweep(VOLTAGE, amps + 0.0007 * np.sin(30 * VOLTAGE)))
    assert not any(codes(fit(sweep)) & {"s_shape", "bypass_step"} for sweep in sweeps)


@pytest.mark.parametrize("cell", [CELL, DARK])
def test_a_compliance_plateau_is_not_fitted(cell):
    voltage = np.linspace(-0.1, 0.9, 101)
    amps = current(cell, voltage)
    result = fit(Sweep(voltage, np.maximum(amps, -0.1)))
    assert five(result.cell) == close_to(five(cell), 1e-8)
    assert not result.used[amps < -0.1].any() and np.isnan(result.residuals[amps < -0.1]).all()
    assert "compliance" in codes(result)


@pytest.mark.parametrize("offset", [-9e-7, 0, 5e-8, 9e-7])
def test_a_dark_fit_shrugs_off_an_offset_and_a_noise_floor(offset):
    floor = offset + 1e-8 * np.random.default_rng(5).standard_normal(76)
    result = fit(Sweep(VOLTAGE, current(DARK, VOLTAGE) + floor))
    assert five(result.cell) == close_to(five(DARK), 0.02)
    assert not result.used[np.abs(VOLTAGE) < 0.005].any()
    assert ("offset_removed" in codes(result)) == (offset != 0)
    assert math.isnan(result.rmse_over_i_sc) and "photocurrent" not in result.intervals


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "offset", "floor"), [(0.05, 3e-8, 1e-9), (0.3, 1e-6, 1e-9), (0, 5e-8, 2e-8)]
)
def test_dark_intervals_allow_for_an_offset_that_is_not_well_measured(start, offset, floor):
    rng, voltage = np.random.default_rng(6), np.linspace(start, 0.65, 70)
    noise = rng.standard_normal((2, 40, 70))
    readings = current(DARK, voltage) * (1 + 0.005 * noise[0]) + offset + floor * noise[1]
    fits = [fit(Sweep(voltage, amps)) for amps in readings]
    for name in FIVE[1:]:
        low, high = np.transpose([result.intervals[name] for result in fits])
        assert np.mean((low <= getattr(DARK, name)) & (getattr(DARK, name) <= high)) >= 0.85, name
    assert ("offset_unknown" in codes(fits[0])) == (start > 0)


@pytest.mark.parametrize("shunt", [30, 42, 800])
def test_measuring_and_fitting_agree_that_nanoamperes_with_a_knee_are_light(shunt):
    cell = Cell.from_endpoints(v_oc=0.62, i_sc=0.035, ideality=1.3, resistance_shunt=shunt)
    sweep = Sweep(VOLTAGE, 1e-7 * current(cell, VOLTAGE))
    assert measure(sweep).ff == pytest.approx(solve(cell).ff, abs=1e-3)
    assert fit(sweep).cell.photocurrent == close_to(1e-7 * cell.photocurrent, 1e-6)


def test_leakage_with_an_offset_is_not_fitted_as_a_lit_cell():
    result = fit(Sweep(VOLTAGE, 1e-8 * (0.5 - VOLTAGE)))
    assert result.cell.photocurrent == 0 and "ideality" in result.undetermined
    assert current(result.cell, 0.5) == close_to(-0.5e-8, 1e-6)


def test_a_dark_sweep_of_noise_alone_is_refused():
    with pytest.raises(ValueError, match="offset and noise"):
        fit(Sweep(VOLTAGE, 1e-9 * np.random.default_rng(0).standard_normal(76)))


def test_what_was_not_given_is_reported():
    bare = fit(Sweep(RTC.voltage, RTC.current))
    assert bare.assumed == {"temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2", "current_unit"}
    assert {f"assumed_{name}" for name in bare.assumed} <= codes(bare)
    density = Sweep(RTC.voltage, RTC.current, current_unit="A/cm2")
    assert fit(density, temperature_k=300).assumed == {"cells_in_series", "irradiance_w_m2"}
    assert fit(density, area_cm2=25).cell.area_cm2 == 1


def test_a_module_taken_for_one_cell_is_pointed_out():
    module = EXAMPLES["simulated_module"]
    assert "string_of_cells" in codes(fit(module))
    told = fit(module, cells_in_series=60)
    assert told.cell.ideality == pytest.approx(1.1, abs=0.02)
    assert not codes(told) & {"string_of_cells", "unusual_ideality"}
    assert "unusual_ideality" in codes(fit(module, cells_in_series=6))


@pytest.mark.parametrize("key", ["simulated_reverse", "simulated_module"])
def test_warming_a_fitted_cell_lowers_its_voltage_though_no_gap_was_given(key):
    result = fit(EXAMPLES[key])
    assert solve(result.cell.at(temperature_k=330)).v_oc < 0.98 * solve(result.cell).v_oc
    assert "assumed_band_gap_ev" in codes(result)
    assert fit(EXAMPLES[key], band_gap_ev=1.3).cell.band_gap_ev == 1.3


@pytest.mark.parametrize(
    "options", [{"temperature_k": -3}, {"cells_in_series": 1.5}, {"area_cm2": [1, 2]}, {"irradiance_w_m2": 0}]
)
def test_bad_conditions_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        fit(RTC, **options)


@pytest.mark.parametrize("analysis", [fit, measure])
def test_numbers_that_would_overflow_are_refused(analysis):
    with pytest.raises(ValueError, match="current reaches"):
        analysis(Sweep(RTC.voltage, 1e200 * RTC.current))


def test_too_few_points_are_refused():
    with pytest.raises(ValueError, match="6 or more voltages"):
        fit(Sweep(RTC.voltage[::6], RTC.current[::6]))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_points_that_are_no_cell_give_a_result_or_a_value_error(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 60)
    voltage = np.append(rng.uniform(-1, 2, count).round(rng.integers(1, 4)), 2.5) * 10.0 ** rng.integers(
        -3, 4
    )
    walk = rng.standard_normal(count + 1).cumsum()
    amps = [walk, np.ones(count + 1), walk.round(), -voltage, 1 - voltage, np.exp(walk)][seed % 6]
    for analysis, name in ((fit, "rmse"), (measure, "p_mp")):
        try:
            assert 0 <= getattr(analysis(Sweep(voltage, amps)), name) < math.inf
        except ValueError as error:
            assert type(error) in (ValueError, NotedError) and any(
                word in str(error) for word in ("sweep", "points")
            )


@pytest.mark.parametrize("key", ["rtc_france", "simulated_dark"])
def test_any_cell_is_scored_on_the_points_that_the_fit_uses(key):
    sweep = EXAMPLES[key]
    result = fit(sweep)
    assert residuals(result.cell, sweep).rmse == result.rmse
    by_hand = residuals(result.cell.replace(resistance_series=1.2 * result.cell.resistance_series), sweep)
    assert by_hand.rmse > 1.5 * result.rmse
    assert by_hand.used.tolist() == result.used.tolist()
    with pytest.raises(ValueError, match="single cell"):
        residuals(CELL.replace(ideality=[1, 2]), sweep)


def test_dark_residuals_are_in_decades():
    assert residuals(IDEAL, Sweep(VOLTAGE, 10 * current(IDEAL.at(suns=0), VOLTAGE))).rmse == pytest.approx(1)


def test_the_three_point_fit_keeps_the_fill_factor_and_misses_by_more():
    cell = fit_three_points(RTC, temperature_k=306.15)
    assert solve(cell).ff == pytest.approx(measure(RTC).ff, abs=1e-4)
    assert fit(RTC).rmse_over_i_sc < residuals(cell, RTC).rmse_over_i_sc < 0.01
    with pytest.raises(ValueError, match="dark"):
        fit_three_points(EXAMPLES["simulated_dark"])
