"""Lines that name their own numbers, such as `V = 0.52 V, I = 31 mA` from a microcontroller."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from ffwidgets.measured.reading.limits import MIN_POINTS

_FIELD = re.compile(
    r"(?<![\w.])(?P<name>[^\W\d][\w ]{0,30}(?:[(\[][^)\]]{1,12}[)\]] ?)?)\"?[:=]\s{0,9}\"?"
    r"(?P<value>[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?(?: ?[mµμun]?[VAW](?:/\w+)?\b(?! ?[:=(\[]))?)"
)
_SAMPLE_LINES = 100
_LONGEST_LINE = 300


def are_records(lines: Sequence[str]) -> bool:
    """Whether most lines give the same two or more names, each with a number."""
    filled = [line for line in lines if line]
    sample = filled[:: 1 + len(filled) // _SAMPLE_LINES]
    counts = Counter(names for line in sample if len(names := _fields(line)[0]) > 1)
    return max(counts.values(), default=0) >= max(MIN_POINTS, 0.6 * len(sample))


def record_rows(lines: Sequence[str]) -> Iterator[list[str]]:
    """Rows of values, with a row of headings wherever the names change. Other lines are titles."""
    headings: tuple[str, ...] = ()
    for line in lines:
        names, values = _fields(line)
        if len(names) > 1 and names != headings:
            yield list(headings := names)
        yield values if len(names) > 1 else [line]


def _fields(line: str) -> tuple[tuple[str, ...], list[str]]:
    found = _FIELD.findall(line[:_LONGEST_LINE])
    return tuple(name.strip() for name, _ in found), [value for _, value in found]
