"""A solar cell with a second diode, for recombination in the junction."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ffwidgets.core.constants import Values
from ffwidgets.core.device import Solution
from ffwidgets.core.junction import conductance, shared_junction_voltage, times_exp, times_expm1
from ffwidgets.core.key_points import shared_max_power
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.values import common_shape, plain, real_array


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class TwoDiodeCell(LumpedCell):
    """A device with two diodes across its junction, with delivered current positive:

        I = I_L − I_0·(e^(V_j/a) − 1) − I_02·(e^(V_j/a_2) − 1) − V_j/R_sh,    V_j = V + I·R_s

    where a = n·N·kT/q and a_2 = n_2·N·kT/q. The first diode usually stands for recombination in the bulk
    and at the surfaces, and the second for that in the junction, which matters most at low voltage.

    saturation_current_2: I_02 in A. It may be 0.
    ideality_2: n_2, of one cell.

    The other fields are those of `Cell`, and all broadcast in the same way. `at` scales each saturation
    current with its own ideality. `diode_currents(voltage)` gives each diode's share.
    """

    kind: ClassVar[str] = "two-diode cell"
    _diode_fields = (("saturation_current", "ideality"), ("saturation_current_2", "ideality_2"))

    saturation_current_2: Values
    ideality_2: Values = 2.0

    def current(self, voltage: Values) -> Values:
        """The current in A at a voltage in V, which broadcasts with the cell."""
        volts = self._argument("voltage", voltage, "V")
        diodes, leak, r_s = self._diodes(), 1 / self.resistance_shunt, self.resistance_series
        with np.errstate(all="ignore"):
            junction = self._junction_at(volts)
            left = self.photocurrent - leak * junction - sum(times_expm1(i, junction / a) for i, a in diodes)
            # The current is both what the junction leaves and what R_s carries. Weighting the two by
            # their slopes cancels the error of the junction's voltage, for small R_s and for large.
            inner = conductance(junction, diodes, leak)
            amps = np.where(r_s == 0, left, (left + (junction - volts) * inner) / (1 + inner * r_s))
            saturated = (volts < 0) & (leak == 0)
            limit = np.where(saturated, self.photocurrent + sum(i for i, _ in diodes), -volts * np.inf)
        return plain(self._broadcast(np.where(np.isfinite(amps), amps, limit)))

    def voltage(self, current: Values) -> Values:
        """The voltage in V at a current in A. With no shunt it is NaN from I_L + I_0 + I_02 up."""
        amps, r_s = self._argument("current", current, "A"), self.resistance_series
        with np.errstate(all="ignore"):
            total = self.photocurrent - amps
            junction = shared_junction_voltage(total, self._diodes(), 1 / self.resistance_shunt)
            return plain(self._broadcast(junction - np.where(r_s == 0, 0.0, amps * r_s)))

    def solve(self) -> Solution:
        """V_oc, I_sc, the maximum power point, the fill factor and the efficiency."""
        v_oc = np.asarray(self.voltage(0.0))
        with np.errstate(all="ignore"):
            open_diodes = [(times_exp(i_0, v_oc / a), a) for i_0, a in self._diodes()]
            v_mp, i_mp = shared_max_power(
                v_oc, open_diodes, 1 / self.resistance_shunt, self.resistance_series
            )
        return self._solution(v_oc, self.current(0.0), v_mp, i_mp)

    def _argument(self, name: str, value: Values, unit: str) -> Values:
        array = real_array(name, value, unit)
        common_shape({name: array, **vars(self)})
        return array

    def _broadcast(self, values: Values) -> Values:
        """Fields that the curve does not depend on, such as the area, still shape the result."""
        return values + np.zeros(self.shape)
