"""The link between a `DataPanel`'s batch and the state that other views draw.

A control makes a new `Batch` and gives it to `commit`, which loads the open entry into the state. Only
one thing flows back: a hand fit, made with sliders that belong to other views.
"""

from collections.abc import Sequence
from dataclasses import replace

from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Device
from ffwidgets.widgets.data.batch import Batch, DataFile
from ffwidgets.widgets.state import CellState

_BY_HAND = ("start", "hand")


class Workspace:
    """Holds the last good batch. A change that the state refuses changes nothing."""

    def __init__(self, state: CellState) -> None:
        self.state = state
        self.batch = Batch()
        #: Whether the unread files were meant to replace the batch, as none of them could be read.
        self._is_replacing = False
        self._loaded: Device | None = None
        self._is_loading = False
        self._generation, self._unchanged = state.generation, state.reference

    @property
    def is_shown(self) -> bool:
        """Whether the state still has our cell, rather than one that another view has loaded."""
        entry = self.batch.entry
        return entry is not None and self.state.loaded is self._loaded

    @property
    def is_changed(self) -> bool:
        """Whether sliders have changed the cell itself. Other light or warmth leaves it the same cell."""
        return self.is_shown and self.state.reference is not self._unchanged

    def commit(self, batch: Batch, *, show: bool = True) -> None:
        """Take a new batch, and load its open entry into the state unless told not to."""
        if batch.entry and show:
            entry = batch.entry
            cell, results = entry.cells[entry.key], entry.results
            used = results.fit.used if results.fit else None
            self._is_loading = True
            try:
                self.state.load(cell, sweep=results.sweep, assumed=results.assumed, used=used)
            finally:
                self._is_loading = False
            self._loaded, self._unchanged = cell, self.state.reference
            self._generation = self.state.generation
        elif batch.entry:
            batch.entry.cells  # noqa: B018 (raises if the entry gives no cell)
        self.batch = batch

    def open(self, batch: Batch) -> None:
        """Take a batch with new points. V_oc is then held, as a fit by hand needs."""
        is_new = batch.entry is not self.batch.entry
        self.commit(batch, show=is_new)
        if is_new:
            self.state.hold = "v_oc"

    def open_files(self, files: Sequence[DataFile], *, keep_conditions: bool = False) -> None:
        """Replace the batch. A file that comes again under its old name keeps its conditions."""
        is_mended = {file.name for file in files} <= {file.name for file in self.batch.files}
        batch = self.batch.replaced_by(files, keep_conditions=keep_conditions or is_mended)
        is_unread = len(batch.unread) == len(files)
        self.open(batch)
        self._is_replacing = is_unread

    def add_files(self, files: Sequence[DataFile]) -> None:
        self.open(self.batch.with_files(files))
        self._is_replacing = False

    def correct(self, file: DataFile) -> None:
        """Read a file again with other overrides."""
        others = [each.file for each in self.batch.unread if each.file.name != file.name]
        if self._is_replacing and self.batch.unread:
            self.open_files([file, *others])
        else:
            self.open(self.batch.corrected(file))

    def follow(self) -> None:
        """Catch up with the state, where a slider may have moved or Reset have been pressed."""
        entry, state = self.batch.entry, self.state
        if self._is_loading or entry is None or not self.is_shown:
            return
        if state.generation != self._generation:
            self._generation, self._unchanged = state.generation, state.reference
        if entry.key not in _BY_HAND:
            return
        is_start = not self.is_changed and self._loaded is entry.results.cells["start"]
        hand = state.reference if isinstance(state.reference, Cell) and not is_start else None
        if hand is not entry.hand and (hand or entry.key == "hand"):
            self.batch = self.batch.with_entry(replace(entry, hand=hand, chosen="hand" if hand else "start"))
