"""A solar cell or module in the one-diode model."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ffwidgets.core import endpoints
from ffwidgets.core.constants import ONE_SUN, VOLTS_PER_KELVIN, Values
from ffwidgets.core.junction import junction_voltage
from ffwidgets.core.parameters import NORMALIZED, PARAMETERS, RESULTS, Parameter
from ffwidgets.core.values import checked, common_shape, require

_TINY = np.finfo(float).tiny
_THERMAL_VOLTAGE = Parameter("Thermal voltage", "a", "V", "n·N·kT/q.", span=(0.02, 10))
_POINTS = {name: Parameter(**vars(RESULTS[name]), span=(0, 1)) for name in ("v_oc", "i_sc", "v_mp", "i_mp")}


@dataclass(frozen=True, kw_only=True, eq=False)
class Cell:
    """A device that obeys `I = I_L − I_0·(e^((V + I·R_s)/a) − 1) − (V + I·R_s)/R_sh`, a = n·N·kT/q."""

    photocurrent: Values
    saturation_current: Values
    ideality: Values = 1.0
    resistance_series: Values = 0.0
    resistance_shunt: Values = math.inf
    temperature_k: Values = 298.15
    cells_in_series: Values = 1.0
    area_cm2: Values = 1.0
    irradiance_w_m2: Values = ONE_SUN
    band_gap_ev: Values = 1.12

    def __post_init__(self) -> None:
        vars(self).update(_checked(vars(self), PARAMETERS))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the fields broadcast to: `()` for one cell."""
        return common_shape(vars(self))

    @property
    def thermal_voltage(self) -> Values:
        """a = n·N·kT/q, in V. pvlib calls it `nNsVth`."""
        return self.ideality * (self.cells_in_series * self.temperature_k * VOLTS_PER_KELVIN)

    def replace(self, *, hold: str | None = None, **fields: Values) -> "Cell":
        """A copy with just these fields changed. With `hold="v_oc"`, I_0 follows so that V_oc stays."""
        if hold not in (None, "saturation_current", "v_oc"):
            raise ValueError(f"hold must be None, 'saturation_current' or 'v_oc', not {hold!r}.")
        _check_names(fields, derived=["saturation_current"] if hold == "v_oc" else [])
        cell = dataclasses.replace(self, **fields)
        return cell.replace(saturation_current=_holding_v_oc(self, cell)) if hold == "v_oc" else cell

    def at(self, *, suns: Values = None, temperature_k: Values = None) -> "Cell":
        """The same device in other light (1 sun is 1000 W/m²) or at another temperature."""
        given = {"suns": suns, "temperature_k": temperature_k}
        given = _checked({name: value for name, value in given.items() if value is not None}, PARAMETERS)
        common_shape(vars(self) | given)
        fields = {}
        if suns is not None:
            fields |= _in_light(self, given["suns"])
        if temperature_k is not None:
            fields |= _at_temperature(self, given["temperature_k"])
        return self.replace(**fields)

    @classmethod
    def from_endpoints(cls, *, v_oc: Values, i_sc: Values, **fields: Values) -> "Cell":
        """The cell with this V_oc (V) and I_sc (A). I_L and I_0 follow from them and the other fields."""
        cell = _blank(fields, derived=[])
        v_oc, i_sc = _checked({"v_oc": v_oc, "i_sc": i_sc}, _POINTS).values()
        common_shape(vars(cell) | {"v_oc": v_oc, "i_sc": i_sc})
        r, p = cell.resistance_series * i_sc / v_oc, cell.resistance_shunt * i_sc / v_oc
        return cell.replace(**endpoints.currents(v_oc / cell.thermal_voltage, r, p, i_sc))

    @classmethod
    def from_normalized(
        cls, *, v_oc: Values, r_s: Values = 0.0, r_sh: Values = math.inf, like: "Cell | None" = None
    ) -> "Cell":
        """The cell with Green's normalised values. `like` lends its I_sc, n, temperature and size."""
        from ffwidgets.core.solver import solve

        v, r, p = _checked({"v_oc": v_oc, "r_s": r_s, "r_sh": r_sh}, NORMALIZED).values()
        cell = _blank({}, derived=[]) if like is None else like
        i_sc = solve(cell).i_sc
        require(i_sc > 0, "like must be a lit cell, but its I_sc is {:g} A", i_sc)
        characteristic = v * cell.thermal_voltage / i_sc
        return cell.replace(
            **endpoints.currents(v, r, p, i_sc),
            resistance_series=r * characteristic,
            resistance_shunt=p * characteristic,
        )

    @classmethod
    def from_max_power_point(
        cls, *, v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values, **fields: Values
    ) -> "Cell":
        """Green's three-point fit: n, R_s, I_0 and I_L of a cell with no shunt. Volts and amperes."""
        cell = _blank(fields, derived=["ideality", "resistance_series", "resistance_shunt"])
        points = {"v_oc": v_oc, "i_sc": i_sc, "v_mp": v_mp, "i_mp": i_mp}
        v_oc, i_sc, v_mp, i_mp = _checked(points, _POINTS).values()
        require(v_mp < v_oc, "v_mp must be below v_oc, {:.12g} V, not {:.12g} V", v_oc, v_mp)
        require(i_mp < i_sc, "i_mp must be below i_sc, {:.12g} A, not {:.12g} A", i_sc, i_mp)
        v, r = endpoints.three_point_fit(v_mp / v_oc, i_mp / i_sc)
        return cell.replace(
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
        cell = _blank(fields, derived=["ideality"])
        return cell.replace(
            photocurrent=photocurrent,
            saturation_current=saturation_current,
            resistance_series=resistance_series,
            resistance_shunt=resistance_shunt,
            ideality=checked("nNsVth", nNsVth, _THERMAL_VOLTAGE) / cell.thermal_voltage,
        )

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
        if not isinstance(other, Cell):
            return NotImplemented
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in _FIELDS)

    def __hash__(self) -> int:
        return hash(tuple(np.add(getattr(self, name), 0.0).tobytes() for name in _FIELDS))


_FIELDS = tuple(field.name for field in dataclasses.fields(Cell))


def _checked(given: Mapping[str, object], table: Mapping[str, Parameter]) -> dict[str, Values]:
    values = {name: checked(name, value, table[name]) for name, value in given.items()}
    common_shape(values)
    return values


def _check_names(names: Iterable[str], derived: list[str]) -> None:
    for name in names:
        if name in derived:
            raise ValueError(f"{name} follows from the other values here, so it cannot be given.")
        if name not in _FIELDS:
            raise ValueError(f"A cell has no field {name!r}. Its fields are {', '.join(_FIELDS)}.")


def _blank(fields: Mapping[str, Values], derived: list[str]) -> Cell:
    _check_names(fields, ["photocurrent", "saturation_current", *derived])
    return Cell(photocurrent=1.0, saturation_current=1.0, **fields)


def _in_light(cell: Cell, suns: Values) -> dict[str, Values]:
    before = cell.irradiance_w_m2
    require((before > 0) | (suns == 0), "A dark cell cannot be relit: suns must be 0, not {:g}", suns)
    irradiance = np.where(suns == before / ONE_SUN, before, suns * ONE_SUN)
    with np.errstate(all="ignore"):
        scale = np.where(irradiance == before, 1.0, irradiance / before)
    return {"photocurrent": cell.photocurrent * scale, "irradiance_w_m2": irradiance}


def _at_temperature(cell: Cell, temperature_k: Values) -> dict[str, Values]:
    gap_k = cell.band_gap_ev / VOLTS_PER_KELVIN
    with np.errstate(all="ignore"):
        growth = 3 * np.log(temperature_k / cell.temperature_k)
        growth = growth + gap_k * (1 / cell.temperature_k - 1 / temperature_k)
        saturation = cell.saturation_current * np.exp(growth / cell.ideality)
    require(
        (saturation >= _TINY) & (saturation < math.inf),
        "temperature_k must be nearer to {:g} K than {:g} K, where saturation_current would underflow "
        "or overflow",
        cell.temperature_k,
        temperature_k,
    )
    return {"saturation_current": saturation, "temperature_k": temperature_k}


def _holding_v_oc(old: Cell, new: Cell) -> Values:
    a = old.thermal_voltage
    v = junction_voltage(old.photocurrent, old.saturation_current, a / old.resistance_shunt)
    v_oc = a * v
    with np.errstate(all="ignore"):
        diode = old.saturation_current * np.expm1(v) + (new.photocurrent - old.photocurrent)
        diode = diode + v_oc * (1 / old.resistance_shunt - 1 / new.resistance_shunt)
        saturation = diode / np.expm1(v * (a / new.thermal_voltage))
    dark = (old.photocurrent == 0) & (new.photocurrent == 0)
    require(
        dark | ((diode > 0) & (v > 0)),
        "V_oc cannot be held at {:.6g} V with a photocurrent of {:.6g} A and a resistance_shunt of {:.6g} Ω",
        v_oc,
        new.photocurrent,
        new.resistance_shunt,
    )
    require(
        dark | (saturation >= _TINY), "Holding V_oc at {:.6g} V, saturation_current would underflow", v_oc
    )
    return np.where(dark, old.saturation_current, saturation)
