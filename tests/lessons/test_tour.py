import math

import ffwidgets as ffw
from tests.lessons.prose import cell_with, prose

SILICON = ffw.PRESETS["silicon"]


def test_the_default_cell_with_and_without_its_resistances():
    assert f"fills {ffw.solve(SILICON).ff:.0%} of it" in prose("00_tour")
    perfect = ffw.solve(SILICON.replace(resistance_series=0, resistance_shunt=math.inf))
    assert f"reaches only {perfect.ff:.3f}" in cell_with("00_tour", "tour.no_resistance")


def test_the_damaged_cell_needs_both_sliders():
    names = {"ffw": ffw}
    exec(cell_with("00_tour", "damaged =").rpartition("\n")[0], names)
    exercise = names["copy_it"]
    assert exercise.check(SILICON.replace(resistance_series=3.3, resistance_shunt=75)).correct
    for name in exercise.controls:
        assert not exercise.check(SILICON.replace(**{name: getattr(exercise.answer, name)})).correct
