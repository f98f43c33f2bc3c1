"""A damaged or oversized file gives a ValueError and nothing worse."""

import contextlib
import io
import random
import zipfile

import numpy as np
import pytest

from ffwidgets import read_iv
from ffwidgets.files.limits import MAX_BYTES, MAX_CELLS, MAX_ROWS
from ffwidgets.measured.reading import ReadError, list_columns
from tests.measured.reading.samples import LIT, VOLTS, assert_sweeps, rows, workbook
from tests.measured.reading.students import ONE_CURVE, TWO_CURVES, Lab
from tests.measured.reading.test_layouts import ONE_SWEEP, TWO_SWEEPS, UNNAMED

BOOK = workbook({"a": [["V", "I (A)"], *np.c_[VOLTS, LIT].tolist()]})
SAMPLES = [*ONE_SWEEP.values(), *UNNAMED.values(), *(text for text, _ in TWO_SWEEPS.values())]
SAMPLES += ["\n".join(make(Lab(3))) for kinds in (ONE_CURVE, TWO_CURVES) for make in kinds.values()]
SCRAPS = [
    b"\n",
    b",",
    b'"',
    b"\t",
    b"\x00",
    b"e300",
    b"e-320",
    b"-",
    b"V",
    b"\n0,0\n",
    b"\xff",
    b" ",
    b"\nV,I\n",
]


def edited_book(edit):
    """The workbook, with its sheet's XML edited."""
    with zipfile.ZipFile(io.BytesIO(BOOK)) as old, zipfile.ZipFile(data := io.BytesIO(), "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if "worksheets/" in name else old.read(name))
    return data.getvalue()


def check_damaged(seed):
    rng = random.Random(seed)
    data = bytearray(BOOK if seed % 20 == 0 else rng.choice(SAMPLES).encode())
    for _ in range(rng.choice([1, 3, 30])):
        place = rng.randrange(len(data) + 1)
        data[place : place + rng.choice([0, 1, 40])] = rng.choice([*SCRAPS, rng.randbytes(2)])
    data = data[: rng.choice([len(data), rng.randrange(len(data) + 1)])]
    with contextlib.suppress(ReadError):
        list_columns(data)
        assert all(len(sweep.voltage) >= 5 for sweep in read_iv(data))


@pytest.mark.slow
def test_random_damage():
    for seed in range(500):
        check_damaged(seed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: b"", "empty"),
        (lambda: " \n", "empty"),
        (lambda: "V,I\n0,1\n1,0\n", "no_table"),
        (lambda: random.Random(0).randbytes(5000), "not_text"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(100), "not_text"),
        (lambda: io.TextIOWrapper(io.BytesIO(b"\xb5A"), "utf-8"), "not_text"),
        (lambda: BOOK[:-200], "damaged_workbook"),
        (lambda: edited_book(lambda xml: xml[:-300]), "damaged_workbook"),
        (lambda: b"[" * 100_000, "no_table"),
        (lambda: b"1" * 2_000_000, "no_table"),
        (lambda: b'"' + b"a, " * 100_000, "no_table"),
        (lambda: b"1," * (MAX_CELLS + 1), "too_large"),
        (lambda: b"1" + b"\n" * (MAX_ROWS + 1), "too_large"),
        (lambda: bytes(MAX_BYTES + 1), "too_large"),
        (lambda: edited_book(lambda xml: xml + b" " * MAX_BYTES), "too_large"),
        (lambda: edited_book(lambda xml: xml.replace(b'<row r="42"', b'<row r="99999999999"')), "too_large"),
    ],
)
def test_refusals(make, code):
    with pytest.raises(ReadError) as raised:
        read_iv(make())
    assert raised.value.code == code


def test_too_many_points(monkeypatch):
    monkeypatch.setattr("ffwidgets.measured.reading.reader.MAX_POINTS", 40)
    with pytest.raises(ReadError, match="40 points"):
        read_iv(rows(VOLTS, LIT))


def test_a_sheet_that_claims_to_be_huge():
    data = edited_book(lambda xml: xml.replace(b'ref="A1:B42"', b'ref="A1:XFD1048576"'))
    assert b"XFD" in zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert_sweeps(read_iv(data), LIT)


def test_something_that_is_no_source():
    with pytest.raises(ValueError, match="source"):
        read_iv(3)
