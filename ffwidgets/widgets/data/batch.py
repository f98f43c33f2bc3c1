"""What a `DataPanel` holds: sweeps, and what the user has said about them. Each change makes a new batch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any

from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Device
from ffwidgets.measured.analysis.conditions import LabConditions
from ffwidgets.measured.analysis.datasheet import Datasheet
from ffwidgets.measured.analysis.results import Results
from ffwidgets.measured.analysis.rows import Row, file_rows
from ffwidgets.measured.examples import EXAMPLE_CONDITIONS, EXAMPLES
from ffwidgets.measured.reading import (
    ColumnInfo,
    LightTable,
    ReadError,
    list_columns,
    read_iv,
    read_light_table,
)
from ffwidgets.measured.sweep import Sweep

#: A datasheet's figures are for standard test conditions, and the area on it is the whole module's.
_DATASHEET_CONDITIONS = LabConditions(temperature_k=298.15, irradiance_w_m2=1000, layout="whole")


@dataclass(frozen=True, eq=False)
class DataFile:
    """A file's content, kept so that it can be read again with other `overrides` of `read_iv`."""

    name: str
    content: bytes | str
    overrides: Mapping[str, Any] = field(default_factory=dict)

    def corrected(self, **changes: object) -> "DataFile":
        """The same file with other overrides. None leaves a choice to the reader."""
        merged = {**self.overrides, **changes}
        return replace(self, overrides={name: each for name, each in merged.items() if each is not None})

    @cached_property
    def columns(self) -> Mapping[str, tuple[ColumnInfo, ...]]:
        """The columns of each sheet. Finding them costs a second reading, so it is done on demand."""
        return list_columns(self.content)


@dataclass(frozen=True, eq=False)
class Unread:
    """A file that gave no sweeps. If its error names overrides, the user may yet settle it."""

    file: DataFile
    error: ReadError


@dataclass(frozen=True, eq=False)
class Entry:
    """One sweep or datasheet. `chosen` is the key, in `cells`, of the curve that goes with it."""

    name: str
    results: Results
    file: DataFile | None = None
    hand: Cell | None = None
    chosen: str = "start"

    @property
    def cells(self) -> dict[str, Device]:
        """The results' cells, and the user's hand fit if they have made one."""
        return {**({"hand": self.hand} if self.hand else {}), **self.results.cells}

    @property
    def key(self) -> str:
        """`chosen`, unless that curve has gone, as when a fit fails with new options."""
        return self.chosen if self.chosen in self.cells else next(iter(self.cells))

    def changed(self, **inputs: Any) -> "Entry":
        """The entry with other inputs to its `Results`. A hand fit keeps its curve.

        So does a held resistance, when the current changes its unit.
        """
        results = replace(self.results, **inputs)
        options, ratio = results.fit_options or {}, results.scale / self.results.scale
        if ratio != 1 and (held := options.get("fixed")):
            held = held | {name: held[name] / ratio for name in held if name.startswith("resistance")}
            results = replace(results, fit_options={**options, "fixed": held})
        return replace(
            self, results=results, hand=self.hand and results.carried_over(self.hand, self.results)
        )

    def fitted(self, **options: Any) -> "Entry":
        """The entry with its fit on show. These options join those that it had."""
        merged = {**(self.results.fit_options or {}), **options}
        entry = self if merged == self.results.fit_options else self.changed(fit_options=merged)
        return replace(entry, chosen="least_squares")


@dataclass(frozen=True, eq=False)
class Batch:
    """`entries[index]` is the open one. All share the `conditions`.

    `light_table` holds I_sc and V_oc at several light levels, from a file that had those and no sweep.
    """

    entries: tuple[Entry, ...] = ()
    index: int = 0
    conditions: LabConditions = field(default_factory=LabConditions)
    unread: tuple[Unread, ...] = ()
    light_table: LightTable | None = None

    @property
    def entry(self) -> Entry | None:
        return self.entries[self.index] if self.entries else None

    @property
    def files(self) -> list[DataFile]:
        return [*dict.fromkeys(entry.file for entry in self.entries if entry.file)]

    @cached_property
    def rows(self) -> list[Row]:
        """A row for each entry, in order."""
        return [
            row
            for (name, _), entries in groupby(self.entries, lambda entry: (entry.name, entry.file))
            for row in file_rows(name, [entry.results for entry in entries])
        ]

    @classmethod
    def of_example(cls, key: str) -> "Batch":
        """An example comes with its conditions, and with any other scan of the same device."""
        chosen = EXAMPLES[key]
        sweeps = [each for each in EXAMPLES.values() if each is chosen or "" != each.device == chosen.device]
        known: dict[str, Any] = dict(EXAMPLE_CONDITIONS[key])
        conditions = LabConditions(**known, layout="per_cell")
        entries = tuple(Entry("the example", Results(sweep, conditions)) for sweep in sweeps)
        return cls(entries, sweeps.index(chosen), conditions)

    def with_datasheet(self, sheet: Datasheet, cells_in_series: float | None) -> "Batch":
        """Mending a datasheet's numbers keeps its conditions."""
        is_mending = self.entry is not None and self.entry.results.sweep is None
        conditions = self.conditions if is_mending else _DATASHEET_CONDITIONS
        conditions = replace(conditions, cells_in_series=cells_in_series)
        return Batch((Entry("the datasheet", Results(sheet, conditions), chosen="datasheet"),), 0, conditions)

    def with_files(self, files: Sequence[DataFile]) -> "Batch":
        """These files added, each in the place of any with its name. The first new lit sweep is opened."""
        entries, unread, table = [*self.entries], [*self.unread], self.light_table
        new: list[Entry] = []
        for file in files:
            unread = [each for each in unread if each.file.name != file.name]
            try:
                sweeps = _read(file)
            except ReadError as error:
                unread.append(Unread(file, error.with_traceback(None)))
                continue
            if isinstance(sweeps, LightTable):
                table = sweeps
                continue
            found = [Entry(file.name, Results(sweep, self.conditions), file) for sweep in sweeps]
            old = [k for k, entry in enumerate(entries) if entry.name == file.name and entry not in new]
            entries[slice(old[0], old[-1] + 1) if old else slice(len(entries), None)] = found
            new += found
        opened = next((entry for entry in new if entry.results.is_light), new[0] if new else self.entry)
        index = entries.index(opened) if opened else 0
        return Batch(tuple(entries), index, self.conditions, tuple(unread), table)

    def replaced_by(self, files: Sequence[DataFile], *, keep_conditions: bool) -> "Batch":
        """These files instead. If none of them can be read, the present sweeps stay."""
        fresh = Batch(conditions=self.conditions if keep_conditions else LabConditions()).with_files(files)
        return fresh if fresh.entries or fresh.light_table else replace(self, unread=fresh.unread)

    def corrected(self, file: DataFile) -> "Batch":
        """A file read again with other overrides. The same sweep stays open, and fitted if it was."""
        batch = self.with_files([file])
        if len(batch.entries) != len(self.entries) or self.entry is None or batch.entry is self.entry:
            return batch
        batch = replace(batch, index=self.index)
        is_fitted = self.entry.results.fit_options is not None
        return batch.with_entry(batch.entries[self.index].fitted()) if is_fitted else batch

    def with_entry(self, entry: Entry) -> "Batch":
        """The batch with a new version of the open entry."""
        return replace(self, entries=(*self.entries[: self.index], entry, *self.entries[self.index + 1 :]))

    def with_conditions(self, **facts: Any) -> "Batch":
        """State facts, or withdraw them with None. The curves stay, and their parameters follow."""
        conditions = replace(self.conditions, **facts)
        entries = tuple(entry.changed(conditions=conditions) for entry in self.entries)
        return replace(self, entries=entries, conditions=conditions)


def _read(file: DataFile) -> list[Sweep] | LightTable:
    try:
        return read_iv(file.content, **file.overrides)
    except ReadError as error:
        if error.code != "light_table":
            raise
    return read_light_table(file.content)
