import asyncio

import pytest

import ffwidgets as ffw
from tests.widgets.probes import messages, slider, text_of


def test_it_opens_with_no_warning():
    assert "⚠" not in text_of(ffw.Explorer())


@pytest.mark.parametrize("name", ["photocurrent", "ideality", "resistance_series", "suns", "temperature_k"])
def test_a_move_sends_few_messages(name):
    async def move():  # in an event loop, as in a kernel, where the unseen drag handle waits for a rest
        handle = slider(ffw.Explorer(), name)
        handle.value += 1
        with messages() as sent:
            handle.value += 1
        return [widget for widget in sent if widget is not handle]

    assert len(asyncio.run(move())) <= 6


def test_it_saves_its_plot_with_the_cells_parameters(tmp_path):
    explorer = ffw.Explorer()
    explorer.state.update(resistance_series=3)
    explorer.save(tmp_path / "cell.svg")
    text = (tmp_path / "cell.svg").read_text("utf-8")
    assert f"{explorer.state.solution.ff:.4f}" in text
    assert "3 Ω" in text.replace("\xa0", " ")
