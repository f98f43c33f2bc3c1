import math

import mpmath as mp
import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.core.curve import operating_point
from tests.core.precise import KINDS, seeded_cells

CELL = ffw.TwoDiodeCell(
    photocurrent=0.038,
    saturation_current=3e-13,
    saturation_current_2=2e-8,
    resistance_series=0.5,
    resistance_shunt=2000,
)
POINTS = ("v_oc", "i_sc", "v_mp", "i_mp", "ff")


def precise(cell):
    """The key points, by bisection in the junction voltage at 50 digits."""
    with mp.workdps(50):
        kt = mp.mpf("1.380649e-23") / mp.mpf("1.602176634e-19") * cell.temperature_k
        diodes = [
            (cell.saturation_current, cell.ideality * kt),
            (cell.saturation_current_2, cell.ideality_2 * kt),
        ]
        leak, r_s = 1 / mp.mpf(cell.resistance_shunt), cell.resistance_series

        def amps(v):
            return cell.photocurrent - leak * v - sum(i_0 * mp.expm1(v / a) for i_0, a in diodes)

        def slope(v):
            return leak + sum(i_0 / a * mp.exp(v / a) for i_0, a in diodes)

        def root(falling, high):
            low = mp.mpf(0)
            for _ in range(110):
                middle = (low + high) / 2
                low, high = (middle, high) if falling(middle) > 0 else (low, middle)
            return low

        v_oc = root(amps, min(mp.mpf(50), cell.photocurrent / slope(0)))
        i_sc = amps(root(lambda v: amps(v) * r_s - v, v_oc))
        peak = root(lambda v: amps(v) - slope(v) * (v - 2 * r_s * amps(v)), v_oc)
        v_mp, i_mp = peak - r_s * amps(peak), amps(peak)
        return [float(x) for x in (v_oc, i_sc, v_mp, i_mp, v_mp * i_mp / (v_oc * i_sc))]


@pytest.mark.slow
def test_key_points_from_faint_light_to_a_straight_line():
    random, count = np.random.default_rng(0), 50

    def spread(low, high, sometimes=None):
        values = 10 ** random.uniform(low, high, count)
        return values if sometimes is None else np.where(random.random(count) < 0.2, sometimes, values)

    fields = {
        "photocurrent": spread(-14, 2),
        "saturation_current": spread(-30, -8),
        "saturation_current_2": spread(-16, -3, 0),
        "ideality": spread(-0.2, 0.3),
        "ideality_2": spread(0, 0.8),
        "resistance_series": spread(-4, 6, 0),
        "resistance_shunt": spread(-2, 14, math.inf),
    }
    together = ffw.solve(ffw.TwoDiodeCell(**fields))
    for k in range(count):
        cell = ffw.TwoDiodeCell(**{name: values[k] for name, values in fields.items()})
        want = pytest.approx(precise(cell), rel=1e-12, abs=0)
        assert [getattr(ffw.solve(cell), name) for name in POINTS] == want
        assert [getattr(together, name)[k] for name in POINTS] == want


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("share", [0, 0.3])
def test_two_like_diodes_are_one(kind, share):
    one = ffw.Cell.from_pvlib(*seeded_cells(kind, 200))
    two = ffw.TwoDiodeCell(
        **vars(one) | {"saturation_current": one.saturation_current * (1 - share)},
        saturation_current_2=one.saturation_current * share,
        ideality_2=one.ideality,
    )
    want = ffw.solve(one)
    for name in POINTS:
        assert getattr(ffw.solve(two), name) == pytest.approx(getattr(want, name), rel=1e-10, abs=0)
    for times in (-1e3, -1, 0.5, 1.5):
        volts, amps = times * want.v_oc, times * want.i_sc
        assert ffw.current(two, volts) == pytest.approx(ffw.current(one, volts), rel=1e-10, abs=0)
        assert ffw.voltage(two, amps) == pytest.approx(ffw.voltage(one, amps), rel=1e-10, abs=0, nan_ok=True)


def test_the_second_diode_leads_at_low_voltage_and_the_currents_balance():
    volts = np.array([0.2, 0.65])
    shares = CELL.at(suns=0).diode_currents(volts)
    first, second = shares["Diode 1 (n = 1)"], shares["Diode 2 (n = 2)"]
    assert (second > first).tolist() == [True, False]
    point = operating_point(CELL.at(suns=0), volts)
    assert first + second + point.shunt_current == pytest.approx(-point.current)


def test_each_diode_warms_by_its_own_ideality():
    warm = CELL.at(temperature_k=330)
    first = warm.saturation_current / CELL.saturation_current
    assert warm.saturation_current_2 / CELL.saturation_current_2 == pytest.approx(math.sqrt(first))


def test_the_dark_and_shapes():
    dark = ffw.solve(CELL.at(suns=0))
    assert (dark.v_oc, dark.i_sc, dark.p_mp, dark.efficiency) == (0, 0, 0, 0)
    assert math.isnan(dark.ff)
    assert ffw.solve(CELL.replace(area_cm2=[1, 2])).ff.shape == (2,)
    assert ffw.solve(CELL.at(suns=[])).ff.shape == (0,)
    assert type(ffw.solve(CELL).ff) is float
    assert eval(repr(CELL), {"TwoDiodeCell": ffw.TwoDiodeCell}) == CELL != ffw.PRESETS["silicon"]
