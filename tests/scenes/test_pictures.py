"""Saved files, matplotlib figures, and the pictures of an exported notebook."""

import subprocess
import sys
from xml.etree import ElementTree

import ipywidgets
import nbclient
import nbformat
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Annotation

import ffwidgets as ffw
from ffwidgets.scenes import Axis, ColorKey, Region, Scene, saving
from ffwidgets.scenes.sheet import compose
from ffwidgets.scenes.svg import to_svg
from ffwidgets.widgets.kit.export import outputs
from ffwidgets.widgets.kit.static import static_html
from tests.widgets.probes import downloaded

AWKWARD = 'a_1 <b> & "$x$" \\'


@pytest.fixture
def plot():
    plot = ffw.IVPlot()
    plot.state.pin(label=AWKWARD)
    plot.state.update(resistance_series=3)
    return plot


def test_a_saved_svg_explains_itself_in_real_text_and_is_what_the_button_gives(plot, tmp_path):
    plot.save(tmp_path / "plot.SVG")
    root = ElementTree.parse(tmp_path / "plot.SVG").getroot()
    texts = ["".join(text.itertext()).replace("\xa0", " ") for text in root.findall(".//{*}text")]
    assert {"Voltage (V)", "Current (mA)", f"FF = {plot.state.solution.ff:.4f}"} <= set(texts)
    assert AWKWARD in " ".join(texts)
    assert any("Rs = 3 Ω, Rsh = 1 kΩ" in text for text in texts)
    assert downloaded(plot, "SVG") == ("iv-curve.svg", (tmp_path / "plot.SVG").read_bytes())
    assert "var(" not in (tmp_path / "plot.SVG").read_text("utf-8")  # which only a browser understands


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_other_formats_are_drawn_by_matplotlib(plot, tmp_path, kind, start):
    plot.save(str(tmp_path / f"plot.{kind}"))
    assert (tmp_path / f"plot.{kind}").read_bytes().startswith(start)


def test_an_unknown_format_is_refused_and_nothing_is_written(plot, tmp_path):
    with pytest.raises(ValueError, match=r"\.svg, \.png or \.pdf"):
        plot.save(tmp_path / "plot.gif")
    assert not list(tmp_path.iterdir())


def test_the_matplotlib_figure_has_the_data_in_the_axes_units_and_no_text_over_another(plot):
    figure = plot.to_matplotlib()
    axes = figure.axes[0]
    (line,) = [line for line in axes.lines if line.get_label().startswith("Now")]
    assert axes.get_ylabel() == "Current (mA)"
    assert line.get_ydata() == pytest.approx(1e3 * ffw.current(plot.state.cell, line.get_xdata()), abs=1e-9)
    FigureCanvasAgg(figure).draw()
    boxes = [text.get_window_extent().padded(-1.5) for text in figure.findobj(Annotation)]
    assert len(boxes) > 10
    assert not any(box.count_overlaps(boxes[:k]) for k, box in enumerate(boxes))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_a_ring_inside_a_region_is_a_hole_whichever_way_it_turns():
    x, y = np.array([-1, 1, 1, -1.0]), np.array([-1, -1, 1, 1.0])
    region = Region(np.r_[x, np.nan, x / 2], np.r_[y, np.nan, y / 2], "#ff0000")
    figure = saving.to_matplotlib(compose([Scene(Axis("x", -1, 1), Axis("y", -1, 1), [region])]))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    spots = figure.axes[0].transData.transform([(0.2, 0.2), (0.8, 0.8)]).astype(int)
    assert [pixels[j, i, :3].tolist() for i, j in spots] == [[255, 255, 255], [255, 0, 0]]


def test_a_view_that_the_browser_has_dropped_still_saves_the_present_cell(plot):
    for count in (1, 0):
        plot.set_state({"_view_count": count})
    plot.state.update(resistance_series=0)
    assert f"{plot.state.solution.ff:.4f}" in plot.scene["best"].name


@pytest.mark.slow
def test_without_matplotlib_svg_still_saves_and_png_says_why_not(tmp_path):
    script = """
import sys; sys.modules["matplotlib"] = None
import ffwidgets as ffw
plot = ffw.IVPlot(); plot.save("a.svg")
try: plot.save("a.png")
except ImportError as error: print(error)
"""
    home = str(ffw.__path__[0]).removesuffix("ffwidgets")
    said = subprocess.check_output(
        [sys.executable, "-c", f"import sys; sys.path.insert(0, {home!r}){script}"], cwd=tmp_path, text=True
    )
    assert "needs matplotlib" in said
    assert [path.name for path in tmp_path.iterdir()] == ["a.svg"]


def test_a_static_copy_has_the_curves_and_a_users_text_as_text(plot):
    html = static_html(plot)
    assert html.count("<path") >= 2 * 5
    assert "&lt;b&gt;" in html
    assert "<b> &" not in html


def test_an_export_has_the_picture_and_the_tables_but_no_controls():
    found = list(outputs(ipywidgets.HBox([ffw.Explorer()])))
    (picture,) = [output for output in found if "image/svg+xml" in output]
    assert "FF = 0.7632" in picture["image/svg+xml"]
    assert "application/pdf" in picture
    text = " ".join(output["text/plain"] for output in found)
    assert "Green 1982" in text
    assert "Start from" not in text


@pytest.mark.slow
def test_the_switch_gives_pictures_in_place_of_widgets_while_it_is_on():
    box = "ipywidgets.HBox([ffw.IVPlot()])"
    sources = [f"%env FFWIDGETS_PICTURES=1\nimport ffwidgets as ffw, ipywidgets\n{box}", "ipywidgets.HBox()"]
    sources.append(f"%env FFWIDGETS_PICTURES=0\n{box}")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    nbclient.execute(notebook, kernel_name="python3", timeout=300)
    kinds = [
        " ".join(kind for output in cell.outputs for kind in output.get("data", ()))
        for cell in notebook.cells
    ]
    assert [("svg" in kind, "widget-view" in kind) for kind in kinds] == [(True, False), *[(False, True)] * 2]


def test_a_saved_colour_key_keeps_its_shades():
    key = ColorKey("Error", ["#0000ff33", "#0000ffcc", "#0000ff"], [])
    drawing = ElementTree.fromstring(to_svg([Scene(Axis("x", 0, 1), Axis("y", 0, 1), color_key=key)]))
    shades = [float(part.get("fill-opacity")) for part in drawing.iter() if part.get("fill") == "#0000ff"]
    assert shades == [0.2, 0.8, 1]
