import re
from decimal import Decimal

import pytest

import ffwidgets as ffw

SILICON = ffw.PRESETS["silicon"]
EXTREMES = [
    SILICON.at(suns=1000),
    SILICON.at(suns=1e-9),
    SILICON.replace(ideality=0.7),
    SILICON.replace(resistance_shunt=1e-3),
    SILICON.replace(resistance_series=1e6),
    SILICON.replace(ideality=80),
]


def numbers(view):
    found = re.findall(r"</svg><span>(.*?)</span>", view._picture.value)
    return [Decimal(text.replace("−", "-")) for text in found]


def words(view):
    return re.sub("<.*?>", "", view._picture.value)


@pytest.mark.parametrize("cell", [*ffw.PRESETS.values(), *EXTREMES])
def test_the_numbers_add_up_as_shown_and_the_bars_fit(cell):
    view = ffw.LossBreakdown(cell)
    *steps, last = numbers(view)
    assert sum(steps) == last == Decimal(f"{ffw.solve(cell).ff:.4f}")
    loss = ffw.losses(cell)
    expected = [loss.ff_ideal, -loss.ideality, -loss.series, -loss.shunt, -loss.interaction]
    assert list(map(float, steps)) == pytest.approx(expected, abs=1e-4)
    bars = re.findall(r'<rect x="(.*?)%" width="(.*?)%"', view._picture.value)
    assert len(bars) == 6
    assert all(0 <= float(x) <= float(x) + float(width) <= 100.02 for x, width in bars)


def test_greens_perovskite_cell():
    ideal, ideality, *_, real = map(float, numbers(ffw.LossBreakdown(ffw.PRESETS["green2016_perovskite"])))
    assert (ideal, ideal + ideality, real) == pytest.approx((0.8890, 0.8075, 0.7490), abs=1.1e-4)


@pytest.mark.parametrize(
    ("fault", "cure", "advice"),
    [
        ({"resistance_series": 4}, {"resistance_series": 0}, "removing the series resistance"),
        ({"resistance_shunt": 50}, {"resistance_shunt": float("inf")}, "removing the shunt"),
        ({"ideality": 2.5, "hold": "v_oc"}, {"ideality": 1, "hold": "v_oc"}, "n down to 1 with Voc held"),
    ],
)
def test_the_advice_gives_what_the_change_really_gains(fault, cure, advice):
    cell = SILICON.replace(**fault)
    gain = ffw.solve(cell.replace(**cure)).p_mp / ffw.solve(cell).p_mp - 1
    assert f"{advice} would gain the most power: {100 * gain:.3g}%" in words(ffw.LossBreakdown(cell))


def test_it_says_when_the_longest_bar_is_not_the_greatest_gain():
    assert "rank otherwise" not in words(ffw.LossBreakdown(SILICON))
    assert "rank otherwise" in words(
        ffw.LossBreakdown(SILICON.replace(resistance_series=20, resistance_shunt=15))
    )


def test_an_ideality_below_1_is_shown_as_a_gain_and_never_advised_on():
    view = ffw.LossBreakdown(ffw.Cell(photocurrent=0.04, saturation_current=1e-12, ideality=0.8))
    assert numbers(view)[1] > 0
    assert "counts as a gain" in words(view)
    assert "None of these costs" in words(view)


def test_a_cut_axis_is_owned_up_to_and_only_widens():
    view = ffw.LossBreakdown(advice=False)
    assert "starts at 0.7, not 0" in words(view)
    assert "most power" not in words(view)
    view.state.update(resistance_series=30)
    view.state.update(resistance_series=0.8)
    assert "starts at 0.2" in words(view)
    view.state.reset()
    assert "starts at 0.7" in words(view)


def test_the_dark_and_guesses_are_explained():
    view = ffw.LossBreakdown(SILICON.at(suns=0))
    assert "no light" in words(view)
    view.state.load(SILICON, assumed=["temperature_k", "current_unit"])
    assert "n = 1.2*" in words(view)
    assert "Ω" not in words(view)


def test_it_warns_until_the_cell_fits_the_measurement():
    view, sweep = ffw.LossBreakdown(), ffw.EXAMPLES["simulated_series"]
    view.state.load(ffw.PRESETS["silicon"], sweep=sweep)
    assert "does not fit the points" in view._picture.value
    view.state.load(ffw.fit(sweep).cell, sweep=sweep)
    assert "does not fit the points" not in view._picture.value
