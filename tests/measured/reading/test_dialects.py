"""A simulated cell, saved in many ways, reads back the same."""

import io
import random

import numpy as np
import pytest

from ffwidgets import read_iv
from ffwidgets.measured.reading import ReadError
from tests.measured.reading.samples import LIT, VOLTS, amps, assert_sweeps, rows, workbook

TEXT = "Voltage (V),Current (µA)\n" + rows(VOLTS, LIT * 1e6)
TITLES = [
    "Simulated cell",
    "Date: 2024-01-31 12:00",
    "Area (cm²): 0,5",
    "",
    "Isc = 35 mA; FF = 0.7",
    '5" wafer',
]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "cp1252", "cp850"],
)
def test_encodings_and_line_ends(encoding, end):
    assert_sweeps(read_iv(TEXT.replace("\n", end).encode(encoding)), LIT)


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [("电流(mA),电压(V)", "gbk"), ("電流(mA),電圧(V)", "cp932"), ("Ток (мА),Напряжение (В)", "cp1251")],
)
def test_regional_code_pages(heading, encoding):
    assert_sweeps(read_iv(f"{heading}\n{rows(LIT * 1e3, VOLTS)}".encode(encoding)), LIT)


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "cell.anything"
    path.write_bytes(data := TEXT.encode())
    for source in (path, str(path), data, memoryview(data), io.BytesIO(data), io.StringIO(TEXT), TEXT):
        assert_sweeps(read_iv(source), LIT)


@pytest.mark.parametrize(
    "spell",
    [
        lambda x: f"{x:,.3f}",
        lambda x: f"{x:,.3f}".translate(str.maketrans(",.", ".,")),
        lambda x: f"{x:,.3f}".replace(",", "\u202f").replace(".", ","),
        lambda x: f"{x:,.3f}".replace(",", "'"),
        lambda x: f"({-x:.3f})" if x < 0 else f"{x:.3f}",
        lambda x: f"{-x:.3f}-" if x < 0 else f"{x:.3f}",
        lambda x: f"{x:.7E}".replace("E", "D"),
        lambda x: f"{x:+.7e}".replace("-", "−"),
    ],
)
def test_spellings_of_numbers(spell):
    text = "U (mV);I (µA)\n" + rows(*([*map(spell, x)] for x in (VOLTS * 1e3, LIT * 1e6)), separator=";")
    assert_sweeps(read_iv(text), LIT)


def test_thousands_are_told_by_the_other_numbers_or_asked_about():
    millivolts = [f"{round(v * 2000):,}" for v in VOLTS]
    (sweep,) = read_iv("V (mV)\tI\n" + rows(millivolts, LIT, separator="\t"))
    assert sweep.voltage.max() == pytest.approx(1.4)
    text = "V (mV)\tI\n" + rows(millivolts, np.round(LIT * 1e3), separator="\t")
    with pytest.raises(ReadError, match="decimal="):
        read_iv(text)
    assert read_iv(text, decimal=".")[0].voltage.max() == pytest.approx(1.4)


def random_table(rng):
    """Rows of cells, with the voltages, the currents and the unit that they stand for."""
    voltage = np.linspace(rng.choice([-0.3, -0.05, 0]), rng.uniform(0.63, 0.7), rng.randint(15, 120))
    lights = [rng.uniform(0.02, 0.04), *rng.sample([0, 0.015, 0.03], rng.randint(0, 2))]
    currents = [amps(voltage, light=light, shunt=rng.uniform(60, 3000)) for light in lights]
    cells = rng.choice([1, 1, 2, 60])
    is_headed = rng.random() < 0.8
    volt_name, volt = rng.choice([("V", 1), ("U [mV]", 1e3), ("Tensión (V)", 1)]) if is_headed else ("", 1)
    amp_name, amp, unit = rng.choice(
        [("I{} (A)", 1, "A"), ("Strom {} / mA", 1e3, "A"), ("J{} (mA/cm²)", 1e3, "A/cm2"), ("I{}", 1, None)]
        if is_headed
        else [("", 1, None)]
    )
    volt, amp = volt * cells * rng.choice([1, 1, -1]), amp * rng.choice([1, -1])
    columns, repeats_voltage = [], rng.random() < 0.5
    for k, current in enumerate(currents):
        columns += [(volt_name, voltage * volt)] if k == 0 or repeats_voltage else []
        columns += [(amp_name.format(k + 1), current * amp)]
    if rng.random() < 0.3:
        columns.append(("Power", columns[0][1] * currents[-1]))
    order = rng.choice([slice(None), slice(None, None, -1), rng.sample(range(len(voltage)), len(voltage))])
    columns = [(name, values[order]) for name, values in columns]
    if is_headed and rng.random() < 0.3:
        columns.insert(0, ("Time (s)", 0.1 * np.arange(len(voltage))))
    table = [[name for name, _ in columns]] * is_headed + np.array([c for _, c in columns]).T.tolist()
    table = [list(row) for row in zip(*table, strict=True)] if rng.random() < 0.15 else table
    return table, voltage * cells, currents, unit


def save(table, rng):
    titles = rng.sample(TITLES, rng.randint(0, 4))
    if rng.random() < 0.1:
        return workbook({"Sheet": [[title] for title in titles] + table})
    separator = rng.choice([",", ";", "\t", "   ", ", "])
    is_quoted = rng.random() < 0.2
    mark = rng.choice(".,") if is_quoted or "," not in separator else "."
    style = rng.choice([".9g", ".8E"])

    def cell(value):
        text = value if isinstance(value, str) else format(value, style).replace(".", mark)
        return (
            f'"{text}"' if is_quoted or (separator == "   " and " " in text and len(table[0]) > 9) else text
        )

    tail = rng.choice(["", separator])
    lines = [*titles, *(separator.join(map(cell, row)) + tail for row in table), *rng.sample(["", "End"], 1)]
    return rng.choice(["\n", "\r\n", "\r"]).join(lines).encode(rng.choice(["utf-8", "utf-16", "latin-1"]))


def check_random_dialect(seed):
    rng = random.Random(seed)
    table, voltage, currents, unit = random_table(rng)
    assert_sweeps(read_iv(save(table, rng)), *currents, unit=unit, voltage=voltage)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200))
def test_random_dialects(seed):
    check_random_dialect(seed)
