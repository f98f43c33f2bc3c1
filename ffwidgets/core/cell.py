"""A solar cell or module in the one-diode model."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ffwidgets.core import datasheet, endpoints, radiative, scaling
from ffwidgets.core.blocks import blocks, piece
from ffwidgets.core.constants import Values
from ffwidgets.core.device import Device, Solution, not_a_cell
from ffwidgets.core.doubts import called_from_outside, warn
from ffwidgets.core.junction import terminal_current, terminal_voltage
from ffwidgets.core.lumped import RULES, LumpedCell
from ffwidgets.core.parameters import NORMALIZED
from ffwidgets.core.solver import solve_one_diode
from ffwidgets.core.values import checked, common_shape, plain, read_only, real_array, require, rules_for

_NORMALIZED_RULES = rules_for(NORMALIZED)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Cell(LumpedCell):
    """A device that obeys the one-diode equation, with delivered current positive:

        I = I_L − I_0·(e^((V + I·R_s)/a) − 1) − (V + I·R_s)/R_sh,    a = n·N·kT/q

    photocurrent: I_L in A.
    saturation_current: I_0 in A.
    ideality: n, of one cell.
    resistance_series, resistance_shunt: R_s and R_sh in Ω, of the whole device.
    temperature_k: T in K.
    cells_in_series: N. A half-cut module of 144 half cells has 72 in series.
    area_cm2: of one cell. At 1 cm², A reads as A/cm² and Ω as Ω·cm².
    irradiance_w_m2: the light that `photocurrent` belongs to.
    band_gap_ev: E_g in eV, which sets how I_0 follows the temperature in `at`.
    alpha_i_sc: the fraction of its value at 25 °C by which I_L rises for each kelvin, in `at`.
    gamma_p_mp: a datasheet's fraction per kelvin for P_mp, or 0. It changes nothing, and is kept so that
        `temperature_coefficients` can give it beside the model's.
    laws: what `at` follows. `"ffwidgets"` has a shunt that is a true resistor. `"datasheet"` has
        R_sh ∝ 1/light. `"pvlib"` has that and pvlib's law for I_0 too, as in its `calcparams_desoto`.

    Every field but `laws` takes a number, a list or an array, and they broadcast. A number is kept as a
    float, and an array as a read-only copy. I_L, R_s and the irradiance may be 0, and R_sh infinite.
    Any other value that is not above 0 and finite raises a ValueError, but for the two coefficients.
    """

    kind: ClassVar[str] = "one-diode cell"
    can_hold_v_oc: ClassVar[bool] = True

    def solve(self) -> Solution:
        """V_oc, I_sc, the maximum power point, the fill factor and the efficiency."""
        return solve_one_diode(self)

    def current(self, voltage: Values) -> Values:
        """The current in A at a voltage in V, which broadcasts with the cell."""
        return self._along_curve(terminal_current, "voltage", voltage, "V")

    def voltage(self, current: Values) -> Values:
        """The voltage in V at a current in A. With no shunt it is NaN from I_L + I_0 up."""
        return self._along_curve(terminal_voltage, "current", current, "A")

    def replace(self, *, hold: str | None = None, **fields: Values) -> "Cell":
        """A copy with just these fields changed. With `hold="v_oc"`, I_0 follows so that V_oc stays.

        A new `temperature_k` leaves I_0 as it was, which no real cell does. For that, use `at`.
        """
        if hold not in (None, "saturation_current", "v_oc"):
            raise ValueError(f"hold must be None, 'saturation_current' or 'v_oc', not {hold!r}.")
        self._check_names(fields, derived=["saturation_current"] if hold == "v_oc" else [])
        cell = self._with(**fields)
        if hold == "v_oc":
            cell = cell._with(saturation_current=scaling.holding_v_oc(self, cell))
        warn(cell._slips(fields))
        return cell

    @classmethod
    def from_endpoints(cls, *, v_oc: Values, i_sc: Values, **fields: Values) -> "Cell":
        """The cell whose curve has these end points (Green 2016, Eqs. 3 and 4).

        v_oc: the open-circuit voltage in V. i_sc: the short-circuit current in A.
        fields: any others of `Cell` but I_L and I_0, which follow.

        Raises a ValueError unless R_s < V_oc/I_sc < R_s + R_sh, since no cell has such end points.
        """
        cell = _template(fields)
        v_oc, i_sc = cell._beside(v_oc=v_oc, i_sc=i_sc)
        with np.errstate(all="ignore"):
            r, p = cell.resistance_series * i_sc / v_oc, cell.resistance_shunt * i_sc / v_oc
        cell = cell._with(**endpoints.currents(v_oc / cell.thermal_voltage, r, p, i_sc))
        warn(cell._slips(fields))
        return cell

    @classmethod
    def from_normalized(
        cls, *, v_oc: Values, r_s: Values = 0.0, r_sh: Values = math.inf, like: "Cell | None" = None
    ) -> "Cell":
        """The cell with Green's normalised values, which are pure numbers.

        v_oc: V_oc/a. r_s: R_s·I_sc/V_oc, below 1. r_sh: R_sh·I_sc/V_oc, above 1 − r_s.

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
        """Green's three-point fit: n, R_s, I_0 and I_L of a cell with no shunt (Green 2016, Eqs. 33 to 35).

        v_oc, v_mp: the voltages at open circuit and at maximum power, in V.
        i_sc, i_mp: the currents at short circuit and at maximum power, in A.
        fields: others of `Cell`. Give a module its `cells_in_series`, or n is that of all its cells.

        Points that need a shunt raise a ValueError. `from_datasheet` takes those too.
        The curve meets both end points exactly. As in Green 2016, the diode's current at short circuit
        is neglected at the maximum, which misses it by about e^(−(V_oc − I_sc·R_s)/a). That is under
        1e-6 for a good cell, but several per cent for a fill factor below 0.4.
        """
        cell = _template(fields, "ideality", "resistance_series", "resistance_shunt")
        v_oc, i_sc, v_mp, i_mp = cell._four_points(v_oc, i_sc, v_mp, i_mp)
        v, r = endpoints.three_point_fit(v_mp / v_oc, i_mp / i_sc)
        cell = cell._with(
            **endpoints.currents(v, r, math.inf, i_sc),
            ideality=v_oc / (v * cell.thermal_voltage),
            resistance_series=r * v_oc / i_sc,
        )
        warn(cell._slips(fields))
        return cell

    @classmethod
    def from_datasheet(
        cls,
        *,
        v_oc: Values,
        i_sc: Values,
        v_mp: Values,
        i_mp: Values,
        cells_in_series: Values = 1,
        alpha_i_sc: Values = None,
        beta_v_oc: Values = None,
        gamma_p_mp: Values = None,
        **fields: Values,
    ) -> "Cell":
        """The cell or module whose curve has a datasheet's four points exactly. It needs no guess.

        v_oc, v_mp: the voltages at open circuit and at maximum power, in V.
        i_sc, i_mp: the currents at short circuit and at maximum power, in A.
        cells_in_series: N. A half-cut module of 144 half cells has 72.
        alpha_i_sc, beta_v_oc, gamma_p_mp: how I_sc, V_oc and P_mp change on warming, in fractions per
            kelvin: −0.27%/K is -0.0027. `at` follows the first two, and β sets an effective
            `band_gap_ev`. γ is then a prediction: `temperature_coefficients()` gives it beside the stated.
        fields: others of `Cell`, such as `area_cm2` of one cell, which the efficiency needs.

        Four points leave one parameter free. Unless `ideality` is given it is 1, or the largest value below
        1 that needs no negative resistance. So the five parameters describe the curve, not the physics.
        The shunt is mostly a fitting term, and so follows the light as in pvlib (`laws="datasheet"`).

        Every value may be an array, and an error or warning then names the first bad row. It warns of a
        likely slip in the cell count or in a coefficient's unit.
        """
        stated = {"alpha_i_sc": alpha_i_sc, "beta_v_oc": beta_v_oc, "gamma_p_mp": gamma_p_mp}
        derived = ["resistance_series", "resistance_shunt"] + ["band_gap_ev"] * (beta_v_oc is not None)
        cell = _template({"laws": "datasheet", "cells_in_series": cells_in_series, **fields}, *derived)
        points = cell._four_points(v_oc, i_sc, v_mp, i_mp)
        stated = {name: value for name, value in stated.items() if value is not None}
        stated = checked(stated, RULES, beside={**vars(cell), "v_oc": points[0]})
        datasheet.check_signs(**stated)
        cell = cell._with(
            **datasheet.circuit(cell, *points, free_ideality="ideality" not in fields),
            **{name: value for name, value in stated.items() if name != "beta_v_oc"},
        )
        if beta_v_oc is not None:
            cell = cell._with(band_gap_ev=datasheet.effective_gap(cell, points[0], stated["beta_v_oc"]))
        if called_from_outside():
            warn(datasheet.doubts(cell, **stated))
        return cell

    @classmethod
    def from_band_gap(cls, band_gap_ev: Values, **fields: Values) -> "Cell":
        """The best cell that a band gap allows: Shockley and Queisser's radiative limit, with n = 1.

            I_L = q·(photons above E_g),    I_0 = q·2π/(h³c²)·∫ E²/(e^(E/kT) − 1) dE, from E_g up

        band_gap_ev: E_g in eV, from 0.3 to 4.
        fields: others of `Cell`. Without them it is 1 cm² at 25 °C in one sun, with no resistances.

        The light is the global spectrum of ASTM G173 (AM1.5G), and the cell emits from its front only.
        Source: W. Shockley and H. J. Queisser, J. Appl. Phys. 32, 510 (1961).
        """
        cell = _template({"band_gap_ev": band_gap_ev, **fields}, "ideality")
        gap, kelvins = cell.band_gap_ev, cell.temperature_k
        require(
            radiative.has_limit(gap, kelvins),
            f"band_gap_ev must be from {radiative.LEAST_GAP:g} to {radiative.MOST_GAP:g} eV, and below 650 "
            "times kT, but it is {:g} eV at a temperature_k of {:g} K",
            gap,
            kelvins,
        )
        cell = cell._with(
            photocurrent=cell.area_cm2 * radiative.photocurrent_density(gap, cell.irradiance_w_m2),
            saturation_current=cell.area_cm2 * np.exp(radiative.log_saturation_density(gap, kelvins)),
        )
        warn(cell._slips(fields))
        return cell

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
        """The cell with the five values that pvlib's `singlediode` takes.

        photocurrent, saturation_current: in A. resistance_series, resistance_shunt: in Ω.
        nNsVth: n·N·kT/q in V, from which `ideality` follows.
        fields: others of `Cell`. Before a change of temperature, give a module its `cells_in_series`.
            `laws="pvlib"` makes `at` agree with pvlib's `calcparams_desoto`.
        """
        cell = _template(fields, "ideality") if fields else _TEMPLATE
        five = {
            "photocurrent": photocurrent,
            "saturation_current": saturation_current,
            "resistance_series": resistance_series,
            "resistance_shunt": resistance_shunt,
            "nNsVth": nNsVth,
        }
        five = checked(five, RULES, beside=vars(cell))
        five["ideality"] = read_only(five.pop("nNsVth") / cell.thermal_voltage)
        cell = cell._assemble(vars(cell) | five)
        if fields:
            warn(cell._slips(fields))
        return cell

    def to_pvlib(self) -> tuple[Values, Values, Values, Values, Values]:
        """I_L, I_0, R_s, R_sh and n·N·kT/q, in the order that pvlib's functions take them."""
        return (
            self.photocurrent,
            self.saturation_current,
            self.resistance_series,
            self.resistance_shunt,
            self.thermal_voltage,
        )

    def _four_points(self, v_oc: Values, i_sc: Values, v_mp: Values, i_mp: Values) -> tuple[Values, ...]:
        v_oc, i_sc, v_mp, i_mp = self._beside(v_oc=v_oc, i_sc=i_sc, v_mp=v_mp, i_mp=i_mp)
        require(v_mp < v_oc, "v_mp must be below v_oc, {:.12g} V, not {:.12g} V", v_oc, v_mp)
        require(i_mp < i_sc, "i_mp must be below i_sc, {:.12g} A, not {:.12g} A", i_sc, i_mp)
        return v_oc, i_sc, v_mp, i_mp

    def _along_curve(self, function: Callable[..., Values], name: str, given: Values, unit: str) -> Values:
        """`function(given, I_L, I_0, R_s, R_sh, a)`, a block at a time."""
        given = plain(real_array(name, given, unit))
        shape = common_shape({name: given, **vars(self)})
        result = np.empty(shape)
        with np.errstate(all="ignore"):
            for block in blocks(shape):
                result[block] = function(piece(given, shape, block), *self._item(shape, block).to_pvlib())
        return plain(result)


class NotOneDiode(ValueError):
    """Something that is about the one-diode model was given another device."""


def one_diode(device: object, user: str) -> Cell:
    """The device, if it is a `Cell`. `user` names the view or formula that needs one, for the error."""
    if isinstance(device, Cell):
        return device
    if not isinstance(device, Device):
        raise not_a_cell(device, "cell")
    raise NotOneDiode(f"{user} is about a cell with one diode, so it does not apply to a {device.kind}.")


_TEMPLATE = Cell(photocurrent=1.0, saturation_current=1.0)


def _template(fields: Mapping[str, Values], *derived: str) -> Cell:
    """A cell with these fields, for a constructor to give its currents and the other `derived` fields."""
    _TEMPLATE._check_names(fields, ["photocurrent", "saturation_current", *derived])
    return _TEMPLATE._with(**fields)
