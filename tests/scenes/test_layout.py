from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ffwidgets.scenes import Area, Axis, Curve, KeyEntry, Label, Marker, Region, Scene, literal
from ffwidgets.scenes.checks import label_faults, layout_faults
from ffwidgets.scenes.colors import SERIES
from ffwidgets.scenes.layout import lay_out
from ffwidgets.scenes.text import runs, text_width, to_html, wrap
from ffwidgets.widgets.kit.markup import typeset

UNIT, X = Axis("x", 0, 1), np.linspace(0, 1, 60)


def scene(*marks, **options):
    return Scene(UNIT, UNIT, marks, **options)


def level(height, name, color):
    return Curve([0, 1], [height, height], color, name=name)


@pytest.mark.slow
def test_random_tangles_have_no_misplaced_name_and_lose_none():
    rng, placed, count = np.random.default_rng(10), 0, 0
    for _ in range(25):
        marks = [
            Curve(
                X, np.polyval(rng.normal(0, 0.4, 3), X) * X + rng.uniform(0.1, 0.9), color, name=f"Curve {k}"
            )
            for k, color in enumerate(SERIES[: rng.integers(2, 7)])
        ]
        marks += [Marker(*rng.random(2), name=f"P_{k} = 12 mW") for k in range(3)]
        assert not label_faults(scene(*marks))
        layout = lay_out(scene(*marks))
        said = [label.mark.name for label in layout.labels] + [entry.text for entry in layout.key]
        assert sorted(said) == sorted(mark.name for mark in marks)
        placed, count = placed + len(layout.labels), count + len(marks)
    assert placed > 0.95 * count


def test_only_curves_that_cannot_be_told_apart_go_in_the_key():
    layout = lay_out(
        scene(level(0.5, "a", SERIES[0]), level(0.501, "b", SERIES[1]), level(0.2, "c", SERIES[2]))
    )
    assert [label.text for label in layout.labels] == ["c"]
    assert layout.key == (KeyEntry("line", SERIES[0], "a"), KeyEntry("line", SERIES[1], "b"))


def test_a_curve_between_close_neighbours_gets_a_leader_line():
    marks = [level(0.5 + 0.04 * k, f"curve {k}", SERIES[k]) for k in range(3)]
    layout = lay_out(scene(*marks))
    (middle,) = [label for label in layout.labels if label.leader]
    assert middle.text == "curve 1"
    assert middle.leader[1][1] == pytest.approx(layout.frame.locate(0, 0.54)[0, 1], abs=0.1)


def test_what_is_off_the_axes_is_not_named():
    layout = lay_out(
        scene(level(2, "high", SERIES[0]), Marker(-1, 0.5, name="left"), Label(0.5, np.nan, "no"))
    )
    assert (layout.labels, layout.key) == ((), ())


def test_a_label_takes_the_first_of_its_places_that_is_free():
    (label,) = (
        layout := lay_out(scene(Marker(0.2, 0.2), Label([0.2, 0.7], [0.2, 0.7], "A3", side="center")))
    ).labels
    assert label.center == pytest.approx(layout.frame.locate(0.7, 0.7)[0])


def test_a_thin_bar_is_named_beside_it():
    layout = lay_out(scene(Area.rectangle(0.4, 0, 0.42, 0.5, name="−0.031")))
    assert layout.labels[0].box[3] < layout.frame.locate(0, 0.5)[0, 1]


def test_a_narrow_strip_is_not_named_inside_its_neighbour():
    strips = [Area.rectangle(0.1, 0, 0.15, 1, name="narrow"), Area.rectangle(0.15, 0, 1, 1, name="wide")]
    assert lay_out(scene(*strips), 26).labels[0].leader


def test_a_curves_name_keeps_away_from_a_marker_that_it_would_seem_to_name():
    layout = lay_out(scene(level(0.5, "1%", SERIES[0]), Marker(0.64, 0.55)))
    (label,) = layout.labels
    assert (abs(layout.frame.locate(0.64, 0.55)[0] - label.center) - label.half).max() > 1


def test_a_contour_is_named_on_its_line():
    layout = lay_out(scene(Region([0, 1, 1], [0, 0, 1]), level(0.5, "5%", SERIES[0])))
    assert layout.labels[0].center[1] == pytest.approx(layout.frame.height / 2)


@pytest.mark.parametrize("height", np.linspace(0.35, 0.65, 5))
def test_no_name_heads_the_main_one_and_a_long_one_points_to_its_marker(height):
    box = Area.rectangle(0, 0, 0.55, 0.8, name="FF = 0.39", name_size=1.5)
    main, other = lay_out(scene(box, Marker(0.53, height, name="Peak point by a rough formula"))).labels
    assert other.leader
    assert other.box[0] > main.center[0] or abs(other.center[1] - main.center[1]) > 4


def test_the_main_name_takes_two_lines_before_it_leaves_its_area():
    box = Area.rectangle(0, 0, 0.4, 0.8, name="Measured FF = 0.7141\nsmall print", name_size=1.5)
    (label,) = lay_out(scene(box), 26).labels
    assert (label.text, label.leader) == ("Measured FF\n0.7141", None)


def test_a_name_keeps_off_the_line_at_zero():
    layout = lay_out(Scene(UNIT, Axis("y", -1, 1), [Marker(0.5, 0, name="V_oc", side="right")]))
    _, top, _, bottom = layout.labels[0].box
    assert not top < layout.frame.height / 2 < bottom


def test_a_crowded_tick_loses_its_small_print_and_not_its_middle():
    names = Axis.categories(["Interaction\nof R_s and R_sh"] * 6)
    assert {tick.text for tick in lay_out(Scene(UNIT, names), 26, 14).frame.y_ticks} == {"Interaction"}


def test_the_check_finds_each_kind_of_fault():
    layout = lay_out(scene(level(0.2, "a", SERIES[0]), level(0.8, "b", SERIES[1]), Marker(0.1, 0.5)))
    a, b = layout.labels

    def faults(center):
        return " ".join(layout_faults(replace(layout, labels=(replace(a, center=center), b))))

    assert faults(a.center) == ""
    assert "'a' covers 'b'" in faults(b.center)
    assert "'a' sits on 'b'" in faults(tuple(layout.frame.locate(0.1, 0.8)[0]))
    assert "covers the marker" in faults(tuple(layout.frame.locate(0.1, 0.5)[0]))
    assert "leaves the frame" in faults((0, a.center[1]))


@pytest.mark.parametrize("width", [18, 26, 60])
@pytest.mark.parametrize(
    "axis",
    [Axis("", -0.00125, 0.00125), Axis("", 1e-20, 1e5, log=True), Axis.categories(["A long name"] * 30)],
)
def test_ticks_never_overlap(axis, width):
    frame = lay_out(Scene(axis, axis), width).frame
    assert min(len(frame.x_ticks), len(frame.y_ticks)) >= 2
    for a, b in pairwise(frame.x_ticks):
        room = 1 if frame.upright else 0.93 * (text_width(a.text) + text_width(b.text)) / 2
        assert (b.share - a.share) * frame.width > room
    assert min(b.share - a.share for a, b in pairwise(frame.y_ticks)) * frame.height > 1


def test_our_text_has_subscripts_and_a_users_stays_as_it_is():
    assert to_html("FF_0 at V_oc, e^(v+1), resistance_series") == (
        "FF<sub>0</sub> at V<sub>oc</sub>, e<sup>v+1</sup>, resistance_series"
    )
    assert runs(literal("a_1^2\n<b>\x00")) == (("a_1^2 <b> ", "base"),)


def test_a_power_may_hold_a_subscript():
    assert runs("e^(v_oc + 1)") == (("e", "base"), ("v", "sup"), ("oc", "sup sub"), (" + 1", "sup"))
    assert to_html("e^v_oc") == "e<sup>v</sup><sup><sub>oc</sub></sup>"
    assert runs(f"e^({literal('a_1')})") == (("e", "base"), ("a_1", "sup"))


@pytest.mark.parametrize(
    "quantity", ["1.6×10⁻¹⁰ A", "40 nm", "25 °C", "2 Ω·cm²", "38 mA/cm²", "1000 W/m²", "0.1 suns", "1.12 eV"]
)
def test_a_number_stays_with_its_unit(quantity):
    assert wrap(f"of {quantity} in 2 steps", 1) == ["of", quantity, "in", "2", "steps"]
    for html in (to_html, typeset):
        assert html(f"of {quantity} in 2 steps").split(" ") == [
            "of",
            quantity.replace(" ", "\xa0"),
            *["in", "2", "steps"],
        ]


def test_a_symbol_stays_with_its_value_but_a_formula_may_break():
    assert typeset("n = 1.2, r < 0.4") == "n\xa0=\xa01.2, r\xa0&lt;\xa00.4"
    assert typeset("P = V × I") == "P = V × I"
    assert typeset("1 V/2 mA = 500 Ω").split(" ") == ["1\xa0V/2\xa0mA", "=", "500\xa0Ω"]


def test_a_line_never_breaks_inside_a_setting():
    assert wrap("R_s = 0.8 Ω, T = 298 K and more", 3) == ["R_s = 0.8 Ω,", "T = 298 K", "and", "more"]
