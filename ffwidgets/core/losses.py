"""Where a device's fill factor goes, and which single change would gain the most power."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.device import Device
from ffwidgets.core.endpoints import diode_at_open_circuit
from ffwidgets.core.junction import times_expm1
from ffwidgets.core.key_points import max_power
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.module import Module
from ffwidgets.core.solver import Solution, solve
from ffwidgets.core.strings import Joined, Series
from ffwidgets.core.two_diode import TwoDiodeCell
from ffwidgets.core.values import plain

#: A difference in FF, or a gain in power, that is below this is the rounding of a numerical search.
_ROUNDING = 1e-10


@dataclass(frozen=True, kw_only=True)
class Losses:
    """A waterfall of fill factors: `ff_ideal − ideality − series − shunt − interaction = ff`.

    Every step compares cells that have the real cell's V_oc and I_sc. All are NaN in the dark.

    ff_ideal: the fill factor with n = 1 and no resistances.
    ideality: what the real n takes from that. Negative, a gain, for n < 1.
    series, shunt: what each resistance alone takes from the cell with the real n.
    interaction: the rest. Usually negative, since together they cost less than their sum.

    Two more are parts of those, and are 0 for a `Cell`:

    second_diode: the part of `ideality` that a second diode adds to the first one's.
    mismatch: the part of `interaction` that unlike or shaded cells would cause even if each were ideal.
        It is negative, a gain, where a weak cell cuts I_sc and so squares the curve off.
    """

    ff_ideal: Values
    ideality: Values
    series: Values
    shunt: Values
    interaction: Values
    ff: Values
    second_diode: Values
    mismatch: Values


@dataclass(frozen=True, kw_only=True)
class Gains:
    """The fraction by which P_mp would rise after one change: 0.05 is 5% more power. NaN in the dark.

    series: R_s = 0. shunt: no shunt. second_diode: I_02 = 0. The rest stays, so I_sc or V_oc may rise too.
    ideality: n = 1 for the first diode, with I_0 following so that V_oc stays. Negative for n < 1.
    mismatch: each cell works at its own maximum power point.
    """

    ideality: Values
    series: Values
    shunt: Values
    second_diode: Values
    mismatch: Values


def losses(cell: Device) -> Losses:
    """Split the gap between the ideal fill factor and the real one by its causes:

        ff = ff_ideal − ideality − series − shunt − interaction

    cell: a `Cell`, `TwoDiodeCell`, `Series`, `Parallel` or `Module`, or an array of them.

    Returns `Losses`, in units of FF. Each step solves the device exactly with only some of its faults,
    and with every cell's own V_oc and I_sc kept, as Green (2016) compares them. In a shaded
    `Module` those of the brightest cells are kept.

    Where r_sh < 1, no cell with the shunt alone reaches these end points. The nearest is the straight
    line between them, so the shunt is charged with the fall to a fill factor of 0.25. That happens to a
    sound shunt when a huge R_s cuts I_sc. So a field need not be what mending that part would gain.
    """
    solution = solve(cell)
    with np.errstate(all="ignore"):
        steps = _one_diode_steps(cell, solution) if isinstance(cell, Cell) else _steps(cell, solution)
    ideal, unmatched, first_diode, lossless, series_only, shunt_only = steps
    exact = isinstance(cell, Cell)

    def fall(amount: Values) -> Values:
        return plain(amount if exact else np.where(abs(amount) < _ROUNDING, 0.0, amount))

    return Losses(
        ff_ideal=plain(ideal),
        ideality=fall(unmatched - lossless),
        series=fall(lossless - series_only),
        shunt=fall(lossless - shunt_only),
        interaction=fall((series_only - solution.ff) - (lossless - shunt_only) + (ideal - unmatched)),
        ff=solution.ff,
        second_diode=fall(first_diode - lossless),
        mismatch=fall(ideal - unmatched),
    )


def gains(cell: Device) -> Gains:
    """The power that each single change would gain."""
    solution = solve(cell)

    def gain(better: Values) -> Values:
        return plain(np.divide(better, solution.p_mp) - 1)

    def power(change: Callable[[LumpedCell], LumpedCell]) -> Values:
        changed = _changed(cell, change)
        return solution.p_mp if changed is cell else changed.solve().p_mp

    with np.errstate(all="ignore"):
        if isinstance(cell, Cell):
            with_n_1 = np.where(cell.ideality == 1, solution.p_mp, _power_with_n_1(cell, solution.v_oc))
        else:
            with_n_1 = power(lambda one: _with_n_1(one, diodes=1))
        return Gains(
            ideality=gain(with_n_1),
            series=gain(power(lambda one: one.replace(resistance_series=0.0))),
            shunt=gain(power(lambda one: one.replace(resistance_shunt=math.inf))),
            second_diode=gain(power(_without_second_diode)),
            mismatch=gain(_power_apart(cell)),
        )


def cells_in(device: Device) -> list[LumpedCell]:
    """The different cells that a device is made of, in full light."""
    if isinstance(device, Joined):
        return [cell for part, _ in device._distinct for cell in cells_in(part)]
    one = device.cell if isinstance(device, Module) else device
    return [one] if isinstance(one, LumpedCell) else []


def _one_diode_steps(cell: Cell, solution: Solution) -> tuple[Values, ...]:
    """As `_steps`, but from the normalised values, which is faster and holds for any floats."""
    v_oc = np.where(solution.v_oc > 0, solution.v_oc, np.nan)
    v, conductance = v_oc / cell.thermal_voltage, solution.i_sc / v_oc
    r_s, r_sh = cell.resistance_series * conductance, cell.resistance_shunt * conductance

    def fill_factor(v_step: Values, r: Values, p: Values) -> Values:
        # Reusing the real cell's own value makes the loss from an absent cause exactly 0.
        return np.where((v_step == v) & (r == r_s) & (p == r_sh), solution.ff, _fill_factor(v_step, r, p))

    ideal, lossless = fill_factor(v * cell.ideality, 0.0, math.inf), fill_factor(v, 0.0, math.inf)
    return ideal, ideal, lossless, lossless, fill_factor(v, r_s, math.inf), fill_factor(v, 0.0, r_sh)


def _steps(device: Device, solution: Solution) -> tuple[Values, ...]:
    """FF if ideal; with ideal but unmatched cells; with the first diode; with both; with R_s; with R_sh."""

    def fill_factor(
        diodes: Callable[[LumpedCell], LumpedCell] = lambda one: one,
        series: bool = False,
        shunt: bool = False,
    ) -> Values:
        def change(one: LumpedCell) -> LumpedCell:
            return _through_end_points(diodes(one), one.solve(), series=series, shunt=shunt)

        return _changed(device, change).solve().ff

    v = np.where(solution.v_oc > 0, solution.v_oc, np.nan) / _ideal_thermal_voltage(device)
    ideal, lossless = _fill_factor(v, 0.0, math.inf), fill_factor()
    two_diodes = any(isinstance(one, TwoDiodeCell) for one in cells_in(device))
    return (
        ideal,
        ideal if isinstance(device, LumpedCell) else fill_factor(_with_n_1),
        fill_factor(_without_second_diode) if two_diodes else lossless,
        lossless,
        fill_factor(series=True),
        fill_factor(shunt=True),
    )


def _changed(device: Device, change: Callable[[LumpedCell], LumpedCell]) -> Device:
    """The device with each of its cells changed. A part of the user's own kind stays as it is.

    A module's cells differ only in light, so the change is worked out for the brightest.
    """
    if isinstance(device, Joined):
        return device._mapped(lambda part: _changed(part, change))
    if isinstance(device, Module):
        most = float(np.max(device.light)) or 1.0
        brightest = device.cell.replace(photocurrent=device.cell.photocurrent * most)
        cell = change(brightest)
        return device if cell == brightest else device.replace(cell=cell, light=np.divide(device.light, most))
    return change(device) if isinstance(device, LumpedCell) else device


def _through_end_points(cell: LumpedCell, ends: Solution, *, series: bool, shunt: bool) -> LumpedCell:
    """The cell with only the resistances named, and with I_L and its diodes scaled to meet these ends."""
    lit, characteristic = ends.v_oc > 0, np.divide(ends.v_oc, ends.i_sc)
    # Either resistance alone can at most make the curve the straight line between the ends.
    r_s = np.fmin(cell.resistance_series, characteristic * (1 - 1e-9)) if series else 0.0
    r_sh = np.fmax(cell.resistance_shunt, characteristic * (1 + 1e-9)) if shunt else math.inf
    at_open, at_short = (
        sum(times_expm1(i_0, volts / a) for i_0, a in cell._diodes())
        for volts in (ends.v_oc, ends.i_sc * r_s)
    )
    scale = np.where(lit, (ends.i_sc - (ends.v_oc - ends.i_sc * r_s) / r_sh) / (at_open - at_short), 1.0)
    return cell.replace(
        photocurrent=scale * at_open + ends.v_oc / r_sh,
        resistance_series=r_s,
        resistance_shunt=r_sh,
        **{name: getattr(cell, name) * scale for name, _ in cell._diode_fields},
    )


def _with_n_1(cell: LumpedCell, diodes: int = 2) -> LumpedCell:
    """The cell with n = 1 for so many of its diodes, each carrying what it did at V_oc."""
    v_oc, ideal = cell.solve().v_oc, cell.thermal_voltage / cell.ideality
    fields: dict[str, Values] = {}
    for (i_0, a), (saturation, ideality) in zip(cell._diodes()[:diodes], cell._diode_fields, strict=False):
        held = times_expm1(i_0, v_oc / a) / np.expm1(v_oc / ideal)
        fields |= {saturation: np.where((v_oc > 0) & (a != ideal), held, i_0), ideality: 1.0}
    if np.any(fields["saturation_current"] == 0):
        raise ValueError(
            "With n = 1 no I_0 is small enough for this V_oc. For a module, give cells_in_series."
        )
    return cell.replace(**fields)


def _without_second_diode(cell: LumpedCell) -> LumpedCell:
    return cell.replace(saturation_current_2=0.0) if isinstance(cell, TwoDiodeCell) else cell


def _ideal_thermal_voltage(device: Device) -> Values:
    """kT/q times the number of cells in series. NaN for a device of the user's own kind."""
    if isinstance(device, Joined):
        each = [(_ideal_thermal_voltage(part), count) for part, count in device._distinct]
        if isinstance(device, Series):
            return sum(volts * count for volts, count in each)
        return np.min(np.broadcast_arrays(*(volts for volts, _ in each)), axis=0)  # the shortest sets V_oc
    if isinstance(device, Module):
        return device.cells * _ideal_thermal_voltage(device.cell)
    return device.thermal_voltage / device.ideality if isinstance(device, LumpedCell) else math.nan


def _power_apart(device: Device) -> Values:
    """The sum of the cells' own maximum powers."""
    if isinstance(device, Joined):
        return sum(count * _power_apart(part) for part, count in device._distinct)
    if isinstance(device, Module):
        shares, counts = np.unique(device.shares, return_counts=True)
        each = np.reshape(shares, (-1, *[1] * len(device.shape))) * device.cell.photocurrent
        return np.tensordot(
            counts / len(device.shares), device.cell.replace(photocurrent=each).solve().p_mp, 1
        )
    return device.solve().p_mp


# The two functions below make no `Cell`: with n = 1, a high V_oc can need an I_0 too small for a float.


def _fill_factor(v: Values, r: Values, p: Values) -> Values:
    """The exact fill factor for normalised values, in units where a and I_sc are 1."""
    with np.errstate(all="ignore"):
        v_mp, i_mp = max_power(v, diode_at_open_circuit(v, r, p), np.divide(1, p * v), r * v)
        return np.where((r >= 1) | (r + p <= 1), 0.25, v_mp / v * i_mp)


def _power_with_n_1(cell: Cell, v_oc: Values) -> Values:
    """P_mp with n = 1, and the I_0 that leaves the diode's current at V_oc as it was."""
    a = cell.thermal_voltage / cell.ideality
    v = v_oc / a
    diode = times_expm1(cell.saturation_current, v_oc / cell.thermal_voltage) / -np.expm1(-v)
    v_mp, i_mp = max_power(v, diode, a / cell.resistance_shunt, cell.resistance_series / a)
    return a * v_mp * i_mp
