"""A built wheel carries everything that the tour needs."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_the_wheel_runs_away_from_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
        packed = set(archive.namelist())
    data = [path for pattern in ("*.css", "*.json") for path in (ROOT / "ffwidgets").rglob(pattern)]
    assert {path.relative_to(ROOT).as_posix() for path in data} <= packed

    script = """
import ffwidgets, ffwidgets.cli
ffwidgets.cli.main(["notebooks", "copy"])
print(ffwidgets.Explorer(), ffwidgets.__file__)
"""
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True)
    assert str(tmp_path / "site") in output
    copied = {path.name for path in (tmp_path / "copy").iterdir()}
    assert copied == {path.name for path in (ROOT / "notebooks").glob("*.ipynb")}
