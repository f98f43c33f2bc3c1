"""Results as rows of plain values, for the command line, downloads and data frames. None marks a gap."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.measuring.measurement import hysteresis_index
from ffwidgets.measured.notes import Note, warning
from ffwidgets.measured.sweep import Sweep

#: Rises when a column changes its meaning or goes. New columns may come at any time.
FORMAT_VERSION = 1
FITTED = ("photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt")
_KEY_POINTS = ("v_oc", "i_sc", "ff", "v_mp", "i_mp", "p_mp")
_ABOUT = ("current_unit", "is_light", "direction", "hysteresis_index", "error")
#: Cells of one batch seldom differ by more than this factor in I_sc, unless the light did.
_SAME_LIGHT = 1.5

_ONE_LIGHT_FOR_ALL = warning(
    "light_may_differ",
    "Every efficiency takes the light to be {irradiance:g} W/m², but I_sc differs {ratio:.2g} times "
    "between sweeps. If the light or the area differed too, analyse them apart.",
)
_NO_AREA = warning("no_efficiency", "An efficiency needs more than the light. {Give:area_cm2}.")
_NO_UNIT = warning("no_efficiency", "An efficiency needs more than the light. {Give:current_unit}.")


@dataclass(frozen=True)
class Row:
    """One sweep of one file. A file that could not be read has a row with an `error` and no `results`."""

    file: str
    results: Results | None
    hysteresis_index: float | None = None
    error: Exception | None = None

    @property
    def sweep(self) -> Sweep | None:
        return self.results.sweep if self.results else None

    @property
    def failure(self) -> Exception | None:
        """Why the file could not be read, or the sweep measured or fitted."""
        steps = (self.results.measurement, self.results.fitting) if self.results else (self.error,)
        return next((step for step in steps if isinstance(step, Exception)), None)

    @property
    def notes(self) -> list[Note]:
        """Every note about the sweep, once, and the warnings first."""
        found, sweep = self.results, self.sweep
        if found is None or sweep is None:
            return []
        notes = [*sweep.notes, *(found.measured.notes if found.measured else ()), *found.efficiency_notes]
        if found.measured and found.efficiency is None and found.conditions.irradiance_w_m2:
            notes.append(_NO_AREA() if found.unit else _NO_UNIT())
        notes += [found.explanation.reason] if found.explanation else []
        return sorted(dict.fromkeys([*notes, *found.fit_notes]), key=lambda note: not note.is_warning)

    @cached_property
    def values(self) -> dict[str, Any]:
        """Every column that has a value."""
        found, sweep = self.results, self.sweep
        values: dict[str, Any] = {"file": self.file, "hysteresis_index": self.hysteresis_index}
        if failure := self.failure:
            values["error"] = getattr(failure, "strerror", None) or str(failure)
            values["error_code"] = getattr(failure, "code", "unreadable" if found is None else "failed")
        if found is None or sweep is None:
            return values
        values |= {"label": sweep.label, "current_unit": sweep.current_unit, "is_light": found.is_light}
        values |= {"direction": sweep.direction, "efficiency": found.efficiency}
        if measured := found.measured:
            values |= {name: getattr(measured, name) for name in _KEY_POINTS}
            values["ff_low"], values["ff_high"] = measured.ff_interval
        if fit := found.fit:
            values |= {
                name: getattr(fit.cell, name) for name in (*FITTED, "temperature_k", "cells_in_series")
            }
            values |= {"rmse": fit.rmse, "undetermined": " ".join(sorted(fit.undetermined))}
            values["cause"] = found.explanation.reason.code if found.explanation else None
        return {name: None if _is_nan(value) else value for name, value in values.items()}


def file_rows(file: str, results: Sequence[Results]) -> list[Row]:
    """A row for each sweep of one file. Both scans of a pair carry its hysteresis index."""
    indices = {}
    for forward, reverse in scan_pairs(results):
        if forward.measured and reverse.measured:
            indices[forward] = indices[reverse] = hysteresis_index(forward.measured, reverse.measured)
    return [Row(file, each, indices.get(each)) for each in results]


def scan_pairs(results: Sequence[Results]) -> Iterator[tuple[Results, Results]]:
    """The lit forward and reverse scans of each device of one file, paired in the order they were made."""
    scans: defaultdict[tuple[str, str | None], list[Results]] = defaultdict(list)
    for each in results:
        if isinstance(each.data, Sweep) and each.is_light:
            scans[each.data.device, each.data.direction].append(each)
    for device in dict.fromkeys(device for device, _ in scans):
        yield from zip(scans.get((device, "forward"), ()), scans.get((device, "reverse"), ()), strict=False)


def batch_notes(rows: Sequence[Row]) -> list[Note]:
    """Doubts that show only when sweeps are compared."""
    rated = [row.results for row in rows if row.results and row.results.efficiency is not None]
    currents = [each.measured.i_sc / each.fields["area_cm2"] for each in rated if each.measured]
    if not currents or max(currents) < _SAME_LIGHT * min(currents):
        return []
    irradiance = rated[0].fields["irradiance_w_m2"]
    return [_ONE_LIGHT_FOR_ALL(irradiance=irradiance, ratio=max(currents) / min(currents))]


def as_records(rows: Sequence[Row]) -> list[dict[str, Any]]:
    """The rows as JSON holds them. It has no infinity, so a shunt too large to see is null."""
    return [
        {name: None if value == math.inf else value for name, value in values.items()}
        | {"notes": [{"code": note.code, "text": note.text, "is_warning": note.is_warning} for note in notes]}
        | {"format_version": FORMAT_VERSION}
        | {name: None if value == math.inf else value for name, value in added.items()}
        for values, notes, added in _filled(rows)
    ]


def as_flat_records(rows: Sequence[Row]) -> list[dict[str, Any]]:
    """The rows as a table holds them: the notes' codes and their texts each fill one column."""
    return [
        values
        | {"note_codes": " ".join(note.code for note in notes)}
        | {"notes": " ".join(note.text for note in notes), "format_version": FORMAT_VERSION}
        | added
        for values, notes, added in _filled(rows)
    ]


def as_table(rows: Sequence[Row]) -> list[list[Any]]:
    """A heading and the rows, for `to_csv`."""
    headings = [*as_flat_records(rows or [Row("", None)])[0]]
    return [headings, *([*record.values()] for record in as_flat_records(rows))]


def _filled(rows: Sequence[Row]) -> Iterator[tuple[dict[str, Any], list[Note], dict[str, Any]]]:
    """Each row's first columns, its notes, and the columns that follow, so that none changes its place."""
    found = [row.results for row in rows if row.results]
    is_fitted = any(each.fit_options is not None for each in found)
    added = ["ff_low", "ff_high", "has_warning", "error_code"]
    if is_fitted or any(each.conditions.irradiance_w_m2 for each in found):
        added.append("efficiency")
    if is_fitted:
        added += [*FITTED, "temperature_k", "cells_in_series", "rmse", "undetermined", "cause"]
    shared = batch_notes(rows)
    for row in rows:
        values = {**row.values}
        notes = [*(shared if values.get("efficiency") else ()), *row.notes]
        values["has_warning"] = any(note.is_warning for note in notes)
        first = {name: values.get(name) for name in ("file", "label", *_KEY_POINTS, *_ABOUT)}
        yield first, notes, {name: values.get(name) for name in added}


def _is_nan(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)
