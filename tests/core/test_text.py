import csv
import io
import math

import pytest

from ffwidgets.core.text import format_quantity, parse_number, to_csv


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (0.0418, "A", "41.8 mA"),
        (0.99999, "A", "1 A"),
        (0.65, "V", "0.65 V"),
        (-0.0035, "V", "−3.5 mV"),
        (1200, "Ω", "1.2 kΩ"),
        (math.inf, "Ω", "∞ Ω"),
        (2e-21, "A", "2×10⁻²¹ A"),
        (1200, "K", "1200 K"),
        (math.nan, "V", "–"),
    ],
)
def test_quantities(value, unit, text):
    assert format_quantity(value, unit) == text


@pytest.mark.parametrize(("text", "value"), [(" 0,78", 0.78), ("7.8E-1", 0.78), ("−2", -2), ("∞", math.inf)])
def test_typed_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "1_0", "1,2,3", "2+2", "1,000"])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(ValueError, match="Write"):
        parse_number(text)


def test_no_text_becomes_a_formula_and_numbers_stay_numbers():
    (row,) = csv.reader(io.StringIO(to_csv([["=1+1", " @x", "a;=b", "a-b", -1.5, math.nan, None]])))
    assert row == ["'=1+1", "' @x", "a;'=b", "a-b", "-1.5", "", ""]
