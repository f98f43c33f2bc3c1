import pytest

from ffwidgets.scenes.axis import Axis


def test_a_prefix_scales_the_ticks_and_the_data_alike():
    axis = Axis.of("Current", "A", 0, 0.05)
    assert axis.label == "Current (mA)"
    assert list(axis.ticks().values()) == ["0", "10", "20", "30", "40", "50"]
    assert axis.place(0.03) == pytest.approx(30)
    assert axis.value_at(30) == pytest.approx(0.03)


def test_a_log_axis_counts_decades_and_survives_zero():
    axis = Axis("I", 1e-4, 10, log=True)
    assert axis.ticks() == {-4: "10⁻⁴", -3: "10⁻³", -2: "0.01", -1: "0.1", 0: "1", 1: "10"}
    assert -200 < axis.place(0) < -4
    assert axis.value_at(7) == 10
