"""Numbers with units, as learners type them. Text is only ever matched, never evaluated."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ffwidgets.core.text import parse_number

_LONGEST = 80
_PLAIN = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹−–\u03bc\u2126\u212a⋅º", "-+0123456789--µΩK·°")
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?) \s*
        (?: 10 \s* \^ \s* [({]? (?P<alone>[+-]?\d+) [)}]?
          | (?P<digits>(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)? | inf(?:inity)? | ∞)
            (?: \s* [×x*·] \s* 10 \s* \^ \s* [({]? (?P<power>[+-]?\d+) [)}]? )? )
        \s* (?P<unit>.*)""",
    re.ASCII | re.IGNORECASE | re.VERBOSE,
)

_PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "u": -6, "m": -3, "c": -2, "k": 3, "K": 3, "M": 6, "G": 9}
_PREFIXES |= {"femto": -15, "pico": -12, "nano": -9, "micro": -6, "milli": -3, "kilo": 3, "mega": 6}
#: How each unit may be spelt, in either case, and the powers of the base units in it.
_UNITS = {
    "volts?|v": {"V": 1},
    "amperes?|amps?|a": {"A": 1},
    "watts?|w": {"V": 1, "A": 1},
    "ohms?|Ω": {"V": 1, "A": -1},
    "siemens|(?-i:S)": {"V": -1, "A": 1},
    "kelvins?|k|°c": {"K": 1},
    "ev": {"eV": 1},
    "suns?": {"sun": 1},
    "(?-i:m)": {"m": 1},
    "%|per ?cent": {},
}
_FACTOR = re.compile(
    rf"[ ·*.-]*(?P<per>/ *)?(?P<prefix>{'|'.join(_PREFIXES)})?(?P<name>(?i:{'|'.join(_UNITS)}))"
    r"(?:\^?(?P<power>-?[1-4]))?"
)
_CELSIUS = re.compile(r"(°|deg(rees?)?)? ?c(elsius)?|℃", re.IGNORECASE)


class WrongUnit(ValueError):
    """A number was read, but its unit is of another kind than the one wanted."""


@dataclass(frozen=True)
class _Dimensions:
    """A unit as ten to the `exponent`, times powers of base units. Units of one `kind` convert."""

    kind: frozenset[tuple[str, int]]
    exponent: int = 0


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit in text such as `0,78`, `38 mA` or `1.6×10^-10 A`."""
    marked = re.sub(r"\*\*|(?<=10)(?=[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹])", "^", " ".join(text.split()))
    plain = re.sub(r"(?<=\d) (?=\d{3}\b)", "", marked.translate(_PLAIN))  # 1 000
    found = _NUMBER.fullmatch(plain) if len(plain) <= _LONGEST else None
    if not found or not re.match(r"$|[^\W\d]|[%°℃]|/ ?[^\W\d]", found["unit"]):
        raise ValueError("That is not one number. Work it out, then type the result, such as 2.5 or 3e-4.")
    number = parse_number(found["sign"] + (found["digits"] or "1"))
    power = found["power"] or found["alone"]
    return _tidy(number * float(f"1e{power}")) if power else number, found["unit"]


def convert(value: float, unit: str, wanted: str) -> float | None:
    """The value in the wanted unit, or None if they are of different kinds. No unit means the wanted one."""
    given, target = _dimensions_of(unit or wanted), _dimensions_of(wanted)
    return value * float(f"1e{given.exponent - target.exponent}") if given.kind == target.kind else None


def read_quantity(text: str, unit: str, *, also: Mapping[str, float] | None = None) -> float:
    """Text such as `8 nA`, `20k` or `25 °C`, as a number of `unit`. A bare number is in that unit.

    `also` maps other units that are allowed to their size in `unit`, as `{"W/m²": 0.001}` does for suns.
    """
    number, typed = split_quantity(text.strip().removesuffix("*"))  # views mark a guess with a *
    if unit == "K" and is_celsius(typed):
        return _tidy(number + 273.15)
    for wanted, size in {unit: 1.0, **(also or {})}.items():
        if (value := convert(number, typed, wanted)) is not None:
            return _tidy(value * size) if typed else number
    if typed in _PREFIXES and typed != "c":
        return _tidy(number * 10.0 ** _PREFIXES[typed])
    raise WrongUnit(f"{typed!r} cannot be turned into {unit}." if unit else f"{typed!r} is not wanted here.")


def _tidy(value: float) -> float:
    """Without the rounding that a product leaves in the last digit, so that 38 mA is 0.038 A."""
    return float(f"{value:.15g}")


def is_celsius(unit: str) -> bool:
    return bool(_CELSIUS.fullmatch(_plain_unit(unit)))


def _plain_unit(text: str) -> str:
    return text.translate(_PLAIN).strip().rstrip(".")


def _dimensions_of(text: str) -> _Dimensions:
    """`mA/cm²`, `ohm cm2`, `%` and the like. Any other word is a kind of its own."""
    if is_celsius(text):
        return _Dimensions(frozenset({("°C", 1)}))
    plain = _plain_unit(text)
    kind: Counter[str] = Counter()
    exponent = position = 0
    while position < len(plain):
        factor = _FACTOR.match(plain, position)
        if not factor:
            return _Dimensions(frozenset({(plain.lower().removesuffix("s"), 1)}))
        power = int(factor["power"] or 1) * (-1 if factor["per"] else 1)
        bases = next(bases for names, bases in _UNITS.items() if re.fullmatch(names, factor["name"], re.I))
        kind.update({base: count * power for base, count in bases.items()})
        exponent += power * (_PREFIXES.get(factor["prefix"], 0) if bases else -2)
        position = factor.end()
    return _Dimensions(frozenset(item for item in kind.items() if item[1]), exponent)
