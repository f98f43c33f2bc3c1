"""Series resistance from two measurements that have the same voltage across the junction.

At the reference's maximum power point the junction loses the current Δ = I_sc − I_mp. Wherever else it
loses Δ, it has the same voltage, so any difference at the terminals is across R_s. That assumes
superposition: light only adds a constant current. It assumes no model of the junction.
"""

import math
from dataclasses import dataclass

import numpy as np

from ffwidgets.measured.characterizing.junction_curve import Reading
from ffwidgets.measured.characterizing.measurements import Level, Measurements
from ffwidgets.measured.fitting.uncertainty import student_t
from ffwidgets.measured.measuring.smoothing import smoothed
from ffwidgets.measured.points import Floats, noise

#: A second light must change I_sc by at least this share, or the two curves are too close to tell apart.
_LEAST_CHANGE = 0.1
#: The slope at V_oc is taken over currents within this share of I_sc.
_NEAR_OPEN_CIRCUIT = 0.25
#: Superposition fails if the current lost by half of V_oc differs by this share of I_sc, beyond the noise.
_SUPERPOSITION = 0.005


@dataclass(frozen=True)
class Resistance:
    """A resistance and its 95% interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Construction:
    """Two points, each (V, I), at which the junction loses the current `delta`, and the R_s between them.

    `other` is the level of the second point, if that is a lit sweep.
    """

    delta: float
    at_maximum: tuple[float, float]
    elsewhere: tuple[float, float]
    resistance: Resistance
    other: Level | None = None


def two_lights(data: Measurements, shunt: float) -> Construction | None:
    """Wolf and Rauschenbach (1963): `R_s = (V′ − V_mp)/(I_sc − I_sc′)`, with the light nearest to half."""
    if not (start := _Start.of(data)):
        return None
    i_sc = start.level.i_sc.value
    usable = [level for level in data.swept if level.i_sc.value > start.delta]
    for other in sorted(usable, key=lambda level: abs(level.i_sc.value / i_sc - 0.5)):
        if abs(other.i_sc.value / i_sc - 1) > _LEAST_CHANGE and (
            volts := other.junction.voltage_at(start.delta)
        ):
            return start.joined_to(volts, other.i_sc.value - start.delta, shunt, other)
    return None


def light_dark(data: Measurements, shunt: float) -> Construction | None:
    """`R_s = (V_dark − V_mp)/I_sc`, with V_dark where the dark current is Δ."""
    if (start := _Start.of(data)) and (volts := data.dark_junction.voltage_at(start.delta)):
        return start.joined_to(volts, -start.delta, shunt)
    return None


def suns_voc(data: Measurements, shunt: float) -> Construction | None:
    """`R_s = (V_oc′ − V_mp)/I_mp`, with V_oc′ in the light that makes I_sc equal Δ."""
    if (start := _Start.of(data)) and (volts := data.open_circuit.voltage_at(start.delta)):
        return start.joined_to(volts, 0.0, shunt)
    return None


def slope_at_v_oc(level: Level) -> Resistance | None:
    """−dV/dI at open circuit. It is R_s plus the diode's own n·N·kT/(q·I_sc), so it overstates R_s."""
    voltage, current = level.points
    share = current / level.i_sc.value
    near = np.argsort(np.abs(share))[: max(int(np.sum(np.abs(share) < _NEAR_OPEN_CIRCUIT)), 3)]
    if np.abs(share[near]).max() > 0.9 or len(np.unique(share[near])) < 3:
        return None
    # Against this, a diode's voltage is straight, and it has the same slope at open circuit as I has.
    x = -np.log1p(-share[near])
    line, covariance = np.polyfit(x, voltage[near], 1, cov="unscaled")
    freedom = len(near) - 2
    error = np.sqrt(covariance[0, 0] * np.sum((np.polyval(line, x) - voltage[near]) ** 2) / freedom)
    margin = student_t(freedom) * error + abs(line[0] * x.mean())  # R_s bends it, off centre
    return Resistance(*(float(-line[0] + by) / level.i_sc.value for by in (0, -margin, margin)))


def superposition_error(data: Measurements, series: float) -> float:
    """How much more current the reference loses by half of V_oc than the dimmest sweep, over I_sc.

    It is 0 where that is within the noise. Under superposition the two lose the same between the same
    junction voltages. A photocurrent that falls with voltage makes the brighter lose more.
    """
    reference = data.reference
    if not (reference and reference.sweep):
        return 0.0
    dimmest, i_sc = data.swept[0], reference.i_sc.value
    if len(data.dark_points[0]) > 1:
        other, change = data.dark_points, i_sc
    elif dimmest is not reference:
        other, change = dimmest.points, i_sc - dimmest.i_sc.value
    else:
        return 0.0
    ends = np.array([0, reference.v_oc.value / 2])
    bright, dim = _fall(*reference.points, ends), _fall(*other, ends + change * max(series, 0))
    excess = bright.value - dim.value
    is_real = abs(excess) > _SUPERPOSITION * i_sc + 0.2 * abs(dim.value) + 2 * math.hypot(
        bright.margin, dim.margin
    )
    return excess / i_sc if is_real else 0.0


def _fall(voltage: Floats, current: Floats, ends: Floats) -> Reading:
    """How far the current falls between two voltages."""
    scatter, readings = noise(voltage, current), []
    for volts in ends:
        if line := smoothed(voltage, current, volts, np.ptp(ends) / 4, degree=1, least_noise=scatter):
            readings.append(Reading(float(line(volts)), 2 * line.error(volts)))
        else:
            after = int(np.clip(np.searchsorted(voltage, volts), 1, len(voltage) - 1))
            step = abs(current[after] - current[after - 1])
            readings.append(Reading(float(np.interp(volts, voltage, current)), 2 * scatter + step / 2))
    return Reading(readings[0].value - readings[1].value, math.hypot(readings[0].margin, readings[1].margin))


@dataclass(frozen=True)
class _Start:
    """The reference's maximum power point, where every construction starts."""

    level: Level
    delta: float
    volts: Reading

    @classmethod
    def of(cls, data: Measurements) -> "_Start | None":
        level = data.reference
        if not (level and level.measured) or (delta := level.i_sc.value - level.measured.i_mp) <= 0:
            return None
        volts = level.junction.voltage_at(delta)
        return cls(level, delta, volts) if volts else None

    def joined_to(
        self, volts: Reading, amps: float, shunt: float, other: Level | None = None
    ) -> Construction:
        i_mp = self.level.i_sc.value - self.delta
        load = self.volts.value / i_mp  # also the curve's own slope there, which turns amps into volts
        i_sc_margin = math.hypot(self.level.i_sc.margin, other.i_sc.margin if other else 0)
        value = (volts.value - self.volts.value) / (i_mp - amps)
        margin = math.hypot(volts.margin, self.volts.margin, load * i_sc_margin) / abs(i_mp - amps)
        # I_sc falls short of the photocurrent by the share R_s/R_sh, which makes the value this much low.
        shortfall = min(load / shunt, 0.7)
        high = value + margin + abs(value) * shortfall / (1 - shortfall)
        resistance = Resistance(value, value - margin, high)
        return Construction(self.delta, (self.volts.value, i_mp), (volts.value, amps), resistance, other)
