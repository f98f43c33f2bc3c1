"""A lock between processes. The system lets go of it when its holder ends, even if that was killed."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

_Result = TypeVar("_Result")

if sys.platform == "win32":
    import msvcrt

    _BUSY = PermissionError

    def _take(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)

else:
    import fcntl

    _BUSY = BlockingIOError

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_UN)


@contextmanager
def locked(path: Path, *, seconds: float = 10) -> Iterator[None]:
    """Hold the lock at `path`, an empty file that is left in place. Raises `OSError` if it cannot."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        retry(lambda: _take(descriptor), seconds=seconds)
        try:
            yield
        finally:
            _release(descriptor)
    finally:
        os.close(descriptor)


def retry(action: Callable[[], _Result], *, seconds: float = 1) -> _Result:
    """Try again while a file is busy. Windows will not replace a file that another process is reading."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return action()
        except _BUSY:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.005)
