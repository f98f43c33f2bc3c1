import warnings

import numpy as np
import pytest

import ffwidgets as ffw
from ffwidgets.core.conditions import DeviceUnderTest

SILICON, MODULE = ffw.PRESETS["silicon"], ffw.PRESETS["module_60"]
SHEET = {"v_oc": 49.5, "i_sc": 13.847, "v_mp": 41.65, "i_mp": 12.965}
PEROVSKITE = ffw.Cell.from_endpoints(v_oc=1.1, i_sc=0.022, ideality=1.3)
TWO = {"photocurrent": 0.04, "saturation_current": 1e-12, "saturation_current_2": 1e-8}


def sheet(**fields):
    return ffw.Cell.from_datasheet(**SHEET, **{"cells_in_series": 72} | fields)


@pytest.mark.parametrize(
    ("fields", "codes"),
    [
        ({}, []),
        ({"photocurrent": 0}, []),
        ({"ideality": 2.5}, ["above_band_gap"]),
        ({"ideality": 2, "resistance_series": 0, "resistance_shunt": np.inf}, ["above_radiative_limit"]),
        ({"ideality": 2, "band_gap_ev": 1.55}, []),
        ({"photocurrent": 0.76}, ["too_few_photons"]),
        ({"photocurrent": 0.76, "area_cm2": 25.5}, []),
        ({"photocurrent": 0.069, "resistance_series": 0}, ["above_efficiency_limit"]),
    ],
)
def test_doubts(fields, codes):
    cell = SILICON.replace(**fields)
    for device in (cell, ffw.Module(cell), ffw.Series([SILICON, cell, cell])):
        assert [doubt.code for doubt in device.doubts()] == codes


def test_a_doubt_names_its_place():
    bad = SILICON.replace(ideality=2.5)
    assert ffw.Series([SILICON, bad]).doubts()[0].text.startswith("Part 2: V_oc is 1.3")
    assert SILICON.replace(ideality=[1, 2.5, 3]).doubts()[0].text.startswith("At index 1 (and 1 more): ")


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: MODULE.at(temperature_k=45), "give 318.15 K"),
        (lambda: MODULE.at(temperature_k=[300, 85]), "index 1.*give 358.15 K"),
        (lambda: MODULE.at(temperature_k=298.15 + 273.15), "added twice"),
        (lambda: MODULE.replace(temperature_k=25), "give 298.15 K"),
        (lambda: ffw.Cell(photocurrent=1, saturation_current=1e-9, temperature_k=25), "°C"),
        (lambda: ffw.TwoDiodeCell(**TWO, temperature_k=25), "°C"),
        (lambda: ffw.TwoDiodeCell(**TWO).at(temperature_k=60), "°C"),
        (lambda: ffw.Cell.from_endpoints(v_oc=0.6, i_sc=1, temperature_k=25), "°C"),
        (lambda: ffw.Cell.from_pvlib(5, 1e-9, 1, 300, 2.6, temperature_k=25), "°C"),
        (lambda: ffw.Cell.from_band_gap(1.1, temperature_k=25), "°C"),
        (lambda: ffw.Module(SILICON).at(temperature_k=45), "°C"),
        (lambda: ffw.Module(SILICON).replace(temperature_k=45), "°C"),
        (lambda: ffw.Series([ffw.Module(SILICON)]).replace(temperature_k=45), "°C"),
        (lambda: ffw.Module(SILICON).replace(light=50), "give 0.5"),
        (lambda: ffw.Parallel([SILICON] * 9).at(temperature_k=45), "°C"),
        (lambda: ffw.Cell.from_max_power_point(**SHEET).at(temperature_k=338), "Give cells_in_series"),
        (lambda: ffw.Cell.from_pvlib(5.1, 8e-10, 1, 381, 2.64).at(temperature_k=280), "Give cells_in_series"),
        (lambda: PEROVSKITE.at(temperature_k=338), "band_gap_ev"),
        (lambda: PEROVSKITE.at(suns=0.01).at(temperature_k=338), "band_gap_ev"),
        (lambda: ffw.Series([PEROVSKITE, SILICON]).at(temperature_k=338), "Part 1.*band_gap_ev"),
        (lambda: sheet(cells_in_series=144), "cells_in_series=72"),
        (lambda: sheet(cells_in_series=1), "about 76"),
        (lambda: ffw.Cell.from_max_power_point(**SHEET, cells_in_series=144), "cells_in_series=72"),
        (lambda: ffw.Cell.from_endpoints(v_oc=49.5, i_sc=13, cells_in_series=144), "cells_in_series=72"),
        (lambda: ffw.Cell.from_pvlib(13, 3e-11, 0.2, 400, 1.85, cells_in_series=144), "cells_in_series=72"),
        (lambda: ffw.Module(SILICON, cells=144, half_cut=True), "cells=72"),
        (lambda: ffw.Module(SILICON, light=[30] + [100] * 59), "1 is full light"),
        (lambda: sheet(beta_v_oc=-0.27), "divide a value in %/K by 100"),
        (lambda: sheet(beta_v_oc=-0.134), "V/K by v_oc"),
        (lambda: sheet(alpha_i_sc=0.048), "alpha_i_sc"),
        (lambda: sheet(alpha_i_sc=0.0066), "A/K by i_sc"),
        (lambda: sheet(gamma_p_mp=-0.35), "gamma_p_mp"),
        (lambda: sheet(beta_v_oc=-0.0027, gamma_p_mp=-0.006), "predicts −0.3.*states −0.6"),
        (lambda: SILICON.replace(alpha_i_sc=0.05), "alpha_i_sc"),
        (lambda: ffw.Cell.from_datasheet(v_oc=0.6, i_sc=1, v_mp=0.54, i_mp=0.97), "need an ideality"),
    ],
)
def test_each_slip_draws_one_warning_at_the_callers_line(slip, advice):
    with pytest.warns(UserWarning, match=advice) as heard:
        slip()
    assert [one.filename for one in heard] == [__file__]


@pytest.mark.filterwarnings("error")
def test_sound_devices_draw_none():
    gaps = np.arange(0.4, 3, 0.1)
    sound = [
        *ffw.PRESETS.values(),
        ffw.Cell.from_band_gap(gaps),
        sheet(alpha_i_sc=0.00048, beta_v_oc=-0.0027, gamma_p_mp=-0.0035, area_cm2=330),
        PEROVSKITE.replace(band_gap_ev=1.55),
        ffw.TwoDiodeCell(**TWO),
        ffw.Module(SILICON, cells=72, half_cut=True),
        ffw.Cell.from_pvlib([0, 1e-3, 2], 1e-9, 5, 4000, 4.5, cells_in_series=116, area_cm2=60),
    ]
    for device in sound:
        for suns, kelvins in [(0, 300), (0.01, 123), (1, 230), (1000, 370)]:
            device.at(suns=suns, temperature_k=kelvins)
        assert not device.doubts() or device is ffw.PRESETS["pulfrey1978_fig3"]


def test_views_get_doubts_as_data_and_no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cold = DeviceUnderTest.of(MODULE).changed("v_oc", temperature_k=45.0).cell
    assert [doubt.code for doubt in cold.doubts()] == ["celsius"]


def test_a_cool_ideal_cell_is_within_the_limit_on_efficiency():
    gaps, kelvins = np.linspace(1, 1.5, 51), np.linspace(260, 300, 41)[:, None]
    ideal = ffw.Cell.from_band_gap(gaps, temperature_k=kelvins)
    assert not ideal.doubts()
    better = ideal.replace(photocurrent=1.05 * ideal.photocurrent)
    assert [doubt.code for doubt in better.doubts()] == ["above_efficiency_limit"]
