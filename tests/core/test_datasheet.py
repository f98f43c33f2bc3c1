import dataclasses
import math
import pickle

import numpy as np
import pytest
from pvlib import pvsystem, spectrum
from scipy import constants, integrate

import ffwidgets as ffw
from ffwidgets.core.limit_shares import limit_shares

SHEET = {"v_oc": 49.5, "i_sc": 13.847, "v_mp": 41.65, "i_mp": 12.965, "cells_in_series": 72}
COEFFICIENTS = {"alpha_i_sc": 0.00048, "beta_v_oc": -0.0027, "gamma_p_mp": -0.0035}
POINTS = ("v_oc", "i_sc", "v_mp", "i_mp")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_module_of_the_cec_list_comes_back():
    table = pvsystem.retrieve_sam("CECMod").T
    points = {name: table[f"{name.capitalize()}_ref"].to_numpy(float) for name in POINTS}
    beta = table["beta_oc"].to_numpy(float) / points["v_oc"]
    cell = ffw.Cell.from_datasheet(**points, cells_in_series=table["N_s"].to_numpy(float), beta_v_oc=beta)
    for name, want in points.items():
        np.testing.assert_allclose(getattr(ffw.solve(cell), name), want, rtol=1e-10)
    np.testing.assert_allclose(cell.temperature_coefficients().beta_v_oc, beta, rtol=1e-5)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_any_possible_maximum_power_point_comes_back():
    volts, amps = np.meshgrid(np.linspace(0.55, 0.95, 12), np.linspace(0.505, 0.97, 12))
    found = ffw.solve(ffw.Cell.from_datasheet(v_oc=0.6, i_sc=1, v_mp=0.6 * volts, i_mp=amps))
    np.testing.assert_allclose([found.v_mp / 0.6, found.i_mp], [volts, amps], rtol=1e-9)


def test_a_known_cell_is_recovered_from_its_points_and_ideality():
    true = ffw.PRESETS["module_60"]
    points = {name: getattr(ffw.solve(true), name) for name in POINTS}
    found = ffw.Cell.from_datasheet(**points, cells_in_series=60, ideality=1.1)
    assert found.to_pvlib() == pytest.approx(true.to_pvlib(), rel=1e-8, abs=0)


@pytest.mark.parametrize("laws", ["datasheet", "pvlib", "ffwidgets"])
def test_it_follows_two_coefficients_and_predicts_the_third(laws):
    found = ffw.Cell.from_datasheet(**SHEET, **COEFFICIENTS, laws=laws).temperature_coefficients()
    assert (found.alpha_i_sc, found.beta_v_oc) == pytest.approx((0.00048, -0.0027), rel=1e-5)
    assert found.stated_gamma_p_mp == -0.0035
    assert found.gamma_p_mp == pytest.approx(-0.0035, abs=5e-4)


def test_it_keeps_its_laws_and_a_plain_cell_its_ten_fields():
    cell = ffw.Cell.from_datasheet(**SHEET, **COEFFICIENTS)
    for twin in (pickle.loads(pickle.dumps(cell)), dataclasses.replace(cell), eval(f"ffw.{cell!r}")):
        assert twin == cell != cell.replace(laws="ffwidgets")
    assert cell.at(suns=0.5).resistance_shunt == 2 * cell.resistance_shunt
    assert cell.at(suns=0).resistance_shunt == math.inf
    there_and_back = cell.at(temperature_k=340).at(temperature_k=298.15)
    assert there_and_back.to_pvlib() == pytest.approx(cell.to_pvlib(), rel=1e-12, abs=0)
    assert len(vars(ffw.PRESETS["silicon"].at(suns=2, temperature_k=300).replace(alpha_i_sc=0))) == 10


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"v_mp": [41.65, 41, 50]}, r"v_mp must be below v_oc.*\(at index 2\)"),
        ({"i_mp": [12.9, 5]}, r"above 0.5.*\(at index 1\)"),
        ({"v_mp": [41, 49.45]}, r"sharp enough.*\(at index 1\)"),
        ({"beta_v_oc": 0.0027}, "must be negative"),
        ({"beta_v_oc": [-0.003, math.nan]}, r"beta_v_oc must be finite.*index 1"),
        ({"gamma_p_mp": 0.0035}, "must be negative"),
        ({"ideality": 2}, "need an ideality of 1.* or less"),
        ({"resistance_series": 1}, "follows from"),
        ({"laws": "desoto"}, "laws is 'desoto'"),
    ],
)
def test_refusals(fields, message):
    with pytest.raises(ValueError, match=message):
        ffw.Cell.from_datasheet(**SHEET | fields)


def test_greens_fit_points_here_when_it_needs_a_shunt():
    with pytest.raises(ValueError, match="from_datasheet"):
        ffw.Cell.from_max_power_point(v_oc=0.6, i_sc=1, v_mp=0.52, i_mp=0.8)


def test_pvlibs_laws_agree_with_pvlib():
    light, celsius = np.array([[50], [800], [1200]]), np.array([-20, 25, 70])
    cell = ffw.Cell.from_pvlib(
        9, 1e-10, 0.3, 400, 1.6, cells_in_series=60, band_gap_ev=1.121, alpha_i_sc=0.0045 / 9, laws="pvlib"
    )
    ours = cell.at(suns=light / 1000, temperature_k=celsius + 273.15).to_pvlib()
    theirs = pvsystem.calcparams_desoto(light, celsius, 0.0045, 1.6, 9, 1e-10, 400, 0.3)
    for got, want in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(*np.broadcast_arrays(got, want), rtol=1e-8)


def test_the_radiative_limit_agrees_with_the_spectrum_and_the_integral():
    sun = spectrum.get_reference_spectra()["global"]
    nm, hc = sun.index.to_numpy(), constants.h * constants.c
    amps = integrate.cumulative_trapezoid(sun.to_numpy() * nm * 1e-9 / hc * constants.e / 1e4, nm, initial=0)
    gaps = np.linspace(0.4, 3, 333)
    want = np.interp(hc / constants.e / gaps * 1e9, nm, amps)
    np.testing.assert_allclose(ffw.Cell.from_band_gap(gaps).photocurrent, want, rtol=2e-3)
    kt = constants.k * 350 / constants.e
    glow = integrate.quad(lambda e: e * e / math.expm1(e / kt), 0.5, 3, epsabs=0)[0]
    want = 2 * math.pi * constants.e**4 / (constants.h**3 * constants.c**2) * glow / 1e4
    assert ffw.Cell.from_band_gap(0.5, temperature_k=350).saturation_current == pytest.approx(want, rel=1e-9)


def test_the_best_gap_and_shares_of_the_limit():
    gaps = np.arange(0.5, 2.5, 0.01)
    efficiency = ffw.solve(ffw.Cell.from_band_gap(gaps)).efficiency
    assert (gaps[efficiency.argmax()], efficiency.max()) == pytest.approx((1.34, 0.338), abs=1e-3)
    assert limit_shares(ffw.Cell.from_band_gap(1.5, area_cm2=4).at(suns=9)).efficiency == pytest.approx(1)
    silicon = ffw.PRESETS["silicon"]
    shares = limit_shares(silicon)
    assert shares.v_oc == pytest.approx(ffw.solve(silicon).v_oc / 0.8783, rel=1e-4)
    assert shares.v_oc * shares.i_sc * shares.ff == pytest.approx(shares.efficiency)
    assert limit_shares(ffw.Module(silicon)).efficiency == pytest.approx(shares.efficiency)
    for none in (ffw.Series([silicon]), silicon.at(suns=0), silicon.replace(band_gap_ev=9)):
        assert limit_shares(none) is None
    with pytest.raises(ValueError, match="band_gap_ev must be from"):
        ffw.Cell.from_band_gap(1120)
