"""Work through large arrays in pieces that fit the processor's cache.

NumPy makes a new array for every intermediate result. For a million cells each would go out to
main memory and back. In blocks they stay in the cache, which is faster and takes little memory.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ffwidgets.core.constants import Values

BLOCK = 12_288
Index = tuple[Any, ...]

# Linux's C library hands freed memory back to the system beyond twice the largest array freed so far.
# Until that is a few MB, fetching fresh pages for every block takes longer than the arithmetic.
# This array is never written to, so it costs nothing.
np.empty(8 * 2**20, np.uint8)


def blocks(shape: tuple[int, ...]) -> Iterator[Index]:
    """Indices that cut an array of this shape into pieces of at most `BLOCK` values."""
    size, row = math.prod(shape), math.prod(shape[1:])
    if size <= BLOCK:
        yield (...,)
    elif row > BLOCK:
        yield from ((k, *rest) for k in range(shape[0]) for rest in blocks(shape[1:]))
    else:
        rows = BLOCK // row
        yield from ((slice(k, k + rows),) for k in range(0, shape[0], rows))


def piece(values: Values, shape: tuple[int, ...], index: Index) -> Values:
    """`values[index]`, once broadcast to `shape`. A float stays a float, which is cheaper."""
    if type(values) is float:
        return values
    return (values if values.shape == shape else np.broadcast_to(values, shape))[index]
