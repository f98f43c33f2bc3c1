import os
import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import nbformat
import pytest

import ffwidgets as ffw
from ffwidgets.cli import lab, lab_extension, main
from ffwidgets.cli.first_picture import first_scene
from ffwidgets.cli.projector import for_the_projector
from ffwidgets.course.notebooks import packaged_notebooks
from ffwidgets.scenes.svg import to_svg
from tests.course.kernel import Kernel
from tests.course.probes import scenes_in


@pytest.fixture
def launch(monkeypatch, tmp_path):
    """Run `ffwidgets lab` in an empty folder, and return the flags that Jupyter would get."""
    monkeypatch.chdir(tmp_path)
    calls = []
    monkeypatch.setattr(lab, "hand_over", lambda module, flags, **_: calls.append(flags) or 0)

    def launch(*words):
        assert main(["lab", *words]) == 0
        return calls.pop()

    return launch


def test_version_and_help():
    def output(flag):
        return subprocess.check_output([sys.executable, "-m", "ffwidgets", flag], text=True)

    assert output("--version").strip() == f"ffwidgets {ffw.__version__}"
    assert "notebooks" in output("--help")


def test_a_changed_lesson_is_kept_and_a_missing_one_comes_back(tmp_path, capsys):
    folder = tmp_path / "my lessons"
    assert main(["notebooks", str(folder)]) == 0
    assert sorted(path.name for path in folder.iterdir()) == [path.name for path in packaged_notebooks()]
    tour = folder / "00_tour.ipynb"
    tour.write_text("my notes")
    main(["notebooks", str(folder)])
    assert tour.read_text() == "my notes"
    assert "Kept your own 00_tour.ipynb" in capsys.readouterr().out
    tour.unlink()
    main(["notebooks", str(folder)])
    assert tour.read_bytes() == packaged_notebooks()[0].read_bytes()


def test_a_file_is_no_folder(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["notebooks", str(tmp_path / "file")]) == 1
    assert "is a file" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "folder"),
    [
        (["--port", "8890", "--no-browser"], "ffwidgets-lessons"),
        (["here", "--port", "8890", "--no-browser"], "here"),
        (["--port", "8890", "--no-browser", "here"], "here"),
    ],
)
def test_unknown_flags_go_to_jupyter_and_their_values_are_no_folder(launch, tmp_path, words, folder):
    flags = launch(*words)
    assert flags[-3:] == ["--port", "8890", "--no-browser"]
    assert "--ServerApp.ip=127.0.0.1" in flags
    assert [path.name for path in tmp_path.iterdir()] == [folder]


def test_the_users_flag_replaces_our_default(launch):
    assert [flag for flag in launch("--ip=localhost") if "ip=" in flag] == ["--ip=localhost"]


@pytest.mark.parametrize(("user", "allowed"), [(0, True), (1000, False)])
def test_only_root_gets_allow_root(launch, monkeypatch, user, allowed):
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    assert ("--allow-root" in launch()) == allowed


@pytest.mark.parametrize(("theirs", "used"), [(None, "1"), ("0", "0")])
def test_jupyter_prefers_this_environment_and_keeps_the_users_paths(monkeypatch, tmp_path, theirs, used):
    seen = {}
    monkeypatch.setattr(os, "execve", lambda _, command, env: seen.update(env))
    monkeypatch.setattr(subprocess, "call", lambda command, env: seen.update(env) or 0)
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", "mine")
    monkeypatch.delenv("JUPYTER_PREFER_ENV_PATH", raising=False)
    if theirs:
        monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", theirs)
    main(["lab", str(tmp_path)])
    assert seen["JUPYTER_PREFER_ENV_PATH"] == used
    assert seen["JUPYTER_CONFIG_PATH"].split(os.pathsep)[0] == "mine"


@pytest.mark.parametrize(("theirs", "used"), [({}, 100 * 2**20), ({"websocket_max_message_size": 5}, 5)])
def test_large_uploads_are_allowed_unless_the_user_set_a_limit(monkeypatch, theirs, used):
    monkeypatch.setenv("FFWIDGETS_LAUNCHER", "")
    server = SimpleNamespace(web_app=SimpleNamespace(settings=theirs))
    lab_extension._load_jupyter_server_extension(server)
    assert theirs["websocket_max_message_size"] == used
    assert bool(os.environ["FFWIDGETS_LAUNCHER"]) == (used > 5)


def test_the_picture_that_lab_opens_on_is_the_tours_first_plot():
    kernel, (setup, plot, *_) = Kernel(), lab_extension.packaged_code()[0]
    kernel.run(setup)
    assert to_svg([first_scene()]) == to_svg(scenes_in(kernel.run(plot)))


def test_a_teachers_own_home_page_gets_the_contents_in_a_valid_cell(tmp_path):
    main(["notebooks", str(tmp_path)])
    request = Mock(contents_manager=Mock(root_dir=tmp_path), request=Mock(path="/voila/render/index.ipynb"))
    hidden = nbformat.v4.new_markdown_cell("Edit this", metadata={"tags": ["lab-only"]})
    notebook = nbformat.v4.new_notebook(cells=[hidden])
    for_the_projector(request, notebook, "")
    (cell,) = notebook.cells
    assert cell.id
    assert "your-file.ipynb" in cell.source
