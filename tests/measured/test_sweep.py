import dataclasses

import numpy as np
import pytest

from ffwidgets import Sweep
from ffwidgets.measured.sweep import Note
from tests.measured.reading.samples import DARK, LIT, VOLTS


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
        (([0, 1], [1, 0]), {"current_unit": "mA"}, "current_unit"),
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


def test_a_note_prints_as_its_text():
    assert str(Note("code", "Some text.")) == "Some text."
