"""The 22 formulas, against their displayed equations in 60 digits and against the solver."""

import mpmath
import numpy as np
import pytest
from scipy.special import lambertw

from ffwidgets import METHODS, PRESETS, Cell, current, solve
from ffwidgets.methods import green2016, taretto2012
from ffwidgets.methods.method import OPERATIONS
from ffwidgets.methods.papers import PAPERS

CELLS = {
    "ideal": Cell.from_normalized(v_oc=20),
    "low voltage": Cell.from_normalized(v_oc=4, r_s=0.05, r_sh=30),
    "series": Cell.from_normalized(v_oc=15, r_s=0.2),
    "both": Cell.from_normalized(v_oc=17.3, r_s=0.2, r_sh=5),
    "faint shunt": Cell.from_normalized(v_oc=45, r_s=0.01, r_sh=1e12),
    "module": PRESETS["module_60"],
}


def root(function, low, high):
    for _ in range(130):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) > 0 else (low, middle)
    return low


def maximum(function):
    step = mpmath.mpf("1e-15")
    return function(root(lambda i: function(i + step) - function(i - step), mpmath.mpf(0), mpmath.mpf(1)))


def literal_values(cell):
    """Each formula as it is displayed, with no care for overflow or cancellation."""
    exp, ln, W = mpmath.exp, mpmath.log, mpmath.lambertw
    i_l, i_0, r_s, r_sh, a = map(mpmath.mpf, cell.to_pvlib())
    r_sh = min(r_sh, mpmath.mpf("1e20"))
    v_oc, i_sc = mpmath.mpf(solve(cell).v_oc), mpmath.mpf(solve(cell).i_sc)
    v, r, p, v0 = v_oc / a, r_s * i_sc / v_oc, r_sh * i_sc / v_oc, ln(1 + i_l / i_0)
    total = i_l + i_0
    i_short = root(lambda i: total - i_0 * exp(i * r_s / a) - i, 0, total)
    i_m = root(lambda i: a * (ln((total - i) / i_0) - i / (total - i)) - 2 * i * r_s, 0, i_l)
    ff_0 = (v - ln(v + 0.72)) / (v + 1)
    ff_s = ff_0 * (1 - 1.1 * r) + r**2 / 5.4
    b = 1 + r_s / r_sh
    v_mp = b * (v_oc - a * ln(v - 2 * i_l * r_s / (a * b))) - i_l * r_s
    i_mp = (i_l - v_mp / r_sh - i_0 * exp((i_l * r_s + v_mp) / (a * b))) / b

    def eq3(m):
        return m / (m + 1) * (v - ln(m + 1)) / (v * (1 - exp(-v)))

    def perturbed(v):
        w, f_0, f_s = W(exp(v + 1)), 1 / (1 - exp(-v)), 1 / (1 - exp(-v * (1 - r)))
        return (w - 1) ** 2 * f_0 / (v * w), r * v * f_0 / w, w / (v * f_0 * p), f_s / f_0

    (x, series, _, ratio), (x0, series0, shunt0, ratio0) = perturbed(v), perturbed(v0)
    kept = 1 - series0 - shunt0 + r / p * (2 - min(series0, shunt0))
    f_s = 1 / (1 - exp(-v * (1 - r)))
    f = f_s * (1 - exp(-v * (1 - r)) / (r + p))

    def no_shunt(i):
        return i * (1 - i * r + ln(1 - i / f_s) / v)

    def step(i):
        return f_s * (1 - 1 / W(exp(1 + v * (1 - 2 * i * r))))

    def both(i):
        return i * ((f - i) * (r + p) - W(f_s * v * (r + p - 1) * exp(v * (f * (r + p) - i * p - 1))) / v)

    c = 2 / ((r + p) * v * f)
    u = W((1 + c) * exp(1 + c + v * (1 - 1.8 * r) * (1 + c / 2))) / (1 + c)
    return {
        "pulfrey1978_eq2": i_m**2 / (a * v0 * i_short) * (a / (total - i_m) + r_s),
        "green1982_eq1": v / (v + 4.7),
        "green1982_eq2": (v + 1) / (1.015 * v + 5.7),
        "green1982_eq3": eq3(v - ln(v)),
        "green1982_eq3_refined": eq3(v - ln(v + 1 - ln(v))),
        "green1982_eq5_a1": (v - ln(v + 1)) / (v + 1),
        "green1982_eq5": ff_0,
        "green1982_eq5_exp": ff_0 / (1 - exp(-v)),
        "green1982_eq6": ff_0 * (1 - r),
        "green1982_eq7": ff_s,
        "green1982_eq8": ff_0 * (1 - (v + 0.7) / v * ff_0 / p),
        "green1982_table1": ff_s * (1 - (v + 0.7) / v * ff_s / p),
        "taretto2012_eq14": (v - ln(v + 1)) / (v + 1),
        "taretto2012_eq18": v_mp * i_mp / (v_oc * i_sc),
        "green2016_eq13": x,
        "green2016_eq16": x * (1 - series) * ratio,
        "green2016_eq19": x0 * (1 - shunt0) / (1 - 1 / (v0 * p)),
        "green2016_eq20": x0 * ratio0 * kept / (1 - 1 / (v0 * p)),
        "green2016_eq21": maximum(no_shunt),
        "green2016_eq25": no_shunt(step(step(0.9))),
        "green2016_eq26": maximum(both),
        "green2016_eq32": both((1 + r / p) * (f - (u - 2) / (v * (r + p))) / (u / (u - 1) + 2 * r / p)),
    }


def extreme_cells(count=20_000):
    """From no light to a straight line, far beyond any real device."""
    random = np.random.default_rng(1)

    def spread(low, high):
        return 10 ** random.uniform(low, high, count)

    series = np.where(random.random(count) < 0.1, 0, spread(-9, 9))
    shunt = np.where(random.random(count) < 0.1, np.inf, spread(-4, 30))
    return Cell.from_pvlib(spread(-25, 4), spread(-80, 0), series, shunt, spread(-2, 1))


@pytest.mark.parametrize("name", CELLS)
def test_each_formula_matches_its_equation(name):
    with mpmath.workdps(60):
        expected = literal_values(CELLS[name])
    assert list(METHODS) == list(expected)
    for key, value in expected.items():
        assert METHODS[key](CELLS[name]) == pytest.approx(float(value), rel=1e-12), key


@pytest.mark.parametrize(
    ("key", "removed"),
    [
        ("green2016_eq26", {}),
        ("green2016_eq21", {"resistance_shunt": np.inf}),
        ("pulfrey1978_eq2", {"resistance_shunt": np.inf}),
        ("green2016_eq13", {"resistance_shunt": np.inf, "resistance_series": 0}),
    ],
)
def test_exact_formulas_stay_exact_on_extreme_cells(key, removed):
    cell = extreme_cells().replace(**removed)
    exact = solve(cell)
    np.testing.assert_allclose(METHODS[key](cell), exact.ff, rtol=2e-11)
    np.testing.assert_allclose(METHODS[key].max_power_point(cell), (exact.v_mp, exact.i_mp), rtol=1e-9)


@pytest.mark.slow
def test_one_extreme_cell_gives_what_an_array_gives():
    cells = extreme_cells(60)
    for key, method in METHODS.items():
        alone = [Cell.from_pvlib(*five) for five in zip(*cells.to_pvlib(), strict=True)]
        inside = method.in_range(cells)
        values = np.array([method(cell) for cell in alone])
        assert [method.in_range(cell) for cell in alone] == inside.tolist(), key
        assert not np.isinf(values).any()
        np.testing.assert_allclose(values[inside], method(cells)[inside], rtol=1e-9, err_msg=key)


@pytest.mark.parametrize("key", METHODS)
def test_shapes_and_the_dark(key):
    method = METHODS[key]
    cell = PRESETS["silicon"]
    family = cell.at(suns=[[0], [1]]).replace(area_cm2=[1, 2, 3])
    assert type(method(cell)) is float
    assert type(method.in_range(cell)) is bool
    np.testing.assert_allclose(method(family), [[np.nan] * 3, [method(cell)] * 3], rtol=1e-13)
    assert method.in_range(family).tolist() == [[False] * 3, [method.in_range(cell)] * 3]
    assert np.isnan(method(cell.at(suns=0)))
    assert method.failed_conditions(cell.at(suns=0)) == ("needs light",)
    assert method(cell.replace(photocurrent=[])).shape == (0,)


@pytest.mark.parametrize("key", METHODS)
def test_each_method_is_described_and_defines_its_symbols(key):
    method = METHODS[key]
    assert key.startswith(method.paper)
    assert method.name == f"{PAPERS[method.paper].name} {method.equation}"
    assert all([method.summary, method.stated_range, method.stated_accuracy, method.needs in OPERATIONS])
    defined = {line.split()[0] for line in method.formula.splitlines()}
    for symbol in ("v_oc", "r_s", "r_sh", "FF_0", "FF_s", "f_0", "f_s", "v_m", "I_m", "V_mp", "I_mp"):
        used = symbol in method.formula.translate(dict.fromkeys(map(ord, "·/()²,"), " ")).split()
        assert used <= (symbol in defined), symbol
    assert ("W(" in method.formula) == ("W" in defined)


def test_a_formula_with_no_real_value_gives_nan_and_a_wild_one_is_kept():
    cell = Cell.from_normalized(v_oc=20, r_s=0.6)
    assert np.isnan(METHODS["taretto2012_eq18"](cell))
    assert METHODS["green2016_eq32"](cell) == pytest.approx(-3.4, abs=0.05)


@pytest.mark.parametrize(
    ("key", "inside", "outside", "complaint"),
    [
        ("green1982_eq7", {"r_s": 0.39}, {"r_s": 0.52}, "needs r_s < 0.4 (here 0.52)"),
        ("green1982_eq5_a1", {"v_oc": 15.1}, {"v_oc": 14}, "needs v_oc > 15 (here 14)"),
        ("green1982_eq8", {"r_sh": 2.6}, {"r_sh": 2.4}, "needs r_sh > 2.5 (here 2.4)"),
        ("green1982_eq5", {"r_sh": 2e4}, {"r_sh": 5e3}, "needs no shunt, r_sh > 10⁴ (here 5000)"),
        ("green1982_eq5", {"r_s": 9e-5}, {"r_s": 0.01}, "needs no series resistance, r_s < 10⁻⁴ (here 0.01)"),
        (
            "green1982_table1",
            {"r_s": 0.1, "r_sh": 4},
            {"r_s": 0.2, "r_sh": 4},
            "r_s + 1/r_sh < 0.4 (here 0.45)",
        ),
        ("taretto2012_eq18", {"v_oc": 4.7}, {"v_oc": 4}, "needs A1, I_L/I_0 > 100 (here 53.6)"),
        ("taretto2012_eq18", {"r_s": 0.33}, {"r_s": 0.34}, "needs A3, 3·I_L·R_s/V_oc < 1 (here 1.02)"),
        ("taretto2012_eq18", {"r_sh": 1.6}, {"r_sh": 1.2}, "needs A3, ⅔·I_L·R_sh/V_oc > 1 (here 0.8)"),
        ("green2016_eq20", {"r_s": 0.04}, {"r_s": 0.05}, "needs loss < 5% (here 5.49%)"),
        ("green2016_eq25", {"r_s": 0.35}, {"r_s": 0.4}, "needs loss < 40% (here 4"),
        ("green2016_eq32", {"r_sh": 2.1}, {"r_sh": 1.9}, "needs r_sh > 2 (here 1.9)"),
    ],
)
def test_stated_ranges(key, inside, outside, complaint):
    method = METHODS[key]
    inside, outside = (Cell.from_normalized(**{"v_oc": 20} | values) for values in (inside, outside))
    assert method.in_range(inside)
    assert method.failed_conditions(inside) == ()
    assert not method.in_range(outside)
    (text,) = method.failed_conditions(outside)
    assert complaint in text


@pytest.mark.parametrize("key", METHODS)
def test_an_estimated_point_is_near_the_maximum_and_gives_the_ff(key):
    cell = Cell.from_normalized(v_oc=22, like=PRESETS["module_60"])
    exact, point = solve(cell), METHODS[key].max_power_point(cell)
    locating = ("pulfrey", "taretto", "green1982_eq3", *(f"green2016_eq{n}" for n in (13, 21, 25, 26, 32)))
    assert (point is not None) == key.startswith(locating)
    if point:
        assert point == pytest.approx((exact.v_mp, exact.i_mp), rel=0.01)
        assert point[0] * point[1] == pytest.approx(METHODS[key](cell) * exact.v_oc * exact.i_sc, rel=1e-12)


def test_eq32_lands_on_the_true_curve():
    volts, amps = METHODS["green2016_eq32"].max_power_point(CELLS["both"])
    assert current(CELLS["both"], volts) == pytest.approx(amps, rel=1e-12)


def test_the_series_for_w_closes_in_on_it():
    misses = [abs(green2016.eq7(200.0, terms) - lambertw(np.exp(200)).real) for terms in range(1, 7)]
    assert misses == sorted(misses, reverse=True)
    assert misses[-1] < 1e-8
    with pytest.raises(ValueError, match="terms is 7"):
        green2016.eq7(20.0, 7)


def test_tarettos_stand_in_for_w_and_his_bounds():
    np.testing.assert_allclose(taretto2012.eq8([0, 0.5, np.e, np.exp(10)]), [0, 0.5, 1, 10 - np.log(10)])
    assert taretto2012.eq12(20) == pytest.approx(20 - np.log(21))
    assert taretto2012.a3_max_series(0.6, 0.04) == pytest.approx(5)
    assert taretto2012.a3_min_shunt(0.6, 0.04) == pytest.approx(22.5)


def test_the_registry_is_read_only():
    with pytest.raises(TypeError):
        METHODS["mine"] = METHODS["green1982_eq1"]
    for name in ("name", "in_range"):
        with pytest.raises(AttributeError):
            setattr(METHODS["green1982_eq1"], name, "mine")
