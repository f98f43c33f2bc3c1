"""The one place where a set of views keeps its cell."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, cast

import numpy as np
import traitlets

from ffwidgets.core.conditions import HOLDS, DeviceUnderTest, check_hold
from ffwidgets.core.curve import OperatingPoint, operating_point
from ffwidgets.core.device import Control, Device, Solution, control
from ffwidgets.core.parameters import DEVICE_PARAMETERS, RESULTS
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_quantity
from ffwidgets.measured.fitting import Residuals, residuals
from ffwidgets.measured.sweep import Sweep
from ffwidgets.methods.method import Method
from ffwidgets.widgets.endpoints import CURRENTS, ENDPOINTS, endpoint_controls, with_endpoints
from ffwidgets.widgets.pins import Pin, pin_names

_MOST_PINS = 4
_LARGEST = 1e60
_MAY_BE_TINY = ("saturation_current", "saturation_current_2", "resistance_series", "p_mp", "efficiency")
_ASSUMABLE = frozenset({"temperature_k", "cells_in_series", "area_cm2", "irradiance_w_m2", "current_unit"})


class CellState(traitlets.HasTraits):
    """One device, solved once for every view that shows it. Follow any attribute with `observe`.

    cell: a `Cell` or any other `Device`, without arrays. The default is `PRESETS["silicon"]`.
    hold: what stays fixed when a `Cell`'s ideality changes, `"saturation_current"` or `"v_oc"`.
    symbols: symbols for views to show in place of the usual ones, such as `{"ideality": "γ"}`.

    A change that is refused raises `ValueError` and leaves the state as it was.

    Set these directly:

    - `hold`, as above.
    - `operating_voltage`: where the device is being used, in V. None follows the maximum power point.
    - `method`: the `Method` whose estimate is picked out, or None.

    These change through the methods:

    - `cell` and its `solution`. `cell` is the `reference` under `suns` of light at its own temperature.
    - `pinned`: curves kept for comparison, each with a `.cell` and a `.label`.
    - `sweep`: measured points to show with the cell, and `assumed`: what is not known about them.
    - `generation`: how many times the state has started afresh, which is when views rescale.
    """

    cell: "traitlets.Instance[Device]" = traitlets.Instance(cast(Any, Device), read_only=True)
    solution: "traitlets.Instance[Solution]" = traitlets.Instance(Solution, read_only=True)
    reference: "traitlets.Instance[Device]" = traitlets.Instance(cast(Any, Device), read_only=True)
    suns = traitlets.Float(read_only=True)
    pinned = traitlets.Tuple(read_only=True)
    sweep = traitlets.Instance(Sweep, allow_none=True, read_only=True)
    assumed: "traitlets.Instance[frozenset[str]]" = traitlets.Instance(frozenset, (), read_only=True)
    generation = traitlets.Int(read_only=True)
    hold = traitlets.Unicode(HOLDS[0])
    operating_voltage = traitlets.Float(None, allow_none=True)
    method = traitlets.Instance(Method, allow_none=True)

    def __init__(
        self, cell: Device | None = None, *, hold: str = HOLDS[0], symbols: Mapping[str, str] | None = None
    ) -> None:
        super().__init__()
        self._controls: Mapping[str, Control] | None = None
        self._symbols = {name: str(symbol) for name, symbol in (symbols or {}).items()}
        if unknown := self._symbols.keys() - DEVICE_PARAMETERS.keys():
            raise ValueError(
                f"symbols has {unknown.pop()!r}, but may name only: {', '.join(DEVICE_PARAMETERS)}."
            )
        self.hold = hold
        self.load(PRESETS["silicon"] if cell is None else cell)

    def update(self, **fields: Any) -> None:
        """Change the reference device, by the names that its `replace` takes, in the same units.

        `suns`, `irradiance_w_m2` and `temperature_k` change the conditions instead. A `Cell` also takes
        `v_oc` in V and `i_sc` in A, as they are to be under those conditions: I_L and I_0 follow, and
        the end point that is not given stays.
        """
        self._show(self._changed(self.hold, fields))

    def set_conditions(self, *, suns: float | None = None, temperature_k: float | None = None) -> None:
        """Put the same device in other light (1 sun is 1000 W/m²), or at another temperature."""
        given = {"suns": suns, "temperature_k": temperature_k}
        self.update(**{name: value for name, value in given.items() if value is not None})

    def preview(self, *, hold: str | None = None, **fields: Any) -> Device:
        """The cell that `update` would give, without changing anything. Fields may be arrays."""
        return self._changed(hold or self.hold, fields).cell

    def load(
        self,
        cell: Device,
        *,
        sweep: Sweep | None = None,
        assumed: Iterable[str] = (),
        used: Iterable[bool] | None = None,
    ) -> None:
        """Start afresh from a device. Pinned curves and the hold switch stay.

        `sweep` is a measurement in the cell's units. `assumed` names what was guessed about it, as a
        fit's `.assumed` does: views then mark the values that depend on a guess, and show no efficiency.
        `used` has a flag for each point, as a fit's `.used` does: only those points count in the residuals.
        """
        if not isinstance(cell, Device):
            raise ValueError(
                f"cell is {cell!r}, but must be a Cell or another device, such as PRESETS['silicon']."
            )
        if not isinstance(sweep, Sweep | None):
            raise ValueError(f"sweep is a {type(sweep).__name__}, but must be one Sweep or None.")
        guesses = frozenset(assumed)
        if not guesses <= _ASSUMABLE:
            raise ValueError(f"assumed is {sorted(guesses)}, but may hold only {sorted(_ASSUMABLE)}.")
        flags = None if used is None else np.array([*used], dtype=bool)
        if flags is not None and (sweep is None or flags.shape != sweep.voltage.shape):
            raise ValueError(f"used has {len(flags)} flags, but must have one for each point of the sweep.")
        with self.hold_trait_notifications():
            self._show(DeviceUnderTest.of(cell))
            self._loaded, self._used = cell, flags
            self._set(sweep=sweep, assumed=guesses, operating_voltage=None, generation=self.generation + 1)

    def reset(self) -> None:
        """Go back to the cell that was last loaded."""
        self.load(self._loaded, sweep=self.sweep, assumed=self.assumed, used=self._used)

    def pin(self, *, label: str = "") -> None:
        """Keep the present curve for comparison, under this label if there is one. The latest four stay."""
        pin = Pin(self.cell, str(label), self.controls)
        if pin not in self.pinned:
            self._set(pinned=(*self.pinned, pin)[-_MOST_PINS:])

    def clear_pins(self) -> None:
        """Drop every pinned curve."""
        self._set(pinned=())

    @property
    def pin_names(self) -> tuple[str, ...]:
        """A name for each of `pinned`: its label, or else what sets it apart, such as `n = 1.2`."""
        return pin_names(self.pinned, Pin(self.cell, "", self.controls), self.symbol) if self.pinned else ()

    def symbol(self, name: str) -> str:
        """The symbol that views show for a parameter, such as `R_s`. It is empty if there is none."""
        known = self.controls[name].parameter if name in self.controls else DEVICE_PARAMETERS.get(name)
        return self._symbols.get(name, known.symbol if known else "")

    @property
    def loaded(self) -> Device:
        """The device that was last given to `load`, to which `reset` goes back."""
        return self._loaded

    @property
    def residuals(self) -> Residuals | None:
        """How far `cell` lies from the points of `sweep` that count. None if there is no sweep."""
        return None if self.sweep is None else residuals(self.cell, self.sweep, used=self._used)

    @property
    def controls(self) -> Mapping[str, Control]:
        """What `update` can set, by name. Each has a `.value`, and a `.parameter` that describes it."""
        if self._controls is None:
            controls = self.reference.controls() | endpoint_controls(self.cell, self.solution)
            if "suns" in controls:
                controls["suns"] = control("suns", self.suns)
                controls["irradiance_w_m2"] = control("irradiance_w_m2", self.cell.irradiance_w_m2)
            if "temperature_k" in controls:
                controls["temperature_k"] = control("temperature_k", self._tested.temperature_k)
            self._controls = MappingProxyType(controls)
        return self._controls

    @property
    def operating_point(self) -> OperatingPoint:
        """The currents and powers at `operating_voltage`, which stops at V_oc."""
        wanted = self.solution.v_mp if self.operating_voltage is None else self.operating_voltage
        point = operating_point(self.cell, min(wanted, self.solution.v_oc))
        if point.voltage < self.solution.v_oc:
            return point
        # At V_oc the current is zero but for rounding, which should not read as a huge load.
        return replace(point, current=0.0, power=0.0, series_power=0.0, load_resistance=math.inf)

    def __repr__(self) -> str:
        return f"CellState({self.cell!r}, hold={self.hold!r})"

    def _changed(self, hold: str, fields: dict[str, Any]) -> DeviceUnderTest[Device]:
        if fields.keys().isdisjoint(ENDPOINTS):
            return self._tested.changed(hold, **fields)
        if clash := fields.keys() & CURRENTS:
            raise ValueError(f"{clash.pop()} follows from v_oc and i_sc, so it cannot be given with them.")
        v_oc, i_sc = (fields.pop(name, getattr(self.solution, name)) for name in ENDPOINTS)
        return with_endpoints(self._tested.changed(HOLDS[0], **fields), v_oc, i_sc)

    def _show(self, tested: DeviceUnderTest[Device]) -> None:
        cell = tested.cell
        if cell.shape != ():
            raise ValueError(f"The cell has arrays of shape {cell.shape}, but a CellState holds one cell.")
        solution = solve(cell)
        _check_drawable(vars(cell) | vars(solution))
        _check_drawable(vars(tested.reference))
        self._tested, self._controls = tested, None
        self._set(reference=tested.reference, suns=float(tested.suns), cell=cell, solution=solution)

    def _set(self, **values: object) -> None:
        """Set attributes together, so that no observer sees half of a change."""
        with self.hold_trait_notifications():
            for name, value in values.items():
                self.set_trait(name, value)

    @traitlets.validate("hold")
    def _known_hold(self, proposal: Any) -> str:
        check_hold(proposal.value)
        return str(proposal.value)

    @traitlets.validate("operating_voltage")
    def _delivering(self, proposal: Any) -> Any:
        if proposal.value is not None and not 0 <= proposal.value < math.inf:
            raise ValueError(f"operating_voltage is {proposal.value} V, but must be 0 or more, and finite.")
        return proposal.value


def as_state(given: CellState | Device | None) -> CellState:
    """A view's first argument, as a state."""
    return given if isinstance(given, CellState) else CellState(given)


def _check_drawable(values: dict[str, Any]) -> None:
    """The solver takes any float, but a view multiplies several, and ranges beyond them too."""
    for name, quantity in (*DEVICE_PARAMETERS.items(), *RESULTS.items()):
        value = values.get(name)
        if not isinstance(value, float):
            continue
        if (0 < value < 1 / _LARGEST and name not in _MAY_BE_TINY) or (
            value > _LARGEST and not getattr(quantity, "may_be_infinite", False)
        ):
            raise ValueError(
                f"{name} would be {format_quantity(value, quantity.unit)}, "
                f"but views can draw only from {1 / _LARGEST:g} to {_LARGEST:g}."
            )
