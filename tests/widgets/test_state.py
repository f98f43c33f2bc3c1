import math

import numpy as np
import pytest

import ffwidgets as ffw

PULFREY = ffw.Cell(photocurrent=0.0418, saturation_current=1.6e-10, ideality=1.5, temperature_k=300)


def test_pulfreys_argument_both_ways():
    state = ffw.CellState(PULFREY)
    state.update(ideality=3)
    assert state.solution.ff == pytest.approx(0.80362, abs=5e-6)

    state = ffw.CellState(ffw.Cell.from_endpoints(v_oc=0.6, i_sc=0.0418, temperature_k=300), hold="v_oc")
    state.update(ideality=2)
    assert state.solution.v_oc == pytest.approx(0.6, rel=1e-12)
    assert state.solution.ff == pytest.approx(0.72146, abs=5e-6)


def test_the_dark_and_back_changes_nothing():
    state = ffw.CellState(PULFREY)
    state.update(irradiance_w_m2=0)
    assert state.solution.p_mp == 0
    state.set_conditions(suns=1)
    assert state.cell == PULFREY


def test_warming_changing_n_and_cooling_changes_only_n():
    state = ffw.CellState(PULFREY)
    cold = state.solution.v_oc
    state.update(temperature_k=340)
    assert state.solution.v_oc < cold
    state.update(ideality=1.2)
    state.update(temperature_k=300)
    assert state.cell == PULFREY.replace(ideality=1.2)


@pytest.mark.parametrize(
    "conditions", [{"suns": 0.01}, {"temperature_k": 350}, {"suns": 50, "temperature_k": 250}]
)
def test_the_held_v_oc_is_the_one_on_show(conditions):
    state = ffw.CellState(hold="v_oc")
    state.set_conditions(**conditions)
    before = state.solution.v_oc
    state.update(ideality=2)
    assert state.solution.v_oc == pytest.approx(before, rel=1e-12)


def test_in_the_dark_the_reference_keeps_its_v_oc():
    state = ffw.CellState(PULFREY, hold="v_oc")
    state.update(suns=0)
    state.update(ideality=2)
    state.update(suns=1)
    assert state.solution.v_oc == pytest.approx(ffw.solve(PULFREY).v_oc, rel=1e-12)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"resistance_series": -1}, "resistance_series"),
        ({"suns": -1}, "suns"),
        ({"photocurrent": 1e300}, "views can draw only"),
        ({"temperature_k": 0}, "temperature_k"),
        ({"ideality": [1, 2]}, "one cell"),
        ({"suns": 1, "irradiance_w_m2": 1000}, "not both"),
        ({"colour": 1}, "colour"),
    ],
)
def test_a_refused_change_leaves_the_state_alone(fields, cause):
    state = ffw.CellState(PULFREY)
    with pytest.raises(ValueError, match=cause):
        state.update(**fields)
    state.update()
    assert state.cell == PULFREY


def test_bad_settings_are_refused():
    state = ffw.CellState()
    with pytest.raises(ValueError, match="hold"):
        state.hold = "voc"
    with pytest.raises(ValueError, match="operating_voltage"):
        state.operating_voltage = math.nan
    with pytest.raises(ValueError, match="must be a Cell"):
        state.load("silicon")


def test_observers_never_see_half_a_change():
    state, seen = ffw.CellState(), []
    state.observe(lambda _: seen.append(state.solution == ffw.solve(state.cell)), ["reference", "cell"])
    state.update(resistance_series=3)
    state.load(PULFREY)
    assert seen == [True] * 4


def test_preview_is_what_update_gives():
    state = ffw.CellState(hold="v_oc")
    state.update(suns=3, temperature_k=320)
    ahead = ffw.solve(state.preview(ideality=np.array([1.1, 1.9]))).ff
    state.update(ideality=1.9)
    assert ahead[1] == pytest.approx(state.solution.ff, rel=1e-12)


def test_what_views_share_solves_nothing():
    state = ffw.CellState()
    solution = state.solution
    state.pin()
    state.operating_voltage = 99
    assert state.solution is solution
    assert state.operating_point.voltage == solution.v_oc


def test_reset_keeps_the_measurement_and_load_drops_it():
    state, sweep = ffw.CellState(), ffw.EXAMPLES["rtc_france"]
    state.load(PULFREY, sweep=sweep, assumed={"area_cm2"})
    state.update(suns=2, ideality=1)
    state.reset()
    assert (state.cell, state.sweep, state.assumed) == (PULFREY, sweep, {"area_cm2"})
    state.load(PULFREY)
    assert (state.sweep, state.assumed) == (None, set())


def test_at_open_circuit_no_current_flows_at_all():
    state = ffw.CellState()
    state.operating_voltage = 5
    point = state.operating_point
    assert point.voltage == state.solution.v_oc
    assert (point.current, point.power, point.load_resistance) == (0, 0, float("inf"))


@pytest.mark.parametrize("make", [ffw.IVPlot, ffw.Explorer, ffw.FIGURES["pulfrey1978_fig1"]])
def test_a_view_cannot_be_given_a_state_that_it_would_not_follow(make):
    view = make()
    with pytest.raises(AttributeError):
        view.state = ffw.CellState()


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ([{}], ["Pinned"]),
        ([{"ideality": 1.5}, {"ideality": 2}], ["n = 1.2", "n = 1.5"]),
        ([{"suns": 0.1}, {"suns": 0}], ["1 sun", "0.1 suns"]),
        ([{"ideality": 1.20001}, {"ideality": 2}], ["n = 1.2", "n = 1.20001"]),
        (
            [{"resistance_series": 3}, {"temperature_k": 320}],
            ["R_s = 0.8 Ω, T = 298 K", "R_s = 3 Ω, T = 298 K"],
        ),
        ([{"ideality": 2, "resistance_series": 3, "suns": 2}], ["Silicon cell (illustrative)"]),
    ],
)
def test_pins_are_named_by_what_differs(changes, names):
    state = ffw.CellState()
    for change in changes:
        state.pin()
        state.update(**change)
    assert list(state.pin_names) == names


def test_end_points_are_those_under_the_present_conditions():
    state = ffw.CellState()
    state.update(suns=0.2, temperature_k=330)
    i_sc = state.solution.i_sc
    state.update(v_oc=0.5)
    assert (state.solution.v_oc, state.solution.i_sc, state.suns) == pytest.approx((0.5, i_sc, 0.2))
    assert ffw.solve(state.preview(v_oc=np.array([0.4, 0.6]))).v_oc == pytest.approx([0.4, 0.6])
    with pytest.raises(ValueError, match="photocurrent follows"):
        state.update(v_oc=0.6, photocurrent=1)
