"""Every notebook, run untouched in a real kernel."""

import re
import sys

import nbclient
import nbformat
import pytest

import ffwidgets as ffw
from tests.lessons.prose import NOTEBOOKS

PATHS = sorted(NOTEBOOKS.glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)

INSPECTION = """
import ipywidgets
widgets = ipywidgets.widgets.widget._instances.values()
shown = [w.value for w in widgets if isinstance(w, ipywidgets.HTML) and "ffw-note ffw-error" in w.value]
assert not shown, shown
"""
MEMORY = """
import pathlib, re
peak_kib = int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
assert peak_kib < 250 * 1024, peak_kib
"""


@pytest.mark.slow
@each_notebook
def test_run_all_gives_no_error_or_warning_and_writes_nothing(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(INSPECTION + MEMORY * (sys.platform == "linux")))
    nbclient.execute(notebook, cwd=tmp_path, timeout=300, store_widget_state=False)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", ()) for output in outputs)
    assert list(tmp_path.iterdir()) == []


@each_notebook
def test_it_is_stored_clean_and_uses_public_names_only(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert not any(cell.get("outputs") for cell in notebook.cells)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert set(re.findall(r"\bffw\.(\w+)", code)) <= set(ffw.__all__)
    assert not re.search(r"ffwidgets\.|\._\w", code)


@each_notebook
def test_its_links_lead_to_notebooks(path):
    links = re.findall(r"\]\(([^):]+\.ipynb)\)", path.read_text("utf-8"))
    assert set(links) <= {other.name for other in PATHS}
