"""A scan on its way to becoming a sweep."""

from dataclasses import dataclass, replace

import numpy as np

from ffwidgets.measured.notes import Note
from ffwidgets.measured.outliers import spikes
from ffwidgets.measured.points import Floats, Indices, Mask, in_order

_SLIPS_SHARE = 0.1


def most_slips(count: int) -> float:
    """How many of so many points may be wild before they are rather a mixture of curves."""
    return max(1, _SLIPS_SHARE * count)


@dataclass(frozen=True, eq=False)
class Scan:
    """Points in the file's order and units, and the rows of the table that they came from.

    `part` is the key or the title that they stood under.
    """

    rows: Indices
    voltage: Floats
    current: Floats
    part: str = ""
    direction: str | None = None
    notes: tuple[Note, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: slice | Indices | Mask) -> "Scan":
        return replace(
            self, rows=self.rows[chosen], voltage=self.voltage[chosen], current=self.current[chosen]
        )

    def noted(self, *notes: Note) -> "Scan":
        """The same scan with more notes."""
        return replace(self, notes=tuple(dict.fromkeys([*self.notes, *notes])))

    def joined(self, other: "Scan") -> "Scan":
        """This scan with another's points too, in the file's order."""
        rows, places = np.unique(np.concatenate([self.rows, other.rows]), return_index=True)
        voltage = np.concatenate([self.voltage, other.voltage])[places]
        return replace(
            self, rows=rows, voltage=voltage, current=np.concatenate([self.current, other.current])[places]
        )

    def cleaned(self) -> "Scan":
        """The points in order of voltage, less any spikes: what a guess about the scan should go by."""
        ordered = self[in_order(self.voltage, self.current)]
        return ordered[~spikes(ordered.voltage, ordered.current)]
