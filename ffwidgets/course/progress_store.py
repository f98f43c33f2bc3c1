"""Where progress is kept: a file beside the notebooks, unless a host such as the site has a better place."""

import os
import time
from contextlib import AbstractContextManager, nullcontext
from itertools import count
from pathlib import Path

from ffwidgets.course.file_lock import locked, retry
from ffwidgets.course.progress_format import MOST_BYTES

FILE_NAME = "ffwidgets-progress.json"


class Store:
    """Holds the bytes of one progress file. Any method may raise `OSError`."""

    #: A sentence that tells the learner where their progress is.
    where = ""
    #: A sentence on why nothing is being saved, for a store that finds out only after `write` has returned.
    problem = ""

    def read(self) -> bytes | None:
        """What was last written, by anyone, or None if nothing has been."""
        raise NotImplementedError

    def write(self, content: bytes) -> None:
        raise NotImplementedError

    def keep_copy(self, content: bytes) -> str:
        """Put a copy aside, and say where, in words that follow "A copy is kept"."""
        raise NotImplementedError

    def lock(self) -> AbstractContextManager[None]:
        """Keep other writers out between a read and a write."""
        return nullcontext()


class FileStore(Store):
    """A file in a folder, which any number of kernels may share."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        binder = "Binder keeps nothing: save a copy before you leave, and restore it next time."
        self.where = binder if "BINDER_REPO_URL" in os.environ else "Progress is kept beside the notebooks."

    def read(self) -> bytes | None:
        try:
            return retry(self._read)
        except FileNotFoundError:
            return None

    def write(self, content: bytes) -> None:
        """Write beside the file and then swap, so that it is never seen, or left, half written."""
        draft = self.path.with_name(".ffwidgets-progress.draft")
        _write_through(draft, content)
        retry(lambda: draft.replace(self.path))

    def keep_copy(self, content: bytes) -> str:
        names = (f"{self.path.stem}-{time.strftime('%Y-%m-%d')}-{number}.json" for number in count(1))
        copy = next(path for path in map(self.path.with_name, names) if not path.exists())
        _write_through(copy, content)
        return f"beside the notebooks, as {copy.name}"

    def lock(self) -> AbstractContextManager[None]:
        return locked(self.path.with_name(".ffwidgets-progress.lock"))

    def _read(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(MOST_BYTES + 1)


def _write_through(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
