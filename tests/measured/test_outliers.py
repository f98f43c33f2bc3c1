"""Wild points are found whichever way up a sweep is, and no point of a real curve is taken for one."""

import numpy as np
import pytest

from ffwidgets import Cell, current
from ffwidgets.measured.outliers import outliers


def random_curve(rng):
    cell = Cell.from_endpoints(
        v_oc=0.6,
        i_sc=0.04,
        ideality=rng.uniform(1, 2),
        resistance_series=10 ** rng.uniform(-2, 0.5),
        resistance_shunt=10 ** rng.uniform(2, 4),
    )
    voltage = np.linspace(rng.choice([-1, -0.1, 0]), rng.uniform(0.55, 0.8), rng.choice([15, 40, 300]))
    return cell, voltage


def either_way_up(voltage, amps):
    yield from (outliers(voltage, sign * amps) for sign in (1, -1))
    yield from (outliers(-voltage[::-1], sign * amps[::-1])[::-1] for sign in (1, -1))


@pytest.mark.parametrize("seed", range(30))
def test_a_real_curve_has_none(seed):
    rng = np.random.default_rng(seed)
    cell, voltage = random_curve(rng)
    for suns in (1, 0):
        amps = current(cell.at(suns=suns), voltage) * (1 + 0.001 * rng.standard_normal(len(voltage)))
        assert not np.any(list(either_way_up(voltage, amps)))


@pytest.mark.parametrize("seed", range(30))
def test_a_slipped_decimal_point_is_the_only_one(seed):
    rng = np.random.default_rng(seed)
    cell, voltage = random_curve(rng)
    amps = current(cell, voltage)
    place = rng.choice(np.flatnonzero((voltage >= 0) & (voltage < 0.3)))
    amps[place] *= rng.choice([0.1, 10])
    for found in either_way_up(voltage, amps):
        assert np.flatnonzero(found).tolist() == [place]
