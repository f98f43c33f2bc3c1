"""A microcontroller's log that names its numbers: `V = 0.52 V, I = 31 mA`, on one line or two."""

import re
from collections import Counter
from collections.abc import Sequence

from ffwidgets.files.grid import Row
from ffwidgets.measured.reading.limits import MIN_POINTS
from ffwidgets.measured.reading.tables.names import interpret

_NAME = r"[^\W\d][\w ]{0,30}?(?:[(\[][^)\]]{1,12}[)\]])?"
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_UNIT = r"(?:[mµμun]?[VAW](?:/\w+)?|[kKM]?(?:[Oo]hms?|[ΩΩ])|[Vv]olts?|[Aa]mps?)\b"
_FIELD = re.compile(
    rf"(?<![\w.])({_NAME}) {{0,20}}\"?[:=]\s{{0,20}}\"?({_NUMBER}(?: ?{_UNIT}(?! ?[:=(\[]))?)"
)
_ALONE = re.compile(
    rf"\s*(?:({_NAME})[\s,;]{{1,20}})?({_NUMBER} ?({_UNIT})?)\s*"
)  # `Voltage 0.52` or `0.52 V`
_WORD_AND_NUMBER = re.compile(rf"([^\W\d]\w{{0,30}})[ \t]{{1,9}}({_NUMBER})(?:[\s,;]{{1,9}}|$)")
_SAMPLE_LINES = 100
_LONGEST_LINE = 300


def log_rows(lines: Sequence[str]) -> list[Row]:
    """A row of headings and a row for each reading, with other lines as titles. None if this is no log."""
    filled = [line for line in lines if line]
    middle = max(len(filled) - _SAMPLE_LINES, 0) // 2
    sample = [_fields(line) for line in filled[middle : middle + _SAMPLE_LINES]]
    common = _repeated_names(sample)
    is_log = 2 * sum(any(name in common for name in fields) for fields in sample) > len(sample)
    if len(common) < 2 or not is_log:
        return []
    every = [_fields(line) for line in lines]
    names = _in_order_of_reading(every)
    rows: list[Row] = []
    record: list[str] = []
    last = len(names)
    for number, (line, fields) in enumerate(zip(lines, every, strict=True), 1):
        places = {names[name]: value for name, value in fields.items() if name in names}
        if places and min(places) <= last:  # the names start again, so this is the next reading
            rows += [] if record else [(number, list(names))]
            rows.append((number, record := [""] * len(names)))
        elif not places and line.strip():
            rows.append((number, [line]))
        for place, value in places.items():
            record[place], last = value, place
    return rows


def _fields(line: str) -> dict[str, str]:
    """The named numbers in a line. A lone number with no name goes by its unit."""
    line = line[:_LONGEST_LINE]
    if ":" in line or "=" in line:
        return {name.strip(): value for name, value in _FIELD.findall(line)}
    if len(fields := _WORD_AND_NUMBER.findall(line)) > 1 and not _WORD_AND_NUMBER.sub("", line).strip():
        return dict(fields)  # volts 0.52 mA 31
    match = _ALONE.fullmatch(line)
    return (
        {match[1] or match[3].lstrip("mµμunkKM"): match[2].strip()}
        if match and (match[1] or match[3])
        else {}
    )


def _repeated_names(lines: Sequence[dict[str, str]]) -> list[str]:
    counts = Counter(name for fields in lines for name in fields)
    return [name for name, count in counts.items() if count >= MIN_POINTS]


def _in_order_of_reading(lines: Sequence[dict[str, str]]) -> dict[str, int]:
    """The place of each name within one reading."""
    names = _repeated_names(lines)
    known = set(names)
    named = [fields for fields in lines if known & fields.keys()]
    voltages = [k for k, name in enumerate(names) if interpret(name).role == "voltage"]
    if voltages and len(named[0]) == 1 and names[-1] not in named[-1]:
        # The copy was cut off in mid-reading, perhaps at its start. Programs print the voltage first.
        names = names[voltages[0] :] + names[: voltages[0]]
    return {name: place for place, name in enumerate(names)}
