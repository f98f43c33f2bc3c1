"""Writing an assignment: a folder for each student, and the key outside them all."""

import os
import secrets
import shutil
from contextlib import ExitStack
from pathlib import Path

from ffwidgets.course.assignment.answer_file import blank_answer_file
from ffwidgets.course.assignment.key import Key, key_text
from ffwidgets.course.assignment.mystery import measurement_text
from ffwidgets.course.assignment.names import on_disk
from ffwidgets.course.assignment.notebook import ANSWERS, MEASUREMENT, NOTEBOOK, notebook_text


def write_assignment(key: Key, folder: Path) -> Path:
    """Write everything or nothing, and overwrite nothing. Returns the key's path, beside `folder`."""
    folder = folder.resolve()
    key_path = folder.parent / f"{folder.name}-TEACHER-KEY.json"
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValueError(f"{folder} exists, and is not an empty folder. Choose another --out.")
    if os.path.lexists(key_path):
        raise ValueError(f"{key_path} is the key of an earlier assignment. Choose another --out.")
    with ExitStack() as undo:
        for parent in reversed(folder.parents):
            if not parent.exists():
                parent.mkdir()
                undo.callback(parent.rmdir)
        draft = folder.parent / f".unfinished-{secrets.token_hex(4)}"
        undo.callback(shutil.rmtree, draft, ignore_errors=True)
        draft.mkdir()
        _write_handouts(key, draft)
        # Only its owner may read the key, since a teacher's folders on a hub are often shared.
        with open(key_path, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            undo.callback(key_path.unlink)
            file.write(key_text(key).encode("utf-8"))
        _move(draft, folder, undo)
        undo.pop_all()
    return key_path


def _write_handouts(key: Key, folder: Path) -> None:
    notebook = notebook_text()
    for entry in key.entries:
        files = {
            NOTEBOOK: notebook,
            MEASUREMENT: measurement_text(key.seed, entry.mystery),
            ANSWERS: blank_answer_file(entry.student.name, entry.mystery.code),
        }
        (folder / on_disk(entry.folder)).mkdir()
        for name, text in files.items():
            (folder / on_disk(entry.folder) / name).write_bytes(text.encode("utf-8"))


def _move(draft: Path, folder: Path, undo: ExitStack) -> None:
    """An empty folder that is there already stays, since someone may be standing in it."""
    if not folder.exists():
        undo.callback(shutil.rmtree, draft.rename(folder))
        return
    for child in sorted(draft.iterdir()):
        undo.callback(shutil.rmtree, child.rename(folder / child.name))
    draft.rmdir()
