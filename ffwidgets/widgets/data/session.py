"""What a `DataPanel` holds, and how it keeps the shared state in step. No widgets are made here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ffwidgets.measured.by_hand import is_same_curve
from ffwidgets.measured.circumstances import Circumstances
from ffwidgets.measured.examples import EXAMPLE_CONDITIONS, EXAMPLES
from ffwidgets.measured.reading import ColumnInfo, ReadError, list_columns, read_iv
from ffwidgets.measured.study import Datasheet, Study
from ffwidgets.measured.sweep import Sweep
from ffwidgets.widgets.state import CellState


@dataclass(frozen=True, eq=False)
class DataFile:
    """A file's content, kept so that it can be read again with other `overrides` of `read_iv`."""

    name: str
    content: bytes | str
    overrides: Mapping[str, Any] = field(default_factory=dict)
    _columns: dict[str, tuple[ColumnInfo, ...]] = field(default_factory=dict)

    def corrected(self, keyword: str, value: object) -> "DataFile":
        """The same file with one override changed. None leaves the choice to the reader."""
        overrides = {
            name: each for name, each in {**self.overrides, keyword: value}.items() if each is not None
        }
        return replace(self, overrides=overrides)

    def columns(self) -> Mapping[str, tuple[ColumnInfo, ...]]:
        """The columns of each sheet. Finding them costs a second reading, so it is done on demand."""
        if not self._columns:
            self._columns.update(list_columns(self.content))
        return self._columns


@dataclass(frozen=True)
class Failure:
    """A reading that failed, but that the right overrides might settle."""

    file: DataFile
    error: ReadError


class Session:
    """The last good data, from a `file`, an `example` or a datasheet. A step that fails changes nothing.

    `study` is that of `sweeps[index]`, or of the datasheet. `is_shown` says whether the state still has it.
    """

    def __init__(self, state: CellState) -> None:
        self.state = state
        self.name = ""
        self.file: DataFile | None = None
        self.example: str | None = None
        self.failure: Failure | None = None
        self.sweeps: Sequence[Sweep] = ()
        self.index = 0
        self.circumstances = Circumstances()
        self.study: Study | None = None
        self.is_shown = False
        self._studies: dict[int, Study] = {}
        self._generation = state.generation

    def open_file(self, file: DataFile) -> None:
        """Read a new file, or the present one with other overrides, which keeps what work it can."""
        try:
            sweeps = read_iv(file.content, **file.overrides)
        except ReadError as error:
            if not error.overrides:
                still = f" Still showing {self.name}." if self.study else ""
                raise ValueError(f"Could not read {file.name}. {error}{still}") from None
            self.failure = Failure(file, error.with_traceback(None))
            return
        index = next((k for k, sweep in enumerate(sweeps) if sweep.is_light), 0)
        if self.file and self.file.content is file.content:
            index = self.index if len(sweeps) == len(self.sweeps) else index
            self._take(sweeps, index, self.circumstances, self._studies)
        else:
            self._take(sweeps, index, Circumstances(), {})
        self._name(file.name, file=file)

    def open_example(self, key: str) -> None:
        """An example comes with its circumstances, and with any other scan of the same device."""
        chosen = EXAMPLES[key]
        sweeps = [each for each in EXAMPLES.values() if each is chosen or "" != each.device == chosen.device]
        known: dict[str, Any] = dict(EXAMPLE_CONDITIONS[key])
        self._take(sweeps, sweeps.index(chosen), Circumstances(**known), {})
        self._name("the example", example=key)

    def open_datasheet(self, sheet: Datasheet) -> None:
        """Mending a datasheet's numbers keeps its circumstances."""
        circumstances = Circumstances() if self.sweeps else self.circumstances
        self._load(Study(sheet, circumstances))
        self.sweeps, self.index, self.circumstances, self._studies = (), 0, circumstances, {}
        self._name("the datasheet")

    def choose_sweep(self, index: int) -> None:
        """Each sweep keeps its own fits, for when the learner comes back to it."""
        self._take(self.sweeps, index, self.circumstances, self._studies)

    def set_circumstance(self, name: str, value: Any) -> None:
        """State a fact, or withdraw it with None. The curves stay, and their parameters follow."""
        circumstances = replace(self.circumstances, **{name: value})
        if self.study:
            study = self.study.carried_to(self.study.data, circumstances)
            if self.is_shown:
                self._load(study)
            self.study = self._studies[self.index] = study
        self.circumstances = circumstances

    def fit(self) -> None:
        if self.study:
            self.study.run_fits()
            self.show("least_squares")

    def show(self, key: str | None = None) -> None:
        """Put the data in the state, with one of the study's cells: by default, the last one used."""
        if self.study:
            self._load(self.study, key)

    def follow(self) -> None:
        """Catch up with the state, where a slider may have moved or another cell have been loaded."""
        state, study = self.state, self.study
        if study is None:
            return
        if state.generation != self._generation:
            self._generation = state.generation
            self.is_shown = state.sweep is study.sweep and (
                study.sweep is not None
                or any(is_same_curve(state.cell, cell) for cell in study.cells.values())
            )
        if self.is_shown:
            study.adopt(state.cell)

    def _take(
        self, sweeps: Sequence[Sweep], index: int, circumstances: Circumstances, studies: dict[int, Study]
    ) -> None:
        before = studies.get(index)
        study = (
            before.carried_to(sweeps[index], circumstances) if before else Study(sweeps[index], circumstances)
        )
        self._load(study)
        self.state.hold = "v_oc"
        self.sweeps, self.index, self.circumstances = sweeps, index, circumstances
        self._studies = {**studies, index: study}

    def _load(self, study: Study, key: str | None = None) -> None:
        """Make `study` the one on show, unless the state refuses its cell."""
        key, before = key or study.chosen, (self.study, study.chosen)
        self.study, study.chosen = study, key  # first, since the state calls `follow` as it loads
        try:
            self.state.load(study.cells[key], sweep=study.sweep, assumed=study.assumed)
        except ValueError:
            self.study, study.chosen = before
            raise
        self.follow()

    def _name(self, name: str, *, file: DataFile | None = None, example: str | None = None) -> None:
        self.name, self.file, self.example, self.failure = name, file, example, None
