"""Results as rows of plain values, for the command line and for downloads. None marks a gap."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

from ffwidgets.measured.measuring import hysteresis, measure
from ffwidgets.measured.sweep import Note, Sweep

#: Rises when a column changes its meaning or goes. New columns may come at any time.
FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Row:
    """One sweep. A dark one has no numbers; nor has one that cannot be measured, and `error` says why."""

    file: str
    label: str
    v_oc: float | None = None
    i_sc: float | None = None
    ff: float | None = None
    v_mp: float | None = None
    i_mp: float | None = None
    p_mp: float | None = None
    current_unit: str | None
    is_light: bool
    direction: str | None
    hysteresis_index: float | None
    error: str | None = None
    notes: tuple[Note, ...]


def sweep_rows(file: str, sweeps: Sequence[Sweep]) -> list[Row]:
    """A row for each sweep of one file. Both scans of a pair carry its hysteresis index."""
    indices = {}
    for forward, reverse in scan_pairs(sweeps):
        try:
            indices[forward] = indices[reverse] = hysteresis(forward, reverse).index
        except ValueError:
            continue  # the scan's own row says what is wrong with it
    return [_row(file, sweep, indices.get(sweep)) for sweep in sweeps]


def scan_pairs(sweeps: Sequence[Sweep]) -> Iterator[tuple[Sweep, Sweep]]:
    """The lit forward and reverse scans of each device, paired in the order that they were made."""
    devices: defaultdict[str, list[Sweep]] = defaultdict(list)
    for sweep in sweeps:
        if sweep.is_light:
            devices[sweep.device].append(sweep)
    for scans in devices.values():
        forward = [scan for scan in scans if scan.direction == "forward"]
        reverse = [scan for scan in scans if scan.direction == "reverse"]
        yield from zip(forward, reverse, strict=False)


def as_records(rows: Sequence[Row]) -> list[dict[str, object]]:
    """The rows as JSON holds them."""
    return [
        {**vars(row), "notes": [dict(vars(note)) for note in row.notes], "format_version": FORMAT_VERSION}
        for row in rows
    ]


def as_table(rows: Sequence[Row]) -> list[list[object]]:
    """A heading and the rows, for `to_csv`. The notes' codes and their texts each fill one column."""
    names = [field.name for field in fields(Row) if field.name != "notes"]
    table: list[list[object]] = [[*names, "note_codes", "notes", "format_version"]]
    for row in rows:
        codes, texts = " ".join(note.code for note in row.notes), " ".join(note.text for note in row.notes)
        table.append([*(getattr(row, name) for name in names), codes, texts, FORMAT_VERSION])
    return table


def _row(file: str, sweep: Sweep, index: float | None) -> Row:
    row = Row(
        file=file,
        label=sweep.label,
        current_unit=sweep.current_unit,
        is_light=sweep.is_light,
        direction=sweep.direction,
        hysteresis_index=index,
        notes=sweep.notes,
    )
    if not sweep.is_light:
        return row
    try:
        found = measure(sweep)
    except ValueError as error:
        return replace(row, error=str(error))
    return replace(row, **{**vars(found), "notes": sweep.notes + found.notes})
