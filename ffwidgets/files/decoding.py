"""Bytes to text, whatever the encoding and the line ends."""

import codecs
import re
from collections.abc import Collection

from ffwidgets.files.limits import MAX_BYTES, FileError, check_limit

_MARKS = {  # UTF-32 first: its little-endian mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Office document, or one with a password",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x89HDF": "an HDF5 file",
    b"\x1f\x8b": "a compressed file",
}
_REGIONAL_ENCODINGS = ("gb18030", "cp932", "cp950", "cp949", "cp1251")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 65_536


def decode(data: bytes, *, words: Collection[str] = ()) -> str:
    """The text in UTF-8, UTF-16 (with or without a mark), Latin-1 or cp1252 bytes. Lines end in `\\n`.

    A Chinese, Japanese, Korean or Cyrillic code page is used only if it spells one of `words`.
    """
    check_limit(len(data), MAX_BYTES, "bytes")
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise FileError("not_text", kind=kind)
    text = _decode_bytes(data, words).rstrip("\x00\x1a")
    sample = text[:_SAMPLE]
    if len(_CONTROL_CHARACTER.findall(sample)) > 2 + len(sample) // 50:
        raise FileError("not_text", kind="neither text nor a workbook")
    return tidy(text)


def tidy(text: str) -> str:
    """The text with `\\n` for every line end, and with no byte-order marks or NULs."""
    text = text.replace("\ufeff", "").replace("\x00", "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode_bytes(data: bytes, words: Collection[str]) -> str:
    if encoding := _unicode_encoding(data):
        return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    for encoding in ("utf-8", *_REGIONAL_ENCODINGS):
        sample = data[:_SAMPLE].decode(encoding, errors="replace").lower()
        if any(word in sample for word in words if not word.isascii()):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _unicode_encoding(data: bytes) -> str | None:
    """What a byte-order mark says. Without one, UTF-16 shows as a zero in every other byte."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE].rstrip(b"\x00")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) / 10, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
