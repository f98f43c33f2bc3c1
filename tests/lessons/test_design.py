from dataclasses import replace

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.course import design_rules as rules
from ffwidgets.course.design_rules import PLAIN, Spend, best_spend, build, efficiency, every_spend
from tests.lessons.prose import NOTEBOOKS, prose

SILICON = ffw.PRESETS["silicon"]
WARMED = SILICON.at(temperature_k=338.15)
COOL, HOT, NAIVE = map(ffw.solve, (SILICON, WARMED, SILICON.replace(temperature_k=338.15)))
SITES = {name: replace(site, projects=True) for name, site in rules.SITES.items()}
ROOM, ROOF, LENS = SITES.values()


def outcome(site):
    def listed(items):
        return " and ".join([", ".join(items[:-1]), items[-1]])

    bought = sorted(best_spend(site)._asdict().items(), key=lambda pair: -pair[1])
    singles = [f"{tokens} on {name}" for name, tokens in bought if tokens and name in rules.EFFECTS]
    projects = [f"the {rules.spoken(name)}" for name, tokens in bought if tokens and name in rules.PROJECTS]
    return (
        f"has {listed(singles)}, with {listed(projects)}. It takes the efficiency from "
        f"{efficiency(site, Spend()):.1%} to {efficiency(site, best_spend(site)):.1%}."
    )


def table_row(name, site):
    return " | ".join([name, *(f"{efficiency(there, best_spend(site)):.1%}" for there in SITES.values())])


def gain_in_v_oc(**projects):
    """In mV at 25 °C, with the shunt mended."""
    before, after = (ffw.solve(build(ROOM, Spend(insulation=30, **each))).v_oc for each in ({}, projects))
    return 1000 * (after - before)


def millivolts_per_kelvin(cell):
    return 1000 * (ffw.solve(cell).v_oc - ffw.solve(cell.at(temperature_k=299.15)).v_oc)


@pytest.mark.parametrize(
    "words",
    [
        f"$kT/q$ is {PLAIN.thermal_voltage * 1000:.1f} mV",
        f"The one above loses {millivolts_per_kelvin(SILICON):.1f}.",
        f"gives {PLAIN.photocurrent * 1000:.0f} mA",
        f"of {PLAIN.resistance_series} Ω in",
        f"of {PLAIN.resistance_shunt:.0f} Ω that",
        f"reflects {1 - PLAIN.photocurrent / build(ROOF, Spend(coating=40)).photocurrent:.0%}",
        f"The room has {ROOM.suns} suns",
        f"puts {LENS.suns} suns",
        *(f"runs at {build(site, Spend()).temperature_k - 273.15:.0f} °C" for site in (ROOF, LENS)),
        *(f"halves it, which is worth {gain_in_v_oc(**{one: 2}):.0f} mV" for one in ("oxide", "pure_wafer")),
        f"divide it by {PLAIN.saturation_current / build(ROOM, best_spend(ROOM)).saturation_current:.0f},",
        f"by 300, which is worth {gain_in_v_oc(oxide=2, pure_wafer=2):.0f} mV",
        f"the power by {1 - efficiency(ROOF, Spend(oxide=2)) / efficiency(ROOF, Spend()):.0%}",
        *map(outcome, SITES.values()),
        *map(table_row, ("room", "roof", "lens"), SITES.values()),
    ],
)
def test_a_number_in_the_prose(words):
    assert words in prose("07_design").replace("**", "")


@pytest.mark.parametrize(("v_oc", "about"), [(0.6, 2), (0.74, 1.5)])
def test_the_rule_for_the_loss_per_kelvin(v_oc, about):
    loss = millivolts_per_kelvin(ffw.Cell.from_endpoints(v_oc=v_oc, i_sc=0.04, ideality=1.3))
    assert loss == pytest.approx(1000 * (1.12 - v_oc + 3 * PLAIN.thermal_voltage) / 298.15, rel=1e-3)
    assert loss == pytest.approx(about, abs=0.05)


@pytest.mark.parametrize("name", SITES)
def test_the_manuals_table_of_par(name):
    site = SITES[name]
    at_par, best = (efficiency(site, spend) for spend in (rules.greedy_spend(site), best_spend(site)))
    manual = (NOTEBOOKS.parent / "docs" / "exercises.md").read_text("utf-8")
    assert f"| {name} | {rules.par(site)} | {at_par:.1%} | {best:.1%} |" in manual


def test_the_options_of_the_first_prediction():
    options = ffw.EXERCISES["design.warming"].options
    assert f"{NAIVE.v_oc / COOL.v_oc - 1:.0%}" in options["rises"]
    assert f"{1 - HOT.v_oc / COOL.v_oc:.0%}" in options["falls"]


def test_the_notebook_shows_the_games_cell():
    assert (
        f"photocurrent={PLAIN.photocurrent}, saturation_current={PLAIN.saturation_current}, "
        f"resistance_series={PLAIN.resistance_series}, resistance_shunt={PLAIN.resistance_shunt:.0f})"
    ) in (NOTEBOOKS / "07_design.ipynb").read_text("utf-8")


@pytest.mark.parametrize("site", SITES.values(), ids=SITES)
def test_no_winner_has_the_highest_fill_factor(site):
    highest = ffw.solve(build(site, Spend(*np.transpose(every_spend(site))))).ff.max()
    assert ffw.solve(build(site, best_spend(site))).ff < highest - 0.01


def test_the_oxide_alone_gains_nothing_indoors_and_loses_on_the_roof():
    room, roof = (efficiency(site, Spend(oxide=2)) / efficiency(site, Spend()) for site in (ROOM, ROOF))
    assert room == pytest.approx(1, abs=0.01) and roof < 0.97


def test_on_the_roof_the_oxide_pays_only_with_both_the_wafer_and_the_contacts():
    def gain(**others):
        return efficiency(ROOF, Spend(oxide=2, **others)) / efficiency(ROOF, Spend(**others)) - 1

    assert max(gain(pure_wafer=2), gain(contacts=3)) < 0.03 and gain(pure_wafer=2, contacts=3) > 0.2


@pytest.mark.parametrize("millivolts", [1.8, 2])
def test_another_cells_loss_per_kelvin_is_recognised(millivolts):
    assert "its own" in ffw.EXERCISES["design.hot_voltage"].check(0.7 - 0.04 * millivolts).text


def test_the_dark_does_not_pass_for_the_best_light():
    assert not ffw.EXERCISES["design.best_light"].check(PLAIN.at(suns=0)).correct
