"""The figures draw and list the papers' numbers, and do what their captions promise."""

import csv
import io
import re
from pathlib import Path
from xml.etree import ElementTree

import ipywidgets
import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.figures.cell_table import CellTable
from ffwidgets.scenes import Curve, Marker
from ffwidgets.scenes.checks import label_faults
from ffwidgets.scenes.layout import lay_out
from ffwidgets.widgets.kit.download import Download
from tests.widgets.map_probes import EXTREMES, TWO_DIODES, random_cells
from tests.widgets.probes import control, descendants, downloaded, observers, open_widgets, text_of

KEYS = [
    *(f"pulfrey1978_fig{k}" for k in (1, 2, 3)),
    "green1982_table1",
    *(f"taretto2012_fig{k}" for k in range(1, 9)),
    *("taretto2012_table1", "taretto2012_table2", "green2016_fig1", "green2016_table1", "green2016_table2"),
]
each_figure = pytest.mark.parametrize("key", KEYS)


@pytest.fixture
def opened():
    figures = []
    yield lambda key, *state, **options: figures.append(ffw.FIGURES[key](*state, **options)) or figures[-1]
    for figure in figures:
        figure.close()


def parts(figure, kind):
    return [part for part in descendants(figure) if isinstance(part, kind)]


def drawn(figure, x, *, plot=0, dash="solid"):
    """The height at `x` of each of a plot's fixed curves, in SI units."""
    scene = figure.scenes[plot]
    curves = [c for c in scene.all(Curve) if c.width != "band" and c.dash == dash and "in range" not in c.id]
    return np.array([height(scene, curve, x) for curve in curves])


def height(scene, curve, x):
    up = np.interp(scene.x.place(x), scene.x.place(curve.x), scene.y.place(curve.y))
    return (10**up if scene.y.log else up) * scene.y.size


def rows(table):
    return list(csv.DictReader(io.StringIO(table.to_csv())))


def column(figure, heading):
    (table,) = parts(figure, CellTable)
    return [row[heading.replace("\n", " ")] for row in rows(table)]


def choose(figure, name):
    control(figure, f"Load {name}").click()


def test_the_registry_has_every_figure_in_order_and_is_read_only():
    assert list(ffw.FIGURES) == KEYS
    with pytest.raises(TypeError):
        ffw.FIGURES["mine"] = None


def test_the_manual_lists_every_key():
    page = (Path(__file__).parents[2] / "docs" / "figures.md").read_text("utf-8")
    assert re.findall(r"^\| `(\w+)`", page, re.MULTILINE) == KEYS


@pytest.mark.slow
@each_figure
def test_it_takes_over_a_shared_state_survives_any_cell_and_closes_clean(key, opened):
    own = opened(key).state
    state = ffw.CellState(ffw.PRESETS["module_60"], hold="v_oc")
    before = open_widgets(), observers(state)
    figure = ffw.FIGURES[key](state)
    assert figure.state is state
    assert (state.cell, state.hold, state.method) == (own.cell, own.hold, own.method)
    for table in parts(figure, CellTable):
        for button in parts(table, ipywidgets.Button):
            button.click()
            assert button.description.startswith("Reload")
            assert not any(map(label_faults, figure.scenes)), button.description
    for fields in EXTREMES:
        state.load(ffw.Cell(**fields))
        assert not any("ffw-note ffw-error" in str(getattr(p, "value", "")) for p in descendants(figure))
    state.load(TWO_DIODES)
    assert "This figure is about a cell with one diode" in text_of(figure)
    figure.close()
    assert (open_widgets(), observers(state)) == before


@pytest.mark.slow
@each_figure
def test_no_name_is_covered_or_on_the_wrong_curve(key, opened):
    figure = opened(key)
    for cell in (figure.state.cell, *random_cells(2, seed=KEYS.index(key))):
        figure.state.load(cell)
        assert [fault for scene in figure.scenes for fault in label_faults(scene)] == [], cell


def test_taretto_fig6_writes_each_cigs_cell_on_its_own_curve(opened):
    layout = lay_out(opened("taretto2012_fig6").scene)
    for name in "ab":
        (label,) = [label for label in layout.labels if label.text == f"CIGS {name}"]
        cell = ffw.PRESETS[f"taretto2012_cigs_{name}"]
        assert label.mark.y == pytest.approx(ffw.solve(cell.at(suns=label.mark.x)).v_oc)


@pytest.mark.slow
@each_figure
def test_one_click_gives_its_numbers_and_a_picture_with_its_title_and_credit(key, opened):
    figure = opened(key)
    buttons = [child for child in figure.children if parts(child, Download)][-1]
    assert downloaded(buttons, "CSV")[1].count(b"\n") > 4
    if key != "green1982_table1":  # which has no plot
        name, svg = downloaded(buttons, "SVG")
        words = " ".join(ElementTree.fromstring(svg).itertext())
        assert re.fullmatch(r"[a-z]+-\d{4}-(fig|table)-\w+\.svg", name)
        assert ffw.FIGURES[key].title.partition(":")[0] in words and "After" in words


def test_a_caption_can_be_left_out_but_not_what_we_assumed(opened):
    assert "Try:" in text_of(opened("taretto2012_fig8"))
    bare = text_of(opened("taretto2012_fig8", caption=False))
    assert "Try:" not in bare
    assert "Taretto 2012, Fig. 8" in bare
    assert "No CIGS current is listed" in bare


def test_only_a_state_can_be_shared():
    with pytest.raises(ValueError, match="state is a Cell, but must be a CellState"):
        ffw.FIGURES["pulfrey1978_fig1"](ffw.PRESETS["silicon"])
    with pytest.raises(ValueError, match="about a cell with one diode"):
        ffw.FIGURES["pulfrey1978_fig1"](TWO_DIODES)


def test_pulfrey_fig1_turns_over_when_v_oc_is_held(opened):
    figure = opened("pulfrey1978_fig1")
    assert drawn(figure, 0) == pytest.approx([0.80362] * 4, abs=1e-5)
    assert drawn(figure, 1) == pytest.approx([0.73026, 0.75452, 0.76672, 0.77898], abs=1e-5)
    figure.state.hold = "v_oc"
    assert all((np.diff(drawn(figure, ohms)) < 0).all() for ohms in (0, 1, 5))


def test_pulfrey_fig2(opened):
    assert drawn(opened("pulfrey1978_fig2"), 0) == pytest.approx(
        [0.83390, 0.80693, 0.76786, 0.70546], abs=1e-5
    )


def test_pulfrey_fig3(opened):
    at_100_suns = drawn(opened("pulfrey1978_fig3"), 100)
    assert at_100_suns == pytest.approx([0.84912, 0.81352, 0.74315, 0.51356, 0.25], abs=3e-4)


def test_green1982_table1_has_each_worst_error_and_loads_its_cell(opened):
    figure = opened("green1982_table1")
    found = [text.partition(" at ")[0].removeprefix("worst error ") for text in column(figure, "Recomputed")]
    assert found == ["1.89×10⁻⁴", "0.00396", "0.00121", "3.81%"]
    choose(figure, "Series only (Eq. 7)")
    error = ffw.METHODS["green1982_eq7"](figure.state.cell) - figure.state.solution.ff
    assert error == pytest.approx(3.95e-3, abs=2e-5)


def test_taretto_fig1_is_normalised_to_the_ideal_cell(opened):
    figure = opened("taretto2012_fig1")
    # With both resistances at their limits, they share I_L as 3/2 to 1/3.
    assert drawn(figure, 0) / 0.035 == pytest.approx([1, 1, 1, 9 / 11], abs=1e-3)
    assert drawn(figure, 0.6)[:2] == pytest.approx([0, 0], abs=3e-5)
    assert column(figure, "Error") == ["−0.05%", "−10%", "−3.3%", "−4.8%"]


@pytest.mark.slow
@pytest.mark.parametrize(("number", "v_oc", "at_edge"), [(2, 0.5, "12.3%"), (3, 0.75, "8.1%")])
def test_taretto_error_maps(opened, number, v_oc, at_edge):
    figure = opened(f"taretto2012_fig{number}")
    assert column(figure, "Error at that R_s, with no shunt") == [at_edge] * 3
    choose(figure, "(c) I_sc = 35 mA")
    control(figure, "Series resistance (Ω)").value = "4"
    assert (figure.state.solution.v_oc, figure.state.solution.i_sc) == pytest.approx((v_oc, 0.035))
    assert 95 <= int(re.search(r"within 5% on (\d+)%", text_of(figure))[1]) <= 99


def test_taretto_fig4_passes_through_the_tabulated_ends(opened):
    figure = opened("taretto2012_fig4")
    assert 1000 * drawn(figure, 0) == pytest.approx([9.26, 9.37, 8.48, 8.25], abs=1e-3)
    at_v_oc = [drawn(figure, volts)[k] for k, volts in enumerate([0.619, 0.614, 0.613, 0.609])]
    assert at_v_oc == pytest.approx([0] * 4, abs=1e-5)
    assert len(figure.scene.all(Marker)) == 8


def test_taretto_fig5_gains_less_than_the_paper_says(opened):
    figure = opened("taretto2012_fig5")
    ff, doubled, no_shunt = drawn(figure, 1)
    assert (doubled - ff, no_shunt - ff) == pytest.approx((0.021, 0.042), abs=1e-3)
    assert [mark.y for mark in figure.scene.all(Marker) if mark.shape == "diamond"] == [
        0.404,
        0.546,
        0.584,
        0.600,
    ]


def test_taretto_fig6_has_the_slopes_of_the_printed_idealities(opened):
    figure = opened("taretto2012_fig6")
    slopes = (drawn(figure, 2) - drawn(figure, 0.2)) / (np.log(10) * 0.025951)
    assert slopes == pytest.approx([1.20, 1.65, 1.75], rel=0.01)  # a shunt adds a little
    assert drawn(figure, 0.01, plot=1) == pytest.approx([0.364e-3], rel=1e-3)


def test_taretto_fig7_is_the_shunt_at_low_voltage(opened):
    assert drawn(opened("taretto2012_fig7"), 0.09) == pytest.approx([0.09 / 16000, 0.09 / 4500], rel=0.02)


def test_taretto_fig8(opened):
    figure = opened("taretto2012_fig8")
    assert drawn(figure, 0.01)[1:] == pytest.approx([0.611, 0.541], abs=1e-3)
    assert drawn(figure, 0.01, dash="dashed")[1:] == pytest.approx([0.704, 0.690], abs=1e-3)
    assert column(figure, "Exact FF")[1:] == ["0.611", "0.541"]
    assert column(figure, "With no shunt")[1:] == ["0.704", "0.690"]


def test_taretto_table1(opened):
    figure = opened("taretto2012_table1")
    assert column(figure, "FF\nprinted") == ["40.4%", "54.6%", "58.4%", "60.0%"]
    assert column(figure, "FF\nrecomputed") == ["39.5%", "54.8%", "58.4%", "60.0%"]
    assert column(figure, "FF by\nEqs. 18–19")[0] == "23.2%"
    assert text_of(figure).count("Out of range") == 1


def test_taretto_table2_comes_within_a_point_of_the_printed_efficiencies(opened):
    figure = opened("taretto2012_table2")
    found = [float(text[:-1]) for text in column(figure, "Efficiency\nrecomputed")]
    assert found == pytest.approx([18.7, 17.5, 18.5], abs=1)
    assert column(figure, "n\n(dark fit)") == ["1.20 (1.25)", "1.65 (1.69)", "1.75 (1.73)"]


def test_green2016_fig1_is_the_difference_of_the_fits_as_pvlib_has_them(opened):
    i_from_v = pytest.importorskip("pvlib.pvsystem").i_from_v
    figure = opened("green2016_fig1")
    for volts in (0, 0.3, 0.65, 0.8687, 1.02):
        least_squares = i_from_v(volts, 19.37e-3, 41.67e-12, 2.923, 2676.5, 2.098 * 0.02569257)
        three_point = i_from_v(volts, 19.30e-3, 880.4e-12, 2.078, np.inf, 2.473 * 0.02569257)
        assert 1000 * drawn(figure, volts)[3] == pytest.approx(1000 * least_squares, abs=0.01)
        assert 1000 * drawn(figure, volts, plot=1) == pytest.approx(
            [1000 * (least_squares - three_point), 0], abs=2e-3
        )
    control(figure, "no shunt").value = True
    flat = [1000 * height(figure.scenes[1], figure.scenes[1]["cell"], volts) for volts in (0, 0.4)]
    assert flat[0] == pytest.approx(flat[1], abs=1e-3)


def test_an_overlay_says_when_the_cell_is_off_its_axes(opened):
    figure = opened("green2016_fig1")
    assert "off these axes" not in text_of(figure)
    figure.state.load(ffw.PRESETS["module_60"])
    assert text_of(figure).count("off these axes") == 2


def test_green2016_table1(opened):
    found = column(opened("green2016_table1"), "Efficiency\nrecomputed")
    assert found == ["25.4%", "20.5%", "11.5%", "15.6%", "15.6%"]


def test_green2016_table2(opened):
    figure = opened("green2016_table2")
    found = [float(text) for text in column(figure, "FF recomputed")]
    assert found == pytest.approx([0.7514, 0.7490, 0.7481, 0.7490, 0.7514, 0.7513, 0.7514], abs=1.1e-4)
    assert column(figure, "Difference") == ["none", "none", "'+0.0010", *["none"] * 4]
    choose(figure, "Three-point: small losses")
    assert figure.state.method is ffw.METHODS["green2016_eq16"]
    figure.state.update(resistance_series=20)
    figure.state.reset()
    assert control(figure, "Reload Three-point: small losses")


def test_a_saved_table_names_its_row_until_the_cell_is_changed(tmp_path):
    figure, file = ffw.FIGURES["green2016_table1"](), tmp_path / "table.svg"
    figure.save(file)
    assert "the row “Perovskite”" in file.read_text("utf-8")
    figure.state.update(resistance_series=0)
    figure.save(file)
    assert "the row" not in file.read_text("utf-8")
