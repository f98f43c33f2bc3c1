"""Each stand-in gives what SciPy gives."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ffwidgets.core import numerics


@pytest.fixture
def both(monkeypatch):
    """Calls a function without SciPy and with it."""

    def call(function, *args, **options):
        with monkeypatch.context() as patch:
            patch.setattr(numerics, "_from_scipy", lambda module, name: None)
            ours = function(*args, **options)
        return ours, function(*args, **options)

    return call


def test_wrightomega(both):
    sizes = np.logspace(-20, 300, 500)
    x = np.concatenate([np.linspace(-700, 700, 5001), sizes, -sizes, [np.inf, -np.inf, np.nan]])
    assert_allclose(*both(numerics.wrightomega, x), rtol=1e-14)
    assert isinstance(both(numerics.wrightomega, 1.0)[0], float)


def test_exprel(both):
    x = [0, 1e-300, -1e-9, 1, -30, 700, 800, np.inf, -np.inf, np.nan]
    assert_allclose(*both(numerics.exprel, x), rtol=1e-14)


@pytest.mark.parametrize("degrees", [0, 1, 2, 3, 4, 5, 30, 201, 20_000])
@pytest.mark.parametrize("probability", [0.025, 0.84, 0.975, 0.9995])
def test_students_t(both, degrees, probability):
    assert_allclose(*both(numerics.stdtrit, degrees, probability), rtol=1e-8)


@pytest.mark.parametrize("count", [2, 3, 4, 30])
def test_pchip(both, count):
    random = np.random.default_rng(count)
    for _ in range(40):
        x, y = np.cumsum(random.uniform(0.01, 1, count)), random.normal(size=count).round(1)
        at = np.linspace(x[0] - 0.1, x[-1] + 0.1, 200)
        assert_allclose(*both(numerics.pchip, x, y, at), atol=1e-9)


def test_nonnegative_least_squares(both):
    random = np.random.default_rng(0)
    for _ in range(50):
        terms, target = random.normal(size=(8, 3)), random.normal(size=8)
        assert_allclose(*both(numerics.nonnegative_lstsq, terms, target), atol=1e-10)


def test_importing_it_leaves_scipy_alone():
    check = "import sys, ffwidgets.core.numerics; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
