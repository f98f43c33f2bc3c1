import pytest

import ffwidgets as ffw
from ffwidgets.core.plausibility import objections


@pytest.mark.parametrize(
    ("fields", "codes"),
    [
        ({}, []),
        ({"photocurrent": 0}, []),
        ({"ideality": 2.5}, ["above_band_gap"]),
        ({"photocurrent": 0.76}, ["too_few_photons"]),
        ({"photocurrent": 0.76, "area_cm2": 25.5}, []),
        ({"photocurrent": 0.044, "saturation_current": 1e-17}, ["above_radiative_limit"]),
    ],
)
def test_objections(fields, codes):
    cell = ffw.PRESETS["silicon"].replace(**fields)
    assert list(objections(cell, ffw.solve(cell))) == codes
