"""Long use: a random walk over every control, and many openings and closings."""

import gc
import math
import random
import sys

import ipywidgets
import pytest

import ffwidgets as ffw
from tests.widgets.probes import descendants, drawn_curve, observers, open_widgets, text_of

VIEWS = [
    "ParameterPanel",
    "Readout",
    "IVPlot",
    "MethodTable",
    "Explorer",
    "SweepPlot",
    "ErrorMap",
    "RegimeMap",
    "LossBreakdown",
    "CircuitDiagram",
    "ClaimsTable",
    "DataPanel",
]
ENTRIES = [
    "0",
    "1",
    "2,5",
    "0.3",
    "20",
    "300",
    "1e-300",
    "1e-30",
    "1e-9",
    "1e6",
    "1e300",
    "inf",
    "-1",
    "",
    "much",
]


def use(control, rng):
    """Do to a control what a hand could. False if it is not a control."""
    if isinstance(control, ipywidgets.IntSlider):
        control.value = rng.choice([control.min, control.max, *rng.choices(range(control.max + 1), k=4)])
    elif isinstance(control, ipywidgets.Dropdown | ipywidgets.ToggleButtons) and control.options:
        control.index = rng.randrange(len(control.options))
    elif isinstance(control, ipywidgets.ToggleButton | ipywidgets.Checkbox):
        control.value = not control.value
    elif isinstance(control, ipywidgets.Text):
        control.value = rng.choice(ENTRIES)
    elif isinstance(control, ipywidgets.Button):
        control.click()
    else:
        return False
    return True


def reachable(widget):
    if widget.layout.display != "none" and not getattr(widget, "disabled", False):
        yield widget
        for child in getattr(widget, "children", ()):
            yield from reachable(child)


def assert_agrees_with_the_solver(views, state):
    solution = ffw.solve(state.cell)
    assert repr(state.solution) == repr(solution)  # NaN and all
    if math.isnan(solution.ff):
        return
    assert f"{'Model FF' if state.sweep else 'Fill factor'}{solution.ff:.4f}" in text_of(views["Readout"])
    has_one_diode = isinstance(state.cell, ffw.Cell)
    assert (f"Exact {solution.ff:.6f}" if has_one_diode else "does not apply") in text_of(
        views["MethodTable"]
    )
    assert f"{solution.ff:.4f}" in text_of(views["LossBreakdown"])
    plot = views["IVPlot"]
    if plot.scene.y.label.startswith("Current"):
        volts, amps = drawn_curve(plot)
        assert amps == pytest.approx(ffw.current(state.cell, volts), abs=1e-6 * plot.scene.y.high)
        assert solution.v_oc <= plot.scene.x.high
        assert solution.i_sc <= plot.scene.y.high


@pytest.mark.slow
def test_ten_thousand_random_actions_raise_nothing_and_leave_every_view_right(monkeypatch):
    rng, state = random.Random(2016), ffw.CellState()
    views = {name: getattr(ffw, name)(state) for name in VIEWS if name != "Explorer"}
    # A view shows its exceptions, so collect them. Only a control may refuse something; drawing never may.
    faults = []
    for view in views.values():

        def draw(changed, draw=view._draw):
            try:
                draw(changed)
            except Exception as fault:
                faults.append((fault, state.cell))

        monkeypatch.setattr(view, "_draw", draw)
    everything = [*views.values(), *[views["ParameterPanel"]] * 6]

    for step in range(10_000):
        view = rng.choice(everything)
        while not use(rng.choice(list(reachable(view))), rng):
            view = rng.choice(everything)
        assert not faults, step
        assert "Error: " not in view._message.value, step  # any exception but a ValueError is named
        if step % 10 == 0:
            assert_agrees_with_the_solver(views, state)
    assert_agrees_with_the_solver(views, state)


@pytest.mark.parametrize("name", VIEWS)
def test_a_view_takes_a_state_a_cell_or_nothing_and_closes_clean(name):
    view_class, cell = getattr(ffw, name), ffw.PRESETS["module_60"]
    state = ffw.CellState()
    widgets_before, observers_before = open_widgets(), observers(state)
    views = [view_class(state), view_class(cell), view_class()]
    assert (views[0].state, views[1].state.cell) == (state, cell)
    assert views[2].state is not state
    state.load(cell, sweep=ffw.EXAMPLES["simulated_module"])
    for view in views:
        assert not any("ffw-note ffw-error" in str(getattr(part, "value", "")) for part in descendants(view))
        view.close()
        view.close()
    assert (open_widgets(), observers(state)) == (widgets_before, observers_before)


def test_two_explorers_do_not_interfere():
    first, second = ffw.Explorer(), ffw.Explorer()
    before = text_of(second)
    first.state.update(ideality=2)
    assert text_of(second) == before != text_of(first)


def blocks_kept(job, warm_up, repeats):
    """How many more blocks of memory, roughly one an object, Python holds after doing a job many times."""
    counts = []
    for count in (warm_up, repeats):
        for k in range(count):
            job(k)
        gc.collect()
        counts.append(sys.getallocatedblocks())
    return counts[1] - counts[0]


@pytest.mark.slow
def test_two_hundred_explorers_leak_nothing():
    state = ffw.CellState()
    before = open_widgets(), observers(state)
    assert (
        blocks_kept(lambda _: ffw.Explorer(state).close(), 10, 200) < 2000
    )  # one open explorer holds about 10,000
    assert (open_widgets(), observers(state)) == before


@pytest.mark.slow
def test_ten_thousand_moves_leak_nothing():
    state = ffw.Explorer().state
    before = open_widgets(), observers(state)
    assert blocks_kept(lambda k: state.update(resistance_series=k / 1000), 100, 10_000) < 2000
    assert (open_widgets(), observers(state)) == before
