"""Workbooks of each format, DataFrames and arrays; what a header states; and tables with no sweep."""

import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ffwidgets import read_iv
from ffwidgets.measured.reading import ReadError, read_light_table, stated_conditions
from tests.measured.reading.samples import DIM, LIT, VOLTS, assert_sweeps, rows, workbook

TABLE = "V (V),I (A)\n" + rows(VOLTS, LIT)


def open_document(table):
    """The bytes of an .ods file with one sheet."""

    def cell(x):
        if isinstance(x, str):
            return f'<table:table-cell office:value-type="string"><text:p>{x}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{x}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in table)
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheet = f'<table:table table:name="a">{body}</table:table>'
        archive.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    return data.getvalue()


def test_ods_and_xls():
    assert_sweeps(read_iv(open_document([["U (V)", "I (A)"], *np.c_[VOLTS, LIT].tolist()])), LIT)
    assert_sweeps(read_iv(Path(__file__).with_name("simulated_cell.xls")), LIT)


@pytest.mark.parametrize("length", [600, 2000, 4000])
def test_a_cut_off_xls_is_refused(length):
    with pytest.raises(ReadError):
        read_iv(Path(__file__).with_name("simulated_cell.xls").read_bytes()[:length])


def test_formulas_with_no_values_are_named_as_the_cause():
    table = [["V (V)", "I (A)"], *([v, f"=0.035-A{k}/400"] for k, v in enumerate(VOLTS.tolist(), 2))]
    with pytest.raises(ReadError, match="formulas") as raised:
        read_iv(workbook({"a": table}))
    assert raised.value.code == "unsaved_formulas"


def test_data_frames():
    frame = pd.DataFrame({"U (mV)": VOLTS * 1e3, "a (A)": LIT, "b (A)": DIM})
    assert_sweeps(read_iv(frame), LIT, DIM)
    assert_sweeps(read_iv(frame.set_index("U (mV)")), LIT, DIM)
    assert_sweeps(read_iv(frame.set_index("U (mV)")["b (A)"]), DIM)
    assert_sweeps(read_iv(frame.sample(frac=1, random_state=0), current_column="b (A)"), DIM)
    assert_sweeps(read_iv(pd.DataFrame(np.c_[VOLTS, LIT])), LIT, unit=None)
    columns = pd.MultiIndex.from_product([["a", "b"], ["V (V)", "I (A)"]])
    sweeps = read_iv(pd.DataFrame(np.c_[VOLTS, LIT, VOLTS, DIM], columns=columns))
    assert_sweeps(sweeps, LIT, DIM)
    assert [sweep.label for sweep in sweeps] == ["a", "b"]
    packed = pd.DataFrame(
        {"cell": ["a", "b"], "V (V)": [VOLTS, VOLTS], "I (A)": [LIT.tolist(), DIM.tolist()]}
    )
    assert_sweeps(read_iv(packed), LIT, DIM)


def test_a_masked_array_keeps_its_mask():
    table = np.ma.array(np.c_[VOLTS, LIT])
    table[20, 1] = np.ma.masked
    assert_sweeps(read_iv(table), np.delete(LIT, 20), voltage=np.delete(VOLTS, 20), unit=None)


@pytest.mark.parametrize(
    ("header", "stated"),
    [
        ("Area (cm2),0.16\nTemperature,25", {"area_cm2": 0.16, "temperature_k": 298.15}),
        ("# Cell area = 250 mm²\n# T = 300 K", {"area_cm2": 2.5, "temperature_k": 300}),
        ("Fläche: 0,5 m2", {"area_cm2": 5000}),
        ("Intensity [mW/cm2]:,80\nTemp (°C),-20", {"irradiance_w_m2": 800, "temperature_k": 253.15}),
        ("Area: 4 cm2; light: 0.5 sun", {"area_cm2": 4, "irradiance_w_m2": 500}),
        ("Sample,Area (cm2),Irradiance (W/m2)\na,2,1000\n", {"area_cm2": 2, "irradiance_w_m2": 1000}),
        ("0.32,Cell area (cm²)", {"area_cm2": 0.32}),
        ("Area,4\nLight,on\nReference cell area (cm2),2\nLamp colour temperature,3000 K", {}),
        ("Area (cm2),1\nArea (cm2),2", {}),
        ("Area (cm2),1,2", {}),
    ],
)
def test_what_the_header_states(header, stated):
    sweeps = read_iv(f"{header}\n{TABLE}")
    assert_sweeps(sweeps, LIT)
    assert stated_conditions(sweeps[0]) == pytest.approx(stated)


def test_a_label_states_its_own_light():
    sweeps = read_iv("V,1000 W/m2,0.6 sun\n" + rows(VOLTS, LIT, DIM))
    assert [stated_conditions(sweep) for sweep in sweeps] == [{"irradiance_w_m2": x} for x in (1000, 600)]


SUNS = np.array([1, 0.5, 0.2, 0.1, 0.05, 0.01])
V_OC, I_SC = 0.62 + 0.04 * np.log(SUNS), 0.035 * SUNS


@pytest.mark.parametrize("count", [2, 6])
@pytest.mark.parametrize(
    ("heading", "factors", "unit", "has_light"),
    [
        ("Light (suns),Voc (V),Isc (A)", (1, 1, 1), "A", True),
        ("E / W/m²,Leerlaufspannung (mV),Kurzschlussstrom (mA)", (1e3, 1e3, 1e3), "A", True),
        ("G,V_oc,J_sc\nmW/cm2,V,mA/cm2", (100, 1, -1e3), "A/cm2", True),
        ("Distance (cm),Open-circuit voltage,Short-circuit current", (7, 1, 1), None, False),
    ],
)
def test_a_table_of_light_levels(heading, factors, unit, has_light, count):
    text = f"Simulated\n{heading}\n" + rows(
        *(x[:count] * f for x, f in zip((SUNS, V_OC, I_SC), factors, strict=True))
    )
    table = read_light_table(text)
    np.testing.assert_allclose([table.v_oc, table.i_sc], [V_OC[:count], I_SC[:count]], rtol=1e-6)
    assert table.suns == pytest.approx(SUNS[:count]) if has_light else table.suns is None
    assert (table.current_unit, any(note.is_warning for note in table.notes)) == (unit, False)
    with pytest.raises(ReadError) as raised:
        read_iv(text)
    assert raised.value.code == "light_table"


def test_a_slip_in_a_table_of_light_levels_is_a_warning():
    table = read_light_table("Voc (V),Isc (A)\n" + rows(V_OC, I_SC * [1, 1, 1, 10, 1, 1]))
    assert [note.code for note in table.notes if note.is_warning] == ["out_of_order"]
    with pytest.raises(ReadError, match="V_oc"):
        read_light_table(TABLE)


@pytest.mark.parametrize("given", [{}, {"voltage_unit": "mV", "current_unit": "mA"}])
@pytest.mark.parametrize("form", ['0.0" {}"', '0.00\\ "{}"', '#,##0.0 "{}"', 'General" {}"'])
def test_a_unit_in_a_number_format_counts_once(form, given):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Voltage", "Current"])
    for row in zip(VOLTS * 1e3, LIT * 1e3, strict=True):
        book.active.append(row)
        for cell, unit in zip(book.active[book.active.max_row], ("mV", "mA"), strict=True):
            cell.number_format = form.format(unit)
    book.save(file)
    assert_sweeps(read_iv(file.getvalue(), **given), LIT)


def test_a_unit_in_each_cell_counts_once_if_it_is_given_too():
    text = "Voltage,Current\n" + "".join(
        f"{v:.6f} V,{i * 1e3:.6f} mA\n" for v, i in zip(VOLTS, LIT, strict=True)
    )
    assert_sweeps(read_iv(text, current_unit="mA"), LIT)
