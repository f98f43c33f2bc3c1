import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

from ffwidgets.cli import main


@pytest.fixture(autouse=True)
def roster(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text("Name,ID\nAnn Lee,007\nAnn Lee,008\n../Zoë,009\n", encoding="utf-8")


def assign(out, *flags):
    return main(["assign", "class.csv", "--out", out, *flags])


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def key(out):
    return json.loads(Path(f"{out}-TEACHER-KEY.json").read_bytes())


def test_each_student_gets_a_folder_and_the_key_stays_outside(capsys):
    assert assign("term/week3") == 0
    assert set(contents("term/week3")) == {
        f"{folder}/{name}"
        for folder in ("Ann_Lee_007", "Ann_Lee_008", "Zoë")
        for name in ("answers.txt", "measurement.csv", "mystery_cell.ipynb")
    }
    assert sorted(path.name for path in Path("term").iterdir()) == ["week3", "week3-TEACHER-KEY.json"]
    assert os.name == "nt" or Path("term/week3-TEACHER-KEY.json").stat().st_mode & 0o077 == 0
    assert "2 students are called Ann Lee" in capsys.readouterr().out


def test_a_seed_repeats_the_assignment_and_the_default_is_random(capsys):
    Path("b").mkdir()
    assign("a")
    assign("b", "--seed", key("a")["seed"])
    assign("c")
    assert contents("a") == contents("b") != contents("c")
    assert int(key("c")["seed"]) > 2**64
    assert "guess" not in capsys.readouterr().out
    assign("d", "--seed", "1")
    assert "guess" in capsys.readouterr().out


def test_students_files_give_nothing_away():
    assign("a")
    files, shared = contents("a"), set()
    for student in key("a")["students"]:
        answers, data, notebook = (
            files[f"{student['folder']}/{name}"].decode()
            for name in ("answers.txt", "measurement.csv", "mystery_cell.ipynb")
        )
        assert key("a")["seed"] not in answers + data + notebook
        anonymous = answers.replace(student["name"], "").replace(student["code"], "")
        shared.add((anonymous, notebook, "".join(filter(str.isalpha, data))))
    assert len(shared) == 1


def test_nothing_is_overwritten(capsys):
    assign("a")
    before = contents(".")
    assert assign("a") == assign("class.csv") == 1
    assert contents(".") == before
    Path("a").rename("handed-out")
    assert assign("a") == 1
    assert "key of an earlier assignment" in capsys.readouterr().err
    assert Path("a-TEACHER-KEY.json").read_bytes() == before["a-TEACHER-KEY.json"]


@pytest.mark.parametrize("step", ["write_bytes", "rename"])
def test_a_failure_leaves_nothing_behind(monkeypatch, step):
    def fail(*_):
        raise OSError("No space left")

    monkeypatch.setattr(Path, step, fail)
    assert assign("term/week3") == 1
    assert list(Path().iterdir()) == [Path("class.csv")]


def test_the_roster_flags_reach_the_reader(capsys):
    Path("class.csv").write_bytes("Fizyka,2\nMichał,Nowak\n".encode("cp1250"))
    assert assign("a") == 1
    assert "class.csv: Its encoding" in capsys.readouterr().err
    flags = "--encoding cp1250 --first-row 2 --name-column 1 --name-column 2"
    assert assign("a", *flags.split()) == 0
    assert key("a")["students"][0]["name"] == "Michał Nowak"


@pytest.mark.slow
def test_a_students_notebook_runs_and_finds_their_cell():
    assign("a", "--seed", "3")
    notebook = nbformat.read("a/Zoë/mystery_cell.ipynb", as_version=4)
    nbformat.validate(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell("print(len(state.sweep.voltage), cell.ideality)"))
    nbclient.NotebookClient(notebook, timeout=120, resources={"metadata": {"path": "a/Zoë"}}).execute()
    points, ideality = map(float, notebook.cells[-1].outputs[0].text.split())
    assert points > 300
    assert ideality == pytest.approx(key("a")["students"][2]["cell"]["ideality"], rel=0.03)


@pytest.mark.slow
def test_assign_and_mark_work_under_an_ascii_locale():
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for words in ("assign class.csv --out a", *["mark a-TEACHER-KEY.json a --out marks"] * 2):
        subprocess.run([sys.executable, "-m", "ffwidgets", *words.split()], env=ascii_only, check=True)
    assert Path("a/Zoë/answers.txt").exists()
    assert "no answers" in Path("marks/feedback/Zoë.txt").read_text("utf-8")


@pytest.mark.parametrize("step", ["write_bytes", "rename"])
def test_being_terminated_leaves_nothing_behind(monkeypatch, step):
    monkeypatch.setattr(Path, step, lambda *_: signal.raise_signal(signal.SIGTERM))
    with pytest.raises(SystemExit, match="143"):
        assign("term/week3")
    assert list(Path().iterdir()) == [Path("class.csv")]
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
