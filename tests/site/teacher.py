"""A teacher's folder, with a notebook that has each kind of exercise and files beside it."""

import base64

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

PAGE = "week%201.html"
STUB = "def load_power(volts, ohms):\n    return ..."
_DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
_EXERCISES = """
import ffwidgets as ffw

cell = ffw.Cell(photocurrent=0.035, saturation_current=2e-10, ideality=1.3)
bet = ffw.ChoiceExercise("week1.bet", question="Which?", options=["Left", "Right"], answer="Right")
number = ffw.NumberExercise("week1.number", question="How many volts?", answer=0.634, unit="V")
slider = ffw.SliderExercise(
    "week1.slider", question="Spoil it.", start=cell, controls=["resistance_shunt"],
    goal=lambda cell: ffw.solve(cell).ff < 0.6, answer=cell.replace(resistance_shunt=50),
)
function = ffw.FunctionExercise(
    "week1.function", question="Finish it.", name="load_power",
    answer=lambda volts, ohms: volts**2 / ohms, cases=[(0.5, 10.0), (0.6, 3.0)],
)
"""


def write_lessons(folder):
    folder.mkdir()
    (folder / "week1.py").write_text(_EXERCISES)
    (folder / "dot.png").write_bytes(base64.b64decode(_DOT))
    (folder / "reading.txt").write_text("0.61 V")
    (folder / "marks.csv").write_text("not for the class")
    prose = "# Week 1: <b>ours</b>\n\nIt costs \\$5, and $P = V^2/R$.\n\n![A dot](dot.png)"
    cells = [
        new_markdown_cell(prose + " [Back](02_pulfrey.ipynb)\n\n## Config\n\n## Status", id="title"),
        new_code_cell("import ffwidgets as ffw\nimport week1", id="setup"),
        *(new_code_cell(f"ffw.ExerciseCard(week1.{name})", id=name) for name in ("bet", "number", "slider")),
        new_code_cell(STUB, id="stub", metadata={"tags": ["exercise"]}),
        new_code_cell("ffw.ExerciseCard(week1.function)", id="function"),
        new_code_cell("print(open('reading.txt').read())", id="scratch"),
        new_code_cell("import pandas", id="broken"),
        new_code_cell("ffw.ProgressPanel('week1')", id="progress"),
    ]
    nbformat.write(new_notebook(cells=cells), folder / "week 1.ipynb")
