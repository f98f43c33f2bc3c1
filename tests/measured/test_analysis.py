import pytest

from ffwidgets import Sweep
from ffwidgets.measured.analysis.conditions import LabConditions
from ffwidgets.measured.analysis.groups import sweep_names
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.analysis.rows import Row
from tests.measured.reading.samples import VOLTS


def test_a_small_area_does_not_put_out_the_light():
    """The density is above an instrument's offset, and the current that it stands for is below."""
    sweep = Sweep(VOLTS, 5e-6 * (1 - VOLTS / 0.5), current_unit="A/cm2")
    measured = Results(sweep, LabConditions(area_cm2=0.1)).measured
    assert (measured.i_sc, measured.ff) == pytest.approx((5e-7, 0.25))


def test_long_names_lose_only_what_they_all_share():
    sweep = Results(Sweep(VOLTS, 1 - VOLTS / 0.5, label="sweep 1"))
    rows = [Row(f"batch12_{pixel}_substrate1_20250627_reverse.txt", sweep) for pixel in ("a1", "b_2")]
    assert sweep_names(rows) == ["…a1…", "…b_2…"]
    assert sweep_names([Row("old_1.csv", sweep), Row("old_2.csv", sweep)]) == ["old_1", "old_2"]
