"""What a file states about the area, the temperature and the light. It is reported, and never applied."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from ffwidgets.files.grid import Grid
from ffwidgets.measured.notes import Note
from ffwidgets.measured.reading import messages
from ffwidgets.measured.sweep import Sweep
from ffwidgets.measured.units import respell

_NAMES = {
    "area_cm2": re.compile(r"(?i)area(?![a-z])|fläche|flaeche|área|surface|superficie|面积|площадь"),
    "temperature_k": re.compile(r"(?i)temp[eé]ratur|\btemp\b|温度|температура|^\W*T ?[(\[=]"),
    "irradiance_w_m2": re.compile(
        r"(?i)irradian|intensity|illumination|\blight\b|\bsuns?\b|strahlung|éclairement|^G\b"
    ),
}
_NOT_THE_CELLS = re.compile(r"(?i)\bref|monitor|lamp temp|colou?r|ambient|room|coeff|anneal|correction")
#: For each quantity, each unit's pattern, with the factor and the offset to ours. The first match counts.
_UNITS: dict[str, list[tuple[str, float, float]]] = {
    "area_cm2": [(r"mm ?2", 0.01, 0), (r"cm ?[2\ufffd?]", 1, 0), (r"\bm ?2|\dm2", 1e4, 0)],
    "temperature_k": [
        (r"(?<![a-zA-Z])K\b|[Kk]elvin", 1, 0),
        (r"° ?F\b", 5 / 9, 255.372),
        (r"(?<![a-zA-Z])C\b|degC|[Cc]elsius", 1, 273.15),
    ],
    "irradiance_w_m2": [
        (r"mW[ /.·]*cm", 10, 0),
        (r"kW[ /.·]*m", 1000, 0),
        (r"W[ /.·]*m ?-?2", 1, 0),
        (r"\b[Ss]uns?\b", 1000, 0),
    ],
}
#: A temperature with no unit is in Celsius within the first range, and in kelvin within the second.
_CELSIUS, _KELVIN = (0, 70), (100, 400)
_VALUE = re.compile(r"(?<![\w.^-])-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
_SEARCHED_CELLS = 1000
_STEADY = 0.02  # readings within this share of each other state one value


def stated_conditions(sweep: Sweep) -> dict[str, float]:
    """Those of `area_cm2`, `temperature_k` and `irradiance_w_m2` that the sweep's file states."""
    stated = (note.arguments for note in sweep.notes if note.code.startswith("stated_"))
    return {name: value for arguments in stated for name, value in arguments.items()}


def stated_in_sheet(grid: Grid) -> dict[str, float]:
    """The conditions for which a sheet gives just one value, with a unit."""
    found: dict[str, list[float]] = defaultdict(list)
    for k in np.flatnonzero(np.isnan(grid.value))[:_SEARCHED_CELLS]:
        for name, pattern in _NAMES.items():
            if pattern.search(grid.text[k]) and not _NOT_THE_CELLS.search(grid.text[k]):
                found[name] += next(
                    filter(None, (_converted(name, *each) for each in _near(grid, k, pattern))), []
                )
    return {
        name: float(f"{np.median(values):.6g}")
        for name, values in found.items()
        if values and np.ptp(values) <= _STEADY * min(values)
    }


def stated_notes(in_sheet: dict[str, float], label: str) -> list[Note]:
    """A note for each condition. A label such as `500 W/m2` says more than the header does."""
    values, text = dict(in_sheet), respell(label.replace("_", " "))
    for name in ("temperature_k", "irradiance_w_m2"):
        for unit, factor, offset in _UNITS[name]:
            if match := re.search(rf"({_VALUE.pattern}) ?°?(?:{unit})", text):
                values[name] = float(match[1].replace(",", ".")) * factor + offset
                break
    return [messages.STATED[name](**{name: value}) for name, value in values.items()]


def _near(grid: Grid, k: int, pattern: re.Pattern[str]) -> Iterator[tuple[str, list[float]]]:
    """Where the value for the name in cell `k` may be, with the text that may give its unit."""
    row, column, own = int(grid.row[k]), int(grid.column[k]), grid.text[k]
    cells = grid.cells(row)
    line = grid.line(row)
    start = found.start() if (found := pattern.search(line)) else 0
    # After the name and before the next one: "Area = 4 cm2", or "Area (cm2)", "4".
    after = re.match(
        rf"[^\d\t;]*?(?:[(\[][^)\]]*[)\]])?[\s:=;,\"]+({_VALUE.pattern})[\s;,\"]*\(?[^\s;,]*",
        respell(line[start:]),
    )
    if after and not re.search(r",.*[^\W\d].*,", after[0][: after.start(1)]):
        following = takewhile(np.isfinite, grid.value[k + 1 : grid.starts[row + 1]].tolist())
        written = float(after[1].replace(",", "."))
        # A comma in "0,5 m2" may have split the cell, and a row may give a value for each pixel.
        yield (
            after[0],
            [written] if _VALUE.search(re.sub(r"m ?-?2", "", respell(own))) else [*following] or [written],
        )
    elif column - 1 in cells and not np.isnan(grid.value[k - 1]):  # a value and then its name
        yield own, [float(grid.value[k - 1])]
    elif len(cells) > 1:  # a heading, over its values
        under = np.flatnonzero((grid.column == column) & (grid.row > row))
        rows = grid.row[under] - np.arange(len(under))
        values = grid.value[under[rows == row + 1]]
        yield own, values[np.isfinite(values)].tolist()


def _converted(name: str, text: str, values: list[float]) -> list[float]:
    units = [(factor, offset) for unit, factor, offset in _UNITS[name] if re.search(unit, respell(text))]
    if not units and name == "temperature_k" and values:
        scales = ((_CELSIUS, 273.15), (_KELVIN, 0.0))
        units = [(1.0, offset) for (low, high), offset in scales if low < values[0] < high]
    return [
        value * factor + offset
        for factor, offset in units[:1]
        for value in values
        if value * factor + offset > 0
    ]
