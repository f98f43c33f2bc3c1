import pytest

from ffwidgets import Sweep
from ffwidgets.measured.analysis.conditions import LabConditions
from ffwidgets.measured.analysis.results import Results
from tests.measured.reading.samples import VOLTS


def test_a_small_area_does_not_put_out_the_light():
    """The density is above an instrument's offset, and the current that it stands for is below."""
    sweep = Sweep(VOLTS, 5e-6 * (1 - VOLTS / 0.5), current_unit="A/cm2")
    measured = Results(sweep, LabConditions(area_cm2=0.1)).measured
    assert (measured.i_sc, measured.ff) == pytest.approx((5e-7, 0.25))
