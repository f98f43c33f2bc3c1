"""A table's scans to sweeps: in volts and amperes, labelled, and with a note for each guess."""

import re
from collections import Counter
from dataclasses import replace

from ffwidgets.files.grid import is_number
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.limits import MAX_SWEEPS, check_limit
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.scans.finding import Scan, find_scans
from ffwidgets.measured.reading.scans.groups import find_keys
from ffwidgets.measured.reading.shapes import is_stepped
from ffwidgets.measured.reading.sweeps.darkness import settle_light
from ffwidgets.measured.reading.sweeps.scales import current_scale, voltage_scale
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.reading.tables.names import DARK, FORWARD, LIGHT, REVERSE, words
from ffwidgets.measured.sweep import Note, Sweep

_BOTH_WAYS = re.compile(  # unless the setting is switched off
    r"(?i)(hysteres[ie]s?|dual sweep|both directions|bidirectional|forward\W+(and )?reverse|"
    r"reverse\W+(and )?forward)\b(?![\w ]{0,12}?\W+(0|no|off|false)\W*$)"
)
_SETTINGS = {
    "area": re.compile(r"(?i)area\b|fläche|área|surface|面积"),
    "temperature": re.compile(r"(?i)temperatur|température|\btemp\b|温度"),
}


def make_sweeps(table: Table, pairs: list[Pair], options: Options, prefix: str) -> list[Sweep]:
    """The sweeps of one table. `prefix` tells it from the file's other tables."""
    keys = find_keys(table, pairs)
    sharing = Counter(pair.voltage for pair in pairs)
    scans, count = {}, 0
    for pair in pairs:
        scans[pair] = find_scans(table, keys, pair, options)
        check_limit(count := count + len(scans[pair]), MAX_SWEEPS, "sweeps")
    table_notes = [*_unused_columns(table, [pair for pair in pairs if scans[pair]]), *_stated_settings(table)]
    is_dark_table = _is_called_dark(table)
    sweeps = []
    for pair, name in zip(pairs, _pair_names(pairs), strict=True):
        if not scans[pair]:
            continue
        amps, unit, current_notes = current_scale(table, pair.current, options)
        volts, voltage_notes = voltage_scale(table, pair.voltage, options, scans[pair], amps, unit)
        notes = [_columns_note(table, pair, options), *voltage_notes, *current_notes]
        for scan in scans[pair]:
            title = " ".join(filter(None, [prefix, scan.part, name]))
            direction = _direction(scan, title, is_shared=sharing[pair.voltage] > 1)
            sweep = Sweep(
                scan.voltage * volts,
                scan.current * amps,
                current_unit=unit,
                label=title if scan.is_alone else f"{title} {direction or ''}".strip(),
                notes=[*notes, *scan.notes, *table_notes],
                direction=direction,
                device=_device(title),
                illuminated=options.illuminated,
            )
            sweeps.append(settle_light(sweep, _called(f"{title} {pair.current.heading.name}", is_dark_table)))
    if len(sharing) == 1 and len(pairs) == len(sweeps) == 2 and not any(s.direction for s in sweeps):
        first = scans[pairs[0]]
        if first and first[0].direction and any(_BOTH_WAYS.search(line) for line in table.header.preamble):
            return _there_and_back(sweeps, first[0].direction, _device(prefix))
    return sweeps


def _is_called_dark(table: Table) -> bool:
    """Whether a short line above a table of one part starts or ends with the word."""
    lines = [words(line[:200]) for line in table.header.preamble] if len(table.titles) == 1 else []
    return any("dark" in line[:1] + line[-1:] and len(line) < 5 and not LIGHT & set(line) for line in lines)


def _called(name: str, is_dark_table: bool) -> str | None:
    """What the file calls a sweep of this name: "light", "dark" or neither."""
    said = set(words(name))
    if said & LIGHT:
        return None if said & DARK or said & {"no", "off", "without"} else "light"
    return "dark" if is_dark_table or said & DARK else None


def _there_and_back(sweeps: list[Sweep], direction: str, device: str) -> list[Sweep]:
    """Two currents beside one voltage, as the two scans of one device."""
    if not all(sweep.is_light for sweep in sweeps):
        return sweeps
    text = (
        "The header speaks of scanning both ways, so the two currents were taken as one device: "
        "the first in the order of the voltages, and the second on the way back."
    )
    directions = [direction, "reverse" if direction == "forward" else "forward"]
    return [
        replace(sweep, direction=way, device=device, notes=(*sweep.notes, Note("direction_guessed", text)))
        for sweep, way in zip(sweeps, directions, strict=True)
    ]


def _pair_names(pairs: list[Pair]) -> list[str]:
    """What tells each pair from the others: its headings, or else its column."""
    if len(pairs) == 1:
        return [""]
    groups = [pair.current.heading.group or pair.voltage.heading.group for pair in pairs]
    labels = [pair.current.meaning.label or pair.voltage.meaning.label for pair in pairs]
    telling = [parts for parts in (groups, labels) if len(set(parts)) > 1]
    names = [" ".join(parts[k] for parts in telling).strip() for k in range(len(pairs))]
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name} column {pair.current.number}".strip()
        for name, pair in zip(names, pairs, strict=True)
    ]


def _direction(scan: Scan, title: str, is_shared: bool) -> str | None:
    """What the headings say, or else the order. One voltage column cannot show each scan's order."""
    said = set(words(title))
    if not scan.is_alone:
        return scan.direction
    if bool(said & FORWARD) != bool(said & REVERSE):
        return "forward" if said & FORWARD else "reverse"
    return None if is_shared else scan.direction


def _device(title: str) -> str:
    return " ".join(word for word in words(title) if word not in FORWARD | REVERSE | {"scan", "sweep"})


def _columns_note(table: Table, pair: Pair, options: Options) -> Note:
    kind = "row" if table.in_rows else "column"
    text = f"Voltage is {kind} {pair.voltage}, and current is {kind} {pair.current}."
    if (options.voltage_columns or pair.voltage.meaning.role == "voltage") and (
        options.current_columns or pair.current.meaning.role == "current"
    ):
        return Note("columns", text)
    text += " That is a guess from the shape of the numbers."
    is_told = options.voltage_columns or options.current_columns or pair.voltage.meaning.role == "voltage"
    if is_told or pair.current.meaning.role == "current" or is_stepped(pair.voltage.values):
        return Note("columns_guessed", text)
    text += " A curve looks much the same with its axes swapped: if they are, give voltage_column."
    return Note("columns_may_be_swapped", text)


def _unused_columns(table: Table, pairs: list[Pair]) -> list[Note]:
    used = {column for pair in pairs for column in (pair.voltage, pair.current)}
    unused = [str(column) for column in table.columns if column not in used]
    listed = ", ".join(unused[:8]) + (f" and {len(unused) - 8} more" if len(unused) > 8 else "")
    return [Note("columns_unused", f"Not read as a sweep: {listed}.")] if unused else []


def _stated_settings(table: Table) -> list[Note]:
    """Quote the header's area and temperature, where just one line gives each."""
    notes = []
    for setting, pattern in _SETTINGS.items():
        lines = [
            " ".join(line.split()).strip("#;, ") for line in table.header.preamble if pattern.search(line)
        ]
        if len(lines) == 1 and len(lines[0]) < 80 and any(map(is_number, re.split(r"[\s:=;,]+", lines[0]))):
            notes.append(Note(f"stated_{setting}", f"The file says “{lines[0]}”. That was not applied."))
    return notes
