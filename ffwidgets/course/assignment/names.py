"""People's text, made safe to print and to use as a file name."""

import os
import re
import unicodedata
from collections.abc import Iterable

_LONGEST = 48  # characters, which is under 255 bytes in any script
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[\d¹²³]", re.IGNORECASE)
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def one_line(text: str) -> str:
    """The text in NFC, with single spaces, and with nothing that could steer a terminal."""
    return unicodedata.normalize("NFC", " ".join(_CONTROL.sub(" ", _INVISIBLE.sub("", text)).split()))


def file_names(texts: Iterable[str]) -> list[str]:
    """A name for each text that any system allows. No two are alike, even where case is ignored."""
    names, taken = [], set()
    for text in texts:
        name = stem = _stem(text)
        count = 1
        while _folded(name) in taken:
            count += 1
            name = f"{stem}_{count}"
        names.append(name)
        taken.add(_folded(name))
    return names


def is_file_name(text: str) -> bool:
    """Whether the text is made only of what `file_names` keeps, and so cannot be a path."""
    return bool(text) and all(_is_kept(character) or character in "_-" for character in text)


def on_disk(name: str) -> str:
    """The name as this system can write it: in UTF-8, where the locale has no way to spell it."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode("utf-8"))
    return name


def _stem(text: str) -> str:
    kept = "".join(character if _is_kept(character) or character == "-" else " " for character in text)
    stem = "_".join(kept.split()).strip("_-")[:_LONGEST].rstrip("_-") or "student"
    return f"{stem}_student" if _DEVICE.fullmatch(stem) else stem


def _is_kept(character: str) -> bool:
    return unicodedata.category(character)[0] in "LMN"  # letters, their marks, and numbers


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKD", name.upper().casefold())
