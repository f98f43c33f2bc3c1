import re

import pytest

from ffwidgets.core.presets import PRESET_NOTES, PRESETS
from ffwidgets.core.solver import solve


@pytest.mark.parametrize("key", PRESETS)
def test_each_is_a_plausible_cell_with_a_note(key):
    cell, note = PRESETS[key], PRESET_NOTES[key]
    assert re.fullmatch("[a-z0-9_]+", key)
    assert 0.25 < solve(cell).ff < 0.9
    assert solve(cell).v_oc / cell.cells_in_series < cell.band_gap_ev
    assert len(note.label) < 40
    assert f"{cell.band_gap_ev} eV, is assumed" in note.note


def test_labels_are_distinct_and_the_tables_read_only():
    assert len({note.label for note in PRESET_NOTES.values()}) == len(PRESETS)
    for table in (PRESETS, PRESET_NOTES):
        with pytest.raises(TypeError):
            table["mine"] = None


@pytest.mark.parametrize(
    ("key", "name", "printed", "within"),
    [
        ("green2016_silicon", "efficiency", 0.252, 0.002),
        ("green2016_cigs", "efficiency", 0.210, 0.006),
        ("green2016_organic", "efficiency", 0.115, 5e-4),
        ("green2016_perovskite", "ff", 0.7490, 5e-5),
        ("green2016_perovskite_three_point", "ff", 0.7514, 5e-5),
        ("green2016_example_series", "ff", 0.600759, 4e-6),
        ("green2016_example_both", "ff", 0.556465, 5e-7),
        ("taretto2012_organic_40nm", "ff", 0.404, 0.01),
        ("taretto2012_organic_130nm", "ff", 0.546, 0.003),
        ("taretto2012_organic_170nm", "ff", 0.584, 0.001),
        ("taretto2012_organic_220nm", "ff", 0.600, 0.001),
        ("taretto2012_silicon", "efficiency", 0.187, 0.01),
        ("taretto2012_cigs_a", "efficiency", 0.175, 0.01),
        ("taretto2012_cigs_b", "efficiency", 0.185, 0.01),
    ],
)
def test_the_papers_results_come_out(key, name, printed, within):
    assert getattr(solve(PRESETS[key]), name) == pytest.approx(printed, abs=within)


def test_taretto_s_average_cell_has_his_saturation_current():
    assert PRESETS["taretto2012_fig5"].saturation_current == pytest.approx(2.08e-6, rel=1e-3)
