import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.measured.examples import simulate
from ffwidgets.measured.fitting.explanation import explain


def explained(measured_ff=None, noise=1e-4, **fields):
    cell = ffw.Cell.from_endpoints(v_oc=0.62, i_sc=0.035, **fields)
    found = ffw.fit(simulate(cell, np.linspace(0, 0.63, 64), noise, np.random.default_rng(1)))
    return explain(found.cell, measured_ff, frozenset(), found)


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        ("series", {"resistance_series": 3}),
        ("shunt", {"resistance_shunt": 80}),
        ("ideality", {"ideality": 2}),
        ("near_ideal", {}),
        ("near_ideal", {"ideality": 0.9}),
    ],
)
def test_the_one_fault_of_a_cell_is_the_reason(code, fields):
    reason = explained(**fields).reason
    assert reason.code == code and "then" not in reason.text


def test_a_near_tie_is_not_ranked():
    assert "about equally" in explained(resistance_series=1, resistance_shunt=270).reason.text


def test_a_fit_that_misses_the_measured_fill_factor_is_doubted():
    assert [note.code for note in explained(0.5, resistance_series=3).doubts] == ["ff_differs"]


def test_noise_that_hides_the_order_of_the_losses_names_none():
    assert explained(noise=0.02, ideality=1.6, resistance_series=1.3).reason.code == "cause_unknown"


def test_points_that_miss_the_knee_name_no_cause():
    cell = ffw.Cell.from_endpoints(
        v_oc=0.59, i_sc=0.09, ideality=1.3, resistance_series=0.4, resistance_shunt=400
    )
    grid, ohms = np.linspace(0, 0.58999, 4000), np.r_[1, 10:201:10, 1000]
    volts = np.interp(ohms, grid / ffw.current(cell, grid), grid)
    found = ffw.fit(ffw.Sweep(volts.round(3), (volts / ohms).round(4)))
    told = explain(found.cell, None, frozenset(), found)
    assert told.reason.code == "cause_unknown" and told.doubts[0].code == "knee_not_measured"


@pytest.mark.slow
def test_a_cause_that_is_named_is_the_true_one():
    rng, named = np.random.default_rng(2), []
    for _ in range(60):
        fields = {
            "ideality": rng.uniform(1, 2.2),
            "resistance_series": rng.uniform(0, 2),
            "resistance_shunt": 10 ** rng.uniform(2, 3.5),
        }
        lost = ffw.losses(ffw.Cell.from_endpoints(v_oc=0.62, i_sc=0.035, **fields))
        code = explained(noise=10 ** rng.uniform(-3, -1.7), **fields).reason.code
        if code != "cause_unknown":
            named.append(getattr(lost, code) > max(lost.series, lost.shunt, lost.ideality) - 0.01)
    assert all(named) and len(named) > 25


def test_a_second_diode_is_named_as_such():
    cell = ffw.TwoDiodeCell(photocurrent=0.035, saturation_current=2e-13, saturation_current_2=2e-7)
    voltage = np.linspace(0, 0.63, 64)
    found = ffw.fit(ffw.Sweep(voltage, ffw.current(cell, voltage)), model="two_diode")
    assert "from the second diode" in explain(found.cell, None, frozenset(), found).reason.text
