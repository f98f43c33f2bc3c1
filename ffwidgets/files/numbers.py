"""A cell to a number: decimal marks, thousands marks, uncertainties, units and marks for a missing value."""

import math
import re

#: What a cell shows about the decimal mark. `1.234` and `1,234` may each be a thousand and more.
SILENT, POINT, COMMA, POINT_OR_THOUSANDS, COMMA_OR_THOUSANDS = range(5)

_LONGEST_CELL = 200
_MISSING = re.compile(
    r"[-+#<]?(nan|nat|inf(inity)?|n/?a>?|null|none|over(flow)?|ovf|[-–—?]{1,3}|)|#[a-z/0]+[!?]|#nv", re.I
)
_PLAIN = str.maketrans("−–’\xa0\u202f－＋，．\u066b０１２３４５６７８９", "--'  -+,..0123456789")
_PREFIXES = {"m": 1e-3, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "n": 1e-9, "p": 1e-12}
_OTHER_MINUS = re.compile(r"\(([\d.,]+(?:[eE][-+]?\d+)?)\)|([\d.,]+(?:[eE][-+]?\d+)?)-")  # (0.5) or 0.5-
_UNCERTAIN = re.compile(  # 0.52 ± 0.01, (0.52 +/- 0.01) V, 0.52 V ± 2% or 0.52(1)
    r"\(?(?P<value>[-+]?[\d.,]+(?:e[-+]?\d+)?) ?(?P<own>[a-zµμ]{1,2})?"
    r"(?: ?(?:Â?±|\+/?-|\ufffd) ?[\d.,]+(?:e[-+]?\d+)? ?%?\)?|\(\d{1,3}\))(?P<unit>.*)",
    re.I,
)
_TIMES_TEN = re.compile(r" ?[x×*·] ?10(?:\^\(?|(?=-))([-+]?\d+)\)?")  # 1.2 × 10^-3
_NUMBER = re.compile(
    r"['=~≈]?\"?(?P<digits>[-+]? ?(?:[1-9]\d{0,2}(?P<group>[ ',.])\d{3}(?:(?P=group)\d{3})*"
    r"(?:(?!(?P=group))[.,]\d*)?|\d+[.,]?\d*|[.,]\d+))(?:[ed](?P<power>[-+]?\d+))?\"?"
    r"(?:(?P<prefix>(?-i:[mµμunp]))"
    r"| ?(?P<unit>(?:[mµμu]a|[mµμunpk]?(?:v|(?-i:A))|volts?|amps?)(?:/c?m\S*)?)?)",
    re.I,
)


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return not math.isnan(read_number(cell.strip())[0])


def read_number(cell: str) -> tuple[float, int, str]:
    """A cell's value, what it shows about the decimal mark, and its text.

    The text of a number is the unit that follows it, if any. A cell that is no number has the value NaN.
    """
    if not cell:
        return math.nan, SILENT, ""
    mark = "," if "," in cell else "."
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return _read_unusual(cell[:_LONGEST_CELL])
    if "_" in cell:  # Python reads 12_3 as a number, but it is a name
        return math.nan, SILENT, cell[:_LONGEST_CELL]
    if mark not in cell:
        return value, SILENT, ""
    if cell[-4:-3] == mark and 1 <= abs(value) < 1000 and cell[-3:].isdigit():
        return value, POINT_OR_THOUSANDS if mark == "." else COMMA_OR_THOUSANDS, ""
    return value, POINT if mark == "." else COMMA, ""


def _read_unusual(cell: str) -> tuple[float, int, str]:
    """Text, a missing value, or a number such as `−1 234,5`, `1.2D-3`, `12 ± 1`, `12 mA` or `12m`."""
    plain = _TIMES_TEN.sub(r"e\1", cell if cell.isascii() else cell.translate(_PLAIN))
    if negative := _OTHER_MINUS.fullmatch(plain):
        plain = "-" + (negative[1] or negative[2])
    elif uncertain := _UNCERTAIN.fullmatch(plain):
        plain = uncertain["value"] + (uncertain["own"] or uncertain["unit"])
    if not (match := _NUMBER.fullmatch(plain)):
        return math.nan, SILENT, "" if _MISSING.fullmatch(cell) and cell != "nA" else cell
    digits = match["digits"].replace(" ", "").replace("'", "")
    if digits.count(".") + digits.count(",") > 1:
        digits = digits.replace(match["group"], "")
    value, mark, _ = read_number(digits + (f"e{match['power']}" if match["power"] else ""))
    return value * _PREFIXES.get(match["prefix"], 1), mark, match["unit"] or ""
