"""The outlines of a map's regions, against shapes whose edges and areas are known."""

import numpy as np
import pytest

from ffwidgets.scenes import Axis
from ffwidgets.scenes.maps.contours import (
    extended,
    nodes,
    places_for,
    region_above,
    region_where,
    region_within,
)

UNIT = Axis("", 0, 1)
X, Y = np.meshgrid(nodes(51), nodes(51))
RADIUS = np.hypot(X - 0.4, Y - 0.55)
EVERYWHERE = np.full(X.shape, True)


def area(outline):
    x, y = outline.points.T
    return np.nansum(x[:-1] * y[1:] - x[1:] * y[:-1]) / 2


def test_a_cone_gives_a_disc_and_its_opposite_a_hole():
    disc = region_above(-RADIUS, -0.3)
    x, y = disc.polygon(UNIT, UNIT)
    assert np.hypot(x - 0.4, y - 0.55) == pytest.approx(0.3, abs=1e-3)
    assert area(disc) == pytest.approx(np.pi * 0.09, rel=3e-3)
    assert area(region_above(RADIUS, 0.3)) == pytest.approx(1 - np.pi * 0.09, rel=3e-3)


def test_a_valley_narrower_than_the_grid_is_still_found():
    assert area(region_within(X - 0.3 * Y - 0.31, 0.001)) == pytest.approx(0.002, rel=1e-3)


def test_the_edge_of_a_yes_or_no_has_no_stairs():
    def below(x, y):
        return y < 0.4 + 0.07 * x

    x, y = region_where(below(X, Y), below).line(UNIT, UNIT, EVERYWHERE)
    assert np.nanmax(abs(y - 0.4 - 0.07 * x)) < 0.02 / 12


def test_a_line_reaches_the_rim_but_does_not_follow_it_and_stops_where_told():
    x, y = region_above(X, 0.31).line(UNIT, UNIT, EVERYWHERE)
    assert x[~np.isnan(x)] == pytest.approx(0.31, abs=1e-4)
    assert (np.nanmin(y), np.nanmax(y)) == (0, 1)
    assert np.nanmax(region_above(X, 0.31).line(UNIT, UNIT, Y < 0.5)[1]) < 0.5
    assert not region_above(X, 2)


def test_a_region_and_its_opposite_fill_the_map_however_ragged():
    values = extended(np.random.default_rng(3).normal(size=X.shape), X < 2)
    values = np.cumsum(np.cumsum(values, axis=0), axis=1)
    assert area(region_above(values, 0)) + area(region_above(-values, 0)) == pytest.approx(1, abs=2e-3)


def test_values_are_carried_a_little_way_into_the_unknown():
    carried = extended(np.where(X < 0.49, 3.0, np.nan), X < 0.49)
    assert carried[X < 0.53] == pytest.approx(3) and not carried[X > 0.53].any()


def test_a_name_keeps_inside_its_region():
    x, y = places_for("a name", RADIUS < 0.3, UNIT, UNIT)
    assert (x[0], y[0]) == pytest.approx((0.4, 0.55), abs=0.02)
    assert np.hypot(x - 0.4, y - 0.55).max() < 0.28
    assert len(places_for("a name", RADIUS < 0.05, UNIT, UNIT)[0]) == 0
