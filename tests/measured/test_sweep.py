import dataclasses

import numpy as np
import pytest

from ffwidgets import Sweep, read_iv
from ffwidgets.measured.sweep import checked_sweep, light_notes
from tests.measured.reading.samples import DARK, LIT, VOLTS, amps, rows


def test_points_are_kept_as_given_and_cannot_change():
    voltage = np.array([0.5, 0.0, 0.2])
    sweep = Sweep(voltage, [-1, 3, 2])
    voltage[0] = 9
    assert (sweep.voltage.tolist(), sweep.current.tolist()) == ([0.5, 0, 0.2], [-1, 3, 2])
    with pytest.raises(ValueError, match="read-only"):
        sweep.current[0] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        sweep.label = "new"


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (([0, 1], [1]), {}, "must match"),
        (([0, 1], [1, np.nan]), {}, r"current\[1\]"),
        (([0, 1], ["1", "x"]), {}, "current"),
        (([[0, 1]], [[1, 0]]), {}, "shape"),
        (([], []), {}, "two different"),
        (([0, 1], [1, 0]), {"current_unit": "mV"}, "current_unit"),
        (([0, 1], [1, 0]), {"direction": "up"}, "direction"),
        (([0, 1], [1, 0]), {"illuminated": "no"}, "illuminated"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        Sweep(*arguments, **options)


@pytest.mark.parametrize(
    ("current", "is_light"),
    [
        (LIT, True),
        (0.02 - VOLTS / 10, True),
        (DARK, False),
        (DARK + 1e-4, False),
        (1e-8 - 1e-8 * VOLTS, False),
        (1e-4 * (-1) ** np.arange(1, 42), False),
    ],
    ids=["lit", "shunted", "dark", "offset", "leakage", "noise"],
)
def test_is_light(current, is_light):
    assert Sweep(VOLTS, current).is_light is is_light
    assert Sweep(VOLTS[::-1], current[::-1]).is_light is is_light
    assert not Sweep(VOLTS, current, illuminated=False).is_light
    assert Sweep(VOLTS, current, illuminated=True).is_light is (current is not DARK)


def test_units_are_those_of_the_reader():
    sweep = Sweep(VOLTS * 1e3, LIT * 1e3, voltage_unit="mV", current_unit="mA/cm²")
    assert sweep.current_unit == "A/cm2"
    np.testing.assert_allclose([sweep.voltage, sweep.current], [VOLTS, LIT])
    np.testing.assert_array_equal(dataclasses.replace(sweep, label="new").current, sweep.current)


def test_masked_points_are_left_out():
    current = np.ma.masked_invalid(np.where(np.arange(41) == 7, np.nan, LIT))
    sweep = Sweep(np.ma.masked_less(VOLTS, -0.09), current)
    np.testing.assert_array_equal([sweep.voltage, sweep.current], np.delete([VOLTS, LIT], [0, 7], axis=1))


@pytest.mark.parametrize("seed", range(20))
def test_a_sweep_and_the_reader_agree_on_the_light(seed):
    rng = np.random.default_rng(seed)
    current = amps(light=0, shunt=10 ** rng.uniform(1.5, 5)) + 0.25 * 10 ** rng.uniform(-4, -1)
    (read,) = read_iv("V (V),I (A)\n" + rows(VOLTS, current))
    made = Sweep(VOLTS, current)
    assert made.is_light == read.is_light
    assert {note.code for note in light_notes(made)} == {n.code for n in read.notes if "taken" in n.code}
    assert light_notes(read) == []


def test_a_wild_point_does_not_darken_a_sweep():
    assert Sweep(VOLTS, np.where(np.arange(41) == 5, -1, LIT)).is_light


@pytest.mark.parametrize(
    ("voltage", "current", "advice"),
    [(VOLTS, -LIT, "it -current"), (VOLTS, -DARK, "it -current"), (-VOLTS, -LIT, "-voltage and -current")],
)
def test_a_wrong_sign_is_told_so(voltage, current, advice):
    (note,) = light_notes(Sweep(voltage, current))
    assert (note.code, note.is_warning, advice in note.text) == ("wrong_sign", True, True)


@pytest.mark.parametrize("value", [[Sweep(VOLTS, LIT)], LIT.tolist(), None])
def test_what_is_no_sweep_is_a_value_error(value):
    with pytest.raises(ValueError, match="forward is"):
        checked_sweep("forward", value)
