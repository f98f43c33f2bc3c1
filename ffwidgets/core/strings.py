"""Devices joined in series or in parallel."""

import dataclasses
import functools
import reprlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np

from ffwidgets.core.composite import MOST_CELLS, Composite, in_pieces
from ffwidgets.core.constants import ONE_SUN, Array, Values
from ffwidgets.core.device import Control, Device, check_device
from ffwidgets.core.doubts import Doubt, called_from_outside, warn
from ffwidgets.core.lumped import RULES, LumpedCell
from ffwidgets.core.tracing import Response
from ffwidgets.core.values import checked, common_shape, plain, require

AnyString = TypeVar("AnyString", bound="Joined")

#: The most different cells in all the parts together. A part that is repeated counts once.
_MOST_DIFFERENT_CELLS = 100_000
#: The most levels of parts within parts, and the most of those that change between series and parallel.
#: Each such change nests one numerical search in another, and so costs about ten times as much.
_MOST_LEVELS, _MOST_SEARCHES = 30, 3
#: With more parts than this, a panel offers only the light and the temperature.
_MOST_PARTS_LISTED = 4
#: What a panel offers of each part: its circuit, without its conditions or its size.
_NOT_PER_PART = ("suns", "temperature_k", "cells_in_series", "area_cm2", "band_gap_ev")


@dataclass(frozen=True)
class Joined(Composite):
    """What `Series` and `Parallel` share. They differ in which of voltage and current is added."""

    parts: Sequence[Device]
    _: KW_ONLY
    stacked: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "parts", _checked_parts(self.parts))
        if not isinstance(self.stacked, bool | np.bool_):
            raise ValueError(f"stacked is {self.stacked!r}, but must be True or False.")
        if self._cell_count() > _MOST_DIFFERENT_CELLS:
            raise ValueError(
                f"The parts have {self._cell_count():,} different cells, but at most "
                f"{_MOST_DIFFERENT_CELLS:,} are allowed. A part that is repeated, as in [module] * 20, "
                "counts once."
            )
        if self._nesting[0] > _MOST_LEVELS or self._nesting[1] > _MOST_SEARCHES:
            raise ValueError(
                f"The parts are nested too deeply: at most {_MOST_LEVELS} levels are allowed, with "
                f"{_MOST_SEARCHES} changes between series and parallel."
            )
        _ = self.shape  # raises if the parts' arrays do not broadcast

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the parts' arrays broadcast to: `()` for one device."""
        return self._shape

    @property
    def temperature_k(self) -> Values:
        """That of the warmest part, in K."""
        return _largest(part.temperature_k for part, _ in self._distinct)

    @property
    def irradiance_w_m2(self) -> Values:
        """That of the part in the most light, in W/m²."""
        return _largest(part.irradiance_w_m2 for part, _ in self._distinct)

    @property
    def incident_power(self) -> Values:
        """The power of the light in W: on all the parts, or on the largest if they are stacked."""
        if self.stacked:
            return _largest(part.incident_power for part, _ in self._distinct)
        return sum(count * part.incident_power for part, count in self._distinct)

    def at(self: AnyString, *, suns: Values = None, temperature_k: Values = None) -> AnyString:
        """The same device in other light (1 sun is 1000 W/m²), or with every part at one temperature in K.

        The part in the most light gets `suns`, and the others keep their share of that.
        """
        if suns is None and temperature_k is None:
            return self
        brightest = self.irradiance_w_m2
        if suns is not None:
            suns = checked({"suns": suns}, RULES, beside={})["suns"]
            require((brightest > 0) | (suns == 0), "A dark device cannot be relit, so suns must be 0")

        def moved(part: Device) -> Device:
            share = part.irradiance_w_m2 / np.where(brightest > 0, brightest, ONE_SUN)
            return part.at(suns=None if suns is None else suns * share, temperature_k=temperature_k)

        device = self._mapped(moved)
        if temperature_k is not None and called_from_outside():
            warn(self._warming_doubts(temperature_k))
        return device

    def replace(self: AnyString, **fields: Values) -> AnyString:
        """A copy with new `parts` or `stacked`, or with fields of the parts changed.

        `resistance_series=0` changes every part, and `resistance_series_of_2=0` only the second.
        """
        own = {name: fields.pop(name) for name in ("parts", "stacked") if name in fields}
        device = dataclasses.replace(self, **own) if own else self
        of_one: dict[int, dict[str, Values]] = defaultdict(dict)
        for key in list(fields):
            name, mark, number = key.rpartition("_of_")
            if mark and number.isdecimal():
                if not 1 <= int(number) <= len(device.parts):
                    raise ValueError(f"{key} names no part: they are numbered 1 to {len(device.parts)}.")
                of_one[int(number) - 1][name] = fields.pop(key)
        if fields:
            device = device._mapped(lambda part: part.replace(**fields))
        parts = [part.replace(**of_one[k]) if k in of_one else part for k, part in enumerate(device.parts)]
        device = dataclasses.replace(device, parts=parts)
        if called_from_outside():
            given = {name for changes in (fields, *of_one.values()) for name in changes}
            warn(device._slips(given))
        return device

    def without_resistances(self: AnyString) -> AnyString:
        """The same diodes in the same light, with no series resistance and no shunt in any part."""
        return self._mapped(lambda part: part.without_resistances())

    def controls(self) -> dict[str, Control]:
        """The circuit of each part, if there are only a few, and then the light and temperature."""
        found = {}
        for number, part in enumerate(self.parts if len(self.parts) <= _MOST_PARTS_LISTED else (), 1):
            for name, one in part.controls().items():
                if name not in _NOT_PER_PART:
                    label = f"Part {number}: {one.parameter.label.lower()}"
                    symbol = one.parameter.symbol and f"{one.parameter.symbol} of part {number}"
                    parameter = dataclasses.replace(one.parameter, label=label, symbol=symbol)
                    found[f"{name}_of_{number}"] = Control(one.value, parameter)
        return found | self._conditions()

    def describe(self) -> str:
        """How the parts are joined, and each of them if there are only a few."""
        joint = ("stacked " if self.stacked else "") + ("in series" if self._adds_voltages else "in parallel")
        head = f"{len(self.parts)} part{'s' * (len(self.parts) > 1)} {joint}"
        if len(self._distinct) == 1:
            return f"{head}, each with {self.parts[0].describe()}"
        if len(self.parts) > _MOST_PARTS_LISTED:
            return head
        return ". ".join([head, *(f"Part {k}: {part.describe()}" for k, part in enumerate(self.parts, 1))])

    def doubts(self) -> tuple[Doubt, ...]:
        """The parts' doubts. Each kind is given once, for the first part that has it."""
        return self._gathered(lambda part: part.doubts())

    def _slips(self, given: Iterable[str]) -> Iterable[Doubt]:
        return self._gathered(lambda part: part._slips(given))

    def _warming_doubts(self, temperature_k: Values) -> Sequence[Doubt]:
        return self._gathered(lambda part: part._warming_doubts(temperature_k))

    def _warmed(self: AnyString, kelvins: float) -> AnyString:
        return self._mapped(lambda part: part._warmed(kelvins))

    def _gathered(self, doubts_of: Callable[[Device], Iterable[Doubt]]) -> tuple[Doubt, ...]:
        found: dict[str, Doubt] = {}
        seen = set()
        for number, part in enumerate(self.parts, 1):
            for doubt in () if id(part) in seen else doubts_of(part):
                place = ", ".join(filter(None, [f"Part {number}", doubt.place.lower()]))
                found.setdefault(doubt.code, dataclasses.replace(doubt, place=place))
            seen.add(id(part))
        return tuple(found.values())

    def _mapped(self: AnyString, change: Callable[[Device], Device]) -> AnyString:
        """A copy with each part changed. A repeated part is changed once, and so stays repeated."""
        changed = {id(part): change(part) for part, _ in self._distinct}
        return dataclasses.replace(self, parts=[changed[id(part)] for part in self.parts])

    def _item(self: AnyString, shape: tuple[int, ...], index: tuple[int, ...]) -> AnyString:
        return self._mapped(lambda part: part._item(shape, index))

    def _typical(self) -> tuple[float, float]:
        volts, amps = np.transpose([part._typical() for part, _ in self._distinct])
        counts = [count for _, count in self._distinct]
        if self._adds_voltages:
            return float(volts @ counts), float(amps.max())
        return float(volts.max()), float(amps @ counts)

    def _cell_count(self) -> int:
        return self._different_cells

    def _total(self, x: Array) -> Response:
        """The sum of the parts' voltages at one current, or of their currents at one voltage."""

        def respond(part: Device, x: Array) -> Response:
            return part._voltage_response(x) if self._adds_voltages else part._current_response(x)

        def total(x: Array) -> Response:
            terms = []
            for part, count in self._batches:
                if isinstance(count, int):
                    terms.append([count * values for values in respond(part, x)])
                else:
                    value, slope, _ = respond(part, x[:, None])
                    terms.append([(value * count).sum(1), (slope * count).sum(1), 0])
            return Response(*map(sum, zip(*terms, strict=True)))

        return in_pieces(total, x, max(np.size(count) for _, count in self._batches))

    @cached_property
    def _distinct(self) -> list[tuple[Device, int]]:
        """Each part, with how many times it appears."""
        counts = Counter(map(id, self.parts))
        return [(part, counts[key]) for key, part in {id(part): part for part in self.parts}.items()]

    @cached_property
    def _batches(self) -> list[tuple[Device, Any]]:
        """The same, but with all the cells of one kind as a single array of cells, which is faster."""
        kinds = defaultdict(list)
        batches: list[tuple[Device, Any]] = []
        for part, count in self._distinct:
            if isinstance(part, LumpedCell):
                kinds[type(part)].append((part, count))
            else:
                batches.append((part, count))
        for members in kinds.values():
            cells, counts = zip(*members, strict=True)
            fields = {name: np.array([getattr(cell, name) for cell in cells]) for name in vars(cells[0])}
            batches.append((cells[0]._assemble(fields), np.array(counts)))
        return batches

    @cached_property
    def _shape(self) -> tuple[int, ...]:
        shapes = {part.shape for part, _ in self._distinct}
        return common_shape({f"a part of shape {shape}": np.empty(shape, bool) for shape in shapes})

    @cached_property
    def _different_cells(self) -> int:
        return sum(part._cell_count() for part, _ in self._distinct)

    @cached_property
    def _nesting(self) -> tuple[int, int]:
        """The levels of parts, and how many numerical searches nest to give one point of the curve."""
        levels, searches = 1, 0
        for part, _ in self._distinct:
            if not isinstance(part, LumpedCell):
                inner = part._nesting if isinstance(part, Joined) else (0, 0)
                levels = max(levels, inner[0] + 1)
                searches = max(searches, inner[1] + (part._adds_voltages != self._adds_voltages))
        return levels, searches


class Series(Joined):
    """Devices in series. They carry one current, and their voltages add:

        V(I) = V_1(I) + V_2(I) + …

    parts: a list of any devices, strings and modules included: at most 10,000.
    stacked: True if the parts lie on top of each other and share one area, as in a tandem. That changes
        only the efficiency. Give each the photocurrent of the light that reaches it.

    No diode bypasses a part, so a cell with no shunt limits the current to its own I_L + I_0.
    """

    kind: ClassVar[str] = "series string"
    _adds_voltages = True

    def _voltage_response(self, amps: Array) -> Response:
        return self._total(amps)


class Parallel(Joined):
    """Devices in parallel. They share one voltage, and their currents add:

        I(V) = I_1(V) + I_2(V) + …

    parts: a list of any devices, strings and modules included: at most 10,000.
    stacked: True if the parts lie on top of each other and share one area. That changes only the efficiency.

    No diode blocks a part, so one with a lower V_oc takes current from the others.
    """

    kind: ClassVar[str] = "parallel set"

    def _current_response(self, volts: Array) -> Response:
        return self._total(volts)


def _checked_parts(parts: object) -> tuple[Device, ...]:
    if not isinstance(parts, Iterable) or isinstance(parts, str):
        raise ValueError(
            f"parts must be a list of devices, such as [top, bottom], not {reprlib.repr(parts)}."
        )
    found = tuple(part for part, _ in zip(parts, range(MOST_CELLS + 1), strict=False))
    if not 1 <= len(found) <= MOST_CELLS:
        raise ValueError(
            f"parts must hold 1 to {MOST_CELLS:,} devices, but has {'more' if found else 'none'}."
        )
    for k, part in enumerate(found):
        check_device(part, f"parts[{k}]")
    return found


def _largest(values: Iterable[Values]) -> Values:
    return plain(functools.reduce(np.maximum, values))
