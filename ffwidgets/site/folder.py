"""Writing a site into a folder that may hold other things, without harming any of them."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ffwidgets.site.parts import Files

#: Lists what earlier builds wrote, with the hash of each file's content.
RECORD = ".ffwidgets-site.json"
_FORMAT = {"format": "ffwidgets-site", "version": 1}


def check_folder(folder: Path) -> None:
    """Refuse at once what `write_site` would refuse after a whole build."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but the site needs a folder.")
    _recorded(folder)


def write_site(folder: Path, files: Files) -> None:
    """Write the files, and remove those that an earlier build wrote and this one does not.

    A file that no build wrote, or that has been changed since, is never removed or replaced.
    If one is in the way, nothing at all is written.
    """
    recorded, hashes = _recorded(folder), {name: _hash(content) for name, content in files.items()}
    present = {name: _hash_at(folder, name) for name in recorded | hashes}
    ours = {name: found for name, found in present.items() if found in recorded.get(name, ())}
    if blocking := [name for name in files if present[name] not in (None, hashes[name]) and name not in ours]:
        listed = ", ".join(blocking[:5]) + (f" and {len(blocking) - 5} more" if len(blocking) > 5 else "")
        raise ValueError(
            f"In {folder}, the site would replace what it did not write, or what has been changed since: "
            f"{listed}. Move those, or choose another folder. Nothing was written."
        )
    # A file that was there already, with the very same content, is used but not claimed.
    claimed = {name: [hashes[name]] for name in files if name in ours or present[name] is None}
    # Both versions are recorded first, so that a build that is cut short can be run again.
    _record(folder, {name: [ours.get(name), *claimed.get(name, ())] for name in [*ours, *claimed]})
    for name, content in files.items():
        if present[name] != hashes[name]:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            _write_whole(folder / name, content)
    for name in ours.keys() - files.keys():
        (folder / name).unlink()
        with suppress(OSError):  # a folder goes only if it is empty
            for parent in PurePosixPath(name).parents[:-1]:
                (folder / parent).rmdir()
    _record(folder, dict(claimed))


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _hash_at(folder: Path, name: str) -> str | None:
    """None if nothing is there. A link, a folder, or anything outside `folder` matches no hash."""
    path = folder / name
    if not path.resolve().is_relative_to(folder.resolve()) or path.is_symlink() or path.is_dir():
        return "not a file of the site"
    if any((folder / parent).is_file() for parent in PurePosixPath(name).parents):
        return "under a file"
    return _hash(path.read_bytes()) if path.exists() else None


def _recorded(folder: Path) -> dict[str, list[str]]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        if {key: record[key] for key in _FORMAT} == _FORMAT:
            return {name: [one for one in hashes if one] for name, hashes in record["files"].items()}
    except FileNotFoundError:
        return {}
    except (ValueError, LookupError, TypeError, AttributeError):
        pass
    raise ValueError(f"{folder / RECORD} is damaged, or from a newer ffwidgets. Build into another folder.")


def _record(folder: Path, hashes: object) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    _write_whole(folder / RECORD, json.dumps(_FORMAT | {"files": hashes}, indent=1).encode())


def _write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".ffwidgets-draft-{_hash(content)[:12]}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
