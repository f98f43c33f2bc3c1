import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ffwidgets.course import file_lock
from ffwidgets.course.progress import Progress
from ffwidgets.course.progress_format import Record, UnusableProgress
from ffwidgets.course.progress_store import FILE_NAME, FileStore

SAMPLE = Path(__file__).parents[1] / "fixtures" / "progress-v1.json"
HEAD = b'{"format": "ffwidgets-progress", '
UNUSABLE = {
    "empty": (b"", "damaged"),
    "cut short": (SAMPLE.read_bytes()[:90], "damaged"),
    "binary": (bytes(range(128, 256)), "damaged"),
    "nested": (b"[" * 100_000, "damaged"),
    "another file": (b'{"cells": []}', "not an ffwidgets"),
    "wrong type": (HEAD + b'"version": 1, "exercises": {"a": {"attempts": "2"}}}', "damaged"),
    "newer": (HEAD + b'"version": 2, "exercises": []}', "newer"),
    "huge": (b" " * 1_000_001, "too large"),
}


def start(script, *arguments):
    prelude = "import sys, pathlib\nfrom ffwidgets.course.progress import Progress\n"
    prelude += "from ffwidgets.course.progress_store import FileStore\n"
    prelude += "progress = Progress(FileStore(pathlib.Path(sys.argv[1])))\n"
    command = [sys.executable, "-c", prelude + script, *map(str, arguments)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_the_sample_opens_and_what_is_unknown_in_it_is_kept(tmp_path):
    shutil.copy(SAMPLE, tmp_path / FILE_NAME)
    progress = Progress(FileStore(tmp_path))
    assert progress["curve.load_resistance"] == Record(attempts=2, hints=1, answer="17,1 Ω")
    progress.attempt("curve.load_resistance", correct=True, answer="15.1")
    expected = json.loads(SAMPLE.read_bytes())
    expected["exercises"]["curve.load_resistance"] |= {"solved": True, "attempts": 3, "answer": "15.1"}
    assert json.loads(progress.store.path.read_bytes()) == expected


def test_what_is_done_stays_done(tmp_path):
    progress = Progress(FileStore(tmp_path))
    progress.attempt("a", correct=True, answer="1")
    progress.attempt("a", correct=False, answer="2")
    progress.helped("a", solution_seen=True)
    assert Progress(FileStore(tmp_path))["a"] == Record(solved=True, attempts=1, answer="1")


def test_restoring_merges_and_twice_is_as_once(tmp_path):
    progress = Progress(FileStore(tmp_path))
    progress.attempt("curve.load_resistance", correct=True, answer="15.1")
    progress.attempt("curve.open_circuit", correct=False, answer="stops")
    progress.restore(SAMPLE.read_bytes())
    once = progress.export()
    progress.restore(b"\xef\xbb\xbf" + SAMPLE.read_bytes())
    assert json.loads(progress.store.path.read_bytes()) == json.loads(once)
    assert progress["curve.load_resistance"] == Record(solved=True, attempts=2, hints=1, answer="15.1")
    assert progress["curve.open_circuit"] == Record(solved=True, attempts=1, answer="diode")
    assert json.loads(once)["exercises"]["week1.power"]["unknown_field"] == [1, 2]


@pytest.mark.parametrize(("content", "words"), UNUSABLE.values(), ids=UNUSABLE)
def test_an_unusable_file_is_kept_and_reported_and_work_goes_on(tmp_path, content, words):
    (tmp_path / FILE_NAME).write_bytes(content)
    progress = Progress(FileStore(tmp_path))
    progress.attempt("a", correct=True)
    with pytest.raises(UnusableProgress, match=words):
        progress.restore(content)
    assert words in progress.problem and progress.store.path.read_bytes() == content
    assert json.loads(progress.export())["exercises"]["a"]["solved"]
    progress.store.path.rename(tmp_path / "old.json")
    progress.attempt("b", correct=True)
    assert not progress.problem and Progress(FileStore(tmp_path))["a"].solved


def test_damage_in_mid_lesson_loses_nothing_that_the_kernel_knew(tmp_path):
    progress = Progress(FileStore(tmp_path))
    progress.attempt("a", correct=True)
    progress.store.path.write_bytes(b"oops")
    progress.attempt("b", correct=True)
    assert progress["a"].solved and progress["b"].solved and progress.store.path.read_bytes() == b"oops"


def test_a_read_only_folder_is_reported(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    progress = Progress(FileStore(tmp_path))
    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)  # a folder's mode does not stop root, or Windows
        progress.attempt("a", correct=False)
        progress.attempt("a", correct=True)
    assert "Permission denied" in progress.problem and progress["a"] == Record(solved=True, attempts=2)
    progress.helped("b", hints=1)
    assert not progress.problem and Progress(FileStore(tmp_path))["a"].solved


def test_kernels_writing_at_once_lose_nothing(tmp_path):
    script = """
print(flush=True)
input()
for i in range(40):
    progress.attempt(f"{sys.argv[2]}.{i}", correct=True)
    progress.attempt("shared", correct=False)
    assert not progress.problem, progress.problem
"""
    writers = [start(script, tmp_path, name) for name in "abc"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        print(file=writer.stdin, flush=True)
    for writer in writers:
        writer.communicate(timeout=120)
        assert writer.returncode == 0
    progress = Progress(FileStore(tmp_path))
    assert all(progress[f"{name}.{i}"].solved for name in "abc" for i in range(40))
    assert progress["shared"].attempts == 120


def test_a_kernel_killed_while_saving_leaves_the_file_whole_and_the_lock_free(tmp_path):
    script = """
import os
progress.attempt("before", correct=True)
os.fsync = lambda _: (print(flush=True), input())
progress.attempt("during", correct=True)
"""
    with start(script, tmp_path) as writer:
        writer.stdout.readline()
        with pytest.raises(OSError), file_lock.locked(tmp_path / ".ffwidgets-progress.lock", seconds=0.05):
            pass
        writer.kill()
    progress = Progress(FileStore(tmp_path))
    progress.attempt("after", correct=True)
    assert not progress.problem
    assert list(json.loads(progress.store.path.read_bytes())["exercises"]) == ["before", "after"]
