import math

import numpy as np
import pytest

from ffwidgets import EXAMPLES, Cell, Sweep, TwoDiodeCell, current, hysteresis, measure, solve
from ffwidgets.measured.examples import simulate

SILICON = Cell.from_endpoints(v_oc=0.66, i_sc=0.04, ideality=1.1, resistance_series=0.5, resistance_shunt=2e3)
LEAKY = Cell.from_endpoints(v_oc=0.7, i_sc=0.01, ideality=2, resistance_series=9, resistance_shunt=250)
MODULE = Cell.from_endpoints(v_oc=40, i_sc=9, resistance_series=0.3, cells_in_series=60, ideality=1.1)
CELLS = [SILICON, LEAKY, MODULE]


def exact(cell, start=-0.1, stop=1.08, count=100):
    voltage = np.linspace(start, stop, count) * solve(cell).v_oc
    return voltage, current(cell, voltage)


def codes(result):
    return [note.code for note in result.notes]


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize(("count", "tolerance"), [(14, 4e-3), (25, 1e-3), (100, 1e-4), (20_000, 1e-5)])
def test_clean_sweeps_give_the_exact_values_even_when_coarse(cell, count, tolerance):
    found, true = measure(Sweep(*exact(cell, count=count))), solve(cell)
    for name in ("v_oc", "i_sc", "p_mp", "ff"):
        assert getattr(found, name) == pytest.approx(getattr(true, name), rel=tolerance)
    assert (found.v_mp, found.i_mp) == pytest.approx((true.v_mp, true.i_mp), rel=20 * tolerance)
    assert found.ff_interval[0] <= true.ff <= found.ff_interval[1]
    assert found.notes == () or (count == 14 and codes(found) == ["coarse"])


@pytest.mark.slow
@pytest.mark.parametrize("cell", CELLS)
def test_noise_biases_the_fill_factor_far_less_than_it_does_the_largest_product(cell):
    rng, true = np.random.default_rng(1), solve(cell)
    sweeps = [simulate(cell, exact(cell, count=300)[0], 0.01, rng) for _ in range(40)]
    errors = np.array([measure(sweep).ff - true.ff for sweep in sweeps])
    naive = [(sweep.voltage * sweep.current).max() / true.v_oc / true.i_sc - true.ff for sweep in sweeps]
    assert abs(errors.mean()) < 0.0015 < np.mean(naive) / 5
    assert errors.std() < 0.004


def test_order_and_repeats_change_nothing():
    sweep = EXAMPLES["simulated_series"]
    order = np.random.default_rng(2).permutation(np.tile(np.arange(len(sweep.voltage)), 3))
    assert measure(Sweep(sweep.voltage[order], sweep.current[order])) == measure(sweep)


@pytest.mark.parametrize(
    ("place", "jump"), [(0, -0.3), (1, 0.2), (40, 0.5), (40, -2), (82, 0.1), (90, 1), (slice(70, 72), 0.4)]
)
def test_wild_readings_are_left_out(place, jump):
    voltage, amps = exact(SILICON, start=0)
    amps[place] += jump * 0.04
    found = measure(Sweep(voltage, amps))
    assert found.ff == pytest.approx(solve(SILICON).ff, abs=1e-3)
    assert "outliers" in codes(found)


@pytest.mark.parametrize("limit", [-0.05, -0.005])
def test_a_compliance_plateau_is_left_out(limit):
    voltage, amps = exact(SILICON, stop=1.3, count=150)
    found = measure(Sweep(voltage, np.maximum(amps, limit)))
    assert found.ff == pytest.approx(solve(SILICON).ff, abs=3e-4)
    assert "compliance" in codes(found)


def test_a_load_that_reads_zero_beyond_open_circuit():
    voltage, amps = exact(MODULE, stop=1.2, count=500)
    assert measure(Sweep(voltage, np.maximum(amps, 0))).v_oc == pytest.approx(40, rel=1e-4)


@pytest.mark.parametrize("cell", CELLS)
def test_a_short_way_to_an_axis_is_extrapolated_with_a_note(cell):
    found = measure(Sweep(*exact(cell, start=0.08, stop=0.97)))
    assert found.ff == pytest.approx(solve(cell).ff, abs=1e-3)
    assert found.v_oc == pytest.approx(solve(cell).v_oc, rel=1e-3)
    assert codes(found) == ["i_sc_extrapolated", "v_oc_extrapolated"]


def test_ending_on_the_axes_is_no_extrapolation():
    assert measure(Sweep(*exact(SILICON, start=0, stop=1))).notes == ()


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize(
    ("start", "stop", "missing"), [(0, 0.8, "V_oc"), (0, 0.4, "V_oc"), (0.5, 1.05, "I_sc")]
)
def test_a_long_way_is_refused(cell, start, stop, missing):
    with pytest.raises(ValueError, match=f"too far.*{missing}"):
        measure(Sweep(*exact(cell, start, stop)))


def test_the_higher_of_two_power_peaks_is_found():
    sweep = EXAMPLES["simulated_bypass_step"]
    power = sweep.voltage * sweep.current
    assert measure(sweep).p_mp == pytest.approx(power.max(), rel=3e-3)
    assert measure(sweep).v_mp == pytest.approx(sweep.voltage[power.argmax()], abs=0.5)


def test_a_fill_factor_below_a_quarter_is_reported():
    voltage = np.linspace(-0.05, 1.1, 116)
    found = measure(Sweep(voltage, (1 - voltage) ** 3 + 0.01 * (1 - voltage)))
    assert found.ff == pytest.approx((27 / 256 + 0.01 * 3 / 16) / 1.01, abs=1e-4)
    assert codes(found) == ["ff_below_quarter"]


def test_few_points_earn_a_note_and_too_few_an_error():
    assert codes(measure(Sweep(*exact(LEAKY, count=7)))) == ["coarse"]
    with pytest.raises(ValueError, match="4 or more voltages"):
        measure(Sweep([0, 0.5, 0.7], [1, 0.9, -1]))


def test_a_dark_sweep_has_no_fill_factor():
    found = measure(EXAMPLES["simulated_dark"])
    assert (found.v_oc, found.i_sc, found.p_mp) == (0, 0, 0)
    assert math.isnan(found.ff)


def test_hysteresis_compares_maximum_power():
    weaker = SILICON.replace(resistance_series=3)
    pair = hysteresis(Sweep(*exact(weaker)), Sweep(*exact(SILICON)))
    assert pair.index == pytest.approx(1 - solve(weaker).p_mp / solve(SILICON).p_mp, abs=1e-4)
    assert pair.forward.ff < pair.reverse.ff


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (EXAMPLES["simulated_reverse"], EXAMPLES["simulated_forward"], "forward scan first"),
        (EXAMPLES["simulated_forward"], EXAMPLES["simulated_dark"], "dark"),
        (EXAMPLES["simulated_forward"], Sweep(*exact(SILICON)), "current_unit"),
    ],
)
def test_hysteresis_refuses_what_is_no_pair(first, second, cause):
    with pytest.raises(ValueError, match=cause):
        hysteresis(first, second)


@pytest.mark.parametrize("start", [-0.2, -0.11, 0])
@pytest.mark.parametrize("v_oc", [0.025, 0.03, 0.07])
def test_a_shorted_pixel_is_a_straight_line_however_few_points_deliver_power(start, v_oc):
    voltage = start + 0.02 * np.arange(60)
    found = measure(Sweep(voltage, 0.01 * (1 - voltage / v_oc)))
    assert (found.v_oc, found.i_sc, found.ff) == pytest.approx((v_oc, 0.01, 0.25), rel=2e-3)


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize(("start", "stop"), [(0, 1), (0, 1.08), (0.1, 0.99), (0.3, 0.99)])
def test_eight_points_give_the_fill_factor(cell, start, stop):
    found, true = measure(Sweep(*exact(cell, start, stop, count=8))), solve(cell)
    assert (found.ff, found.v_oc) == pytest.approx((true.ff, true.v_oc), rel=5e-3)


@pytest.mark.parametrize("count", [8, 11, 14])
def test_a_coarse_s_shape_is_not_drawn_as_a_knee(count):
    voltage = np.linspace(-0.05, 1.1, count)
    found = measure(Sweep(voltage, (1 - voltage) ** 3 + 0.1 * (1 - voltage)))
    assert (found.i_sc, found.v_oc) == pytest.approx((1.1, 1), rel=0.03)


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("lowest", [-0.7, -np.inf], ids=["both signs", "corner only"])
def test_a_limit_below_the_short_circuit_current_is_refused(cell, lowest):
    voltage, amps = exact(cell, stop=1.3, count=200)
    with pytest.raises(ValueError, match="compliance"):
        measure(Sweep(voltage, np.clip(amps / solve(cell).i_sc, lowest, 0.7)))


@pytest.mark.parametrize("decimals", [2, 3, 9])
@pytest.mark.parametrize("count", [12, 40, 150])
def test_an_ideal_cells_level_top_is_no_limit(count, decimals):
    cell = Cell.from_endpoints(v_oc=0.7, i_sc=1)
    voltage, amps = exact(cell, count=count)
    assert measure(Sweep(voltage, amps.round(decimals))).ff == pytest.approx(solve(cell).ff, abs=0.01)


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize("count", [40, 75, 200])
@pytest.mark.parametrize("limit", [0.5, 0.8, 0.93])
def test_a_limit_never_passes_in_silence_though_the_sweep_stops_at_open_circuit(cell, count, limit):
    voltage, amps = exact(cell, stop=1.01, count=count)
    try:
        said = " ".join(codes(measure(Sweep(voltage, np.minimum(amps, limit * solve(cell).i_sc)))))
    except ValueError as error:
        said = str(error)
    assert "compliance" in said


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0, 1e-4, 3e-4, 1e-3])
def test_noise_and_a_dip_on_a_level_top_are_no_limit(noise):
    rng, cell = np.random.default_rng(7), Cell.from_endpoints(v_oc=0.7, i_sc=1)
    voltage, amps = exact(cell, start=0, count=300)
    amps[40] = 0.8
    for _ in range(20):
        assert codes(measure(Sweep(voltage, amps + noise * rng.standard_normal(300)))) == ["outliers"]


def on_loads(cell, ohms):
    """What a multimeter's three digits show on each load."""
    voltage, amps = exact(cell, 0, 0.99999, 4000)
    volts = np.interp(ohms, voltage / amps, voltage)
    return Sweep(*([float(f"{x:.3g}") for x in column] for column in (volts, volts / ohms)))


def random_cells(count, seed):
    """Cells of one diode and of two, in turn."""
    rng = np.random.default_rng(seed)
    for place in range(count):
        i_sc, share = rng.uniform(0.025, 0.1), rng.uniform(0.02, 0.6)
        fields = {
            "resistance_series": rng.uniform(0.003, 0.06) / i_sc,
            "resistance_shunt": rng.uniform(8, 100) / i_sc,
        }
        if place % 2:
            yield Cell.from_endpoints(v_oc=0.6, i_sc=i_sc, ideality=rng.uniform(1, 2), **fields)
        else:
            saturation = i_sc * np.array([1 - share, share]) * np.exp([-23.4, -11.7])
            yield TwoDiodeCell(
                photocurrent=i_sc,
                saturation_current=saturation[0],
                saturation_current_2=saturation[1],
                **fields,
            )


def noisy(cell, rng, count, size, start=-0.02, stop=1.03):
    voltage, amps = exact(cell, start, stop, count)
    return Sweep(voltage, amps + size * amps[0] * rng.standard_normal(count))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("take", "widest", "worst"),
    [
        (lambda cell, rng: on_loads(cell, np.r_[1:11, 20:101:10]), 0.08, 0.015),
        (lambda cell, rng: noisy(cell, rng, 14, 0.002), 0.06, 0.008),
        (lambda cell, rng: noisy(cell, rng, 100, 0.001), 0.005, 0.002),
        (lambda cell, rng: noisy(cell, rng, 40, 0.003, 0.2, 0.97), 0.04, 0.015),
    ],
    ids=["a gap at the knee", "few points", "many points", "short of both axes"],
)
def test_the_interval_holds_the_truth_and_is_no_wider_than_the_points_call_for(take, widest, worst):
    rng, cells = np.random.default_rng(8), list(random_cells(50, 8))
    found = [measure(take(cell, rng)) for cell in cells]
    true = np.array([solve(cell).ff for cell in cells])
    low, high = np.transpose([each.ff_interval for each in found])
    assert np.mean((low <= true) & (true <= high)) >= 0.94
    assert np.median(high - low) < widest
    assert np.percentile(np.abs([each.ff for each in found] - true), 95) < worst


def test_many_points_that_miss_the_knee_earn_a_warning():
    cell = Cell.from_endpoints(v_oc=0.61, i_sc=0.035, ideality=1.3, resistance_series=0.9)
    found = measure(on_loads(cell, np.r_[1:11, 20:101:10]))
    assert found.ff == pytest.approx(solve(cell).ff, abs=0.005)
    assert [note.code for note in found.notes if note.is_warning] == ["coarse"]
    filled = measure(on_loads(cell, np.r_[1:21, 30:101:10]))
    assert not any(note.is_warning for note in filled.notes)


def test_slow_flicker_widens_the_interval_though_neighbours_agree():
    rng, (voltage, amps), held = np.random.default_rng(9), exact(SILICON, count=200), []
    for _ in range(40):
        flicker = np.convolve(rng.standard_normal(207), np.ones(8) / np.sqrt(8), "valid")
        low, high = measure(Sweep(voltage, amps + 1e-4 * flicker)).ff_interval
        held.append(low <= solve(SILICON).ff <= high)
    assert np.mean(held) >= 0.85


@pytest.mark.slow
@pytest.mark.parametrize("count", [76, 300])
def test_a_drift_as_slow_as_the_sweep_is_allowed_for(count):
    rng, (voltage, amps) = np.random.default_rng(11), exact(SILICON, count=count)
    mixing = np.linalg.cholesky(0.98 ** np.abs(np.arange(count) - np.arange(count)[:, None]))
    sweeps = (Sweep(voltage, amps + 1e-3 * amps[0] * mixing @ rng.standard_normal(count)) for _ in range(250))
    low, high = np.transpose([measure(sweep).ff_interval for sweep in sweeps])
    assert np.mean((low <= solve(SILICON).ff) & (solve(SILICON).ff <= high)) >= 0.87
    assert np.median(high - low) < 0.008


@pytest.mark.slow
def test_a_few_noisy_points_are_seldom_far_out_with_no_warning_and_quiet_ones_draw_none():
    rng, silent = np.random.default_rng(12), 0
    for cell in random_cells(150, 12):
        found = measure(noisy(cell, rng, 17, 0.01))
        silent += abs(found.ff - solve(cell).ff) > 0.015 and not any(note.is_warning for note in found.notes)
    assert silent <= 1
    assert not any(measure(noisy(SILICON, rng, 17, 0.001)).notes for _ in range(30))


def test_a_list_of_sweeps_is_refused_by_name():
    with pytest.raises(ValueError, match="list of sweeps"):
        measure([EXAMPLES["rtc_france"]])


@pytest.mark.slow
@pytest.mark.parametrize("repeats", [2, 3, 6])
def test_repeats_of_each_load_do_not_throw_an_extrapolation(repeats):
    rng, errors = np.random.default_rng(10), []
    for cell in random_cells(30, 10):
        true = solve(cell)
        once = on_loads(cell, true.v_oc / true.i_sc * np.r_[0.05, np.geomspace(0.35, 3, 9), 15])
        voltage, amps = (np.repeat(each, repeats) for each in (once.voltage, once.current))
        wobble = 1 + 0.002 * rng.standard_normal((2, len(voltage)))
        found = measure(Sweep(voltage * wobble[0], amps * wobble[1]))
        errors.append([found.i_sc / true.i_sc - 1, found.v_oc / true.v_oc - 1, found.ff - true.ff])
    assert np.abs(errors).max() < 0.015
