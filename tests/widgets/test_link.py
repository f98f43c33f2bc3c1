import json
import random
from pathlib import Path

import pytest

import ffwidgets as ffw
from ffwidgets.widgets.kit.static import static_html
from ffwidgets.widgets.link import read_link, write_link
from tests.widgets.probes import control, text_of

SAMPLES = json.loads((Path(__file__).parents[1] / "fixtures/links-v1.json").read_text())
SILICON = ffw.PRESETS["silicon"]


def opened(query):
    state = ffw.CellState()
    read_link(query, state)
    return state


@pytest.fixture
def on_page(monkeypatch):
    """Open the explorer as the site and the app do."""

    def on_page(query, **variables):
        variables |= {"FFWIDGETS_EXPLORER_URL": "explorer.html", "QUERY_STRING": query}
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return ffw.Explorer()

    return on_page


@pytest.mark.parametrize("sample", SAMPLES)
def test_links_of_version_1_open(sample):
    state, reference = opened(sample["query"]), ffw.Cell(**sample["reference"])
    assert (state.reference, state.hold) == (reference, sample["hold"])
    assert vars(state.cell) == pytest.approx(vars(reference.at(**sample["conditions"])), rel=1e-12, abs=0)
    assert opened(write_link(state)).cell == state.cell


@pytest.mark.parametrize("key", ffw.PRESETS)
def test_a_link_gives_back_exactly_what_was_copied(key):
    rng = random.Random(key)
    state = ffw.CellState(ffw.PRESETS[key], hold=rng.choice(["v_oc", "saturation_current"]))
    state.update(suns=rng.choice([0, 1, rng.random()]), temperature_k=rng.uniform(250, 350))
    state.update(ideality=rng.uniform(1, 2), resistance_shunt=10 ** rng.uniform(2, 20))
    copy = opened(write_link(state))
    assert (copy.cell, copy.reference, copy.hold) == (state.cell, state.reference, state.hold)


def test_a_link_may_be_written_in_end_points_and_carry_other_sites_keys():
    solution = opened("?v_oc=0.6&i_sc=0.035&resistance_shunt=1e+5&token=a&utm_source=b&fbclid=c").solution
    assert (solution.v_oc, solution.i_sc) == pytest.approx((0.6, 0.035))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("ideality=2&resistance_series=-1", "resistance_series must be"),
        ("ideality=2&suns=-1", "suns must be"),
        ("ideality=1%2B1", "not a number"),
        ("ideality=nan", "not a number"),
        ("ideality=", "not a number"),
        ("ideality=1&ideality=2", "two values"),
        ("%3Cb%3Eresistance=5", "nothing called '<b>resistance'"),
        ("v=2&ideality=2", "version '2'"),
        ("hold=ff", "hold is 'ff'"),
        ("preset=gold", "no preset"),
        ("laws=mine", "laws is"),
        ("photocurrent=1e300", "can draw only"),
        ("ideality=" + "1" * 5000, "characters"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_link_gets_a_message_and_the_usual_cell(on_page, query, cause):
    explorer = on_page(query)
    assert explorer.state.cell == SILICON
    assert "could not be used" in text_of(explorer)
    assert cause in text_of(explorer)


def test_only_the_explorers_page_follows_its_link(on_page):
    assert on_page("resistance_series=5").state.cell == SILICON.replace(resistance_series=5)
    assert on_page("resistance_series=5", SCRIPT_NAME="/voila/render/00_tour.ipynb").state.cell == SILICON


@pytest.mark.parametrize(
    "device",
    [
        ffw.TwoDiodeCell(photocurrent=0.038, saturation_current=1e-13, saturation_current_2=1e-8),
        ffw.Series([SILICON, SILICON]),
    ],
    ids=lambda device: device.kind,
)
def test_another_device_gets_a_message_and_no_link(on_page, device):
    explorer = on_page("")
    control(explorer, "Copy link").click()
    explorer.state.load(device)
    control(explorer, "Copy link").click()
    assert f"A link is about a cell with one diode, so it does not apply to a {device.kind}" in text_of(
        explorer
    )
    assert "explorer.html?" not in static_html(explorer)


def test_a_copied_link_is_withdrawn_when_the_cell_changes(on_page):
    explorer = on_page("ideality=1.5")
    control(explorer, "Copy link").click()
    assert "explorer.html?v=1&amp;ideality=1.5" in static_html(explorer)
    explorer.state.hold = "v_oc"
    assert "explorer.html?" not in static_html(explorer)
