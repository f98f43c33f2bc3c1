"""File names as the commands take them. Windows shells leave `~` and wildcards to the program."""

import glob
import os
from pathlib import Path


def typed_path(name: str) -> Path:
    """A path, with any `~` for the home folder filled in."""
    return Path(_at_home(name))


def matches(pattern: str) -> list[str]:
    """The file or folder of that very name, or else all that the wildcard names."""
    name = _at_home(pattern)
    if os.path.lexists(name):
        return [name]
    return sorted(glob.glob(name, recursive=True))  # noqa: PTH207 (Path.glob takes no absolute pattern)


def reason(error: Exception) -> str:
    """Why a file could not be read, without the number and file name of an `OSError`."""
    return getattr(error, "strerror", None) or str(error)


def _at_home(name: str) -> str:
    """Office's lock files, such as `~$book.xlsx`, start with a `~` that is no home folder."""
    return name if os.path.lexists(name) else os.path.expanduser(name)  # noqa: PTH111 (Path's can raise)
