"""A module of like cells under uneven light, with bypass diodes."""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from ffwidgets.core.blocks import BLOCK
from ffwidgets.core.composite import MOST_CELLS, Composite, in_pieces
from ffwidgets.core.constants import Array, Values
from ffwidgets.core.device import Control, control, not_a_cell
from ffwidgets.core.doubts import Doubt, called_from_outside, doubt_where, warn
from ffwidgets.core.lumped import RULES, LumpedCell
from ffwidgets.core.plausibility import USUAL_HALF_CELLS
from ffwidgets.core.text import format_quantity
from ffwidgets.core.tracing import TOLERANCE, Response, find_root, finite_or
from ffwidgets.core.values import checked, plain, real_array, require

#: A mirror can put some more light on a cell. Beyond this, a share was probably meant in per cent.
_MOST_LIGHT = 2.0
#: Where a run's curve bends: at these shares of its dimmest cell's photocurrent, and then at these reverse
#: voltages of that cell.
_TO_KNEE = 1 - np.array([0.6, 0.3, 0.15, 0.07, 0.03, 0.015, 0.007, 3e-3, 1e-3, 1e-4, 1e-9])
_REVERSE_VOLTS = np.array([0, 3, 8, 14, 20])


@dataclass(frozen=True, kw_only=True)
class ModulePoint:
    """What each cell and bypass diode of a module does at one terminal voltage.

    voltage, current: at the terminals, in V and A.
    cell_voltages, cell_currents: in V and A, in wiring order. A half-cut module has one for each half cell.
    cell_powers: their product, in W. Where it is negative the cell is a hot spot, and dissipates that.
    bypass_currents: through each bypass diode, in A.
    """

    voltage: float
    current: float
    cell_voltages: Array
    cell_currents: Array
    cell_powers: Array
    bypass_currents: Array


@dataclass(frozen=True)
class Module(Composite):
    """Like cells in series, each in its own share of the light, in groups that diodes can bypass.

        V(I) = Σ over groups of max(−bypass_voltage, Σ over its cells of max(−breakdown_voltage, V_cell(I)))

    cell: one whole cell in full light, a `Cell` or a `TwoDiodeCell`.
    cells: how many are in series, up to 10,000.
    bypass_diodes: how many equal groups they form, in wiring order. 0 is a module with no diodes.
    light: each cell's share of the light, from 0 to 1, in wiring order, or one share for all. Shade
        scales a cell's photocurrent and nothing else.
    bypass_voltage: what a conducting bypass diode drops, in V.
    breakdown_voltage: the reverse voltage at which a cell passes any current, in V. It may be infinite.
    half_cut: True cuts each cell in two, so 120 half cells are `cells=60`. They form two strings, in
        parallel group by group, with each pair of groups under one diode. `light` may then have
        2·`cells` shares: those of the first string, and then those of the second.

    Both the diodes and the breakdown are idealised as sharp limits, and no cell warms up.
    The efficiency is over the full light on all the cells, so shade counts as a loss.
    """

    kind: ClassVar[str] = "module"
    _adds_voltages = True

    cell: LumpedCell
    _: KW_ONLY
    cells: int = 60
    bypass_diodes: int = 3
    light: Values = 1.0
    bypass_voltage: float = 0.5
    breakdown_voltage: float = 20.0
    half_cut: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.cell, LumpedCell):
            raise not_a_cell(self.cell, "cell", " To join other devices, use Series.")
        require(
            self.cell.cells_in_series == 1,
            "cell must be one cell, but its cells_in_series is {0:g}. For one of those, divide both "
            "resistances by {0:g} and give cells_in_series=1",
            self.cell.cells_in_series,
        )
        cells = _count("cells", self.cells, 1, MOST_CELLS)
        diodes = _count("bypass_diodes", self.bypass_diodes, 0, MOST_CELLS)
        if diodes and cells % diodes:
            raise ValueError(
                f"bypass_diodes is {diodes}, which does not split {cells} cell{'s' * (cells > 1)} into equal "
                "groups. Give a number that does, or 0 for no diodes."
            )
        if not isinstance(self.half_cut, bool | np.bool_):
            raise ValueError(f"half_cut is {self.half_cut!r}, but must be True or False.")
        limits = {name: getattr(self, name) for name in ("bypass_voltage", "breakdown_voltage")}
        for name, value in checked(limits, RULES, beside={}).items():
            if type(value) is not float:
                raise ValueError(f"{name} must be one number, in V.")
            vars(self)[name] = value
        light = _checked_light(self.light, cells, self.half_cut)
        vars(self).update(cells=cells, bypass_diodes=diodes, light=light, half_cut=bool(self.half_cut))
        warn(self._slips(vars(self).keys() - {"cell"}), depth=2)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the cell's arrays: `()` for one module."""
        return self.cell.shape

    @property
    def temperature_k(self) -> Values:
        """That of every cell, in K."""
        return self.cell.temperature_k

    @property
    def irradiance_w_m2(self) -> Values:
        """That of a cell in full light, in W/m²."""
        return self.cell.irradiance_w_m2

    @property
    def incident_power(self) -> Values:
        """The power of the full light on all the cells, in W."""
        return self.cell.incident_power * self.cells

    @property
    def shares(self) -> Array:
        """`light` in full: a row for each string (two if half-cut), with a share for each of its cells."""
        given = np.reshape(self.light, (-1, self.cells if np.ndim(self.light) else 1))
        return np.broadcast_to(given, (1 + self.half_cut, self.cells))

    def at(self, *, suns: Values = None, temperature_k: Values = None) -> "Module":
        """The same module and shade in other light (1 sun is 1000 W/m²), or at another temperature in K."""
        module = self.replace(cell=self.cell.at(suns=suns, temperature_k=temperature_k))
        if temperature_k is not None and called_from_outside():
            warn(self._warming_doubts(temperature_k))
        return module

    def replace(self, **fields: Values) -> "Module":
        """A copy with these arguments changed. A field of `Cell`, such as `ideality`, changes every cell."""
        names = set(fields)
        given = {f.name: fields.pop(f.name, getattr(self, f.name)) for f in dataclasses.fields(self)}
        if fields and isinstance(given["cell"], LumpedCell):
            given["cell"] = given["cell"].replace(**fields)
        module = Module(**given)
        warn(module._slips(names))
        return module

    def without_resistances(self) -> "Module":
        """The same module and shade, with no series resistance and no shunt in any cell."""
        return self.replace(cell=self.cell.without_resistances())

    def inside(self, voltage: float) -> ModulePoint:
        """The voltage, current and power of each cell, and each diode's current, at a voltage in V.

        The voltage must be above the one at which every diode conducts.
        """
        if self.shape or np.ndim(real_array("voltage", voltage, "V")):
            raise ValueError("inside needs one module and one voltage, not arrays of them.")
        # With no shunt, a limiting cell's voltage does not follow from the current. A slight leak fixes it.
        volts, amps = self.cell._typical()
        slight = 1e7 * self.cells * volts / (self.solve().i_sc or amps)
        module = self if self.cell.resistance_shunt <= slight else self.replace(resistance_shunt=slight)
        best = module.solve()
        total = best.i_mp if voltage == best.v_mp else module.current(voltage)
        if not math.isfinite(total):
            raise ValueError(f"The module has no finite current at {format_quantity(voltage, 'V')}.")
        with np.errstate(all="ignore"):
            currents = module._strings.currents(total)
            photocurrents = module._strings.cell.photocurrent * self.shares
            cell_currents = np.repeat(currents, self.cells // currents.shape[1], axis=1)
            cell_volts = module._strings.cell._voltage_response(cell_currents, photocurrents).value
        cell_volts = np.maximum(cell_volts, -self.breakdown_voltage).ravel()
        bypassed = total - currents.sum(0)[: self.bypass_diodes]
        return ModulePoint(
            voltage=float(voltage),
            current=total,
            cell_voltages=cell_volts,
            cell_currents=cell_currents.ravel(),
            cell_powers=cell_volts * cell_currents.ravel(),
            bypass_currents=np.where(bypassed > 1e-9 * amps, bypassed, 0.0),
        )

    def controls(self) -> dict[str, Control]:
        """Those of one cell, and the two voltage limits."""
        found = {name: one for name, one in self.cell.controls().items() if name != "cells_in_series"}
        names = ["bypass_voltage"] * (self.bypass_diodes > 0) + ["breakdown_voltage"]
        return found | {name: control(name, getattr(self, name)) for name in names}

    def describe(self) -> str:
        """The layout, the shade and one cell, for a caption."""
        noun = "half cell" if self.half_cut else "cell"
        shaded, size, diodes = np.count_nonzero(self.shares < 1), self.shares.size, self.bypass_diodes
        return (
            f"{size} {noun}{'s' * (size > 1)}, {shaded or 'none'} shaded, "
            f"{diodes or 'no'} bypass diode{'s' * (diodes != 1)}. One whole cell: {self.cell.describe()}"
        )

    def doubts(self) -> tuple[Doubt, ...]:
        """The cell's doubts, and those about the shade and the count of cells."""
        return (*self.cell.doubts(), *self._slips(("light", "cells")))

    def _slips(self, given: Iterable[str]) -> Iterator[Doubt]:
        yield from self.cell._slips(given)
        if "light" in given:
            most = float(np.max(self.light))
            yield from doubt_where(most > _MOST_LIGHT, "light_in_percent", share=most, fraction=most / 100)
        if "cells" in given or "half_cut" in given:
            twice = self.half_cut and USUAL_HALF_CELLS < self.cells <= 2 * USUAL_HALF_CELLS
            yield from doubt_where(twice, "half_cells_counted", cells=self.cells, half=self.cells // 2)

    def _warming_doubts(self, temperature_k: Values) -> Sequence[Doubt]:
        return self.cell._warming_doubts(temperature_k)

    def _item(self, shape: tuple[int, ...], index: tuple[int, ...]) -> "Module":
        return self.replace(cell=self.cell._item(shape, index))

    def _typical(self) -> tuple[float, float]:
        volts, amps = self.cell._typical()
        return volts * self.cells, amps * (float(np.max(self.light)) or 1.0)

    def _cell_count(self) -> int:
        return len(set(self.light)) if isinstance(self.light, tuple) else 1

    def _voltage_response(self, amps: Array) -> Response:
        # Pairs are searched for many currents together, and `pairs` cuts that work into pieces itself.
        counts = self._strings.counts
        return in_pieces(self._strings.total, amps, counts.shape[1] if self.half_cut else counts.size)

    @cached_property
    def _strings(self) -> "_Substrings":
        return _Substrings(self)


class _Substrings:
    """A module's runs of cells, as arrays by string, by group and by level of light.

    Cells of one run that have the same light are worked out once. Arrays of currents have the shape
    (points, strings, groups).
    """

    def __init__(self, module: Module) -> None:
        self.cell = _halved(module.cell) if module.half_cut else module.cell
        shares = np.sort(module.shares.reshape(1 + module.half_cut, module.bypass_diodes or 1, -1))
        self.length = shares.shape[-1]
        level = np.cumsum(np.diff(shares, prepend=shares[..., :1]) > 0, axis=-1)
        place = (*np.indices(shares.shape)[:2], level)
        # A run with fewer levels than another is padded with its dimmest, which counts no cells.
        levels = np.repeat(shares[..., :1], level.max() + 1, axis=-1)
        levels[place] = shares
        self.counts: Array = np.zeros(levels.shape)
        np.add.at(self.counts, place, 1)
        self.photocurrents = self.cell.photocurrent * levels
        self.breakdown = -module.breakdown_voltage
        self.bypass = -module.bypass_voltage if module.bypass_diodes else -math.inf
        self.tolerance = TOLERANCE * self.length * self.cell._typical()[0]

    def runs(self, amps: Array, floor: float, groups: Values = None) -> Response:
        """The voltage of each run at its own current. It stops at `floor`.

        With `groups`, only those are worked out, and `amps` has the shape (strings, len(groups)).
        """
        photocurrents, counts = self.photocurrents, self.counts
        if groups is not None:
            photocurrents, counts = photocurrents[:, groups], counts[:, groups]
        volts, slope, _ = self.cell._voltage_response(amps[..., None], photocurrents)
        # With no breakdown a cell with no shunt has −∞ V, which padding must not turn into NaN.
        stops = (volts <= self.breakdown) & (math.isfinite(self.breakdown) | (counts == 0))
        volts = (np.where(stops, max(self.breakdown, -1e300), volts) * counts).sum(-1)
        slope = (np.where(stops, 0.0, slope) * counts).sum(-1)
        corners = (stops * counts).sum(-1)
        if floor == -math.inf:
            return Response(volts, slope, corners)
        bypassed = volts <= floor
        return Response(
            np.maximum(volts, floor),
            np.where(bypassed, 0.0, slope),
            np.where(bypassed, self.length + 1, corners),
        )

    def total(self, amps: Array) -> Response:
        """The module's voltage at each current."""
        if len(self.counts) == 1:
            groups = Response(*(values[:, 0] for values in self.runs(amps[:, None, None], self.bypass)))
        else:
            groups = self.pairs(amps[:, None])[1]
        return Response(*(values.sum(-1) for values in groups))

    @cached_property
    def leads(self) -> list[tuple[Array, Array]]:
        """For each pair of runs, a rough table: at its total current, how much more the first carries."""
        dimmest, shunt = self.photocurrents[..., 0], self.cell.resistance_shunt
        knee = dimmest * _TO_KNEE[:, None, None]
        beyond = dimmest * (1 + 1e-9) + _REVERSE_VOLTS[:, None, None] / shunt
        spread = self.photocurrents.max() * np.linspace(-0.4, 1.05, 12)[:, None, None] + 0 * dimmest
        amps = np.sort(np.concatenate([knee, beyond, spread]), axis=0)[::-1]
        found = in_pieces(lambda some: self.runs(some, -math.inf), amps, self.counts.size)
        volts = np.maximum(found.value, -1e9)
        tables = []
        for group in range(dimmest.shape[1]):
            levels = np.sort(np.maximum(volts[:, :, group].ravel(), self.bypass))[::-1]
            one, other = (np.interp(levels, volts[:, k, group], amps[:, k, group]) for k in (0, 1))
            tables.append((one + other, one - other))
        return tables

    def pairs(self, amps: Array) -> tuple[Array, Response]:
        """How each pair of half-cell runs divides a current, and the pair's voltage."""

        def divided(first: Array) -> Array:
            return np.stack([first, amps - first], axis=1)

        # What each pair last gave, and for which current. Only those that have moved are worked out again,
        # or the slowest pair of a large module would set the cost of all.
        tried = np.full((len(amps), self.counts.shape[1]), np.nan)
        latest = np.empty((3, len(amps), *self.counts.shape[:2]))
        piece = max(BLOCK // (2 * self.counts.shape[2]), 1)

        def runs_at(first: Array) -> Array:
            moved = np.argwhere(first != tried)
            for k in range(0, len(moved), piece):
                points, groups = moved[k : k + piece].T
                own = first[points, groups]
                found = self.runs(np.array([own, amps[points, 0] - own]), self.bypass, groups)
                latest[:, points, :, groups] = np.array(found).transpose(2, 0, 1)
            tried[:] = first
            return latest

        def imbalance(first: Array) -> Response:
            volts, slope, _ = runs_at(first)
            one, other = volts[:, 0], volts[:, 1]
            return Response(np.where(one == other, 0.0, one - other), slope.sum(1), 0)

        reach, half = self.photocurrents.max() / 2, amps / 2
        lead = np.column_stack([np.interp(amps[:, 0], *table) for table in self.leads])
        start = half + np.clip(lead / 2, -reach, reach)
        tolerance = self.tolerance + TOLERANCE * abs(amps) * self.length * self.cell.resistance_series
        first, _, jumps = find_root(imbalance, half - reach, half + reach, start, tolerance, abs(amps))
        volts, slope, corners = latest.copy()
        # Each run is a source with a resistance there, and the pair is the two of them in parallel.
        weight = finite_or(slope[:, 1] / slope.sum(1), 0.5)
        if jumps.any():  # one run is at its limit, where its voltage can be anything: the other sets it
            beyond = runs_at(first + jumps * 2e-15 * np.maximum(abs(amps), abs(first)))[0]
            moved = np.nan_to_num(abs(beyond - volts), nan=np.inf)
            weight = np.where(jumps, moved[:, 0] < moved[:, 1], weight)

        def mixed(values: Array) -> Array:
            one, other = values[:, 0], values[:, 1]
            return np.where(
                weight == 1, one, np.where(weight == 0, other, weight * one + (1 - weight) * other)
            )

        pair_slope = np.where(jumps, mixed(slope), np.nan_to_num(slope.prod(1) / slope.sum(1)))
        pair_volts = mixed(volts)
        bypassed = pair_volts <= self.bypass + self.tolerance
        # A run counts as bypassed only with its partner, so that the corners never fall as the current rises.
        corners = np.where(bypassed, 2 * self.length + 1, np.where(corners > self.length, 0, corners).sum(1))
        return divided(first), Response(pair_volts, np.where(bypassed, 0.0, pair_slope), corners)

    def currents(self, total: float) -> Array:
        """The current in each run, by string and group. Its diode carries what is left of the total."""
        shape = (1, *self.counts.shape[:2])
        amps = np.full(shape, total) if len(self.counts) == 1 else self.pairs(np.array([[total]]))[0]
        bypassed = (self.runs(amps, -math.inf).value <= self.bypass + 4 * self.tolerance).all(
            1, keepdims=True
        )
        if bypassed.any():

            def above_bypass(amps: Array) -> Response:
                volts, slope, _ = self.runs(amps, -math.inf)
                return Response(volts - self.bypass, slope, 0)

            start, tolerance = self.photocurrents[None, ..., 0], np.where(bypassed, self.tolerance, np.inf)
            low, high = np.zeros(shape), np.full(shape, total)
            limit = find_root(above_bypass, low, high, np.minimum(start, total), tolerance)[0]
            amps = np.where(bypassed, limit, amps)
        return np.asarray(amps[0])


def _halved(cell: LumpedCell) -> LumpedCell:
    """Half of a cell: half its currents, and twice its resistances."""
    halves = {name: getattr(cell, name) / 2 for name in ("photocurrent", *dict(cell._diode_fields))}
    return cell._with(
        **halves, resistance_series=2 * cell.resistance_series, resistance_shunt=2 * cell.resistance_shunt
    )


def _count(name: str, value: object, least: int, most: int) -> int:
    number = real_array(name, value, "")
    if number.ndim or not least <= number <= most or number % 1:
        raise ValueError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(number)


def _checked_light(light: object, cells: int, half_cut: bool) -> float | tuple[float, ...]:
    shares = real_array("light", light, "")
    if shares.shape not in [(), (cells,), (1, cells), *[(2 * cells,), (2, cells)] * bool(half_cut)]:
        halves = f", or {2 * cells}, one for each half cell" if half_cut else ""
        raise ValueError(
            f"light has the shape {shares.shape}, but must be one share, or a list of {cells}, one for each "
            f"cell{halves}."
        )
    require((shares >= 0) & (shares < math.inf), "light must be finite and 0 or more, not {:g}", shares)
    return tuple(shares.ravel().tolist()) if shares.ndim else plain(shares)
