"""Each kind of layout that labs use, filled with simulated numbers."""

import json

import numpy as np
import pytest

from ffwidgets import read_iv
from tests.measured.reading.samples import DARK, DIM, LIT, VOLTS, amps, assert_sweeps, codes, rows, workbook

V = VOLTS
TIME = 3 + 0.25 * np.arange(len(V))
INDEX = np.arange(len(V))
WOBBLE = np.random.default_rng(0).normal(size=len(V))
HEAD = "Voltage (V),Current (A)\n"


def tabs(*columns):
    return rows(*columns, separator="\t")


def spaces(*columns):
    return rows(*columns, separator="   ")


@pytest.mark.parametrize(
    ("heading", "volt", "amp", "unit"),
    [
        ("Voltage (V);Current (A)", 1, 1, "A"),
        ("U in mV;I in mA", 1e3, 1e3, "A"),
        ("U/V;I/µA", 1, 1e6, "A"),
        ("Spannung [V];Stromstärke [mA]", 1, 1e3, "A"),
        ("Zellspannung;Zellstrom", 1, 1, None),
        ("Tensión (V);Intensidad (mA)", 1, 1e3, "A"),
        ("Tension (V);Densité de courant (mA.cm-2)", 1, 1e3, "A/cm2"),
        ("电压（V）;电流密度（mA/cm²）", 1, 1e3, "A/cm2"),
        ("电压/伏;电流/毫安", 1, 1e3, "A"),
        ("Напряжение, В;Ток, мА", 1, 1e3, "A"),
        ("voltage_v;current_a", 1, 1, "A"),
        ("voltage_mv;current_ma", 1e3, 1e3, "A"),
        ("V_V;J_mA_cm2", 1, 1e3, "A/cm2"),
        ("voltage_V;current_density_mA_per_cm2", 1, 1e3, "A/cm2"),
        ("VoltageV;CurrentmA", 1, 1e3, "A"),
        ("V;J (mA cm$^{-2}$)", 1, 1e3, "A/cm2"),
        ("V;J (mA cm⁻²)", 1, 1e3, "A/cm2"),
        ("V;J (mA/cmÂ²)", 1, 1e3, "A/cm2"),
        ("V;J (mA/cm\ufffd)", 1, 1e3, "A/cm2"),
        ("V;J (mA/sq cm)", 1, 1e3, "A/cm2"),
        ("V;J (mA/cm\\+(2))", 1, 1e3, "A/cm2"),
        ("V;I (\ufffdA)", 1, 1e6, "A"),
        ("V;J [A/m^2]", 1, 1e4, "A/cm2"),
        ("V;J (A m-2)", 1, 1e4, "A/cm2"),
        ("V;J (mA/mm2)", 1, 10, "A/cm2"),
        ("V;I (10^-3 A)", 1, 1e3, "A"),
        ("V;I x 1000 (A)", 1, 1, None),
        ("U (MV);I (ΜA)", 1e3, 1e6, "A"),
        ("LIGHTV;LIGHTI", 1, 1, None),
        ("VOLTS;AMPS", 1, 1, "A"),
        ("Ewe/V;<I>/mA", 1, 1e3, "A"),
        ("E (V);i (uA)", 1, 1e6, "A"),
        ("Potential applied (V);WE(1).Current (A)", 1, 1, "A"),
        ("Bias;Photocurrent (nA)", 1, 1e9, "A"),
        ("V;Cell A", 1, 1, None),
        ("Vmeas;Imeas", 1, 1, None),
        ("V;Jsc (mA/cm2)", 1, 1e3, "A/cm2"),
        ("V;Average current (A)", 1, 1, "A"),
        ("V;P3HT:PCBM 100 nm (mA)", 1, 1e3, "A"),
        ("Voltage;Current\nmV;mA", 1e3, 1e3, "A"),
        ("Voltage;Current\n[V];[mA/cm2]\n;sample 3", 1, 1e3, "A/cm2"),
        ('"Voltage\n(mV)";"Current\n(mA)"', 1e3, 1e3, "A"),
        ("# Voltage (mV), Current (mA)", 1e3, 1e3, "A"),
        ("# voltage in mV, current in mA\nV;I", 1e3, 1e3, "A"),
        ("# units: mV, mA\nU;I", 1e3, 1e3, "A"),
        ("Column 1: Voltage [mV]\nColumn 2: Current [mA]\n**Data**", 1e3, 1e3, "A"),
        ("#y_units Volts\n#data_units A m^{-2}\n#begin", 1, 1e4, "A/cm2"),
        ("Current limit (mA);100\nIsc = 35 mA\nV;I", 1, 1, None),
        ("Start voltage (mV);-100\nMax current (mA);100", 1, 1, None),
        ('<scan cell="3" area="1">\n{"mode": [1, 2]}\nx;y', 1, 1, None),
    ],
)
def test_headings(heading, volt, amp, unit):
    assert_sweeps(read_iv(f"{heading}\n{rows(V * volt, -LIT * amp, separator=';')}"), LIT, unit=unit)


ONE_SWEEP = {
    "current first": "I (A),V (V)\n" + rows(LIT, V),
    "decoys": "Index,Time (s),V (V),I (A),|I| (A),P (W),R (Ohm),T (C),I ref (A),Fit (A),I std (A)\n"
    + rows(INDEX, TIME, V, LIT, abs(LIT), V * LIT, V / LIT, 25 + WOBBLE, 0.1 + WOBBLE / 1e4, DIM, DIM / 99),
    "set and measured voltage": "Vset (V),Vmeas (V),I (A)\n" + rows(V + 0.003, V, LIT),
    "corrected beside measured": "U [V],I [A],U corr [V],I corr [A]\n" + rows(V, LIT, V * 1.01, DIM),
    "worked out": "V (V),I (A),R (V/A),V*I,LED (mA)\n" + rows(V, LIT, V / LIT, V * LIT, 350 + WOBBLE),
    "J in a second table": HEAD + rows(V, LIT) + "V (V),J (mA/cm2)\n" + rows(V, LIT * 250),
    "unnamed power": "V (V),I (A),,\n" + rows(V, LIT, V * LIT, -LIT),
    "potentiostat": "CURVE\tTABLE\n\tPt\tT\tVf\tIm\tVu\tSig\tAch\tIERange\tOver\n"
    + "\t#\ts\tV vs. Ref.\tA\tV\tV\tV\t#\tbits\n"
    + tabs("", INDEX, TIME, V, -LIT, 0, V + 1e-3, WOBBLE, 9, "..........."),
    "potentiostat with slashes": "mode\tox/red\ttime/s\tcontrol/V\tEwe/V\t<I>/mA\tcycle\t(Q-Qo)/C\tP/W\n"
    + tabs(2, 1.0 * (LIT > 0), TIME, V + 1e-3, V, -1e3 * LIT, 1, np.cumsum(LIT), V * LIT),
    "units in columns": "Style,Standard\nCount,41\nIndex,Reading,Unit,Range,Value,Unit,Time\n"
    + rows(INDEX + 1, -LIT, "Amp DC", 0.1, V, "Volt DC", "12:01:02"),
    "units in cells": tabs([f"{v * 1e3:.6f} mV" for v in V], [f"{i * 1e3:.7f}mA" for i in LIT]),
    "spaces in headings": "Time (s)  Cell voltage (V)  Cell current (mA)\n" + spaces(TIME, V, LIT * 1e3),
    "single spaces": "# Voltage [V] Current [mA]\n" + rows(V, LIT * 1e3, separator=" "),
    "names over units": "Voltage Current\n(V) (mA)\n------- -------\n" + spaces(V, LIT * 1e3),
    "row names": '"V" "I_A"\n' + rows([f'"{k + 1}"' for k in INDEX], V, LIT, separator=" "),
    "markdown": "| U (V) | I (A) |\n|---|---|\n" + rows("", V, LIT, "", separator=" | "),
    "summary under": HEAD + rows(V, LIT) + "\nVoc,Isc\n0.62,0.035\n",
    "mean under": "n,V (V),I (A)\n" + rows(INDEX, V, LIT) + "Mean,0.3,0.02\n",
    "summary on the left": ",,,V (V),I (A)\n" + rows(["Voc", "Isc", "FF"], [0.62, 0.035, 0.7], "", V, LIT),
    "summary by the headings": "V (V),I (A),,Voc,0.62\n" + rows(V, LIT, "", ["Isc"], [0.035]),
    "summary table above": "Pixel,Voc (V),Isc (A)\n"
    + rows(INDEX[:8], V[-8:], LIT[-8:])
    + HEAD
    + rows(V, LIT),
    "numbers for headings under a summary": "t (h),Isc (A)\n"
    + rows(0, LIT[:6] - 0.07)
    + "U (V),0\n"
    + rows(V, [f"{i:.9f} A" for i in LIT]),
    "comment within": HEAD + rows(V[:38], LIT[:38]) + "# paused, resumed\n" + rows(V[38:], LIT[38:]),
    "heading repeated": HEAD + rows(V[:20], LIT[:20]) + HEAD + rows(V[20:], LIT[20:]),
    "double spaced": (HEAD + rows(V, LIT)).replace("\n", "\n\n"),
    "empty columns": ",V (V),,I (A),\n" + rows("", V, "", LIT, ""),
    "padded with zeros": HEAD + rows(V[::-1], LIT[::-1]) + "0,0\n" * 30,
    "overflow": HEAD + rows(V, LIT) + "0.72,9.91E37\n0.74,NaN\n0.76,#N/A\n",
    "in rows": "My cell\nArea,1\n" + "U (V)," + rows(*V[:, None]) + "I (mA)," + rows(*LIT[:, None] * 1e3),
    "in rows with units": "U,V," + rows(*V[:, None]) + "I,mA," + rows(*LIT[:, None] * 1e3),
    "lines in quotes": "".join(f'"{line}"\n' for line in (HEAD + rows(V, LIT)).splitlines()),
    "json lists": json.dumps({"cell": "a", "voltage_V": list(V), "current_A": list(LIT)}),
    "json records": json.dumps({"data": [{"V": v, "I (A)": i} for v, i in zip(V, LIT, strict=True)]}),
    "shuffled": HEAD + rows(V[np.argsort(WOBBLE)], LIT[np.argsort(WOBBLE)]),
    "points added later": HEAD + rows(*(np.r_[np.delete(x, [28, 30]), x[[28, 30]]] for x in (V, LIT))),
    "size of the current only": HEAD + rows(V, abs(LIT)),
}


@pytest.mark.parametrize("kind", ONE_SWEEP)
def test_one_sweep(kind):
    assert_sweeps(read_iv(ONE_SWEEP[kind] + "\n"), LIT)


def test_a_simulators_parts_are_no_sweeps():
    heading = "v(V)\tjtot(mA/cm2)\tj_total_rec(mA/cm2)\tj_total_gen(mA/cm2)\tjbulk(mA/cm2)\tjifr(mA/cm2)\n\n"
    text = heading + tabs(V, -1e3 * LIT, -1e3 * DARK, 35, -900 * DARK, -1e3 * DIM) + "\nVoc =\t0.62\tVolt\n"
    assert_sweeps(read_iv(text), LIT, unit="A/cm2")
    text = "Vext Jext errJ Jint JShunt Jphoto Jdir\n" + spaces(V, -LIT, 0, -DIM, V / 400, 0.035, -DARK)
    assert_sweeps(read_iv(text), LIT, unit=None)


UNNAMED = {
    "two columns": rows(V, LIT),
    "current first": rows(-LIT, V),
    "index and power": rows(INDEX, V, LIT, V * LIT),
    "time first": rows(TIME, V, LIT),
    "a title that is no heading": "Light I-V\n" + spaces(V, LIT),
    "source meter": rows(V, -LIT, 9.91e37, 5000 + TIME, 21508),
    "monitors": rows(V, -LIT, 25 + WOBBLE / 100, -2.6 + WOBBLE / 1e3),
    "current and density": rows(V, LIT, LIT * 6250),
    "count above": "41,2\n" + rows(V[::-1], LIT[::-1]),
    "in rows": rows(*np.c_[V, LIT]),
    "settings above": "Voc,0.62\nIsc,0.035\nFF,0.7\nRs,2\nRsh,400\nn,1.5\n" + rows(V, LIT),
}


@pytest.mark.parametrize("kind", UNNAMED)
def test_no_headings(kind):
    sweeps = read_iv(UNNAMED[kind])
    assert_sweeps(sweeps, LIT, unit=None)
    assert {"columns_guessed", "current_unit_unstated"} <= codes(sweeps[0])


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_uneven_steps_without_headings_go_by_the_flat_end(order):
    voltage = 0.62 * np.linspace(0, 1, 30) ** 0.4
    current = amps(voltage, shunt=5000)
    assert_sweeps(read_iv(rows(*(voltage, current)[order])), current, unit=None, voltage=voltage)


def test_a_load_resistance_without_headings_is_no_current():
    voltage = 0.615 * np.linspace(0.001, 1, 15) ** 0.4
    current = amps(voltage)
    assert_sweeps(read_iv(rows(voltage / current, voltage, current)), current, unit=None, voltage=voltage)


def test_uneven_pairs_without_headings():
    a, b = 0.62 * np.linspace(0, 1, 15) ** 0.4, 0.62 * np.linspace(0, 1, 24) ** 0.7
    first, second = read_iv(rows(a, amps(a), b, amps(b)))
    assert_sweeps([first], amps(a), unit=None, voltage=a)
    assert_sweeps([second], amps(b), unit=None, voltage=b)


def test_a_dark_sweep_without_headings_may_start_above_zero():
    voltage = V[15:]
    current = amps(voltage, light=0, shunt=1e6)
    assert_sweeps(read_iv(rows(voltage, -current)), current, unit=None, voltage=voltage)


def test_a_later_table_needs_no_headings():
    sweeps = read_iv("V,I\n" + rows(V, DARK) + "Light\n" + rows(V, LIT, V * LIT))
    assert_sweeps(sweeps, DARK, LIT, unit=None)


BOTH = np.r_[V, V], np.r_[LIT, DIM]
TWO_SWEEPS = {
    "shared voltage": ("V,I a (A),I b (A)\n" + rows(V, LIT, DIM), ["a", "b"]),
    "pairs": ("a,,b,\nV,I (A),V,I (A)\n" + rows(V, LIT, V[::-1], DIM[::-1]), ["a", "b"]),
    "currents first": ("I1 (A),V1,I2 (A),V2\n" + rows(LIT, V, DIM[::-1], V[::-1]), ["sweep 1", "sweep 2"]),
    "voltages first": ("V,V,I (A),I (A)\n" + rows(V, V[::-1], LIT, DIM[::-1]), ["sweep 1", "sweep 2"]),
    "names under units": ("V,I,I\nV,A,A\n,a,b\n" + rows(V, LIT, DIM), ["a", "b"]),
    "with their mean": (
        "V,I1 (A),I2 (A),I (A)\n" + rows(V, LIT, DIM, (LIT + DIM) / 2),
        ["sweep 1", "sweep 2"],
    ),
    "as I and J": ("V,I1 (A),I2 (A),J1,J2\n" + rows(V, LIT, DIM, LIT * 50, DIM * 50), ["sweep 1", "sweep 2"]),
    "reference device": ("V,Reference (A),Treated (A)\n" + rows(V, LIT, DIM), ["Reference", "Treated"]),
    "stacked": (f"Cell 1\n{HEAD}{rows(V, LIT)}\nCell 2\n{HEAD}{rows(V, -DIM)}", ["Cell 1", "Cell 2"]),
    "stacked under one heading": (f"{HEAD}{rows(V, LIT)}\n{rows(V, DIM)}", ["sweep 1", "sweep 2"]),
    "stacked in other units": (f"a\n{HEAD}{rows(V, LIT)}b\nV,I (mA)\n{rows(V, DIM * 1e3)}", ["a", "b"]),
    "staggered": (
        "V,I (A),,,\n" + rows(V, LIT, "", ["", "V", *V], ["", "I (A)", *DIM]),
        ["sweep 1", "sweep 2"],
    ),
    "long": ("pixel,V,I (A)\n" + rows(["a"] * 41 + ["b"] * 41, *BOTH), ["a", "b"]),
    "long and interleaved": (
        "V,Pixel,I (A)\n" + rows(np.repeat(V, 2), [1, 2] * 41, np.c_[LIT, DIM].ravel()),
        ["Pixel 1", "Pixel 2"],
    ),
    "long by light": ("G,V,I (A)\n" + rows([1000] * 41 + [600] * 41, *BOTH), ["G 1000", "G 600"]),
    "loop": (HEAD + rows(np.r_[V, V[::-1]], np.r_[LIT, DIM[::-1]]), ["sweep 1", "sweep 2"]),
    "in rows": (rows(*np.c_[["V", *V], ["a (A)", *LIT], ["b (A)", *DIM]]), ["a", "b"]),
    "json": (
        json.dumps([{"pin": k, "V": list(V), "I_A": list(i)} for k, i in zip("ab", (LIT, DIM), strict=True)]),
        ["a", "b"],
    ),
}


@pytest.mark.parametrize("kind", TWO_SWEEPS)
def test_two_sweeps(kind):
    text, labels = TWO_SWEEPS[kind]
    sweeps = read_iv(text + "\n")
    assert_sweeps(sweeps, LIT, DIM)
    assert [sweep.label for sweep in sweeps] == labels


@pytest.mark.parametrize(
    "text",
    [
        rows(V, LIT, DIM),
        rows(V, LIT, V[::-1], DIM[::-1]),
        "V,A,B\n" + rows(V, LIT, DIM),
        "V,I (A),I (B)\n" + rows(V, LIT, DIM),
        "V,I_A,I_B\n" + rows(V, LIT, DIM),
        "U [V]/Exposure [h],0,0\n" + rows(V, LIT, DIM),
        "Voltage,1000 W/m2,600 W/m2\n" + rows(V, LIT, DIM),
        "Voltage,100 nm,200 nm\n" + rows(V, LIT, DIM),
        "Voltage,T = 25 C,T = 50 C\n" + rows(V, LIT, DIM),
    ],
    ids=lambda text: text.split("\n")[0],
)
def test_two_sweeps_with_no_unit(text):
    assert_sweeps(read_iv(text), LIT, DIM, unit=None)


def test_a_unit_over_all_the_pixels():
    assert_sweeps(read_iv(",Current (mA),\nVoltage (V),a,b\n" + rows(V, LIT * 1e3, DIM * 1e3)), LIT, DIM)


def test_sheets():
    def sheet(current):
        return [
            ["Simulated"],
            [],
            [None, "U (V)", "I (A)"],
            *([None, *row] for row in np.c_[V, current].tolist()),
        ]

    spectrum = [["Wavelength (nm)", "EQE"], *np.c_[300 + 20 * INDEX, LIT].tolist()]
    data = workbook({"notes": [["none"]], "a": sheet(LIT), "EQE": spectrum, "b": sheet(DIM), "empty": []})
    sweeps = read_iv(data)
    assert_sweeps(sweeps, LIT, DIM)
    assert [sweep.label for sweep in sweeps] == ["a", "b"]
    assert "sheets_unused" in codes(sweeps[0])
    assert_sweeps(read_iv(data, sheet="b"), DIM)
    assert_sweeps(read_iv(data, sheet=2), LIT)


def test_text_pasted_into_one_column_of_a_sheet():
    assert_sweeps(read_iv(workbook({"a": [[line] for line in (HEAD + rows(V, LIT)).splitlines()]})), LIT)


def test_headings_give_direction_and_device():
    sweeps = read_iv("V,a_rev,a_for,b_rev,b_for\n" + rows(V, LIT, DIM, LIT - 1e-3, DIM - 1e-3))
    assert [s.device for s in sweeps] == ["a", "a", "b", "b"]
    assert [s.direction for s in sweeps] == ["reverse", "forward"] * 2


def test_a_loop_shares_its_turning_point_and_drops_its_run_up():
    voltage = np.r_[V[5:0:-1], V, V[-2::-1], V[1:20]]
    sweeps = read_iv(HEAD + rows(voltage, amps(voltage)))
    assert_sweeps(sweeps, LIT, LIT)
    assert [(sweep.label, sweep.device) for sweep in sweeps] == [("forward", ""), ("reverse", "")]
    assert [sweep.direction for sweep in sweeps] == ["forward", "reverse"]
    assert "points_left_out" in codes(sweeps[0])


def test_a_coarse_loop_is_two_scans():
    up = np.linspace(0, 0.63, 10)
    voltage = np.r_[up, up[-2::-1]]
    assert_sweeps(read_iv(HEAD + rows(voltage, amps(voltage))), amps(up), amps(up), voltage=up)


def test_a_wide_dark_scan_does_not_hide_the_lit_one_after_it():
    wide = np.linspace(-5, 0.68, 90)
    dark, lit = read_iv(HEAD + rows(np.r_[wide, V], -np.r_[amps(wide, light=0), LIT]))
    assert_sweeps([lit], LIT)
    assert not dark.is_light


def test_a_noisy_voltage_is_one_scan():
    noise = np.random.default_rng(1).normal(size=(2, 3000))
    voltage = np.linspace(0, 0.63, 3000)
    (sweep,) = read_iv(HEAD + rows(voltage + 0.004 * noise[0], amps(voltage) + 3e-4 * noise[1]))
    assert (len(sweep.voltage), sweep.direction, sweep.is_light) == (3000, "forward", True)


@pytest.mark.parametrize("current_sign", [1, -1])
@pytest.mark.parametrize("voltage_sign", [1, -1])
@pytest.mark.parametrize("light", [0.035, 0])
@pytest.mark.parametrize("span", [(-0.1, 0.7), (-0.7, 0.7), (0, 0.62), (-2, 0.7), (0.05, 0.55)])
def test_every_way_up(span, light, voltage_sign, current_sign):
    voltage = np.linspace(*span, 60)
    current = amps(voltage, light=light)
    sweeps = read_iv(HEAD + rows(voltage_sign * voltage, current_sign * current))
    assert_sweeps(sweeps, current, voltage=voltage)
    assert sweeps[0].is_light == (light > 0)
    assert ("voltage_flipped" in codes(sweeps[0])) == (voltage_sign < 0)
    assert ("current_flipped" in codes(sweeps[0])) == (current_sign < 0)


@pytest.mark.parametrize("offset", [1e-3, -1e-3, 1e-5, -1e-5])
def test_an_offset_does_not_light_a_sweep_called_dark(offset):
    dark, lit = read_iv("V,I dark (A),I light (A)\n" + rows(V, DARK + offset, LIT))
    assert_sweeps([dark, lit], DARK + offset, LIT)
    assert (dark.is_light, lit.is_light) == (False, True)


def test_a_dead_pixel_is_returned_dark():
    sweeps = read_iv("V,Pixel 1,Pixel 2\n" + rows(V, LIT * 1e3, 0.02 + 1e-4 * WOBBLE))
    assert [sweep.is_light for sweep in sweeps] == [True, False]


def test_a_shunted_cell_is_still_lit():
    assert_sweeps(read_iv(HEAD + rows(V, V / 10 - 0.02)), 0.02 - V / 10)


def test_a_lit_sweep_that_is_called_dark_says_so():
    (sweep,) = read_iv("V,I dark (A)\n" + rows(V, LIT))
    assert sweep.is_light
    assert "lit_though_called_dark" in codes(sweep)


@pytest.mark.parametrize(
    "text",
    [
        "Time (s),Voltage (V),Current (A)\n" + rows(TIME, 0.5 + WOBBLE / 200, 0.03 - WOBBLE / 1e4),
        "Voc (V),Isc (A)\n" + rows(V[20:], -DARK[20:]),
        "Voltage (V),Power (W)\n" + rows(V, V * LIT),
        "Voltage (V),Capacitance (F)\n" + rows(V, -DARK),
        "Time (s),Current (A)\n" + rows(TIME - 3, LIT),
        "Current measurement\n" + spaces(V, LIT),
        rows(300 + 20 * INDEX, LIT),
        rows(TIME - 3, np.exp(3 - TIME)),
        rows(*np.random.default_rng(2).normal(size=(3, 50))),
        (HEAD + rows(V, LIT)).replace(".", ","),
    ],
    ids=[
        "tracking",
        "V_oc",
        "power",
        "C-V",
        "transient",
        "title",
        "spectrum",
        "decay",
        "noise",
        "two kinds of comma",
    ],
)
def test_what_is_no_sweep_is_refused(text):
    with pytest.raises(ValueError, match="voltage_column"):
        read_iv(text)
