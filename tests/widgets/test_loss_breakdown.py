import csv
import math
import re
from decimal import Decimal

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.scenes import Area
from tests.widgets.probes import control, text_of

SILICON = ffw.PRESETS["silicon"]
TWO = ffw.TwoDiodeCell(**vars(SILICON), saturation_current_2=1e-7)
LEAF = ffw.Module(SILICON, light=[0.1] + [1] * 59)
TANDEM = ffw.Series([ffw.Cell.from_endpoints(v_oc=1.2, i_sc=0.015, ideality=1.4), SILICON.at(suns=0.6)])
OTHERS = [
    SILICON.at(suns=1000),
    SILICON.at(suns=1e-9),
    SILICON.replace(ideality=0.7),
    SILICON.replace(resistance_shunt=1e-3),
    SILICON.replace(resistance_series=1e6),
    SILICON.replace(ideality=80),
    TWO,
    TWO.replace(resistance_series=1e6),
    LEAF,
    LEAF.replace(bypass_diodes=0, half_cut=True),
    TANDEM,
    ffw.Parallel([TWO, SILICON.at(suns=0)]),
]


def numbers(view):
    """From the top."""
    return [Decimal(text.replace("−", "-")) for _, text in reversed(view.scene.right.named_ticks)]


def loss(view, cause):
    before, after = view.scene[cause].x[:2]
    return before - after


@pytest.mark.slow
@pytest.mark.parametrize("device", [*ffw.PRESETS.values(), *OTHERS])
def test_the_numbers_add_up_as_shown_and_the_bars_fit(device):
    view = ffw.LossBreakdown(device)
    *steps, last = numbers(view)
    assert sum(steps) == last == Decimal(f"{ffw.solve(device).ff:.4f}")
    assert all(view.scene.x.low <= x <= view.scene.x.high for bar in view.scene.all(Area) for x in bar.x)


@pytest.mark.parametrize("key", ffw.PRESETS)
def test_the_bars_of_a_preset_are_the_fields_of_losses(key):
    found = ffw.losses(ffw.PRESETS[key])
    expected = [found.ff_ideal, -found.ideality, -found.series, -found.shunt, -found.interaction, found.ff]
    assert list(map(float, numbers(ffw.LossBreakdown(ffw.PRESETS[key])))) == pytest.approx(expected, abs=1e-4)


def test_greens_perovskite_cell():
    ideal, ideality, *_, real = map(float, numbers(ffw.LossBreakdown(ffw.PRESETS["green2016_perovskite"])))
    assert (ideal, ideal + ideality, real) == pytest.approx((0.8890, 0.8075, 0.7490), abs=1.1e-4)


def test_a_huge_series_resistance_takes_all_the_blame():
    cell = SILICON.replace(resistance_series=1e6)
    view = ffw.LossBreakdown(cell)
    assert [loss(view, cause) for cause in ("ideality", "shunt", "interaction")] == [0, 0, 0]
    assert loss(view, "series") == pytest.approx(0.588, abs=1e-3)
    assert "removing the shunt" not in text_of(view)
    assert "n down" not in text_of(view)
    assert ffw.losses(cell).shunt == pytest.approx(0.565, abs=1e-3)


def test_no_bar_is_much_longer_than_its_repair_would_gain():
    random, view = np.random.default_rng(0), ffw.LossBreakdown()
    for _ in range(60):
        r_s, r_sh = 10 ** random.uniform(-3, 7, 2)
        cell = SILICON.replace(resistance_series=r_s, resistance_shunt=r_sh, ideality=random.uniform(1, 2))
        view.state.load(cell)
        repairs = {
            "series": cell.replace(resistance_series=0),
            "shunt": cell.replace(resistance_shunt=math.inf),
            "ideality": cell.replace(ideality=1, hold="v_oc"),
        }
        for cause, mended in repairs.items():
            gain = ffw.solve(mended).p_mp / ffw.solve(cell).p_mp - 1
            assert loss(view, cause) <= 12 * max(gain, 0) + 1.1e-4, (cell, cause)


@pytest.mark.parametrize(
    ("fault", "cure", "advice"),
    [
        ({"resistance_series": 4}, {"resistance_series": 0}, "removing the series resistance"),
        ({"resistance_shunt": 50}, {"resistance_shunt": math.inf}, "removing the shunt"),
        ({"ideality": 2.5, "hold": "v_oc"}, {"ideality": 1, "hold": "v_oc"}, "n down to 1 with Voc held"),
    ],
)
def test_the_advice_gives_what_the_change_really_gains(fault, cure, advice):
    cell = SILICON.replace(**fault)
    gain = ffw.solve(cell.replace(**cure)).p_mp / ffw.solve(cell).p_mp - 1
    assert f"{advice} would gain the most power: {100 * gain:.3g}%" in text_of(ffw.LossBreakdown(cell))


def test_each_diode_has_its_bar_and_its_share():
    view = ffw.LossBreakdown(TWO)
    assert loss(view, "second_diode") == pytest.approx(ffw.losses(TWO).second_diode, abs=1e-4)
    assert loss(view, "ideality") > 0
    assert re.search(r"Diode 2 \(n = 2\) carries \d+% of the diodes' current", text_of(view))


def test_shade_is_blamed_and_a_tandems_mismatch_is_explained():
    view = ffw.LossBreakdown(LEAF)
    assert loss(view, "mismatch") > 0.25
    assert "its own maximum would gain the most" in text_of(view)
    view.state.load(TANDEM)
    assert loss(view, "mismatch") < 0
    assert "Mismatch raises FF" in text_of(view)


def test_it_says_when_the_longest_bar_is_not_the_greatest_gain():
    assert "rank otherwise" not in text_of(ffw.LossBreakdown(SILICON))
    both = SILICON.replace(resistance_series=20, resistance_shunt=15)
    assert "rank otherwise" in text_of(ffw.LossBreakdown(both))


def test_an_ideality_below_1_is_shown_as_a_gain_and_never_advised_on():
    view = ffw.LossBreakdown(ffw.Cell(photocurrent=0.04, saturation_current=1e-12, ideality=0.8))
    assert numbers(view)[1] > 0
    assert "counts as a gain" in text_of(view)
    assert "None of these costs" in text_of(view)


def test_a_cut_axis_is_owned_up_to_and_only_widens():
    view = ffw.LossBreakdown(advice=False)
    assert "starts at 0.7, not 0" in text_of(view)
    assert "most power" not in text_of(view)
    view.state.update(resistance_series=30)
    view.state.update(resistance_series=0.8)
    assert view.scene.x.low == 0.2
    view.state.reset()
    assert view.scene.x.low == 0.7


def test_the_dark_and_guesses_are_explained():
    view = ffw.LossBreakdown(SILICON.at(suns=0))
    assert "no light" in view.scene.message
    view.state.load(SILICON, assumed=["temperature_k", "current_unit"])
    names = " ".join(text for _, text in view.scene.y.named_ticks)
    assert "n = 1.2*" in names
    assert "Ω" not in names


def test_it_warns_until_the_cell_fits_the_measurement_and_so_does_its_picture(tmp_path):
    view, sweep = ffw.LossBreakdown(), ffw.EXAMPLES["simulated_series"]
    view.state.load(SILICON, sweep=sweep)
    assert "does not fit the points" in text_of(view)
    view.save(tmp_path / "losses.svg")
    picture = (tmp_path / "losses.svg").read_text("utf-8")
    assert "not your data" in picture
    assert "0.7632" in picture
    view.state.load(ffw.fit(sweep).cell, sweep=sweep)
    assert "does not fit the points" not in text_of(view)


def test_the_csv_has_each_step_and_the_parameters():
    view = ffw.LossBreakdown(SILICON)
    rows = list(csv.DictReader(view.to_csv().splitlines()))
    steps = {row["Step"]: row for row in rows}
    best, mended = ffw.solve(SILICON), ffw.solve(SILICON.replace(resistance_series=0))
    assert float(steps["Series"]["Change in FF"]) == pytest.approx(-ffw.losses(SILICON).series)
    gain = float(steps["Series"]["Relative gain in power if mended"])
    assert gain == pytest.approx(mended.p_mp / best.p_mp - 1)
    assert float(steps["Interaction"]["FF after it"]) == pytest.approx(best.ff)
    assert {row["Parameter"]: row["Value"] for row in rows}["Series resistance (Ω)"] == "0.8"
    assert control(view, "CSV")
    view.state.update(suns=0)
    assert view.to_csv().startswith("Parameter,Value")
