"""Writing the marks. Marking again replaces its own files, but never one that a person has touched."""

import hashlib
import os
import secrets
from collections.abc import Mapping
from pathlib import Path

from ffwidgets.course.assignment.names import on_disk
from ffwidgets.course.assignment.reports import GRADEBOOK

#: A fingerprint of each file that was written, one to a line.
_RECORD = ".ffwidgets-marks"
_TITLE = "ffwidgets marks, version 1"
#: A copy of the gradebook, so that its marks are remembered after the teacher has moved it away.
_COPY = ".ffwidgets-gradebook"


def earlier_gradebook(folder: Path, seed: int) -> str:
    """The gradebook that marking this assignment last wrote in the folder, or "" if there is none."""
    for path in (folder / _COPY, folder / GRADEBOOK):
        content = path.read_bytes() if path.is_file() else None
        if content and _fingerprint(seed, path.name, content) in _recorded(folder / _RECORD):
            return content.decode("utf-8-sig")
    return ""


def write_marks(files: Mapping[str, bytes], folder: Path, seed: int) -> None:
    """Write each file whole. If any is in the way, write none. The seed tells assignments apart."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but --out needs a folder.")
    known = _recorded(folder / _RECORD)
    files = {**files, _COPY: files[GRADEBOOK]}
    for name in files:
        path = folder / on_disk(name)
        is_ours = path.is_file() and _fingerprint(seed, name, path.read_bytes()) in known
        if os.path.lexists(path) and not is_ours:
            raise ValueError(_in_the_way(path))
    for parent in sorted({(folder / name).parent for name in files}):
        parent.mkdir(parents=True, exist_ok=True)
    # The record goes first and keeps its old lines, so that a run which is cut short can be repeated.
    known |= {_fingerprint(seed, name, content) for name, content in files.items()}
    _replace(folder / _RECORD, "\n".join([_TITLE, *sorted(known)]).encode("ascii"))
    for name, content in files.items():
        _replace(folder / on_disk(name), content)


def _recorded(path: Path) -> set[str]:
    if not os.path.lexists(path):
        return set()
    lines = path.read_bytes().decode("ascii", errors="ignore").splitlines()
    if lines[:1] != [_TITLE]:
        raise ValueError(f"{path} is damaged, or comes from a newer ffwidgets. Choose another --out.")
    return set(lines[1:])


def _in_the_way(path: Path) -> str:
    advice = "Move it, or choose another --out."
    if path.suffix in (".csv", ".xlsx"):
        advice = (
            "If you changed marks in it, mark only the new hand-ins, into another --out: marking here "
            "again would bring the old marks back, in any file for Canvas or Moodle too. Otherwise move it."
        )
    return (
        f"{path} was edited, or does not come from marking this assignment, so nothing was written. {advice}"
    )


def _fingerprint(seed: int, name: str, content: bytes) -> str:
    return hashlib.sha256(f"{seed}\n{name}\n".encode() + content).hexdigest()


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".unfinished-{secrets.token_hex(8)}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except PermissionError:
        raise ValueError(f"{path} cannot be written. If it is open, close it and mark again.") from None
    finally:
        draft.unlink(missing_ok=True)
