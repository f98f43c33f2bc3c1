"""A table's scans to sweeps: scaled, named, judged lit or dark, and tested."""

from dataclasses import replace

from ffwidgets.files.limits import check_limit
from ffwidgets.measured.light import decide_light
from ffwidgets.measured.notes import Note
from ffwidgets.measured.points import current_near_zero
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.columns.pairing import Pair
from ffwidgets.measured.reading.limits import MAX_SWEEPS
from ffwidgets.measured.reading.options import Options
from ffwidgets.measured.reading.scans.finding import find_scans
from ffwidgets.measured.reading.scans.groups import find_keys
from ffwidgets.measured.reading.shapes import is_by_hand
from ffwidgets.measured.reading.sweeps.labels import Named, name_scans
from ffwidgets.measured.reading.sweeps.scales import Scales, find_scales
from ffwidgets.measured.reading.sweeps.stated import stated_notes
from ffwidgets.measured.reading.sweeps.testing import dark_doubts, doubts
from ffwidgets.measured.reading.tables.blocks import Table
from ffwidgets.measured.sweep import Sweep, annotated


def make_sweeps(
    table: Table,
    pairs: list[Pair],
    options: Options,
    prefix: str,
    others: list[Table],
    stated: dict[str, float],
) -> list[Sweep]:
    """The sweeps of one table.

    `prefix` tells it from the file's other tables. `others` are the sheet's tables that hold no sweep, and
    `stated` is what the sheet says of the conditions.
    """
    keys = find_keys(table, pairs)
    scans, count = {}, 0
    for pair in pairs:
        if found := find_scans(table, keys, pair, options, is_alone=len(pairs) == 1):
            scans[pair] = found
            check_limit(count := count + len(found), MAX_SWEEPS, "sweeps")
    if not scans:
        return []
    scales = {pair: find_scales(table, pair, found, options) for pair, found in scans.items()}
    brightest: dict[str | None, float] = {}
    for pair, scale in scales.items():
        i_sc = max(current_near_zero(scan.voltage, scan.current) for scan in scans[pair]) * scale.amps
        brightest[scale.current_unit] = max(i_sc, brightest.get(scale.current_unit, 0))
    unused = _unused_columns(table, list(scans))
    sweeps = []
    for named in name_scans(table, scans, prefix, others):
        scale = scales[named.pair]
        sweep = _sweep(named, scale, options, brightest[scale.current_unit])
        is_guessed = named.pair.voltage.meaning.role != "voltage" and not options.voltage_columns
        notes = [
            _columns_note(table, named.pair, sweep),
            *([messages.UNWRAPPED(count=table.parts)] if table.parts > 1 else []),
            *sweep.notes,
            *(doubts(sweep, is_guessed) if sweep.is_light else dark_doubts(sweep, named.called == "dark")),
            *unused,
            *stated_notes(stated, named.label),
        ]
        sweeps.append(annotated(sweep, notes))
    return sweeps


def _sweep(named: Named, scales: Scales, options: Options, brightest: float) -> Sweep:
    scan = named.scan
    sweep = Sweep(
        scan.voltage * scales.volts,
        scan.current * scales.amps,
        current_unit=scales.current_unit,
        label=named.label,
        notes=[*scales.notes, *scan.notes],
        direction=scan.direction,
        device=named.device,
        illuminated=options.illuminated,
    )
    if options.illuminated is not None:
        is_obeyed = sweep.is_light == options.illuminated
        note = (
            messages.AS_TOLD(light="lit" if sweep.is_light else "dark")
            if is_obeyed
            else messages.STAYS_DARK()
        )
        return annotated(sweep, (*sweep.notes, note))
    verdict = decide_light(sweep.voltage, sweep.current, called=named.called, brightest=brightest)
    if not verdict.note:
        return sweep
    # The file's words and its other sweeps may have tipped the verdict, so it is kept with the sweep.
    illuminated = None if verdict.is_lit == sweep.is_light and verdict.is_lit else verdict.is_lit
    return replace(sweep, illuminated=illuminated, notes=(*sweep.notes, verdict.note))


def _columns_note(table: Table, pair: Pair, sweep: Sweep) -> Note:
    """A guess that makes a dark curve of readings taken by hand may have taken the load for the current."""
    is_odd = pair.how is messages.COLUMNS_GUESSED and not sweep.is_light and is_by_hand(sweep.voltage)
    how = messages.COLUMNS_DOUBTFUL if is_odd else pair.how
    return how(
        kind="row" if table.in_rows else "column", voltage=str(pair.voltage), current=str(pair.current)
    )


def _unused_columns(table: Table, pairs: list[Pair]) -> list[Note]:
    used = {column.number for pair in pairs for column in (pair.voltage, pair.current)}
    unused = [column for column in table.columns if column.number not in used]
    notes = [messages.COLUMNS_UNUSED(columns=messages.listed(unused))] if unused else []
    if table.short_columns:
        kind = "row" if table.in_rows else "column"
        notes.append(messages.SHORT_COLUMNS(kind=kind, columns=messages.listed(table.short_columns)))
    return notes
