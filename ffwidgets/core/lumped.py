"""What `Cell` and `TwoDiodeCell` share: a current source, diodes, a shunt and a series resistance."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np

from ffwidgets.core import plausibility, scaling
from ffwidgets.core.blocks import piece
from ffwidgets.core.constants import ONE_SUN, STANDARD_TEMPERATURE_K, VOLTS_PER_KELVIN, Array, Values
from ffwidgets.core.device import Control, Device, Solution, TemperatureCoefficients, control
from ffwidgets.core.doubts import Doubt, called_from_outside, warn
from ffwidgets.core.junction import Diode, conductance, shared_junction_voltage, times_expm1
from ffwidgets.core.parameters import DEVICE_PARAMETERS, RESULTS, Quantity
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.core.tracing import Response
from ffwidgets.core.values import checked, common_shape, equal, plain, real_array, rules_for

AnyCell = TypeVar("AnyCell", bound="LumpedCell")

_NNSVTH = Quantity("Thermal voltage", "a", "V", "n·N·kT/q.")
RULES = rules_for({**DEVICE_PARAMETERS, **RESULTS, "nNsVth": _NNSVTH})
#: Fields that `vars(cell)` leaves out while they are 0, so that a stored cell keeps its ten fields.
_OPTIONAL = ("alpha_i_sc", "gamma_p_mp")
#: A dark cell has no current or voltage to scale by, so it borrows those of an ordinary lit one.
_TYPICAL_AMPS_PER_CM2, _TYPICAL_V_OC_OVER_A = 0.04, 22
#: Fractions of V_oc to draw at, closer together where the curve bends.
_DRAWN = 1 - np.linspace(1, 0, 72) ** 2


class _LawsField:
    """The field `laws`. It is kept out of `vars(cell)`, so that all of those are numbers."""

    def __get__(self, cell: object, owner: object = None) -> str:
        return getattr(cell, "_laws", scaling.DEFAULT_LAWS)

    def __set__(self, cell: object, laws: str) -> None:
        if not isinstance(laws, str) or laws not in scaling.LAWS:
            raise ValueError(f"laws is {laws!r}, but must be one of {', '.join(map(repr, scaling.LAWS))}.")
        object.__setattr__(cell, "_laws", laws)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LumpedCell(Device):
    """A device whose curve is explicit in its junction voltage. `Cell` describes the fields."""

    __slots__ = ("_laws",)
    #: The fields that hold each diode's saturation current and ideality.
    _diode_fields: ClassVar[tuple[tuple[str, str], ...]] = (("saturation_current", "ideality"),)

    photocurrent: Values
    saturation_current: Values
    ideality: Values = 1.0
    resistance_series: Values = 0.0
    resistance_shunt: Values = math.inf
    temperature_k: Values = STANDARD_TEMPERATURE_K
    cells_in_series: Values = 1.0
    area_cm2: Values = 1.0
    irradiance_w_m2: Values = ONE_SUN
    band_gap_ev: Values = 1.12
    alpha_i_sc: Values = 0.0
    gamma_p_mp: Values = 0.0
    laws: _LawsField = _LawsField()

    def __post_init__(self) -> None:
        self.__setstate__(vars(self))
        warn(self._slips(vars(self)), depth=2)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the fields broadcast to: `()` for one cell."""
        return common_shape(vars(self))

    @property
    def thermal_voltage(self) -> Values:
        """a = n·N·kT/q, in V. pvlib calls it `nNsVth`."""
        return self.ideality * (self.cells_in_series * self.temperature_k * VOLTS_PER_KELVIN)

    @property
    def incident_power(self) -> Values:
        """The power of the light on all N cells, in W."""
        return self.irradiance_w_m2 * self.area_cm2 * self.cells_in_series / 1e4

    def replace(self: AnyCell, **fields: Values) -> AnyCell:
        """A copy with just these fields changed.

        A new `temperature_k` leaves I_0 as it was, which no real cell does. For that, use `at`.
        """
        self._check_names(fields)
        cell = self._with(**fields)
        warn(cell._slips(fields))
        return cell

    def at(self: AnyCell, *, suns: Values = None, temperature_k: Values = None) -> AnyCell:
        """The same device in other light, or at another temperature.

        suns: the light, where 1 is 1000 W/m². temperature_k: in K. Either may be an array.

        Under the default `laws`, I_L is proportional to the light, I_0 to T^(3/n)·e^(−E_g/(n·kT)), and
        the resistances stay. It warns of a temperature that looks like °C, and of a V_oc too high for
        `band_gap_ev` and `cells_in_series`, since the law then gives nonsense.
        A cell with no irradiance cannot be relit: nothing says how much current light would give it.
        """
        cell = self
        if suns is not None:
            cell = cell._with(**scaling.in_light(cell, *cell._beside(suns=suns)))
        if temperature_k is not None:
            (kelvins,) = cell._beside(temperature_k=temperature_k)
            cell = cell._with(**scaling.at_temperature(cell, kelvins))
            if called_from_outside():
                warn(self._warming_doubts(kelvins))
        return cell

    def without_resistances(self: AnyCell) -> AnyCell:
        """The same diodes in the same light, with no series resistance and no shunt."""
        return self._with(resistance_series=0.0, resistance_shunt=math.inf)

    def diode_currents(self, voltage: Values) -> dict[str, Values]:
        """The current in A through each diode at a terminal voltage in V, by name."""
        with np.errstate(all="ignore"):
            junction = self._junction_at(real_array("voltage", voltage, "V"))
            amps = [plain(times_expm1(i_0, junction / a)) for i_0, a in self._diodes()]
        if len(amps) == 1:
            return {"Diode": amps[0]}
        idealities = [getattr(self, name) for _, name in self._diode_fields]
        return {
            f"Diode {k + 1}" + ("" if np.ndim(n) else f" (n = {format_number(n, 3)})"): amps[k]
            for k, n in enumerate(idealities)
        }

    def controls(self) -> dict[str, Control]:
        """The circuit's values, then the light and temperature, then the size and band gap."""
        size = self.extent()
        return {
            **{name: control(name, getattr(self, name), *size) for name in self._circuit_fields()},
            **self._conditions(),
            **{
                name: control(name, getattr(self, name))
                for name in ("cells_in_series", "area_cm2", "band_gap_ev")
            },
        }

    def describe(self) -> str:
        """The circuit's values and the conditions, for a caption."""
        if self.shape:
            return f"An array of {self.kind}s, of shape {self.shape}"
        parts = [
            "no shunt"
            if (value := getattr(self, name)) == math.inf
            else f"{DEVICE_PARAMETERS[name].symbol} = {format_quantity(value, DEVICE_PARAMETERS[name].unit)}"
            for name in self._circuit_fields()
        ]
        parts.append(f"T = {format_quantity(self.temperature_k, 'K', 5)}")
        if self.cells_in_series > 1:
            parts.append(f"{self.cells_in_series:.0f} cells")
        if self.irradiance_w_m2 != ONE_SUN:
            parts.append(f"{format_number(self.irradiance_w_m2 / ONE_SUN)} suns")
        return ", ".join(parts)

    def doubts(self) -> tuple[Doubt, ...]:
        """Why no real cell could be this one, each with a `.code` and a `.text`. Empty if one could."""
        return tuple(plausibility.cell_doubts(self))

    def temperature_coefficients(self) -> TemperatureCoefficients:
        """The model's fractions per kelvin for I_sc, V_oc and P_mp, and the datasheet's for P_mp."""
        stated = plain(np.where(self.gamma_p_mp == 0, np.nan, self.gamma_p_mp))
        return dataclasses.replace(super().temperature_coefficients(), stated_gamma_p_mp=stated)

    def __eq__(self, other: object) -> bool:
        """Whether it is the same kind of cell, and every field has the same shape and values."""
        if not isinstance(other, LumpedCell):
            return NotImplemented
        mine, theirs = vars(self), vars(other)
        same_fields = self.laws == other.laws and mine.keys() == theirs.keys()
        return same_fields and all(equal(value, theirs[name]) for name, value in mine.items())

    def __hash__(self) -> int:
        # Adding 0 turns −0 into 0, which it equals.
        return hash(tuple(np.add(value, 0.0).tobytes() for _, value in sorted(vars(self).items())))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self.__getstate__().items())
        return f"{type(self).__name__}({fields})"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | ({} if self.laws == scaling.DEFAULT_LAWS else {"laws": self.laws})

    def __setstate__(self, state: Mapping[str, Values]) -> None:
        """Check and store the fields. `pickle` and `copy` call this too, so their arrays are read-only."""
        fields = dict(state)
        object.__setattr__(self, "laws", fields.pop("laws", self.laws))
        object.__setattr__(self, "__dict__", _without_defaults(checked(fields, RULES, beside={})))

    def _diodes(self) -> list[Diode]:
        volts = self.cells_in_series * self.temperature_k * VOLTS_PER_KELVIN
        return [(getattr(self, i_0), getattr(self, n) * volts) for i_0, n in self._diode_fields]

    def _junction_at(self, volts: Values) -> Values:
        """The junction's voltage at a terminal voltage. It is solved for, since V + I·R_s can cancel."""
        r_s = self.resistance_series
        diodes = [(i_0 * r_s, a) for i_0, a in self._diodes()]
        junction = shared_junction_voltage(
            volts + self.photocurrent * r_s, diodes, 1 + r_s / self.resistance_shunt
        )
        return np.where(r_s == 0, volts, junction)

    def _voltage_response(self, amps: Array, photocurrent: Values = None) -> Response:
        """With `photocurrent`, of the same cell under shade."""
        light = self.photocurrent if photocurrent is None else photocurrent
        diodes, leak, r_s = self._diodes(), 1 / self.resistance_shunt, self.resistance_series
        junction = shared_junction_voltage(light - amps, diodes, leak)
        junction = np.where(np.isnan(junction), -np.inf, junction)
        return Response(junction - amps * r_s, -1 / conductance(junction, diodes, leak) - r_s, 0)

    def _current_response(self, volts: Array) -> Response:
        inner = conductance(self._junction_at(volts), self._diodes(), 1 / self.resistance_shunt)
        return Response(self.current(volts), -1 / (1 / inner + self.resistance_series), 0)

    def _drawn(self, ends: Array, solution: Solution) -> tuple[Array, Array]:
        v_oc = solution.v_oc
        if ends[0] == 0 < ends[1] == v_oc:
            volts = _DRAWN * v_oc
            return volts, np.append(self.current(volts[:-1]), 0.0)
        forward = v_oc + max(ends[1] - v_oc, 0) * (1 - _DRAWN[::-1])
        reverse = min(ends[0], 0) * (1 - _DRAWN[::3])
        volts = np.unique(np.clip(np.concatenate([ends, reverse, _DRAWN * v_oc, forward]), *ends))
        return volts, np.where(volts == v_oc, 0.0, self.current(volts))

    def _typical(self) -> tuple[float, float]:
        amps = np.max(self.photocurrent) or _TYPICAL_AMPS_PER_CM2 * np.max(self.area_cm2)
        return float(_TYPICAL_V_OC_OVER_A * np.max(self.thermal_voltage)), float(amps)

    def _item(self: AnyCell, shape: tuple[int, ...], index: tuple[Any, ...]) -> AnyCell:
        return self._assemble({name: plain(piece(v, shape, index)) for name, v in vars(self).items()})

    def _circuit_fields(self) -> list[str]:
        diodes = [name for pair in self._diode_fields for name in pair]
        return ["photocurrent", *diodes, "resistance_series", "resistance_shunt"]

    def _slips(self, given: Iterable[str]) -> Iterable[Doubt]:
        """The doubts about fields that were just given. They are worked out only if they are read."""
        if "temperature_k" in given:
            yield from plausibility.temperature_doubts(self.temperature_k)
        if "cells_in_series" in given:
            yield from plausibility.cell_count_doubts(self)
        if "alpha_i_sc" in given:
            yield from plausibility.coefficient_doubts(alpha_i_sc=self.alpha_i_sc)

    def _warming_doubts(self, temperature_k: Values) -> Sequence[Doubt]:
        return plausibility.warming_doubts(self, *self._beside(temperature_k=temperature_k))

    def _check_names(self, names: Iterable[str], derived: Iterable[str] = ()) -> None:
        for name in names:
            if name in derived:
                raise ValueError(f"{name} follows from the other values here, so it cannot be given.")
            if name not in vars(self) and name not in (*_OPTIONAL, "laws"):
                known = ", ".join(field.name for field in dataclasses.fields(self))
                raise ValueError(f"A cell has no field {name!r}. Its fields are {known}.")

    def _beside(self, **given: Values) -> Iterable[Values]:
        """The given values, checked, and known to broadcast with this cell."""
        return checked(given, RULES, beside=vars(self)).values()

    def _with(self: AnyCell, **fields: Values) -> AnyCell:
        """A copy with these fields. The others are not checked or copied again."""
        laws = fields.pop("laws", self.laws)
        cell = self._assemble(_without_defaults(vars(self) | checked(fields, RULES, beside=vars(self))))
        object.__setattr__(cell, "laws", laws)
        return cell

    def _assemble(self: AnyCell, fields: dict[str, Values]) -> AnyCell:
        """A cell of this kind and with these laws, from all its numbers, which have been checked already."""
        cell = object.__new__(type(self))
        object.__setattr__(cell, "__dict__", fields)
        object.__setattr__(cell, "_laws", self.laws)
        return cell


def _without_defaults(fields: dict[str, Values]) -> dict[str, Values]:
    for name in _OPTIONAL:
        if type(fields.get(name)) is float and fields[name] == 0:
            del fields[name]
    return fields
