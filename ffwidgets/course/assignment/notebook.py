"""The students' notebook. It is the same for all, so it can give nothing away."""

import json
from typing import Any

from ffwidgets.course.assignment.questions import AREA_CM2, QUESTIONS

NOTEBOOK, MEASUREMENT, ANSWERS = "mystery_cell.ipynb", "measurement.csv", "answers.txt"

_OPENING = f"""# Your mystery cell

A silicon cell has come off the line with a poor fill factor. It has **one fault**: too much series \
resistance, a leaky shunt, or a high ideality. Find which, predict how the cell behaves in other light, \
and say what a repair is worth.

Its sweep is in `{MEASUREMENT}`. The cell's area is **{AREA_CM2:g} cm²**, and it is at **25 °C** under \
**1 sun** (1000 W/m²). The points are simulated, with noise, and everyone has a different cell.

Keep this notebook in one folder with `{MEASUREMENT}` and `{ANSWERS}`, and choose \
**Run ▸ Run All Cells**. The questions are at the end. You hand in only [{ANSWERS}]({ANSWERS})."""

_MEASURE = """## 1. Measure, then fit

Look at the points before you fit them. Is the curve tilted near 0 V, tilted near open circuit, or only \
round at the knee? Then fill in what you know about this single cell, and press **Fit**."""

_PREDICT = """## 2. Diagnose and predict

Once you have fitted, these sliders hold your cell. Guess which way the fill factor will go before each \
change. The boxes take exact values, and **Reset** brings the fitted cell back: use it between questions."""

_VIEWS = """controls = ["suns", "resistance_series", "resistance_shunt", "ideality", "hold"]
sliders = ipywidgets.VBox([ffw.Readout(state), ffw.ParameterPanel(state, controls=controls)])
ipywidgets.HBox([sliders, ffw.IVPlot(state)])"""

_IN_CODE = """## 3. Or work in code

`cell.at(suns=...)` is the same cell in other light, and `cell.replace(...)` is a changed one \
(add `hold="v_oc"` to keep its open-circuit voltage). \
`ffw.solve(cell)` gives its `ff` and `p_mp`, and `ffw.losses(cell)` says where its fill factor goes."""

_FIT = f"""sweep = ffw.read_iv("{MEASUREMENT}")[0]
cell = ffw.fit(sweep, area_cm2={AREA_CM2:g}, temperature_k=298.15, irradiance_w_m2=1000).cell"""


def notebook_text() -> str:
    questions = "\n".join(f"{n}. `{name}`: {text}" for n, (name, text) in enumerate(QUESTIONS.items(), 1))
    closing = (
        "## 4. Answer\n\nEach question is worth one mark, and starts from the cell as it was measured. "
        f"The temperature stays at 25 °C.\n\n{questions}\n\n"
        f"Open [{ANSWERS}]({ANSWERS}), type each answer after its `=` sign, **save**, and hand that file in."
    )
    cells = [
        ("markdown", _OPENING),
        ("code", "import ipywidgets\n\nimport ffwidgets as ffw\n\nstate = ffw.CellState()"),
        ("markdown", _MEASURE),
        ("code", f'ipywidgets.HBox([ffw.DataPanel(state, source="{MEASUREMENT}"), ffw.IVPlot(state)])'),
        ("markdown", _PREDICT),
        ("code", _VIEWS),
        ("code", "ffw.LossBreakdown(state)"),
        ("markdown", _IN_CODE),
        ("code", _FIT),
        ("markdown", closing),
    ]
    notebook = {
        "cells": [_unrun_cell(number, kind, source) for number, (kind, source) in enumerate(cells)],
        "metadata": {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1) + "\n"


def _unrun_cell(number: int, kind: str, source: str) -> dict[str, Any]:
    unrun: dict[str, Any] = {"execution_count": None, "outputs": []} if kind == "code" else {}
    return {"cell_type": kind, "id": f"cell-{number}", "metadata": {}, "source": source, **unrun}
