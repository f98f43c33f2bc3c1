"""A solar cell or module in the one-diode model."""

import dataclasses
import math
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ffwidgets.core import endpoints, scaling
from ffwidgets.core.constants import ONE_SUN, VOLTS_PER_KELVIN, Values
from ffwidgets.core.junction import terminal_current
from ffwidgets.core.parameters import NORMALIZED, PARAMETERS, RESULTS, Quantity
from ffwidgets.core.values import checked, common_shape, equal, read_only, require, rules_for

_NNSVTH = Quantity("Thermal voltage", "a", "V", "n·N·kT/q.")
_RULES = rules_for({**PARAMETERS, **RESULTS, "nNsVth": _NNSVTH})
_NORMALIZED_RULES = rules_for(NORMALIZED)


@dataclass(frozen=True, kw_only=True, eq=False)
class Cell:
    """A device that obeys the one-diode equation, with delivered current positive:

        I = I_L − I_0·(e^((V + I·R_s)/a) − 1) − (V + I·R_s)/R_sh,    a = n·N·kT/q

    Every field takes a number, a list or an array, and they broadcast. A number is kept as a float, and
    an array as a read-only copy. Only I_L, R_s and the irradiance may be 0, and only R_sh infinite.
    """

    photocurrent: Values  #: I_L in A.
    saturation_current: Values  #: I_0 in A.
    ideality: Values = 1.0  #: n, of one cell.
    resistance_series: Values = 0.0  #: R_s in Ω, of the whole device.
    resistance_shunt: Values = math.inf  #: R_sh in Ω, of the whole device.
    temperature_k: Values = 298.15
    cells_in_series: Values = 1.0  #: N.
    area_cm2: Values = 1.0  #: Of one cell. At 1 cm², A reads as A/cm² and Ω as Ω·cm².
    irradiance_w_m2: Values = ONE_SUN  #: The light that `photocurrent` belongs to.
    band_gap_ev: Values = 1.12

    def __post_init__(self) -> None:
        self.__setstate__(vars(self))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the fields broadcast to: `()` for one cell."""
        return common_shape(vars(self))

    @property
    def thermal_voltage(self) -> Values:
        """a = n·N·kT/q, in V. pvlib calls it `nNsVth`."""
        return self.ideality * (self.cells_in_series * self.temperature_k * VOLTS_PER_KELVIN)

    def replace(self, *, hold: str | None = None, **fields: Values) -> "Cell":
        """A copy with just these fields changed. With `hold="v_oc"`, I_0 follows so that V_oc stays.

        A new `temperature_k` leaves I_0 as it was, which no real cell does. For that, use `at`.
        """
        if hold not in (None, "saturation_current", "v_oc"):
            raise ValueError(f"hold must be None, 'saturation_current' or 'v_oc', not {hold!r}.")
        _check_names(fields, derived=["saturation_current"] if hold == "v_oc" else [])
        cell = self._with(**fields)
        if hold == "v_oc":
            return cell._with(saturation_current=scaling.holding_v_oc(self, cell))
        return cell

    def at(self, *, suns: Values = None, temperature_k: Values = None) -> "Cell":
        """The same device in other light (1 sun is 1000 W/m²), or at another temperature in K.

        I_L is proportional to the light, and I_0 to T^(3/n)·e^(−E_g/(n·kT)). The resistances stay.
        A cell with no irradiance cannot be relit: nothing says how much current light would give it.
        """
        cell = self
        if suns is not None:
            cell = cell._with(**scaling.in_light(cell, *cell._beside(suns=suns)))
        if temperature_k is not None:
            cell = cell._with(**scaling.at_temperature(cell, *cell._beside(temperature_k=temperature_k)))
        return cell

    @classmethod
    def from_endpoints(cls, *, v_oc: Values, i_sc: Values, **fields: Values) -> "Cell":
        """The cell with this V_oc (V) and I_sc (A). I_L and I_0 follow from them and the other fields."""
        cell = _template(fields)
        v_oc, i_sc = cell._beside(v_oc=v_oc, i_sc=i_sc)
        with np.errstate(all="ignore"):
            r, p = cell.resistance_series * i_sc / v_oc, cell.resistance_shunt * i_sc / v_oc
        return cell._with(**endpoints.currents(v_oc / cell.thermal_voltage, r, p, i_sc))

    @classmethod
    def from_normalized(
        cls, *, v_oc: Values, r_s: Values = 0.0, r_sh: Values = math.inf, like: "Cell | None" = None
    ) -> "Cell":
        """The cell with Green's normalised values: V_oc over a, and each resistance over V_oc/I_sc.

        `like` lends its I_sc and every field but the currents and resistances, so a module stays a
        module. Without it I_sc is 1 A.
        """
        if like is None:
            like, i_sc = _TEMPLATE, 1.0
        elif isinstance(like, Cell):
            with np.errstate(all="ignore"):
                i_sc = terminal_current(0.0, *like.to_pvlib())
        else:
            raise ValueError(f"like must be a Cell or None, not {like!r}.")
        require(i_sc > 0, "like must be a lit cell, but its I_sc is {:g} A", i_sc)
        given = checked({"v_oc": v_oc, "r_s": r_s, "r_sh": r_sh}, _NORMALIZED_RULES, beside=vars(like))
        v, r, p = given.values()
        with np.errstate(all="ignore"):
            characteristic = v * like.thermal_voltage / i_sc
            return like._with(
                **endpoints.currents(v, r, p, i_sc),
                resistance_series=r * characteristic,
                resistance_shunt=p * characteristic,
            )

    @classmethod
    def from_max_power_point(
        cls, *, v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values, **fields: Values
    ) -> "Cell":
        """Green's three-point fit: n, R_s, I_0 and I_L of a cell with no shunt, from V and A.

        The curve meets both end points exactly. As in Green 2016, the diode's current at short circuit
        is neglected at the maximum, which misses it by about e^(−(V_oc − I_sc·R_s)/a). That is under
        1e-6 for a good cell, but several per cent for a fill factor below 0.4.
        """
        cell = _template(fields, "ideality", "resistance_series", "resistance_shunt")
        v_oc, i_sc, v_mp, i_mp = cell._beside(v_oc=v_oc, i_sc=i_sc, v_mp=v_mp, i_mp=i_mp)
        require(v_mp < v_oc, "v_mp must be below v_oc, {:.12g} V, not {:.12g} V", v_oc, v_mp)
        require(i_mp < i_sc, "i_mp must be below i_sc, {:.12g} A, not {:.12g} A", i_sc, i_mp)
        v, r = endpoints.three_point_fit(v_mp / v_oc, i_mp / i_sc)
        return cell._with(
            **endpoints.currents(v, r, math.inf, i_sc),
            ideality=v_oc / (v * cell.thermal_voltage),
            resistance_series=r * v_oc / i_sc,
        )

    @classmethod
    def from_pvlib(
        cls,
        photocurrent: Values,
        saturation_current: Values,
        resistance_series: Values,
        resistance_shunt: Values,
        nNsVth: Values,
        **fields: Values,
    ) -> "Cell":
        """The cell with pvlib's five values. `ideality` follows from T and `cells_in_series`."""
        cell = _template(fields, "ideality") if fields else _TEMPLATE
        five = {
            "photocurrent": photocurrent,
            "saturation_current": saturation_current,
            "resistance_series": resistance_series,
            "resistance_shunt": resistance_shunt,
            "nNsVth": nNsVth,
        }
        five = checked(five, _RULES, beside=vars(cell))
        five["ideality"] = read_only(five.pop("nNsVth") / cell.thermal_voltage)
        return assemble(vars(cell) | five)

    def to_pvlib(self) -> tuple[Values, Values, Values, Values, Values]:
        """I_L, I_0, R_s, R_sh and n·N·kT/q, in the order that pvlib's functions take them."""
        return (
            self.photocurrent,
            self.saturation_current,
            self.resistance_series,
            self.resistance_shunt,
            self.thermal_voltage,
        )

    def __eq__(self, other: object) -> bool:
        """Whether every field has the same shape and values."""
        if not isinstance(other, Cell):
            return NotImplemented
        return all(equal(getattr(self, name), getattr(other, name)) for name in _FIELDS)

    def __hash__(self) -> int:
        # Adding 0 turns −0 into 0, which it equals.
        return hash(tuple(np.add(getattr(self, name), 0.0).tobytes() for name in _FIELDS))

    def __setstate__(self, fields: Mapping[str, Values]) -> None:
        """Check and store the fields. `pickle` and `copy` call this too, so their arrays are read-only."""
        vars(self).update(checked(fields, _RULES, beside={}))

    def _beside(self, **given: Values) -> Iterable[Values]:
        """The given values, checked, and known to broadcast with this cell."""
        return checked(given, _RULES, beside=vars(self)).values()

    def _with(self, **fields: Values) -> "Cell":
        """A copy with these fields. The others are not checked or copied again."""
        return assemble(vars(self) | checked(fields, _RULES, beside=vars(self)))


def check_cell(cell: object) -> None:
    """Raise a ValueError unless it is a `Cell`."""
    if not isinstance(cell, Cell):
        hint = " Pass its .cell." if isinstance(getattr(cell, "cell", None), Cell) else ""
        raise ValueError(f"cell must be a Cell, not the {type(cell).__name__} {reprlib.repr(cell)}.{hint}")


def assemble(fields: dict[str, Values]) -> Cell:
    """A cell from all ten fields, which have been checked already."""
    cell = object.__new__(Cell)
    object.__setattr__(cell, "__dict__", fields)
    return cell


_FIELDS = tuple(field.name for field in dataclasses.fields(Cell))
_TEMPLATE = Cell(photocurrent=1.0, saturation_current=1.0)


def _template(fields: Mapping[str, Values], *derived: str) -> Cell:
    """A cell with these fields, for a constructor to give its currents and the other `derived` fields."""
    _check_names(fields, ["photocurrent", "saturation_current", *derived])
    return _TEMPLATE._with(**fields)


def _check_names(names: Iterable[str], derived: list[str]) -> None:
    for name in names:
        if name in derived:
            raise ValueError(f"{name} follows from the other values here, so it cannot be given.")
        if name not in _FIELDS:
            raise ValueError(f"A cell has no field {name!r}. Its fields are {', '.join(_FIELDS)}.")
