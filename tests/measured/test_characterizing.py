"""Several measurements of one device, against the cells that they were simulated from."""

import math

import numpy as np
import pytest

from ffwidgets import EXAMPLES, Cell, Series, Sweep, TwoDiodeCell, characterize, current, solve, voltage
from ffwidgets.measured.example_sets import CIGS, EXAMPLE_SETS, SILICON
from ffwidgets.measured.examples import simulate

MODEL_FREE = ["two_lights", "light_dark", "suns_voc"]
SWEEPS = EXAMPLE_SETS["simulated_silicon"]
SUNS = [0, 1, 0.5, 0.2, 0.1, 0.05, 0.02]
VOLTAGE = np.linspace(-0.05, 0.68, 74)
PSEUDO_FF = solve(SILICON.replace(resistance_series=0)).ff


def warnings_of(result):
    return [note.code for note in result.notes if note.is_warning]


def random_cell(rng):
    """With one diode or two."""
    i_sc, share = 10 ** rng.uniform(-2, 0), rng.uniform(0.02, 0.4)
    fields = {
        "resistance_series": rng.uniform(0.006, 0.07) / i_sc,
        "resistance_shunt": 10 ** rng.uniform(1.3, 3.1) / i_sc,
    }
    if rng.random() < 0.5:
        return Cell.from_endpoints(v_oc=0.62, i_sc=i_sc, ideality=rng.uniform(1, 1.9), **fields)
    first, second = i_sc * np.array([1 - share, share]) * np.exp([-24.1, -12.05])
    return TwoDiodeCell(photocurrent=i_sc, saturation_current=first, saturation_current_2=second, **fields)


def with_source_meter(cell, suns, rng):
    return simulate(cell.at(suns=suns), VOLTAGE, 0.001, rng)


def with_resistor_box(cell, suns, rng):
    """Nineteen loads and a meter that shows three digits."""
    if suns == 0:
        return simulate(cell.at(suns=0), np.linspace(-0.05, 0.68, 20), 0.003, rng)
    cell = cell.at(suns=suns)
    ends = solve(cell)
    ohms = ends.v_oc / ends.i_sc * np.r_[0.03, np.geomspace(0.3, 4, 16), 10, 80]
    grid = np.linspace(0, 0.99999 * ends.v_oc, 4000)
    volts = np.interp(ohms, grid / current(cell, grid), grid)
    return Sweep(*([float(f"{x:.3g}") for x in column] for column in (volts, volts / ohms)), current_unit="A")


@pytest.mark.slow
@pytest.mark.parametrize(("take", "typical_error"), [(with_source_meter, 0.025), (with_resistor_box, 0.07)])
def test_every_interval_holds_the_truth_and_a_sound_cell_raises_no_conflict(take, typical_error):
    rng, held, errors = np.random.default_rng(0), {}, []
    for _ in range(24):
        cell = random_cell(rng)
        found = characterize([take(cell, suns, rng) for suns in rng.permutation([0, 1, 0.5, 0.2, 0.1, 0.03])])
        slope = (voltage(cell, -1e-7) - voltage(cell, 1e-7)) / 2e-7
        for key, (low, high) in found.series_resistance_intervals.items():
            held.setdefault(key, []).append(
                low <= (slope if key == "slope_at_v_oc" else cell.resistance_series) <= high
            )
        for key, (low, high) in found.resistance_shunt_intervals.items():
            held.setdefault(f"shunt by {key}", []).append(low <= cell.resistance_shunt <= high)
        low, high = found.pseudo_ff_interval
        held.setdefault("pseudo_ff", []).append(low <= solve(cell.replace(resistance_series=0)).ff <= high)
        errors.append([found.series_resistance[key] / cell.resistance_series - 1 for key in MODEL_FREE])
        assert not found.diagnosis.is_warning and high - low < 0.012
    assert len(held) == 11
    assert {key for key, each in held.items() if np.mean(each) < 0.85} == set()
    assert np.median(np.abs(errors), axis=0).max() < typical_error


def test_the_example_gives_its_own_cell_back():
    found = characterize(SWEEPS, temperature_k=298.15, cells_in_series=1)
    for key in [*MODEL_FREE, "dark_fit"]:
        assert found.series_resistance[key] == pytest.approx(1.2, rel=0.02)
    assert found.series_resistance["slope_at_v_oc"] > 1.8
    assert found.resistance_shunt["dark_fit"] == pytest.approx(30_000, rel=0.01)
    assert (found.pseudo_ff, found.ff) == pytest.approx((PSEUDO_FF, solve(SILICON).ff), abs=5e-4)
    ideal = Cell.from_endpoints(v_oc=solve(SILICON).v_oc, i_sc=1)
    assert found.ideal_ff == pytest.approx(solve(ideal).ff, abs=1e-4)
    volts, amps = found.pseudo_curve
    assert volts == pytest.approx(voltage(SILICON.replace(resistance_series=0), amps), abs=0.003)
    assert found.diagnosis.code == "series" and not found.unavailable
    (rough,) = found.notes
    low, high = found.series_resistance_intervals["taretto2012"]
    assert rough.code == "taretto_rough" and f"{high:.3g} Ω" in rough.text and low < 1.2 < high


def test_order_and_stated_light_change_nothing():
    plain, other = characterize(SWEEPS), characterize(SWEEPS[::-1], suns=SUNS[::-1])
    assert other.series_resistance == pytest.approx(plain.series_resistance)


def test_the_level_nearest_one_sun_is_the_reference():
    found = characterize(SWEEPS, suns=2 * np.array(SUNS))
    assert found.ff == pytest.approx(solve(SILICON.at(suns=0.5)).ff, abs=5e-4)
    assert found.series_resistance["two_lights"] == pytest.approx(1.2, rel=0.06)


def test_tarettos_fit_recovers_the_papers_cell():
    found = characterize(EXAMPLE_SETS["simulated_cigs"], temperature_k=301.15)
    assert found.series_resistance["taretto2012"] == pytest.approx(0.55, abs=0.02)  # the equations' own bias
    low, high = found.series_resistance_intervals["taretto2012"]
    assert low < CIGS.resistance_series < high
    assert found.resistance_shunt["taretto2012"] == pytest.approx(CIGS.resistance_shunt, rel=0.03)


def test_the_local_ideality_is_the_junctions():
    found = characterize(SWEEPS).local_ideality
    thermal = Cell(photocurrent=0, saturation_current=1).thermal_voltage
    for key, cell in (("dark", SILICON), ("suns_voc", SILICON.replace(resistance_series=0))):
        volts, ideality = (each[found[key][0] > 0.4] for each in found[key])
        logs = np.log(-current(cell.at(suns=0), volts[:, None] + [-1e-4, 1e-4]))
        assert ideality == pytest.approx(2e-4 / (logs[:, 1] - logs[:, 0]) / thermal, rel=0.03)


@pytest.mark.parametrize(
    ("places", "methods"),
    [
        ([0], {"dark_fit"}),
        ([1], {"one_curve", "slope_at_v_oc"}),
        ([1, 2], {"two_lights", "one_curve", "slope_at_v_oc"}),
        ([0, 1], {"light_dark", "dark_fit", "one_curve", "slope_at_v_oc"}),
        ([1, 5], {"suns_voc", "one_curve", "slope_at_v_oc"}),
    ],
)
def test_it_uses_what_the_sweeps_allow_and_asks_for_the_rest(places, methods):
    found = characterize([SWEEPS[place] for place in places])
    assert set(found.series_resistance) == methods
    assert len(found.unavailable) == 7 - len(methods) and not methods & set(found.unavailable)
    if len(places) == 1:
        assert math.isnan(found.pseudo_ff) and found.diagnosis.code == "cause_unknown"
    else:
        assert found.pseudo_ff_interval[0] < PSEUDO_FF < found.pseudo_ff_interval[1]


def test_the_advice_names_the_light_that_is_needed():
    assert "7% of the light" in characterize(SWEEPS[1:3]).unavailable["suns_voc"].text


def test_a_table_works_alone_and_beside_a_sweep():
    ends = solve(SILICON.at(suns=np.array([0.3, 1, 0.1, 0.01, 0.03])))
    table = {"i_sc": ends.i_sc, "v_oc": ends.v_oc.round(3)}
    alone = characterize(**table)
    assert alone.pseudo_ff == pytest.approx(PSEUDO_FF, abs=0.002) and not alone.series_resistance
    assert alone.diagnosis.code == "pseudo_ff_only" and set(alone.local_ideality) == {"suns_voc"}
    assert characterize([SWEEPS[1]], **table).series_resistance["suns_voc"] == pytest.approx(1.2, rel=0.03)


def test_a_table_that_never_goes_dim_asks_for_dimmer_light():
    ends = solve(SILICON.at(suns=np.array([1, 0.7, 0.5])))
    found = characterize(i_sc=ends.i_sc, v_oc=ends.v_oc)
    assert math.isnan(found.pseudo_ff) and "dimmer" in found.diagnosis.text


@pytest.mark.parametrize(
    ("cell", "code"),
    [
        (SILICON.replace(resistance_series=0.1), "recombination"),
        (SILICON.replace(resistance_series=0.2, saturation_current_2=0, resistance_shunt=250), "shunt"),
        (SILICON.replace(resistance_series=0.02, saturation_current_2=0), "near_ideal"),
    ],
)
def test_the_diagnosis_names_the_cells_fault(cell, code):
    rng = np.random.default_rng(1)
    assert (
        characterize([simulate(cell.at(suns=suns), VOLTAGE, 3e-4, rng) for suns in SUNS[:6]]).diagnosis.code
        == code
    )


@pytest.mark.parametrize(
    ("key", "words"), [("simulated_warmed", "cooler"), ("simulated_broken_fingers", "spread")]
)
def test_a_disagreement_is_reported_with_its_likely_cause(key, words):
    diagnosis = characterize(EXAMPLE_SETS[key]).diagnosis
    assert diagnosis.code == "methods_disagree" and diagnosis.is_warning and words in diagnosis.text


@pytest.mark.parametrize("levels", [(0, 1), (0.3, 1)])
def test_a_photocurrent_that_falls_with_voltage_breaks_superposition(levels):
    dark, collected = current(SILICON.at(suns=0), VOLTAGE), 0.04 * (1 - 0.1 * VOLTAGE / 0.65)
    found = characterize([Sweep(VOLTAGE, dark + suns * collected) for suns in levels])
    assert found.diagnosis.code == "superposition_fails"


def test_a_module_gives_its_own_resistance():
    rng, module = np.random.default_rng(2), Series([SILICON] * 10)
    sweeps = [simulate(module.at(suns=suns), 10 * VOLTAGE, 3e-4, rng) for suns in (0, 1, 0.5, 0.05)]
    assert warnings_of(characterize(sweeps)) == ["string_of_cells"]
    found = characterize(sweeps, cells_in_series=10)
    assert [found.series_resistance[key] for key in MODEL_FREE] == pytest.approx([12] * 3, rel=0.06)


def test_what_is_not_one_device_in_several_lights_is_pointed_out():
    pair = characterize([EXAMPLES["simulated_forward"], EXAMPLES["simulated_reverse"]])
    assert "two_lights" in pair.unavailable and "repeated_level" in [note.code for note in pair.notes]
    assert characterize([SWEEPS[1], EXAMPLES["simulated_reverse"]]).diagnosis.code == "not_one_device"
    assert "i_sc_not_proportional" in warnings_of(characterize(SWEEPS[1:4], suns=[1, 0.2, 0.5]))


def test_a_sweep_that_cannot_be_measured_is_left_out_by_name():
    short = Sweep(VOLTAGE[:30], current(SILICON.at(suns=0.7), VOLTAGE[:30]), current_unit="A", label="short")
    found = characterize([*SWEEPS[1:3], short])
    assert warnings_of(found) == ["sweep_left_out"] and "“short”" in found.notes[0].text
    assert "two_lights" in found.series_resistance


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "nothing to characterize"),
        ({"sweeps": [SWEEPS[0], "cell.csv"]}, r"sweeps\[1\]"),
        ({"sweeps": [SWEEPS[1], Sweep(SWEEPS[2].voltage, SWEEPS[2].current)]}, "current_unit must match"),
        ({"sweeps": SWEEPS, "suns": [1, 0.5]}, "must list 7 numbers"),
        ({"sweeps": SWEEPS[:2], "suns": [1, 0]}, "order of suns"),
        ({"sweeps": SWEEPS[:2], "suns": [0, math.nan]}, "finite"),
        ({"sweeps": SWEEPS[:2], "temperature_k": -3}, "temperature_k"),
        ({"i_sc": [1, 2]}, "both i_sc and v_oc"),
        ({"i_sc": [1, 2], "v_oc": [0.5]}, "must match"),
        ({"i_sc": [1, -2], "v_oc": [0.5, 0.6]}, r"i_sc\[1\]"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        characterize(**arguments)
