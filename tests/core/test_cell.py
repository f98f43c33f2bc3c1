import copy
import dataclasses
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve
from tests.core import precise

CELL = Cell(photocurrent=0.0418, saturation_current=1.6e-10, ideality=1.5, temperature_k=300)
REAL = CELL.replace(resistance_series=1, resistance_shunt=500)
FIELDS = list(vars(Cell(photocurrent=1, saturation_current=1)))
PEROVSKITE = {"v_oc": 1.074, "i_sc": 0.0193, "v_mp": 0.8687, "i_mp": 0.01793}


@pytest.mark.parametrize("value", [2, np.int8(2), np.float32(2), np.array(2.0), Fraction(2)])
def test_a_scalar_becomes_a_python_float(value):
    cell = Cell(photocurrent=value, saturation_current=1e-9)
    assert {type(getattr(cell, name)) for name in FIELDS} == {float}
    assert cell.shape == ()


def test_an_array_is_a_read_only_copy():
    mine = np.array([1.0, 2.0])
    cells = [CELL.replace(photocurrent=mine), Cell.from_pvlib(mine, 1e-9, 0, 100, mine)]
    mine[0] = 7
    for cell in cells:
        for twin in (cell, copy.copy(cell), copy.deepcopy(cell), pickle.loads(pickle.dumps(cell))):
            assert twin == cell
            assert hash(twin) == hash(cell)
            assert twin.photocurrent.tolist() == [1, 2]
            assert not any(value.flags.writeable for value in vars(twin).values() if np.ndim(value))


def test_it_behaves_as_a_frozen_dataclass():
    assert dataclasses.replace(CELL, ideality=2) == CELL.replace(ideality=2) != CELL
    assert CELL.replace(ideality=[1.5]) != CELL != "a cell"
    assert eval(repr(REAL)) == REAL
    with pytest.raises(dataclasses.FrozenInstanceError):
        REAL.ideality = 2
    with pytest.raises(ValueError, match="ideality"):
        dataclasses.replace(CELL, ideality=0)


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize(
    "bad",
    [-1.0, math.nan, -math.inf, "1", None, 1j, True, [1, None], [[1], [1, 2]], 10**400],
    ids=lambda bad: repr(bad)[:12],
)
def test_bad_values_are_refused_by_name(name, bad):
    with pytest.raises(ValueError, match=name):
        Cell(**{**vars(CELL), name: bad})


@pytest.mark.parametrize(
    ("value", "allowed"),
    [(0.0, {"photocurrent", "resistance_series", "irradiance_w_m2"}), (math.inf, {"resistance_shunt"})],
)
def test_which_fields_may_be_zero_or_infinite(value, allowed):
    for name in allowed:
        assert getattr(CELL.replace(**{name: value}), name) == value
    for name in set(FIELDS) - allowed:
        with pytest.raises(ValueError, match=name):
            CELL.replace(**{name: value})


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"resistance_series": -1}, "resistance_series must be finite and 0 Ω or more, not -1 Ω."),
        ({"temperature_k": [[300, -10]]}, r"above 0 K, not -10 K \(at index 0, 1\)"),
        ({"cells_in_series": 1.5}, "a whole number, 1 or more, not 1.5"),
        ({"ideality": [1, 2], "area_cm2": [1, 2, 3]}, r"ideality \(2,\), area_cm2 \(3,\)"),
        ({"r_s": 1}, "no field 'r_s'. Its fields are photocurrent"),
        ({"hold": "ff"}, "hold must be"),
        ({"hold": "v_oc", "saturation_current": 1e-9}, "saturation_current follows"),
        ({"hold": "v_oc", "resistance_shunt": 1}, "No saturation_current holds V_oc"),
        ({"hold": "v_oc", "photocurrent": 0}, "No saturation_current holds V_oc"),
        ({"hold": "v_oc", "ideality": 0.01}, "would underflow"),
    ],
)
def test_messages_say_what_is_wrong(fields, message):
    with pytest.raises(ValueError, match=message):
        CELL.replace(**fields)


@pytest.mark.parametrize(
    "fields", [{"ideality": [1, 3]}, {"photocurrent": 0.01}, {"resistance_shunt": 40}, {"temperature_k": 350}]
)
def test_holding_v_oc(fields):
    np.testing.assert_allclose(solve(REAL.replace(hold="v_oc", **fields)).v_oc, solve(REAL).v_oc, rtol=1e-14)


@pytest.mark.parametrize("kind", ["ordinary", "wide", "knee", "faint"])
def test_holding_v_oc_there_and_back_loses_nothing(kind):
    cell = Cell.from_pvlib(*precise.seeded_cells(kind, 500))
    there = cell.replace(ideality=2 * cell.ideality, hold="v_oc")
    back = there.replace(ideality=cell.ideality, hold="v_oc")
    np.testing.assert_allclose(solve(there).v_oc, solve(cell).v_oc, rtol=1e-13)
    np.testing.assert_allclose(back.saturation_current, cell.saturation_current, rtol=1e-12)


def test_holding_v_oc_leaves_i_0_alone_where_it_can():
    assert REAL.replace(resistance_series=3, hold="v_oc") == REAL.replace(resistance_series=3)
    assert REAL.at(suns=0).replace(ideality=2, hold="v_oc").saturation_current == REAL.saturation_current


def test_light_is_absolute_and_scales_only_the_photocurrent():
    bright = REAL.at(suns=0.5).at(suns=10)
    assert bright.photocurrent == pytest.approx(0.418, rel=1e-15)
    assert bright.replace(photocurrent=REAL.photocurrent) == REAL.replace(irradiance_w_m2=10_000)


def test_the_same_conditions_change_nothing():
    random = np.random.default_rng(0)
    light, kelvin = random.uniform(0, 2000, 500), random.uniform(200, 400, 500)
    light[0] = 0
    cell = REAL.replace(irradiance_w_m2=light, temperature_k=kelvin)
    cell = cell.replace(photocurrent=light / 25_000, saturation_current=kelvin * 1e-12)
    assert cell.at(suns=light / 1000, temperature_k=kelvin) == cell == cell.at()


def test_warming_follows_the_band_gap_law():
    want = 1.6e-10 * (330 / 300) ** 2 * math.exp(1.12 / (1.5 * 8.617333262e-5) * (1 / 300 - 1 / 330))
    assert CELL.at(temperature_k=330).saturation_current == pytest.approx(want, rel=1e-9, abs=0)
    silicon = Cell.from_endpoints(v_oc=0.65, i_sc=0.04)
    assert 1.5e-3 < 0.65 - solve(silicon.at(temperature_k=299.15)).v_oc < 2e-3


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: CELL.at(suns=0).at(suns=1), "cannot be relit"),
        (lambda: CELL.at(suns=-1), "suns must be finite and 0 suns or more"),
        (lambda: CELL.at(temperature_k=2), "temperature_k .* underflow"),
        (lambda: CELL.at(suns=[1, 2], temperature_k=[300, 310, 320]), "do not broadcast"),
        (lambda: Cell.from_endpoints(v_oc=0.6, i_sc=0.04, resistance_series=15), r"r_s < 1"),
        (lambda: Cell.from_endpoints(v_oc=0.6, i_sc=0.04, resistance_shunt=10), r"r_s \+ r_sh > 1"),
        (lambda: Cell.from_endpoints(v_oc=38, i_sc=9), "underflow.*cells_in_series"),
        (lambda: Cell.from_endpoints(v_oc=0, i_sc=9), "v_oc must be finite and above 0 V"),
        (lambda: Cell.from_endpoints(v_oc=0.6, i_sc=9, photocurrent=9), "photocurrent follows"),
        (lambda: Cell.from_normalized(v_oc=20, like=CELL.at(suns=0)), "like must be a lit cell"),
        (lambda: Cell.from_normalized(v_oc=20, like="silicon"), "like must be a Cell"),
        (lambda: Cell.from_normalized(v_oc=20, r_s=[0.5, 1]), "at index 1"),
        (lambda: Cell.from_max_power_point(**PEROVSKITE | {"i_mp": 0.014}), "negative resistance_series"),
        (lambda: Cell.from_max_power_point(**PEROVSKITE | {"v_mp": 0.5}), "above 0.5"),
        (lambda: Cell.from_max_power_point(**PEROVSKITE | {"v_mp": 1.1}), "v_mp must be below v_oc"),
        (lambda: Cell.from_max_power_point(**PEROVSKITE | {"i_mp": 0.0193}), "i_mp must be below i_sc"),
        (lambda: Cell.from_max_power_point(**PEROVSKITE, resistance_shunt=5), "resistance_shunt follows"),
        (lambda: Cell.from_pvlib(1, 1e-9, 0, 100, 0), "nNsVth must be finite and above 0 V"),
        (lambda: Cell.from_pvlib(1, 1e-9, 0, 100, 1, ideality=1), "ideality follows"),
    ],
)
def test_impossible_cells_are_refused_with_the_reason(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_from_endpoints_meets_them():
    v_oc, r_s = np.array([[0.01], [0.6], [12]]), np.array([0, 0.1, 0.24])
    found = solve(Cell.from_endpoints(v_oc=v_oc, i_sc=0.04, resistance_series=r_s, resistance_shunt=400))
    np.testing.assert_allclose(found.v_oc, v_oc + 0 * r_s, rtol=1e-14)
    np.testing.assert_allclose(found.i_sc, 0.04, rtol=1e-14)


def test_from_normalized_keeps_a_module_a_module():
    module = Cell.from_pvlib(9, 1e-10, 0.3, 400, 1.7, cells_in_series=60, area_cm2=243, temperature_k=320)
    cell = Cell.from_normalized(v_oc=17.3, r_s=0.2, r_sh=5, like=module)
    assert solve(cell).ff == pytest.approx(0.556465, abs=5e-7)  # Green 2016's worked example
    assert solve(cell).i_sc == pytest.approx(solve(module).i_sc, rel=1e-14)
    assert (cell.ideality, cell.cells_in_series, cell.area_cm2) == (module.ideality, 60, 243)
    assert solve(Cell.from_normalized(v_oc=20, r_s=0.3)).i_sc == pytest.approx(1, rel=1e-14)


def test_the_three_point_fit_of_green_s_perovskite():
    cell = Cell.from_max_power_point(**PEROVSKITE)
    assert (cell.resistance_series, cell.ideality) == pytest.approx((2.078, 2.473), abs=1e-3)
    assert {name: getattr(solve(cell), name) for name in PEROVSKITE} == pytest.approx(PEROVSKITE, rel=1e-6)


def test_the_three_point_fit_recovers_cells_with_no_series_resistance_too():
    true = Cell.from_normalized(v_oc=np.linspace(30, 200, 50)[:, None], r_s=[0, 0.1])
    cell = Cell.from_max_power_point(**{name: getattr(solve(true), name) for name in PEROVSKITE})
    np.testing.assert_allclose(cell.ideality, 1, rtol=1e-9)
    np.testing.assert_allclose(cell.resistance_series, true.resistance_series, atol=1e-10)


def test_pvlib_round_trip():
    cell = Cell.from_pvlib(6, 5e-9, 0.5, 1e3, 1.5, cells_in_series=36, temperature_k=320)
    assert cell.to_pvlib() == pytest.approx((6, 5e-9, 0.5, 1e3, 1.5), rel=1e-15)
    assert cell.ideality == pytest.approx(1.5 / (36 * 320 * 8.617333262e-5))


@pytest.mark.parametrize(
    "call", [ffw.solve, ffw.normalize, ffw.losses, lambda x: ffw.current(x, 0), lambda x: ffw.voltage(x, 0)]
)
def test_what_is_not_a_cell_is_refused(call):
    with pytest.raises(ValueError, match="must be a Cell, not the str 'silicon'"):
        call("silicon")
    with pytest.raises(ValueError, match=r"Pass its \.cell"):
        call(ffw.CLAIMS["green1982_eq1"].check())
