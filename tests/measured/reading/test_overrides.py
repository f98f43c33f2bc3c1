"""Each guess can be overridden, and an ambiguous file names the override that settles it."""

import numpy as np
import pytest

from ffwidgets import read_iv
from ffwidgets.measured.reading import CURRENT_UNITS, VOLTAGE_UNITS, ColumnInfo, ReadError, list_columns
from tests.measured.reading.samples import DIM, LIT, VOLTS, assert_sweeps, codes, rows, workbook

V = VOLTS
PLAIN = "V,I\n" + rows(V, LIT)


def test_columns_by_name_or_number():
    text = "Time,V,I (A),Fit (A)\n" + rows(np.arange(41), V, LIT, DIM)
    assert_sweeps(read_iv(text), LIT)
    assert_sweeps(read_iv(text, current_column="fit (a)"), DIM)
    assert_sweeps(read_iv(text, voltage_column=2, current_column=[3, "Fit (A)"]), LIT, DIM)


def test_numbers_count_rows_where_the_data_lie_in_rows():
    text = "Title\n" + rows(*np.c_[V, LIT, DIM])
    assert [column.number for column in list_columns(text)[""]] == [2, 3, 4]
    assert_sweeps(read_iv(text, voltage_column=2, current_column=4), DIM, unit=None)


@pytest.mark.parametrize(
    "text",
    ["U1 (V),U2 (V),I\n" + rows(5 - 9 * V, V, LIT), rows(7 * (V + 0.1), V + 0.1, LIT)],
    ids=["two voltages", "time or voltage"],
)
def test_an_ambiguous_voltage_is_asked_about(text):
    with pytest.raises(ReadError, match="voltage_column") as raised:
        read_iv(text)
    assert (raised.value.code, raised.value.overrides[0]) == ("ambiguous_columns", "voltage_column")
    assert [column.number for column in list_columns(text)[""]] == [1, 2, 3]
    np.testing.assert_allclose(read_iv(text, voltage_column=2, current_column=3)[0].current, LIT, rtol=1e-6)


def test_units_and_area():
    text = "V,I\n" + rows(V * 1e3, LIT * 1e3)
    (as_written,) = read_iv(text, voltage_unit="V")
    assert as_written.voltage.max() == 700
    assert "current_unit_unstated" in codes(as_written)
    assert_sweeps(read_iv(text, voltage_unit="mV", current_unit="mA"), LIT)
    assert_sweeps(read_iv(text, voltage_unit="mV", current_unit="mA", area_cm2=4), LIT / 4, unit="A/cm2")
    assert_sweeps(read_iv(text, voltage_unit="mV", current_unit="mA/cm²", area_cm2=4), LIT, unit="A/cm2")
    with pytest.raises(ReadError, match="current_unit"):
        read_iv(text, area_cm2=4)


def test_every_listed_unit_is_named_in_the_notes():
    for keyword, units in (("voltage_unit", VOLTAGE_UNITS), ("current_unit", CURRENT_UNITS)):
        for unit in units:
            assert any(f" {unit}," in note.text for note in read_iv(PLAIN, **{keyword: unit})[0].notes)


def test_a_stated_area_is_quoted_and_not_applied():
    sweeps = read_iv("Area (cm2),0.16\nTemperature,25\nV,I (A)\n" + rows(V, LIT))
    assert_sweeps(sweeps, LIT)
    assert {"stated_area", "stated_temperature"} <= codes(sweeps[0])


@pytest.mark.parametrize("flip_voltage", [True, False])
@pytest.mark.parametrize("flip_current", [True, False])
def test_signs(flip_voltage, flip_current):
    (sweep,) = read_iv(PLAIN, flip_voltage=flip_voltage, flip_current=flip_current)
    np.testing.assert_allclose(sweep.voltage, -V if flip_voltage else V, atol=1e-8)
    np.testing.assert_allclose(sweep.current, -LIT if flip_current else LIT, atol=1e-8)


def test_listing_a_workbook():
    data = workbook({"notes": [["none"]], "data": [["x", "y"], *np.c_[V, V].tolist()]})
    assert list_columns(data) == {"notes": (), "data": (ColumnInfo(1, "x"), ColumnInfo(2, "y"))}


@pytest.mark.parametrize(
    "override",
    [
        {"voltage_column": 0},
        {"voltage_column": "nothing"},
        {"voltage_column": 1, "current_column": 1},
        {"current_column": 7},
        {"current_column": 1.5},
        {"voltage_unit": "mA"},
        {"current_unit": "furlongs"},
        {"flip_current": "yes"},
        {"illuminated": "yes"},
        {"area_cm2": 0},
        {"area_cm2": float("nan")},
        {"sheet": "Sheet1"},
        {"decimal": ";"},
    ],
    ids=str,
)
def test_a_bad_override_is_named(override):
    with pytest.raises(ValueError, match=next(iter(override))):
        read_iv(PLAIN, **override)
