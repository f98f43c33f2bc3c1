"""The cells that were tried on one sweep or datasheet, as a table for a download. None marks a gap."""

from collections.abc import Mapping

from ffwidgets.core.device import Device
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.analysis.rows import FITTED, FORMAT_VERSION

_CONDITIONS = ("temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2")
_SECOND_DIODE = ("saturation_current_2", "ideality_2")
_COLUMNS = (
    *("file", "label", "curve", "ff", "efficiency", "rmse", "rmse_unit", "rmse_over_i_sc"),
    *(f"{name}{end}" for name in FITTED for end in ("", "_low", "_high")),
    *("undetermined", "current_unit", *_CONDITIONS, "assumed", "note_codes", "notes", "format_version"),
    *("ff_low", "ff_high", "layout"),
    *(f"{name}{end}" for name in _SECOND_DIODE for end in ("", "_low", "_high")),
)


def fit_table(file: str, results: Results, cells: Mapping[str, Device]) -> list[list[object]]:
    """A heading, a row for the measurement and a row for each cell, for `to_csv`."""
    shared: dict[str, object] = {
        "file": file,
        "label": results.sweep.label if results.sweep else "",
        "current_unit": results.unit,
        **{name: getattr(results.conditions, name) for name in (*_CONDITIONS, "layout")},
        "assumed": " ".join(sorted(results.assumed)),
        "format_version": FORMAT_VERSION,
    }
    records = [_cell_record(results, key, cell) for key, cell in cells.items()]
    if measured := results.measured:
        low, high = measured.ff_interval
        spread = {"ff": measured.ff, "ff_low": low, "ff_high": high}
        records.insert(0, {"curve": "measured", **spread, "efficiency": results.efficiency})
    return [[*_COLUMNS], *([(shared | record).get(name) for name in _COLUMNS] for record in records)]


def _cell_record(results: Results, key: str, cell: Device) -> dict[str, object]:
    record: dict[str, object] = {"curve": key, **vars(results.score(cell))}
    record |= {name: getattr(cell, name, None) for name in (*FITTED, *_SECOND_DIODE)}
    if results.sweep:
        record["rmse_unit"] = results.unit if results.is_light else "decades"
    if key != "least_squares" or results.fit is None:
        return record
    notes = [*([results.explanation.reason] if results.explanation else []), *results.fit_notes]
    for name, (low, high) in results.fit.intervals.items():
        record |= {f"{name}_low": low, f"{name}_high": high}
    return record | {
        "undetermined": " ".join(sorted(results.fit.undetermined)),
        "note_codes": " ".join(note.code for note in notes),
        "notes": " ".join(note.text for note in notes),
    }
