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


def test_a_reason_that_rests_on_an_open_parameter_is_doubted():
    assert "cause_not_determined" in [note.code for note in explained(noise=0.05, ideality=2).doubts]
