"""Numbers as people read and type them, and tables as spreadsheets open them."""

import csv
import io
import math
import re
from collections.abc import Iterable

_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_TYPED_NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|inf(inity)?)", re.ASCII)


def power_of_ten(exponent: int) -> str:
    """`10⁻³` for -3."""
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def format_number(value: float, digits: int = 4) -> str:
    """`0.7545`, `1200` or `1.6×10⁻¹⁰`, to at most `digits` significant digits. NaN is a dash."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -3 <= int(exponent) < 6:
        text = f"{float(f'{mantissa}e{exponent}'):.15g}"
    else:
        text = f"{float(mantissa):.15g}×{power_of_ten(int(exponent))}"
    return text.replace("-", "−")


def si_prefix(value: float) -> tuple[str, float]:
    """The prefix that suits a value, and its size: `("m", 0.001)` for 0.04. `("", 1)` if none does."""
    exponent = 3 * math.floor(math.log10(abs(value)) / 3) if value and math.isfinite(value) else 0
    return (_PREFIXES[exponent], 10.0**exponent) if exponent in _PREFIXES else ("", 1.0)


def format_quantity(value: float, unit: str, digits: int = 4) -> str:
    """`41.8 mA` for 0.0418 A. Only V, A, W and Ω take a prefix, and 0.1 to 1 V or Ω needs none."""
    if math.isnan(value):
        return format_number(value)
    prefix, size = "", 1.0
    if unit in ("A", "W") or (unit in ("V", "Ω") and not 0.1 <= abs(value) < 1):
        prefix, size = si_prefix(float(f"{value:.{digits - 1}e}"))
    return f"{format_number(value / size, digits)} {prefix}{unit}".rstrip()


def parse_number(text: str) -> float:
    """A typed number. A decimal comma, a true minus sign, `1.6e-10` and `∞` all work."""
    plain = text.strip().lower().replace("−", "-").replace("∞", "inf")
    if not _TYPED_NUMBER.fullmatch(plain):
        raise ValueError(f"{text.strip()!r} is not a number. Write one such as 0.75, 0,75 or 1.6e-10.")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d00", plain):  # 1,500 is 1500 to some, and 1.5 to others
        whole, fraction = plain.replace(",", ""), plain.replace(",", ".")
        raise ValueError(f"{plain!r} can be read in two ways. Write {whole} or {fraction}.")
    return float(plain.replace(",", "."))


def to_csv(rows: Iterable[Iterable[object]]) -> str:
    """CSV text in which no string can become a spreadsheet formula. None and NaN are empty."""
    out = io.StringIO()
    csv.writer(out).writerows([_csv_field(value) for value in row] for row in rows)
    return out.getvalue()


def _csv_field(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value))
    if isinstance(value, str):
        # Where the list separator is a semicolon or a tab, a spreadsheet starts a cell there too.
        return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])", r"\1'", value)
    return value
