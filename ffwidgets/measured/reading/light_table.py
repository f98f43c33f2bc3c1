"""A table of I_sc and V_oc at several light levels, with no sweeps."""

import re
from dataclasses import dataclass

import numpy as np

from ffwidgets.files.grid import Grid
from ffwidgets.measured.notes import Note, routine, warning
from ffwidgets.measured.points import Floats, Indices
from ffwidgets.measured.reading import messages
from ffwidgets.measured.reading.tables.names import interpret
from ffwidgets.measured.units import parse_unit, respell

_V_OC = re.compile(
    r"(?i)(?<![a-z])[VU][_ {]*(oc|co|ca|L|0)(?![a-z])|open.circuit"
    r"|leerlauf|circuito abierto|circuit ouvert|开路"
)
_I_SC = re.compile(
    r"(?i)(?<![a-z])[IJ][_ {]*(sc|cc|k)(?![a-z])|short.circuit|kurzschlu|cortocircuito|court.circuit|短路"
)
_SUNS = {
    r"mW[ /.·]*cm": 0.01,
    r"kW[ /.·]*m": 1,
    r"W[ /.·]*m": 0.001,
    r"(?i)(light|intens|sun).*%": 0.01,
    r"(?i)\bsuns?\b": 1,
}
_HIGHEST_VOLTS = 150  # with no unit, more than this is millivolts
_SEARCHED_ROWS = 100
_SAME_VOLTAGE = 0.01  # V_oc may fall by this share as the light rises, from noise or warming
_PROPORTIONAL = 1.5  # I_sc per sun may differ by this factor between levels

_COLUMNS = routine("columns", "V_oc is {v_oc!r}, and I_sc is {i_sc!r}.")
_OUT_OF_ORDER = warning(
    "out_of_order",
    "V_oc falls as I_sc rises at {places}. Look for a slip in typing, or a cell that warmed up.",
)
_NOT_PROPORTIONAL = warning(
    "not_proportional", "I_sc is not in proportion to the light. Look for a slip in typing."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class LightTable:
    """The two ends of one device's curve at several light levels, in the file's order.

    Attributes:
        i_sc: The short-circuit currents, positive, in `current_unit`.
        v_oc: The open-circuit voltages, positive, in volts.
        suns: The light, from a column in suns, W/m², mW/cm² or per cent. None if there is no such column.
        current_unit: "A", "A/cm2", or None if the file states none.
        notes: What was read, and any doubts.
    """

    i_sc: Floats
    v_oc: Floats
    suns: Floats | None
    current_unit: str | None
    notes: tuple[Note, ...]


def find_light_table(grid: Grid) -> LightTable | None:
    """The first such table in a sheet, read down its columns or else along its rows."""
    for turned, kind in ((grid, "row"), (grid.transposed(), "column")):
        for row in np.unique(turned.row[np.isnan(turned.value)])[:_SEARCHED_ROWS]:
            cells = turned.cells(row)
            v_oc, i_sc = (next((k for k in cells if name.search(cells[k])), None) for name in (_V_OC, _I_SC))
            if (
                v_oc is not None
                and i_sc not in (None, v_oc)
                and (table := _read(turned, row, v_oc, i_sc or 0, kind))
            ):
                return table
    return None


def _read(grid: Grid, row: int, v_column: int, i_column: int, kind: str) -> LightTable | None:
    names = grid.cells(row)
    units = grid.cells(row + 1) if row + 2 < len(grid.starts) else {}
    (v_oc, volt), (i_sc, amp) = (_under(grid, row, column) for column in (v_column, i_column))
    volt, amp = (
        own or (unit.scale if (unit := interpret(names[column], units.get(column, "")).unit) else 0)
        for own, column in ((volt, v_column), (amp, i_column))
    )
    given = (v_oc > 0) & (i_sc > 0)
    if len(np.unique(i_sc[given])) < 2:
        return None
    rows = np.flatnonzero(given)
    notes = [_COLUMNS(v_oc=names[v_column], i_sc=names[i_column])]
    if not volt and (largest := v_oc[rows].max()) > _HIGHEST_VOLTS:
        volt = 1e-3
        notes.append(messages.MILLIVOLTS_GUESSED(largest=largest))
    if len(skipped := rows[0] + np.flatnonzero((np.isnan(v_oc) != np.isnan(i_sc))[rows[0] : rows[-1] + 2])):
        notes.append(messages.ROWS_UNREADABLE(**_places(grid, skipped, kind)))
    rising = rows[np.argsort(i_sc[rows], kind="stable")]
    if len(falls := rising[1:][np.diff(v_oc[rising]) < -_SAME_VOLTAGE * v_oc[rising[1:]]]):
        notes.append(_OUT_OF_ORDER(**_places(grid, falls, kind)))
    suns = _suns(grid, row, units, rows)
    if suns is not None and (i_sc[rows] / suns).max() > _PROPORTIONAL * (i_sc[rows] / suns).min():
        notes.append(_NOT_PROPORTIONAL())
    meaning = interpret(names[i_column], units.get(i_column, ""))
    return LightTable(
        i_sc=i_sc[rows] * (amp or 1),
        v_oc=v_oc[rows] * (volt or 1),
        suns=suns,
        current_unit=("A/cm2" if meaning.density else "A") if amp else None,
        notes=tuple(notes),
    )


def _under(grid: Grid, row: int, column: int) -> tuple[Floats, float]:
    """The sizes of the numbers under a cell, by row, and 1 if their cells gave units, which are applied."""
    cells = np.flatnonzero((grid.column == column) & (grid.row > row) & np.isfinite(grid.value))
    units = [parse_unit(text) for text in grid.text[cells]]
    has_units = bool(units) and all(units)
    values = np.full(len(grid.starts), np.nan)
    values[grid.row[cells]] = np.abs(grid.value[cells]) * [
        unit.scale if unit and has_units else 1 for unit in units
    ]
    return values, float(has_units)


def _suns(grid: Grid, row: int, units: dict[int, str], rows: Indices) -> Floats | None:
    for column, name in grid.cells(row).items():
        heading = respell(f"{name} {units.get(column, '')}")
        factor = next((factor for unit, factor in _SUNS.items() if re.search(unit, heading)), None)
        if (
            factor
            and not re.match(r"(?i)P[_ ]?m|.*\bpower", name)
            and np.all((light := _under(grid, row, column)[0][rows]) > 0)
        ):
            return light * factor
    return None


def _places(grid: Grid, rows: Indices, kind: str) -> dict[str, object]:
    numbers = tuple(grid.row_numbers[rows].tolist())
    return {"places": f"{kind}{'s' * (len(numbers) > 1)} {messages.listed(numbers)}", "rows": numbers}
