"""The third-party packages that the site bundles: pinned in `parts.json`, downloaded once, and checked."""

import hashlib
import json
import os
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from ffwidgets.site.tools import HERE, find_program, run

#: A file's content, by its path with forward slashes.
Files = dict[str, bytes]

#: The wheels must suit the Python inside the pinned Pyodide.
_WHEEL_FLAGS = ("--python-version=3.14", "--platform=pyemscripten_2026_0_wasm32", "--only-binary=:all:")


@dataclass(frozen=True)
class Part:
    """One package from npm or PyPI, and the SHA-256 hash of its archive."""

    name: str
    version: str
    registry: str
    licence: str
    sha256: str

    @property
    def archive(self) -> Path:
        return cache_folder() / "downloads" / self.sha256

    def files(self) -> Files:
        """What the archive holds. npm's top folder, `package`, is left off the paths."""
        if self.registry == "pypi":
            with zipfile.ZipFile(self.archive) as wheel:
                return {name: wheel.read(name) for name in wheel.namelist() if not name.endswith("/")}
        with tarfile.open(self.archive) as package:
            members = ((member.name.partition("/")[2], package.extractfile(member)) for member in package)
            return {name: file.read() for name, file in members if file}


PARTS = {row["name"]: Part(**row) for row in json.loads((HERE / "parts.json").read_text("utf-8"))}


def cache_folder() -> Path:
    """Where downloads, and what is compiled from them, are kept between builds."""
    if chosen := os.environ.get("FFWIDGETS_CACHE"):
        return Path(chosen).absolute()
    usual = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME")
    return Path(usual or Path.home() / ".cache", "ffwidgets")


def download(say: Callable[[str], None]) -> None:
    """Fetch the parts that the cache lacks, through the user's own npm and pip and their settings."""
    missing = [part for part in PARTS.values() if _hash_of(part.archive) != part.sha256]
    if not missing:
        return
    say(f"Downloading {len(missing)} packages to {cache_folder()}")
    folder = missing[0].archive.parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        if names := [f"{part.name}@{part.version}" for part in missing if part.registry == "npm"]:
            command = [find_program("npm"), "pack", "--ignore-scripts", "--loglevel=error", *names]
            run(command, "npm could not download the site's parts", folder=Path(scratch))
        if names := [f"{part.name}=={part.version}" for part in missing if part.registry == "pypi"]:
            if find_spec("pip") is None:
                raise ValueError("Building the site needs pip. Add it with: python -m ensurepip")
            command = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", *_WHEEL_FLAGS, *names]
            run(command, "pip could not download the site's parts", folder=Path(scratch))
        arrived = {_hash_of(path): path for path in Path(scratch).iterdir()}
        for part in missing:
            if part.sha256 not in arrived:
                raise ValueError(f"The download of {part.name} {part.version} does not have the pinned hash.")
            arrived[part.sha256].replace(part.archive)


def _hash_of(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
