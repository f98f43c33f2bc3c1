"""The text of the lessons, for tests that recompute the numbers in it."""

from pathlib import Path

import nbformat

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def prose(name):
    """All the markdown of a notebook, such as "01_curve", with its white space folded."""
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells
    return " ".join(" ".join(cell.source for cell in cells if cell.cell_type == "markdown").split())


def cell_with(name, text):
    """The source of the notebook's first cell that holds this text."""
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells
    return next(cell.source for cell in cells if text in cell.source)
