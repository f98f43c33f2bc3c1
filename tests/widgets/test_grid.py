import numpy as np
import pytest

from ffwidgets.widgets.maps.grid import PIXELS, centers, contour, refined

X, Y = np.meshgrid(centers(50), centers(50))


def test_the_contour_of_a_cone_is_a_whole_circle():
    segments = contour(np.hypot(X - 0.4, Y - 0.55), 0.3)
    assert np.hypot(segments[..., 0] - 0.4, segments[..., 1] - 0.55) == pytest.approx(0.3, abs=1e-3)
    assert np.hypot(*(segments[:, 1] - segments[:, 0]).T).sum() == pytest.approx(2 * np.pi * 0.3, rel=1e-3)


def test_a_contour_reaches_the_edges_and_stops_at_missing_values():
    assert (contour(X, 0.3)[..., 1].min(), contour(X, 0.3)[..., 1].max()) == (0, 1)
    assert contour(np.where(Y > 0.5, np.nan, X), 0.3)[..., 1].max() < 0.5
    assert contour(X, 2).shape == (0, 2, 2)


def test_refining_follows_a_slope_and_keeps_a_hole_its_size():
    assert refined(X)[0, 4:-4] == pytest.approx(centers(PIXELS)[4:-4], abs=1e-6)
    assert np.isnan(refined(np.where(Y > 0.5, np.nan, X))).mean() == 0.5
