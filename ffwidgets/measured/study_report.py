"""A study's cells as a table, for a download. None marks a gap."""

from ffwidgets.measured.report import FORMAT_VERSION
from ffwidgets.measured.study import Study

FITTED = ("photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt")
_CONDITIONS = ("temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2")
_COLUMNS = (
    *("file", "label", "curve", "ff", "efficiency", "rmse", "rmse_unit", "rmse_over_i_sc"),
    *(f"{name}{end}" for name in FITTED for end in ("", "_low", "_high")),
    *("undetermined", "current_unit", *_CONDITIONS, "assumed", "note_codes", "notes", "format_version"),
)


def study_table(file: str, study: Study) -> list[list[object]]:
    """A heading, a row for the measurement and a row for each cell, for `to_csv`."""
    shared: dict[str, object] = {
        "file": file,
        "label": study.sweep.label if study.sweep else "",
        "current_unit": study.unit,
        **{name: study.fields.get(name) for name in _CONDITIONS if name not in study.assumed},
        "assumed": " ".join(sorted(study.assumed)),
        "format_version": FORMAT_VERSION,
    }
    records = [_cell_record(study, key) for key in study.cells if not (key == "hand" and study.is_untouched)]
    if study.measured:
        records.insert(0, {"curve": "measured", "ff": study.measured.ff, "efficiency": study.efficiency})
    records += [{"curve": key, "notes": problem} for key, problem in study.problems.items()]
    return [[*_COLUMNS], *([(shared | record).get(name) for name in _COLUMNS] for record in records)]


def _cell_record(study: Study, key: str) -> dict[str, object]:
    record: dict[str, object] = {"curve": key, **vars(study.score(key))}
    record |= {name: getattr(study.cells[key], name) for name in FITTED}
    if study.sweep:
        record["rmse_unit"] = study.unit if study.is_light else "decades"
    if key != ("least_squares" if study.sweep else "three_point"):
        return record
    notes = [study.explanation.reason, *study.explanation.doubts] if study.explanation else []
    if study.fit:
        notes += [note for note in study.fit.notes if note not in notes]
        record["undetermined"] = " ".join(sorted(study.fit.undetermined))
        for name, (low, high) in study.fit.intervals.items():
            record |= {f"{name}_low": low, f"{name}_high": high}
    return record | {
        "note_codes": " ".join(note.code for note in notes),
        "notes": " ".join(note.text for note in notes),
    }
