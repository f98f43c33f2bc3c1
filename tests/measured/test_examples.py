import numpy as np
import pytest

from ffwidgets import EXAMPLES, Cell, current, fit, measure, solve
from ffwidgets.measured.examples import EXAMPLE_CONDITIONS, simulate

CELL = Cell.from_endpoints(v_oc=0.6, i_sc=2)


@pytest.mark.parametrize("key", EXAMPLES)
def test_each_example_says_where_it_came_from_and_has_its_conditions(key):
    sweep = EXAMPLES[key]
    assert ("simulated" in sweep.label) == key.startswith("simulated")
    assert sweep.notes[0].code == ("credit" if key == "rtc_france" else "simulated")
    result = fit(sweep, **EXAMPLE_CONDITIONS[key])
    assert not result.assumed
    if sweep.is_light:
        assert 0.05 < solve(result.cell).efficiency < 0.22
        assert measure(sweep).notes == ()


@pytest.mark.parametrize(
    ("key", "cure"),
    [
        ("simulated_series", {"resistance_series": 0}),
        ("simulated_shunt", {"resistance_shunt": np.inf}),
        ("simulated_high_ideality", {"ideality": 1.2}),
    ],
)
def test_three_cells_have_one_fill_factor_for_three_hidden_reasons(key, cure):
    sweep = EXAMPLES[key]
    assert measure(sweep).ff == pytest.approx(0.61, abs=0.004)
    assert solve(fit(sweep).cell.replace(hold="v_oc", **cure)).ff > 0.77
    assert not any(word in sweep.label.lower() for word in ("series", "shunt", "ideality"))


def test_the_examples_cannot_be_changed():
    with pytest.raises(TypeError):
        EXAMPLES["mine"] = EXAMPLES["rtc_france"]
    with pytest.raises(TypeError):
        EXAMPLE_CONDITIONS["rtc_france"]["temperature_k"] = 1


def test_noise_is_a_share_of_i_sc_or_in_the_dark_of_each_current():
    voltage, rng, dark = np.linspace(0.01, 0.6, 5000), np.random.default_rng(0), CELL.at(suns=0)
    assert np.std(simulate(CELL, voltage, 0.01, rng).current - current(CELL, voltage)) == pytest.approx(
        0.02, 0.05
    )
    assert np.std(simulate(dark, voltage, 0.01, rng).current / current(dark, voltage)) == pytest.approx(
        0.01, 0.05
    )
    with pytest.raises(ValueError, match="noise is -1"):
        simulate(CELL, voltage, -1, rng)
