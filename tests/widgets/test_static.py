"""A widget's copy in plain HTML. `tests/site` checks in a browser that it takes the same room."""

import ipywidgets

import ffwidgets as ffw
from ffwidgets.widgets.kit.static import static_html


def test_a_copy_shows_the_numbers_and_disables_the_controls():
    state = ffw.CellState()
    html = static_html(ipywidgets.VBox([ffw.Readout(state), ipywidgets.Button(description="Go")]))
    assert f"{state.solution.ff:.3f}" in html or f"{state.solution.ff:.4f}" in html
    assert " disabled>Go</button>" in html


def test_text_stays_text():
    words = '<b x="y">'
    parts = [
        ipywidgets.Label(words),
        ipywidgets.Button(description=words),
        ipywidgets.Text(words, description=words, placeholder=words),
        ipywidgets.Textarea(words),
        ipywidgets.Checkbox(description=words),
        ipywidgets.Dropdown(options=[words]),
        ipywidgets.RadioButtons(options=[words]),
        ipywidgets.ToggleButtons(options=[words]),
        ipywidgets.SelectionSlider(options=[words]),
        ipywidgets.Tab([ipywidgets.Label()], titles=[words]),
    ]
    for part in parts:
        assert "&lt;b x=" in static_html(part)
        assert words not in static_html(part)


def test_a_sliders_handle_stands_at_its_value():
    assert "translateX(-75.0%)" in static_html(ipywidgets.IntSlider(25, min=0, max=100))
    assert "translateX(-50.0%)" in static_html(ipywidgets.FloatLogSlider(100, min=0, max=4))
