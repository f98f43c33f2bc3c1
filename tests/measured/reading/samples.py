"""Simulated sweeps, and ways to write them down. No number here was measured."""

import io

import numpy as np
import openpyxl

VOLTS = np.linspace(-0.1, 0.7, 41)


def amps(voltage=VOLTS, *, light=0.035, v_oc=0.62, shunt=400.0):
    """Delivered current of a diode with a shunt and no series resistance, which is explicit."""
    return light - 0.035 * np.expm1(voltage / 0.04) / np.expm1(v_oc / 0.04) - voltage / shunt


LIT, DIM, DARK = amps(), amps(light=0.021, v_oc=0.6, shunt=150), amps(light=0)


def rows(*columns, separator=","):
    """Lines of text from columns. A short column ends in empty cells; one value fills its column."""
    length = max(len(column) for column in columns if np.ndim(column))
    columns = [column if np.ndim(column) else [column] * length for column in columns]
    cells = [[_cell(c[k]) if k < len(c) else "" for c in columns] for k in range(length)]
    return "".join(separator.join(row) + "\n" for row in cells)


def _cell(value):
    return value if isinstance(value, str) else f"{value:.8g}"


def workbook(sheets):
    """The bytes of an .xlsx file, from each sheet's rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(list(row))
    book.save(data := io.BytesIO())
    return data.getvalue()


def assert_sweeps(sweeps, *currents, unit="A", voltage=VOLTS, scale=1):
    """The sweeps are just these curves, in this order of sweeps and any order of points."""
    assert len(sweeps) == len(currents), sweeps
    for sweep, current in zip(sweeps, currents, strict=True):
        order = np.argsort(sweep.voltage)
        assert sweep.current_unit == unit
        np.testing.assert_allclose(sweep.voltage[order], voltage, rtol=1e-5, atol=1e-8)
        np.testing.assert_allclose(sweep.current[order], current * scale, rtol=1e-5, atol=1e-8 * scale)


def codes(sweep):
    return {note.code for note in sweep.notes}
