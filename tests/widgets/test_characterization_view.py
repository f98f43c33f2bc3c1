import csv
import itertools

import ipywidgets
import numpy as np
import pytest

from ffwidgets import EXAMPLES, CharacterizationView, Sweep, characterize, current, solve
from ffwidgets.measured.example_sets import EXAMPLE_SETS, SILICON
from ffwidgets.scenes.characterization import PLOTS
from ffwidgets.scenes.checks import label_faults

SWEEPS = EXAMPLE_SETS["simulated_silicon"]


@pytest.fixture(scope="module")
def found():
    return characterize(SWEEPS, temperature_k=298.15, cells_in_series=1)


def parts(widget):
    return [widget, *(part for child in getattr(widget, "children", ()) for part in parts(child))]


def text(view):
    return "".join(part.value for part in parts(view) if isinstance(part, ipywidgets.HTML))


@pytest.mark.parametrize(("key", "suns"), [("two_lights", 0.5), ("light_dark", 0)])
def test_a_construction_joins_two_points_of_the_curves_with_the_slope_of_the_resistance(found, key, suns):
    scene = CharacterizationView(found, show=[key]).scene
    a, b = scene["A"], scene["B"]
    assert (a.y, b.y) == pytest.approx((current(SILICON, a.x), current(SILICON.at(suns=suns), b.x)), abs=4e-5)
    assert (b.x - a.x) / (a.y - b.y) == pytest.approx(found.series_resistance[key])


def test_the_gap_to_the_pseudo_curve_is_the_drop_across_the_resistance(found):
    scene = CharacterizationView(found, show=["suns_voc"]).scene
    assert (scene["B"].x - scene["A"].x) / scene["A"].y == pytest.approx(found.series_resistance["suns_voc"])


def test_the_summary_draws_the_results(found):
    methods, ladder, _ = CharacterizationView(found).scenes
    for key, value in found.series_resistance.items():
        assert methods[key].x == value
        assert tuple(methods[f"{key} interval"].x) == found.series_resistance_intervals[key]
    rungs = [ladder[name].y[0] for name in ("Ideal diode", "No R_s", "Measured")]
    assert rungs == [found.ideal_ff, found.pseudo_ff, found.ff]


@pytest.mark.parametrize("key", PLOTS)
def test_no_label_is_cut_or_covered(found, key):
    assert not label_faults(CharacterizationView(found, show=[key]).scene)


def test_the_buttons_and_the_attribute_choose_the_plot(found):
    view = CharacterizationView(found)
    (buttons,) = (part for part in parts(view) if isinstance(part, ipywidgets.ToggleButtons))
    buttons.value = "local_ideality"
    assert view.plot == "local_ideality" and view.scenes[-1].title == "Local ideality"
    view.plot = "dark_fit"
    assert buttons.value == "dark_fit" and view.scenes[-1].y.log
    with pytest.raises(ValueError, match="two_lights"):
        view.plot = "other"


def test_the_arithmetic_can_be_left_to_the_learner(found):
    shown, hidden = (
        text(CharacterizationView(found, show=["two_lights"], working=each)) for each in (True, False)
    )
    assert "1.2\xa0Ω" in shown and "Ω" not in hidden


def test_a_table_alone_gives_the_pseudo_curve_and_asks_for_a_sweep():
    ends = solve(SILICON.at(suns=np.array([1, 0.3, 0.1, 0.03])))
    view = CharacterizationView(i_sc=ends.i_sc, v_oc=ends.v_oc)
    assert view.plot == "pseudo_curve" and "Add a whole sweep at one sun" in text(view)


def test_the_files_hold_the_numbers_and_say_that_they_are_simulated(found, tmp_path):
    view = CharacterizationView(found)
    rows = {(row["quantity"], row["method"]): row for row in csv.DictReader(view.to_csv().splitlines())}
    assert float(rows["series_resistance", "suns_voc"]["value"]) == found.series_resistance["suns_voc"]
    assert float(rows["pseudo_ff", ""]["high"]) == found.pseudo_ff_interval[1]
    view.save(tmp_path / "bench.svg")
    assert "Simulated" in (tmp_path / "bench.svg").read_text("utf-8")


def test_a_label_stays_text():
    short = Sweep(SWEEPS[2].voltage[:30], SWEEPS[2].current[:30], current_unit="A", label="<b>{x}</b>")
    assert "&lt;b&gt;{x}&lt;/b&gt;" in text(CharacterizationView([SWEEPS[1], short]))


@pytest.mark.slow
def test_any_two_examples_give_a_view():
    for pair in itertools.islice(itertools.combinations(EXAMPLES.values(), 2), 0, None, 3):
        view = CharacterizationView(
            pair, show=["methods", "ladder", "two_lights", "light_dark", "pseudo_curve"]
        )
        assert view.scenes and view.result.diagnosis.text
        view.close()


@pytest.mark.parametrize("options", [{"show": ["nothing"]}, {"show": []}, {"temperature_k": 300}])
def test_bad_options_are_refused(found, options):
    with pytest.raises(ValueError, match=r"show is|worked out already"):
        CharacterizationView(found, **options)


def test_a_saved_construction_has_its_arithmetic_only_if_the_screen_does(found, tmp_path):
    for working in (True, False):
        CharacterizationView(found, show=["two_lights"], working=working).save(tmp_path / "plot.svg")
        assert ("= 1.2 Ω" in (tmp_path / "plot.svg").read_text("utf-8")) == working
