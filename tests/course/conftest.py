import pytest


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A learner's empty folder, in a kernel that has run no cell."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FFWIDGETS_APP", raising=False)
    monkeypatch.setattr("ffwidgets.course.notebook_cells._sources", [])
    monkeypatch.setattr("ffwidgets.course.notebook_cells._listeners", {})
    return tmp_path
