"""What a `SweepPlot` is asked to show: its options, checked, and the axes that suit them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.conditions import HOLDS
from ffwidgets.core.constants import Array
from ffwidgets.core.parameters import NORMALIZED, PARAMETERS, RESULTS
from ffwidgets.core.text import format_number
from ffwidgets.core.values import checked, real_array, rules_for
from ffwidgets.methods.comparison import MAX_DIGITS
from ffwidgets.methods.method import Method
from ffwidgets.scenes.axis import Axis, nice_ceiling
from ffwidgets.widgets.kit.markup import guess_mark, known_unit, shown
from ffwidgets.widgets.kit.ranges import Range, setting, span
from ffwidgets.widgets.state import CellState

Family = tuple[str, tuple[float, ...]]

#: What can go along the x axis, and the label of what can go up the y axis.
X_CHOICES = {**PARAMETERS, **NORMALIZED}
Y_CHOICES = {name: RESULTS[name].label for name in ("ff", "v_oc", "i_sc", "p_mp", "efficiency")}
Y_CHOICES["error"] = "Error in FF"
#: A smaller error than this cannot be told from the solver's own.
LEAST_ERROR = 10.0**-MAX_DIGITS

_RULES = rules_for(X_CHOICES)
#: A fitted axis spans at least this share of its values, so that a flat curve looks flat.
_LEAST_SPAN = 0.15


@dataclass(frozen=True, kw_only=True)
class SweepPlan:
    """`SweepPlot`'s options. Making one checks that they go together."""

    x: str
    y: str
    x_range: Range | None
    y_range: Range | None
    x_log: bool | None
    y_log: bool | None
    family: Family | None
    cells: Mapping[str, Cell]
    methods: tuple[Method, ...]
    ideal: bool
    points: Mapping[str, Array]
    hold: str | None

    def __post_init__(self) -> None:
        _check_choice("x", self.x, X_CHOICES)
        _check_choice("y", self.y, Y_CHOICES)
        _check_choice("hold", self.hold, (None, *HOLDS))
        for name, ends, log in (("x", self.x_range, self.x_log), ("y", self.y_range, self.logs[1])):
            if ends and log and ends[0] <= 0:
                raise ValueError(f"{name}_range starts at {ends[0]:g}, but a log axis must start above 0.")
        if self.x_range and self.x_range[0] < 0:
            raise ValueError(f"x_range starts at {self.x_range[0]:g}, but {self.x} cannot be negative.")
        if self.family and not can_pair(self.x, self.family[0]):
            raise ValueError(
                f"family is over {self.family[0]!r} and x is {self.x!r}, but they must differ, "
                "and be both normalised or both not."
            )
        if self.methods and self.y not in ("ff", "error"):
            raise ValueError(f"y is {self.y!r}, but methods estimate only the FF: use 'ff' or 'error'.")
        if self.ideal and self.y == "error":
            raise ValueError("ideal draws exact curves, which have no error: use another y.")

    @property
    def logs(self) -> tuple[bool, bool]:
        """Whether each axis is logarithmic."""
        usual_x = X_CHOICES[self.x].log and not (self.x_range and self.x_range[0] <= 0)
        usual_y = self.y == "error" and not (self.y_range and self.y_range[0] <= 0)
        return usual_x if self.x_log is None else self.x_log, usual_y if self.y_log is None else self.y_log

    def with_axes(self, x: str, y: str, family: Family | None, methods: tuple[Method, ...]) -> "SweepPlan":
        """This plan with other quantities on its axes, less the options that suited only the old ones."""
        changes: dict[str, Any] = {"family": family, "methods": methods, "ideal": self.ideal and y != "error"}
        if (x, y) != (self.x, self.y):
            changes |= {"y_range": None, "points": {}}
        if x != self.x:
            changes |= {"x_range": None, "x_log": None}
        if y != self.y:
            changes |= {"y_log": None}
        return replace(self, x=x, y=y, **changes)

    def x_axis(self, state: CellState) -> Axis:
        log, assumed = self.logs[0], state.assumed
        low, high = self.x_range or usual_range(state, self.x)
        if not self.x_range and log != X_CHOICES[self.x].log:
            low = (low or high / 1000) if log else 0
        name, unit = X_CHOICES[self.x].label, known_unit(X_CHOICES[self.x].unit, assumed)
        name += guess_mark(self.x, assumed) if self.x in PARAMETERS else ""
        return _axis(name, unit, low, high, log)

    def y_axis(self, curves: Sequence[Array], ring: Array, assumed: frozenset[str]) -> Axis:
        """An axis for the curves, the ring and the points laid over them."""
        log, name = self.logs[1], Y_CHOICES[self.y]
        if self.y == "error":  # an error dips without limit where it changes sign, and soars out of range
            curves = [np.nanpercentile(y, [6 if log else 0, 100]) for y in curves if np.isfinite(y).any()]
            curves = [np.clip(y, -1, 1) for y in curves]
        values = np.concatenate([ring, *curves, *(points[:, 1] for points in self.points.values())])
        if self.y == "ff":  # a formula out of its range can give any number
            values = np.clip(values, 0, 1)
        low, high = self.y_range or _fitted(values, log, most=1 if self.y == "ff" else math.inf)
        if self.y in ("error", "efficiency"):
            return Axis(
                f"{'Size of error in FF' if self.y == 'error' and log else name} (%)", low, high, log, 0.01
            )
        return _axis(
            name + guess_mark(self.y, assumed), known_unit(RESULTS[self.y].unit, assumed), low, high, log
        )


def can_pair(x: str, second: str) -> bool:
    """Whether a second parameter can keep its value while `x` moves."""
    return (
        x != second
        and (x in NORMALIZED) == (second in NORMALIZED)
        and {x, second} != {"suns", "irradiance_w_m2"}
    )


def usual_range(state: CellState, name: str) -> Range:
    """A range that suits the state's cell, and that holds its value unless that is 0 or ∞."""
    value = setting(state, name)
    if name in PARAMETERS:
        return span(name, one_diode(state.reference, "SweepPlot"), value)
    low, high = NORMALIZED[name].span
    return (min(low, value), max(high, value)) if 1e-30 < value < 1e30 else (low, high)


def usual_family(state: CellState, name: str) -> Family:
    """A few round values across a parameter's usual range."""
    low, high = usual_range(state, name)
    if X_CHOICES[name].log:
        values = [float(f"{value:.1g}") for value in np.geomspace(low, high, 6)[1:-1]]
    else:
        values = [float(f"{value:.3g}") for value in np.linspace(low, high, 5) if value]
    return name, tuple(round(value) if X_CHOICES[name].whole else value for value in values)


def setting_text(state: CellState, name: str, value: float) -> str:
    """`R_s = 1 Ω`, or `10 suns` for a parameter with no symbol."""
    symbol = X_CHOICES[name].symbol if name in NORMALIZED else state.symbol(name)
    text = value_text(name, value, state.assumed)
    return f"{symbol} = {text}" if symbol else text


def value_text(name: str, value: float, assumed: frozenset[str]) -> str:
    if name in NORMALIZED or value == math.inf:
        return format_number(value)
    return shown(name, value, assumed).replace("suns", "sun" if value == 1 else "suns")


def as_family(family: tuple[str, Iterable[float]] | None) -> Family | None:
    if family is None:
        return None
    if not (isinstance(family, tuple | list) and len(family) == 2 and isinstance(family[1], Iterable)):
        raise ValueError(
            f"family is {family!r}, but must be a name and values, such as ('ideality', [1, 2])."
        )
    name, values = family
    _check_choice("family's parameter", name, X_CHOICES)
    array = checked({name: list(values)}, _RULES, beside={})[name]
    if array.ndim != 1 or not array.size:
        raise ValueError(f"family has the values {values!r}, but needs a list of one or more numbers.")
    return name, tuple(array.tolist())


def as_cells(cells: Mapping[str, Cell] | None) -> dict[str, Cell]:
    if not isinstance(cells, Mapping | None):
        raise ValueError(f"cells is a {type(cells).__name__}, but must be a dictionary from label to Cell.")
    for label, cell in (cells or {}).items():
        if not isinstance(cell, Cell) or cell.shape != ():
            raise ValueError(f"cells[{label!r}] must be a single Cell, with no arrays.")
    return {str(label): cell for label, cell in (cells or {}).items()}


def as_points(points: Mapping[str, Sequence[tuple[float, float]]] | None) -> dict[str, Array]:
    if not isinstance(points, Mapping | None):
        raise ValueError("points must be a dictionary from a label to (x, y) pairs.")
    arrays = {str(label): real_array("points", pairs, "").copy() for label, pairs in (points or {}).items()}
    for label, array in arrays.items():
        if array.shape[1:] != (2,) or not np.isfinite(array).all():
            raise ValueError(f"points[{label!r}] must be a list of finite (x, y) pairs.")
    return arrays


def _check_choice(name: str, value: object, allowed: Iterable[object]) -> None:
    if value not in tuple(allowed):
        raise ValueError(f"{name} is {value!r}, but must be one of {', '.join(map(repr, allowed))}.")


def _axis(name: str, unit: str, low: float, high: float, log: bool) -> Axis:
    if log:
        return Axis(f"{name} ({unit})" if unit else name, low, high, log=True)
    return Axis.of(name, unit, low, high)


def _fitted(values: Array, log: bool, most: float) -> Range:
    """Round ends for an axis that holds the values."""
    values = values[(values > (1e-300 if log else -1e300)) & (values < 1e300)]
    if not (np.abs(values) > 1e-300).any():
        return (0.01 if log else 0), 1
    low, high = float(values.min()), float(values.max())
    if log:
        return 10.0 ** math.floor(math.log10(low) - 0.01), min(
            10.0 ** math.ceil(math.log10(high) + 0.01), most
        )
    margin = max(0.05 * (high - low), (_LEAST_SPAN * max(-low, high) - (high - low)) / 2, 0)
    step = nice_ceiling((high - low + 2 * margin) / 10, (1, 2, 5))
    bottom, top = math.floor((low - margin) / step) * step, math.ceil((high + margin) / step) * step
    return (max(bottom, 0) if low >= 0 else bottom), min(top, most)
