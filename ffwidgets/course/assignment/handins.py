"""Finding answer files by their content, in folders and zip archives. Nothing is unpacked to disk."""

import io
import os
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ffwidgets.course.assignment.answer_file import AnswerFile, read_answer_file
from ffwidgets.course.assignment.names import one_line
from ffwidgets.files.decoding import decode
from ffwidgets.files.workbook import is_zip

_MOST_BYTES = 100_000  # of an answer file, which starts at under 2,000
_MOST_INNER_BYTES = 20_000_000  # of a student's archive within the platform's
_MOST_INNER_FILES = 200
#: What editors and systems leave behind. JupyterLab's checkpoints are old copies of the answer file.
_LITTER = {".ipynb_checkpoints", "__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git"}
#: The start of a notebook or a measurement, which students often send as well.
_COMPANION = re.compile(rb'\s*\{\s*"cells"|# Simulated, with added noise')


@dataclass(frozen=True)
class HandIn:
    """A file, and what it holds. If that is no answer file, `problem` says so."""

    path: str
    content: AnswerFile | None = None
    problem: str = ""


def find_handins(places: Iterable[Path], *, skip: Iterable[Path] = ()) -> Iterator[HandIn]:
    """Every file in these folders, files and archives, once. No bad file stops the rest."""
    seen = {path.resolve() for path in skip}
    for place in places:
        yield from _visit(place, seen)


def _visit(path: Path, seen: set[Path]) -> Iterator[HandIn]:
    name = one_line(str(path))
    try:
        if (real := Path(os.path.realpath(path))) in seen:
            return
        seen.add(real)
        if path.is_dir():
            for child in sorted(path.iterdir()):
                if child.is_symlink():
                    yield HandIn(one_line(str(child)), problem="it is a link, which is not followed")
                elif child.name not in _LITTER:
                    yield from _visit(child, seen)
        elif path.is_file():
            with path.open("rb") as file:
                yield from _read(name, file, depth=0)
        else:
            yield HandIn(name, problem="it is not an ordinary file")
    except OSError as error:
        yield HandIn(name, problem=f"it cannot be opened ({error.strerror})")


def _read(name: str, file: IO[bytes], depth: int) -> Iterator[HandIn]:
    data = file.read(_MOST_BYTES + 1)
    if is_zip(data):
        if depth == 0:
            yield from _read_archive(name, file, depth)
        elif depth < 3 and len(data := data + file.read(_MOST_INNER_BYTES)) <= _MOST_INNER_BYTES:
            yield from _read_archive(name, io.BytesIO(data), depth)
        else:
            yield HandIn(name, problem="it is an archive too large or too deep to open: unpack it")
    elif not _COMPANION.match(data):
        yield _read_text(name, data)


def _read_text(name: str, data: bytes) -> HandIn:
    if len(data) > _MOST_BYTES:
        return HandIn(name, problem=f"it has over {_MOST_BYTES:,} bytes, too many for an answer file")
    try:
        content = read_answer_file(decode(data))
    except ValueError:
        return HandIn(name, problem="it is not plain text")
    if content is None or data.startswith(b"{\\rtf"):
        return HandIn(name, problem="it is not a plain-text answer file" if data else "it is empty")
    return HandIn(name, content)


def _read_archive(name: str, file: IO[bytes], depth: int) -> Iterator[HandIn]:
    try:
        archive = zipfile.ZipFile(file)
    except Exception:  # a damaged archive can raise almost anything
        yield HandIn(name, problem="it is a damaged archive")
        return
    with archive:
        members = [each for each in archive.infolist() if _is_wanted(each.filename)]
        if {"[Content_Types].xml", "mimetype"} & {*archive.namelist()}:
            yield HandIn(name, problem="it is an office document, not a plain-text answer file")
        elif depth > 0 and len(members) > _MOST_INNER_FILES:
            yield HandIn(name, problem=f"it is an archive of over {_MOST_INNER_FILES} files: unpack it")
        else:
            for member in members:
                yield from _read_member(f"{name}/{one_line(member.filename)}", archive, member, depth + 1)


def _read_member(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo, depth: int) -> list[HandIn]:
    try:
        with archive.open(member) as file:
            return list(_read(name, file, depth))
    except Exception:  # as above
        return [HandIn(name, problem="it is damaged, or needs a password")]


def _is_wanted(member: str) -> bool:
    parts = re.split(r"[/\\]", member)
    return bool(parts[-1]) and not _LITTER.intersection(parts)
