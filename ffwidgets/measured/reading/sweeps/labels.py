"""What each scan is called, which device it is of, and which way it ran."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ffwidgets.measured.points import current_near_zero
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.scans.scan import Scan
from ffwidgets.measured.reading.shapes import is_by_hand
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.reading.tables.names import DARK, FORWARD, LIGHT, REVERSE, is_key_name, words

#: Two scans whose I_sc differ by more had different light: for readings by hand, and for a source's loop,
#: where hysteresis alone can move I_sc by a tenth or so.
_OTHER_LIGHT_BY_HAND, _OTHER_LIGHT = 0.04, 0.2
_NO_LIGHT = 0.05  # of the range of currents
_BOTH_WAYS = re.compile(  # unless the setting is switched off
    r"(?i)(hysteres[ie]s?|dual sweep|both directions|bidirectional|forward\W+(and )?reverse|"
    r"reverse\W+(and )?forward)\b(?![\w ]{0,12}?\W+(0|no|off|false)\W*$)"
)
_SAMPLE_NAME = re.compile(
    r"(?i)\W*(?:sample|cell|device)[ _]?(?:name|id)?\"?\s*[:=,;\t][\s,;\"]*([^\s,;\"][^\t,;\"]{0,79})"
)


@dataclass(frozen=True)
class Named:
    """A scan with its pair of columns and its names. `called` is "light" or "dark" if the file says so."""

    scan: Scan
    pair: Pair
    label: str
    device: str
    called: str | None


def name_scans(table: Table, scans: dict[Pair, list[Scan]], prefix: str, others: list[Table]) -> list[Named]:
    """Name a table's scans. `prefix` tells it from other tables, and `others` may list its devices."""
    pairs = list(scans)
    sharing = Counter(pair.voltage for pair in pairs)
    is_dark_table = _is_called_dark(table)
    named = []
    for pair, name in zip(pairs, _pair_names(pairs, others), strict=True):
        for part, group in groupby(scans[pair], lambda scan: scan.part):
            title = " ".join(filter(None, [prefix, part, name]))
            called = _called(f"{title} {pair.current.heading.name}", is_dark_table)
            for scan, label, device in _within_part(list(group), title, is_shared=sharing[pair.voltage] > 1):
                named.append(Named(scan, pair, label, device, called))
    if len(named) == 1 and not named[0].label:
        return [replace(named[0], label=_sample_name(table, pairs[0]))]
    if len(sharing) == 1 and len(pairs) == len(named) == 2 and not any(each.scan.direction for each in named):
        first = scans[pairs[0]][0].direction
        if first and any(_BOTH_WAYS.search(line) for line in table.header.preamble):
            return _there_and_back(named, first, prefix)
    return named


def unique_labels(labels: list[str]) -> Iterator[str]:
    """The labels, with a number after each that would not be the only one."""
    totals, seen = Counter(labels), Counter[str]()
    for label in labels:
        seen[label] += 1
        yield f"{label or 'sweep'} {seen[label]}" if totals[label] > 1 else label or "sweep"


def _within_part(scans: list[Scan], title: str, is_shared: bool) -> Iterator[tuple[Scan, str, str]]:
    """Each scan under one title, with its label and its device. A change of light makes a new device."""
    device = _device(title)
    if len(scans) == 1:
        said, direction = set(words(title)), scans[0].direction
        if bool(said & FORWARD) != bool(said & REVERSE):
            direction = "forward" if said & FORWARD else "reverse"
        elif is_shared:  # one voltage column cannot show the order of each scan that shares it
            direction = None
        yield replace(scans[0], direction=direction), title, device
        return
    levels = np.array([current_near_zero(scan.voltage, scan.current) for scan in scans])
    size = np.maximum(np.maximum(levels[1:], levels[:-1]), _NO_LIGHT * np.ptp(scans[0].current))
    limit = _OTHER_LIGHT_BY_HAND if is_by_hand(scans[0].voltage) else _OTHER_LIGHT
    lights = np.cumsum([1, *(np.abs(np.diff(levels)) > limit * size)])
    for scan, light, count in zip(scans, lights, np.bincount(lights)[lights], strict=True):
        own = f"sweep {light}" if lights[-1] > 1 else ""
        label = " ".join(filter(None, [title, own, scan.direction if count > 1 else ""]))
        is_split = any(note.code == messages.SPLIT.code for note in scan.notes)
        yield scan if is_split else scan.noted(messages.SPLIT()), label, f"{device} {own}".strip()


def _pair_names(pairs: list[Pair], others: list[Table]) -> list[str]:
    """What tells each pair from the others: its headings, a summary with a row for each, or its place."""
    if len(pairs) == 1:
        return [""]
    groups = [pair.current.heading.group or pair.voltage.heading.group for pair in pairs]
    labels = [pair.current.meaning.label or pair.voltage.meaning.label for pair in pairs]
    telling = [parts for parts in (groups, labels) if len(set(parts)) > 1]
    if not telling:
        listed = (
            texts.tolist() for table in others for _, texts in table.text_columns if len(texts) == len(pairs)
        )
        telling = [texts for texts in listed if len(set(texts) - {""}) == len(pairs)][-1:]
    names = [" ".join(parts[k] for parts in telling).strip() for k in range(len(pairs))]
    counts = Counter(names)
    return [
        f"{name} sweep {k}".strip()
        if not name or counts[name] > 1
        else f"sweep {k}"
        if name == str(k)
        else name
        for k, name in enumerate(names, 1)
    ]


def _sample_name(table: Table, pair: Pair) -> str:
    """The name of a table's only sweep: from a column such as `Sample`, its heading, or the header."""
    in_columns = [
        texts[0]
        for heading, texts in table.text_columns
        if is_key_name(heading.name) and len(set(texts)) == 1
    ]
    in_heading = [pair.current.heading.name] if pair.current.meaning.role != "current" else []
    in_header = [match[1].strip() for line in table.header.preamble if (match := _SAMPLE_NAME.match(line))]
    return next((name for name in (*in_columns, " ".join(in_header[:2]), *in_heading) if len(name) > 1), "")


def _there_and_back(named: list[Named], first: str, prefix: str) -> list[Named]:
    """Two currents beside one voltage, as the two scans of one device."""
    directions = [first, "reverse" if first == "forward" else "forward"]
    return (
        [
            replace(
                each,
                scan=replace(each.scan, direction=way).noted(messages.DIRECTION_GUESSED()),
                label=f"{prefix} {way}".strip(),
                device=_device(prefix),
            )
            for each, way in zip(named, directions, strict=True)
        ]
        if not any(each.called == "dark" for each in named)
        else named
    )


def _device(title: str) -> str:
    return " ".join(word for word in words(title) if word not in FORWARD | REVERSE | {"scan", "sweep"})


def _is_called_dark(table: Table) -> bool:
    """Whether a short line above a table of one part starts or ends with the word."""
    lines = [words(line[:200]) for line in table.header.preamble] if len(table.titles) == 1 else []
    return any("dark" in line[:1] + line[-1:] and len(line) < 5 and not LIGHT & set(line) for line in lines)


def _called(name: str, is_dark_table: bool) -> str | None:
    said = set(words(name))
    if said & LIGHT:
        return None if said & DARK or said & {"no", "off", "without"} else "light"
    return "dark" if is_dark_table or said & DARK else None
