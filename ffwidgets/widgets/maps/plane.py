"""The cells that two parameters reach from a state's cell, with everything else held."""

import math
from collections.abc import Mapping

import numpy as np

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.constants import Values
from ffwidgets.core.normalized import normalize_solved, possible
from ffwidgets.core.parameters import NORMALIZED, PARAMETERS, RESISTANCES, Parameter
from ffwidgets.core.text import format_number
from ffwidgets.methods.bounds import NEGLIGIBLE
from ffwidgets.scenes.axis import Axis, nice_ceiling
from ffwidgets.scenes.maps.error_grid import DARK
from ffwidgets.widgets.kit.markup import labeled, shown
from ffwidgets.widgets.kit.ranges import Range, as_range, setting, span
from ffwidgets.widgets.state import CellState

_RAW = (*RESISTANCES, "photocurrent", "saturation_current", "ideality", "suns", "temperature_k")
#: What can be an axis.
AXES: Mapping[str, Parameter] = {**{name: PARAMETERS[name] for name in _RAW}, **NORMALIZED}


class Plane:
    """Two of a cell's own parameters, changed just as `state.update` changes them."""

    def __init__(self, state: CellState, x: str, y: str) -> None:
        self.state, self.names = state, (x, y)

    @property
    def cell(self) -> Cell:
        """The state's cell. A ValueError says so if the state holds another kind of device."""
        return one_diode(self.state.cell, "ErrorMap")

    def position(self) -> tuple[float, float]:
        """Where the state's cell is."""
        return setting(self.state, self.names[0]), setting(self.state, self.names[1])

    def exists(self, x: Values, y: Values) -> Values:
        """Whether there is a cell at each point."""
        return np.full(np.shape(x), True)

    def cells(self, x: Values, y: Values) -> Cell:
        return one_diode(self.state.preview(**self._named(x, y)), "ErrorMap")

    def move_to(self, x: float, y: float) -> None:
        self.state.update(**self._named(x, y))

    def fingerprint(self, x: Axis, y: Axis, *, every_field: bool) -> list[float]:
        """Numbers that stay the same for as long as the plane's fill factors do.

        A learner's function may read anything about a cell, so for that ask for `every_field`.
        """
        corners = [self.cells(x.low, y.low), self.cells(x.high, y.high)]
        return [n for cell in corners for n in (vars(cell).values() if every_field else cell.to_pvlib())]

    def held(self) -> str:
        """What stays fixed across the plane, as plain text."""
        if "ideality" in self.names and "saturation_current" not in self.names and self.state.hold == "v_oc":
            return "I_0 follows n, to keep V_oc. All else is as in this cell."
        return "All else is as in this cell."

    def axes(self, ranges: Mapping[str, Range | None]) -> tuple[Axis, Axis]:
        """Axes with these ends, or with ends that suit the cell. One that starts at 0 is linear."""

        def axis(name: str) -> Axis:
            low, high = ranges.get(name) or _usual_range(self.state, name)
            label = labeled(name, self.state.assumed)
            return Axis(label, low, high, log=AXES[name].log and low > 0, most_ticks=7, grid=False)

        return axis(self.names[0]), axis(self.names[1])

    def _named(self, x: Values, y: Values) -> dict[str, Values]:
        return dict(zip(self.names, (x, y), strict=True))


class NormalizedPlane(Plane):
    """Two of Green's normalised values. The third stays, and so do I_sc, n and the conditions."""

    def exists(self, x: Values, y: Values) -> Values:
        return possible(**self._normalized(x, y))

    def cells(self, x: Values, y: Values) -> Cell:
        return Cell.from_normalized(**self._normalized(x, y), like=self.cell)

    def move_to(self, x: float, y: float) -> None:
        if self.state.solution.v_oc == 0:
            raise ValueError(DARK)
        wanted, cell, reference = self.cells(x, y), self.cell, one_diode(self.state.reference, "ErrorMap")
        # Light and temperature only multiply the reference's two currents.
        self.state.update(
            photocurrent=wanted.photocurrent * (reference.photocurrent / cell.photocurrent),
            saturation_current=wanted.saturation_current
            * (reference.saturation_current / cell.saturation_current),
            resistance_series=wanted.resistance_series,
            resistance_shunt=wanted.resistance_shunt,
        )

    def fingerprint(self, x: Axis, y: Axis, *, every_field: bool) -> list[float]:
        if self.state.solution.v_oc == 0:
            raise ValueError(DARK)
        numbers = list(self._normalized(x.high, y.high).values())
        if every_field:
            derived = ("photocurrent", "saturation_current", *RESISTANCES)
            numbers += [value for name, value in vars(self.cell).items() if name not in derived]
            numbers.append(self.state.solution.i_sc)
        return numbers

    def held(self) -> str:
        name, value = next(item for item in self._present().items() if item[0] not in self.names)
        return f"At {name} = {format_number(value, 3)}."

    def _present(self) -> dict[str, float]:
        return vars(normalize_solved(self.cell, self.state.solution))

    def _normalized(self, x: Values, y: Values) -> dict[str, Values]:
        return self._present() | self._named(x, y)


class EndpointPlane(NormalizedPlane):
    """The two resistances in Ω, with I_L and I_0 following so that V_oc and I_sc stay."""

    def held(self) -> str:
        solution, assumed = self.state.solution, self.state.assumed
        volts, amps = shown("v_oc", solution.v_oc, assumed, 3), shown("i_sc", solution.i_sc, assumed, 3)
        return f"At V_oc = {volts} and I_sc = {amps}."

    def _normalized(self, x: Values, y: Values) -> dict[str, Values]:
        ohms, solution = self._named(x, y), self.state.solution
        series, shunt = (ohms[name] * solution.i_sc / solution.v_oc for name in RESISTANCES)
        return self._present() | {"r_s": series, "r_sh": shunt}


def plane_of(state: CellState, x: str, y: str, *, fixed_endpoints: bool) -> Plane:
    """The plane for two axes. Only that of the two resistances can have fixed end points."""
    if x in NORMALIZED:
        return NormalizedPlane(state, x, y)
    return (EndpointPlane if fixed_endpoints and {x, y} == set(RESISTANCES) else Plane)(state, x, y)


def partner(name: str, *wishes: str) -> str:
    """The first of the `wishes` that can share a plane with `name`, or failing that a resistance."""
    choices = (*wishes, *RESISTANCES, "r_s", "r_sh")
    return next(other for other in choices if other != name and (other in NORMALIZED) == (name in NORMALIZED))


def check_axes(x: str, y: str, *, fixed_endpoints: bool) -> None:
    for option, name in (("x", x), ("y", y)):
        if not isinstance(name, str) or name not in AXES:
            raise ValueError(f"{option} is {name!r}, but must be one of {', '.join(AXES)}.")
    if partner(x, y) != y:
        raise ValueError(
            f"x is {x!r} and y is {y!r}, but they must differ, "
            f"and both or neither must be normalised ({', '.join(NORMALIZED)})."
        )
    if fixed_endpoints and {x, y} != set(RESISTANCES):
        raise ValueError(f"x is {x!r} and y is {y!r}, but fixed_endpoints needs {' and '.join(RESISTANCES)}.")


def checked_range(option: str, name: str, given: Range | None) -> Range | None:
    """Every point of a map is a cell, so its axes keep to what the parameter allows."""
    ends, parameter = as_range(option, given), AXES[name]
    if ends and (ends[0] < 0 or (ends[0] == 0 and not parameter.may_be_zero)):
        least = "0 or more" if parameter.may_be_zero else "above 0"
        raise ValueError(f"{option} starts at {ends[0]:g}, but {name} must be {least}.")
    return ends


def _usual_range(state: CellState, name: str) -> Range:
    if not isinstance(state.reference, Cell):  # the map is blank, so any range will do
        return _usual_range(CellState(), name)
    value = setting(state, name)
    if name not in NORMALIZED:
        return span(name, state.reference, value)
    low, high = NORMALIZED[name].span
    if name == "r_s":
        low = NEGLIGIBLE / 3  # so that the range of a formula with no series resistance shows
    if 0 < value < math.inf:
        low, high = min(low, value), high if value <= high else nice_ceiling(value)
    return low, high
