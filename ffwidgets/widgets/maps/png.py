"""A PNG file from a grid of indices into a palette."""

import struct
import zlib
from collections.abc import Sequence

import numpy as np

from ffwidgets.core.constants import Values

CLEAR = "#00000000"


def png(pixels: Values, palette: Sequence[str]) -> bytes:
    """Pixels come top row first. There may be up to 256 colours, each `#rrggbb` or `#rrggbbaa`."""
    colors = [bytes.fromhex(f"{color[1:]}ff"[:8]) for color in palette]
    height, width = pixels.shape
    rows = np.pad(pixels.astype(np.uint8), ((0, 0), (1, 0)))  # each starts with 0, for "no filter"
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0),
        b"PLTE": b"".join(color[:3] for color in colors),
        b"tRNS": b"".join(color[3:] for color in colors),
        b"IDAT": zlib.compress(rows.tobytes(), 1),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )
