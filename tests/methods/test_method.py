"""A learner's own function as a method, alone and in a comparison."""

import copy
import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from ffwidgets import METHODS, PRESETS, Cell, Method, TwoDiodeCell, normalize, solve
from ffwidgets.methods.comparison import compare, errors

CELL = Cell.from_normalized(v_oc=20)
V_OC = np.array([[5.0, 12.0], [20.0, 40.0]])
CELLS = Cell.from_normalized(v_oc=V_OC)


def with_math(cell):
    v = normalize(cell).v_oc
    return (v - math.log(v + 0.72)) / (v + 1)


def with_numpy(cell):
    v = normalize(cell).v_oc
    return (v - np.log(v + 0.72)) / (v + 1)


def with_if(cell):
    return with_numpy(cell) if normalize(cell).v_oc > 0 else 0


def collapsing(cell):
    return np.max(with_numpy(cell))


@pytest.mark.parametrize("function", [with_math, with_numpy, with_if, collapsing])
def test_any_style_of_function_works_on_one_cell_and_many(function):
    method, green = Method(function), METHODS["green1982_eq5"]
    assert method.name == function.__name__
    assert type(method(CELL)) is float
    assert method(CELL) == pytest.approx(green(CELL))
    np.testing.assert_allclose(method(CELLS), green(CELLS))
    np.testing.assert_allclose(method(CELL.at(suns=[0, 1])), [np.nan, green(CELL)])
    assert math.isnan(method(CELL.at(suns=0)))
    assert method.max_power_point(CELL) is None


@pytest.mark.parametrize(
    "of_x",
    [
        math.log,
        math.sqrt,
        np.log,
        lambda x: float(x) ** 0.5,
        lambda x: 1 / int(x > 0),
        lambda x: math.exp(-1000 * x),
        lambda x: math.inf if x < 0 else x,
    ],
)
def test_no_real_value_is_nan(of_x):
    method = Method(lambda cell: of_x(normalize(cell).v_oc - 10))
    assert np.isnan(method(CELLS)).tolist() == [[True, False], [False, False]]
    assert math.isnan(method(Cell.from_normalized(v_oc=5)))


@pytest.mark.parametrize(
    ("function", "kind", "words"),
    [
        (lambda cell: cell.voc, AttributeError, "voc"),
        (lambda cell: float("high"), ValueError, "high"),
        (lambda cell: None, ValueError, "`return` missing"),
        (lambda cell: "0.8", ValueError, "not a number"),
        (lambda cell: True, ValueError, "not a number"),
        (lambda cell: (0.5, 0.03), ValueError, "2 values"),
        (solve, ValueError, "not a number"),
    ],
)
def test_a_fault_reaches_the_caller_and_a_comparison_reports_it(function, kind, words):
    method = Method(function)
    for cell in (CELL, CELLS):
        with pytest.raises(kind, match=words):
            method(cell)
    for faulty, sound in (
        compare(CELL, [method, Method(with_math)]),
        errors(CELLS, [method, Method(with_math)]),
    ):
        assert words in faulty.problem
        assert np.isnan(faulty.error).all()
        assert sound.problem == ""
        assert np.isfinite(sound.error).all()


def test_other_kinds_of_number_are_accepted():
    assert Method(lambda cell: Fraction(3, 4))(CELL) == 0.75
    assert Method(lambda cell: 1)(CELLS).tolist() == [[1, 1], [1, 1]]


def test_a_learners_range():
    method = Method(with_math, name="Mine", in_range=lambda cell: 10 < normalize(cell).v_oc < 30)
    assert method.in_range(CELLS).tolist() == [[False, True], [True, False]]
    assert method.failed_conditions(CELL) == ()
    assert method.failed_conditions(Cell.from_normalized(v_oc=5)) == ("outside its stated range",)
    assert Method(with_math).in_range(CELL.at(suns=[0, 1])).tolist() == [False, True]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Method(0.8), "function is 0.8"),
        (lambda: Method(with_math, in_range=True), "in_range is True"),
        (lambda: Method(with_math, needs="luck"), "needs is 'luck'.*arithmetic"),
        (lambda: Method(with_math)(20), "must be a Cell"),
        (lambda: Method(with_math).failed_conditions(CELLS), "one cell"),
        (lambda: compare(CELLS, []), "one cell"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_comparison_agrees_with_each_method_alone():
    cell = PRESETS["green2016_perovskite"]
    for estimate, method in zip(compare(cell, METHODS.values()), METHODS.values(), strict=True):
        assert estimate.method is method
        assert estimate.ff == method(cell)
        assert estimate.error == pytest.approx(method(cell) / solve(cell).ff - 1)
        assert estimate.failed_conditions == method.failed_conditions(cell)
        assert estimate.max_power_point == method.max_power_point(cell)


@pytest.mark.parametrize(("factor", "digits"), [(1.001, 3), (0.99, 2), (1, 12), (5, 0)])
def test_correct_digits(factor, digits):
    (estimate,) = compare(CELL, [Method(lambda cell: factor * solve(cell).ff)])
    assert estimate.digits == pytest.approx(digits)


def test_a_comparison_in_the_dark_has_nothing_to_show():
    for estimate in compare(CELL.at(suns=0), [*METHODS.values(), Method(with_math)]):
        assert np.isnan([estimate.ff, estimate.error, estimate.digits]).all()
        assert (estimate.failed_conditions, estimate.max_power_point) == (("needs light",), None)


def test_errors_over_a_map_agree_with_each_method_alone():
    cell = Cell.from_normalized(v_oc=np.linspace(2, 50, 7)[:, None], r_s=np.geomspace(1e-5, 0.9, 5))
    for result in errors(cell, METHODS.values()):
        np.testing.assert_array_equal(result.ff, result.method(cell))
        np.testing.assert_array_equal(result.error, result.ff / solve(cell).ff - 1)
        np.testing.assert_array_equal(result.in_range, result.method.in_range(cell))


def test_a_papers_method_comes_back_from_a_pickle_as_itself():
    for method in METHODS.values():
        assert pickle.loads(pickle.dumps(method)) is copy.deepcopy(method) is method


def test_a_learners_method_can_be_pickled():
    method = pickle.loads(pickle.dumps(Method(with_math, name="Mine", in_range=with_if, needs="logarithm")))
    assert (method.name, method.needs, method(CELL)) == ("Mine", "logarithm", with_math(CELL))


def test_a_pickled_method_works_in_another_process():
    script = "import pickle, sys; method, cell = pickle.load(sys.stdin.buffer); print(method(cell))"
    method = METHODS["green2016_eq32"]
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps((method, CELL)))
    assert float(printed) == method(CELL)


@pytest.mark.parametrize("method", [METHODS["green1982_eq5"], Method(lambda cell: 0.8)], ids=repr)
def test_another_device_is_told_that_the_formulas_have_one_diode(method):
    device = TwoDiodeCell(photocurrent=0.04, saturation_current=1e-12, saturation_current_2=1e-8)
    for call in (method, method.in_range, method.failed_conditions, method.max_power_point):
        with pytest.raises(ValueError, match=r"one diode.*two-diode cell"):
            call(device)
