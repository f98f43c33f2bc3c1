import math

import pytest

import ffwidgets as ffw
from ffwidgets.course.lessons.curve import CELL
from tests.lessons.prose import prose

GOOD = ffw.solve(CELL)
WORN = ffw.solve(ffw.EXERCISES["curve.spoil_the_knee"].answer)
A = CELL.thermal_voltage


def diode_share(volts):
    return 1 - ffw.current(CELL, volts) / CELL.photocurrent


@pytest.mark.parametrize(
    "words",
    [
        f"only {WORN.p_mp / GOOD.p_mp:.0%} of cell A's power",
        f"its photocurrent is {CELL.photocurrent * 1000:.0f} mA",
        f"Ours is $10^{{{math.log10(CELL.saturation_current):.0f}}}$ A",
        f"$kT/q$ is {A * 1000:.2f} mV",
        f"For our cell that is {GOOD.v_oc:.3f} V",
        f"adds only {(ffw.solve(CELL.at(suns=10)).v_oc - GOOD.v_oc) * 1000:.0f} mV",
        f"from {GOOD.ff:.3f} to {ffw.solve(CELL.at(suns=0.5)).ff:.3f}",
        f"{CELL.irradiance_w_m2 / 10:.0f} mW on each cm²",
        f"{GOOD.efficiency:.1%} for our cell",
        f"shows {(ffw.voltage(CELL, -1e-6) - ffw.voltage(CELL, 1e-6)) / 2e-6:.2f} Ω with no series",
        f"$x = {GOOD.v_mp / A:.2f}$, so $V_{{mp}}$ is {GOOD.v_mp:.3f} V",
    ],
)
def test_a_number_in_the_prose(words):
    assert words in prose("01_curve")


def test_the_meters_read_the_same_on_both_cells():
    assert (WORN.v_oc, WORN.i_sc) == pytest.approx((GOOD.v_oc, GOOD.i_sc), rel=1e-6)


def test_the_claims_made_in_words():
    x = GOOD.v_mp / A
    assert (1 + x) * math.exp(x) == pytest.approx(CELL.photocurrent / CELL.saturation_current + 1)
    assert diode_share(0.4) < 0.001
    assert ffw.solve(CELL.at(suns=0.5)).p_mp / GOOD.p_mp == pytest.approx(0.5, abs=0.02)
    assert ffw.solve(CELL.at(temperature_k=320)).v_oc < GOOD.v_oc
