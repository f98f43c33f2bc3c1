"""Units of voltage, current, current density and resistance, however they are spelt."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

#: The usual choices for the overrides. Any spelling that a file may use works too.
VOLTAGE_UNITS = ("V", "mV")
CURRENT_UNITS = ("A", "mA", "µA", "nA", "A/cm2", "mA/cm2", "µA/cm2", "A/m2")

_PREFIXES = {"": 1, "k": 1e3, "m": 1e-3, "milli": 1e-3, "u": 1e-6, "micro": 1e-6, "n": 1e-9, "p": 1e-12}
_AREAS_CM2 = {"cm": 1, "m": 1e4, "mm": 1e-2}
_SPELLINGS = {
    r"\\per\\(?:square\\centi\\met(?:re|er)|centi\\met(?:re|er)\\squared)": "/cm2",  # LaTeX's siunitx
    r"\\(?:si|unit|text|textrm)(?=\{)": "",
    r"[$^{}\\]|\*\*|mathrm|</?sup>|Â|Î(?=1)": "",
    r"(?:[μΜ] ?|mu ?|1⁄4|[\ufffd?æ]+)(?=[AV](?![a-z]))": "u",  # what a wrong encoding leaves of µ
    r"[−–]": "-",
    r"(?<=\S) ?(?:±|\+/-) ?\d[\d.,]* ?%?": " ",  # the uncertainty in "I (± 0.1 mA)"
    r"\( \)|(?<=\() | (?=\))": "",
    r"(?<=[(\[/])([mMuUn]) (?=[AV]\b)": r"\1",
    r"\bV/m?A\b": "ohm",
    r"(?<=urrent|oltage)(?=[mun]?[AV]\b)": " ",
    r"(?<=m)\+?\((-?2)\)": r"\1",
    r"(?<=[/ ])sq\.? ?(c?m)": r"\g<1>2",
    r"\bмА\b|毫安": "mA",
    r"\bмкА\b|微安": "uA",
    r"\bмВ\b|毫伏": "mV",
    r"\bА\b|安培?(?=\)|$)": "A",
    r"\bВ\b|伏特?(?=\)|$)": "V",
    "см": "cm",
}
_UNIT = re.compile(
    r"(?<![a-z])(?:[x×*]? ?(?:10|1e)(?P<power>-\d\d?) ?)?"
    r"(?P<prefix>milli|micro|[kmunp]?)(?P<base>volts?|amp(?:ere)?s?|v|a)"
    r"(?:(?: ?/ ?|[ _]per[ _]|[ _.·⋅*-]*)\(?(?P<area>cm(?! ?-?3)|mm(?= ?-?2)|m(?= ?-?2))"
    r"(?:[ _]?-?2|\ufffd+|\?)?)?"
    r"(?![a-z])",
    re.I | re.ASCII,
)
_LONGER_UNIT = re.compile(r"(/(s|w|v|k|c?m|dec|°c|um)|[ .·*]h)(?![a-z])", re.I)  # V/s, A/W, mA·h
_FACTOR = re.compile(r"[x×*/] ?(10+|1e)|10-\d|1e-?\d", re.I)
_OHMS = re.compile(  # but not Ω·cm², and not the condition in "V at 100 Ω"
    r"(?<![^\W_])(?<!\d )(?P<prefix>[kKкMm]|[Kk]ilo|[Mm]ega?)?[ -]?"
    r"(?i:ohm(?:s|ios)?|ω|ом|欧姆?)(?![^\W_]|[ .·*/]?c?m)"
)
_OHM_PREFIXES = {
    "": 1.0,
    "m": 1e-3,
    "k": 1e3,
    "K": 1e3,
    "к": 1e3,
    "kilo": 1e3,
    "Kilo": 1e3,
}  # others are mega


@dataclass(frozen=True)
class Unit:
    """`scale` turns a number in this unit into `base`, which is "V", "A", "A/cm2" or "Ω"."""

    base: str
    scale: float

    def __str__(self) -> str:
        if self.base == "A/cm2" and self.scale == 1e-4:
            return "A/m2"
        prefixes = {1.0: "", 1e6: "M", 1e3: "k", 1e-3: "m", 1e-6: "µ", 1e-9: "n", 1e-12: "p"}
        return prefixes.get(self.scale, f"{self.scale:g} ") + self.base


@lru_cache(maxsize=1024)
def respell(text: str) -> str:
    """The text with one spelling for µ, powers and brackets, and without typesetting."""
    text = unicodedata.normalize("NFKC", text)
    for spelling, plain in _SPELLINGS.items():
        text = re.sub(spelling, plain, text)
    return text.strip()


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit | None:
    """The unit, if the text is one and nothing else: `mA/cm²`, `[V]`, `Amp DC` or `V vs. Ref.`."""
    match = _UNIT.fullmatch(re.sub(r"(?i) ?(dc|vs\b.*)$", "", respell(text).strip("()[]<> ")))
    return _unit(match) if match else None


def checked_unit(name: str, text: str | None) -> Unit | None:
    """The unit that the keyword `voltage_unit` or `current_unit` spells."""
    if text is None:
        return None
    is_voltage = name == "voltage_unit"
    unit = parse_unit(text) if isinstance(text, str) else None
    if not unit or (unit.base == "V") != is_voltage:
        examples = ", ".join(VOLTAGE_UNITS if is_voltage else CURRENT_UNITS)
        raise ValueError(f"{name} is {text!r}; it must be a unit such as {examples}.")
    return unit


def find_ohms(text: str) -> Unit | None:
    """The unit of resistance in a heading, such as `R (kΩ)`."""
    match = _OHMS.search(respell(text))
    return Unit("Ω", _OHM_PREFIXES.get(match["prefix"] or "", 1e6)) if match else None


def find_unit(heading: str) -> tuple[Unit | None, str]:
    """The unit in a respelt heading, and the rest of the heading.

    A lone letter, as in `Cell A`, is a unit only in brackets, after `/`, `,` or "in", or at the
    end of a heading that is otherwise a current's name.
    """
    for match in reversed(list(_UNIT.finditer(heading))):
        before, after = heading[: match.start()], heading[match.end() :]
        if _LONGER_UNIT.match(after) or not _reads_as_unit(match, before, after):
            continue
        rest = re.sub(r"\b(in|en|em) $", "", before) + " " + after
        return (None if _FACTOR.search(rest) else _unit(match)), rest  # "I × 1000 (A)" has two readings
    return None, heading


def _reads_as_unit(match: re.Match[str], before: str, after: str) -> bool:
    if re.search(r"(^|[ =(])\d[\d.]* ?$", before) and not match["area"]:
        return False  # a setting, as in "LED 100 mA"
    if match["area"] or match["power"] or len(match["base"]) > 1:
        return True
    if match["prefix"].islower() and match["base"].isupper():
        return True
    if re.search(r"([(\[<] ?|/ ?|, ?|\b(in|en|em) )$", before):
        return bool(re.match(r" ?($|[)\]>,;]|vs\b|dc\b)", after, re.I))
    named = re.search(r"(?i)(^[iuv]|curr(ent)?|strom|volt(age)?|corriente|courant)[ _.-]+$", before)
    return bool(named) and not after


def _unit(match: re.Match[str]) -> Unit | None:
    scale = _PREFIXES[match["prefix"].lower()] * 10.0 ** int(match["power"] or 0)
    if match["base"][0] in "vV":
        return None if match["area"] else Unit("V", scale)
    return Unit("A/cm2", scale / _AREAS_CM2[match["area"].lower()]) if match["area"] else Unit("A", scale)
