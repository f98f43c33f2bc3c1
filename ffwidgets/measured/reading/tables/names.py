"""What a column's heading says: voltage, current or resistance, in which unit, and of which device."""

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from ffwidgets.measured.units import Unit, find_ohms, find_unit, parse_unit, respell


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_VOLTAGE = _set(
    "v u voltage voltages volt volts potential bias ewe ecell spannung tension tensao tensione "
    "voltaje voltagem voltaggio potencial potentiel spanning spaending napiecie napeti gerilim "
    "jannite photovoltage emf napon fesz feszultseg tensiune spenning tegangan ταση "
    "напруга 电压 電壓 電圧 电位 전압 напряжение"
)
_CURRENT = _set(
    "i j current currents curr cur amp amps strom stromstarke stromstaerke corriente courant "
    "corrente intensidad intensite stroom prad proud akim virta photocurrent photostrom 电流 電流 전류 "
    "ток branch strøm strom aram curent struja arus ρευμα струм amperage ampere amperes"
)
_DENSITY = _set("j density densities dens stromdichte densidad densite densidade densita currentdensity 密度")
_RESISTANCE = _set(
    "r rl load resistance resistor widerstand last lastwiderstand resistencia resistenza carga weerstand "
    "opor odpor direnc motstand 电阻 電阻 抵抗 저항 сопротивление"
)
NON_LATIN_WORDS = frozenset(word for word in _VOLTAGE | _CURRENT if not word.isascii()) | _set("мв ма мка")

_OTHER = _set(
    "time t timestamp date zeit tiempo temps tempo seconds sec index idx point pt nr no step "
    "count power p pwr watt watts w mw uw leistung potencia puissance potenza r resistance "
    "resistivity ohm ohms kohm ω widerstand resistencia conductance capacitance charge temp "
    "temperature temperatur temperatura humidity ff pce eff efficiency eta eqe wavelength nm hz "
    "frequency energy ev status range limit compliance rate std stdev sd deviation sigma err "
    "error uncertainty unc residual diff delta di dj dv log ln lg sqrt start stop end rec "
    "recombination gen generation srh auger radiative bulk ifr minor 功率 时间 時間 温度 电阻 мощность "
    "время δ σ"
)
_SHORT_OTHERS = _set("t p r w no nr pt nm ev di")  # these turn up in samples' names too: "P3HT", "No. 2"
_SUMMARY = _set("oc sc mp mpp max min voc uoc isc jsc vmp vmpp umpp imp impp jmp jmpp vmax imax jmax icc")
_SUMMARY |= _set("open short leerlauf kurzschluss abierto cortocircuito ouvert court")
_MONITOR = _set(
    "monitor mon ref reference photodiode sensor lamp illumination irradiance intensity shunt aux"
)
_DERIVED = _set(
    "avg ave average averaged mean mittel mittelwert promedio moyenne fit fitted model modelled "
    "modeled sim simulated simulation calc calculated theory theoretical ideal smooth smoothed "
    "filtered interp interpolated abs absolute norm normalized normalised shifted pseudo photo ph "
    "photocurrent 平均 拟合"
)
_ADJUSTED = _set(
    "corr corrected stc translated set setpoint applied target programmed command control gate dac pwm supply"
)
_TOTAL = _set("tot total ext")
_FILLER = _set("meas measured data value reading of de di du la we dc")
_UNTELLING = _VOLTAGE | _CURRENT | _DENSITY | _FILLER

FORWARD = _set("forward forwards fwd fw for fs fv up vorwarts hin directa aller 正扫")
REVERSE = _set("reverse reversed rev rv rs backward backwards back bwd bw down ruckwarts inversa retour 反扫")
DARK = _set("dark dk drk dunkel oscuro oscuridad obscurite escuro buio 暗")
LIGHT = _set("light lt lit illuminated illumination illum hell licht luz lumiere 光")
_KEYS = _set(
    "pixel pix px pin channel ch device cell sample substrate module panel scan sweep curve cycle run "
    "direction dir id name label condition zelle probe celda muestra cellule"
)
_SUFFIXES = _SUMMARY | _DERIVED | _ADJUSTED | _TOTAL | _FILLER | _OTHER | _MONITOR | FORWARD | REVERSE
_SUFFIXES |= DARK | LIGHT | _set("raw cell pv out app bias source src sense load panel mod m f")
_KNOWN = _RESISTANCE | _VOLTAGE | _CURRENT | _DENSITY | _SUFFIXES | _KEYS | _set("irr in is it")
_IDEOGRAMS = "|".join(
    sorted((word for word in _KNOWN if word > "\u3000"), key=lambda word: (-len(word), word))
)
_WORD = re.compile(
    rf"{_IDEOGRAMS}|(?:Pb|Sn|Cs|Bi)I|"  # the I of an iodide is no current
    r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+(?:\.\d+)?|[^\W\d_A-Za-z\u3000-\uffff]+|[^\W_]"
)
_CURVE_NAME = re.compile(r"\b([IJ]-[UV]|[UV]-[IJ]|current-voltage)\b", re.I)
_METER_RANGE = re.compile(r"\b\d[\d.]* ?[mu]?[VA] range\b", re.I)
_UNCERTAINTY = re.compile(r"(d|[su]_|[su]\()[UVIJR]\b|±|\+/-")  # dU, s_I, u(I)
_PRODUCT = re.compile(r"\b([UV] ?[*x×·/] ?[IJ]|[IJ] ?[*x×·] ?[UV]|[UVIJ](\^2|²))\b")


class Rank(IntEnum):
    """How likely a column is to be the measurement itself. The lowest rank in a table wins."""

    TOTAL = 0  # a simulator's terminal current, beside its parts
    PLAIN = 1
    RAW = 2
    ADJUSTED = 3
    DERIVED = 4
    MONITOR = 5
    SUMMARY = 6


@dataclass(frozen=True)
class Meaning:
    """`role` is "voltage", "current", "resistance", "other" or "unknown". `label` is the rest."""

    role: str = "unknown"
    unit: Unit | None = None
    rank: Rank = Rank.PLAIN
    label: str = ""
    density: bool = False
    named: bool = False  # by a word, and not by its unit alone


def words(text: str) -> list[str]:
    """The words of a heading, in lower case and without accents: `lightV_2` is light, v, 2."""
    return [word.lower() for word in _split(text)]


def is_key_name(heading: str) -> bool:
    """Whether a column of this name tells devices or scans apart."""
    found = set(words(heading[:200]))
    return bool(found & _KEYS) and not found & (
        _OTHER - {"no", "nr", "index"} | _VOLTAGE | _CURRENT | {"area"}
    )


@lru_cache(maxsize=1024)
def interpret(name: str, unit_cell: str = "") -> Meaning:
    """The meaning of a heading, and of the cell under it in a row of units."""
    unit, rest = find_unit(_METER_RANGE.sub("", _CURVE_NAME.sub("", respell(name))).strip())
    if alone := parse_unit(name):
        unit, rest = alone, "v" if name.strip().lower() == "v" else ""
    unit = parse_unit(unit_cell) or unit
    if unit and unit.base == "V":
        rest = re.split(r"/|\bvs\b", rest)[0]  # the corner of a table: "U [V]/Exposure [h]"
    found = _without_conditions(words(rest), rest)
    if not unit and (load := _load(name, unit_cell, found)):
        return load
    by_name = _role_by_name(found)
    role = by_name if not unit else "voltage" if unit.base == "V" else "current"
    is_worked_out = _PRODUCT.search(name) or _UNCERTAINTY.match(name)
    if is_worked_out or _is_other(found, role, unit) or (not unit and set(words(unit_cell)) & _OTHER):
        role = "other"
    label = rest.strip() if role == "unknown" else _label(rest)
    density = unit.base == "A/cm2" if unit else bool(set(found) & _DENSITY)
    return Meaning(role, unit, _rank(found, name), label, density, named=by_name == role)


def _load(name: str, unit_cell: str, found: list[str]) -> Meaning | None:
    """The meaning of a heading in ohms, or of one such as `R` or `Load resistance` that says no more."""
    unit = find_ohms(unit_cell) or find_ohms(name)
    plain = {word for word in found if not word.isdigit()} - _FILLER - _set("box l k ext")
    if not (unit or (plain and plain <= _RESISTANCE)):
        return None
    is_result = _UNCERTAINTY.match(name) or plain & _set("rs rsh rp series shunt err error δ σ")
    return Meaning("other" if is_result else "resistance", unit)


def _label(heading: str) -> str:
    """What is left of a heading without the words for voltage and current."""
    kept: list[str] = []
    for chunk in re.findall(r"[^\s_()\[\],]+", heading):
        parts = _split(chunk)
        left = [part for part in parts if part.lower() not in _UNTELLING]
        kept += [chunk] if parts and left == parts else left
    return " ".join(kept)


def _split(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    return [part for word in _WORD.findall(unicodedata.normalize("NFC", plain)) for part in _unglue(word)]


def _unglue(word: str) -> list[str]:
    """`Vdark` is V and dark, and `Zellspannung` is Zell and spannung."""
    lower = word.lower()
    if lower in _KNOWN:
        return [word]
    if lower[0] in "vuijp" and lower[1:] in _SUFFIXES:
        return [word[0], word[1:]]
    if lower[-1] in "vuijt" and lower[:-1] in ("dark", "light"):
        return [word[:-1], word[-1]]
    for ending in ("voltage", "current", "spannung", "strom"):
        if lower.endswith(ending):
            return [word[: -len(ending)], word[-len(ending) :]]
    return [word]


def _without_conditions(found: list[str], heading: str) -> list[str]:
    """`100 mW`, `10 min`, `T = 300` and `P2` say which sweep a column is, and not what it holds."""
    measures = _set("w mw uw nm min sec ohm kohm ω hz ev")
    if re.search(r"= ?\d|^P ?\d+$", heading):
        found = found[1:] if found[:1] and found[0] in _OTHER else found
    given = {word.lower() for word in re.findall(r"(?<![\w.])[\d.]+ ?([^\W\d_]+)", heading.replace("_", " "))}
    return [word for word in found if word not in given & measures]


def _role_by_name(found: list[str]) -> str:
    """A whole word outweighs a letter, and a letter at either end outweighs one within."""
    ends = found[-1:] + found[:1]
    for word in [*(word for word in found if len(word) > 1), *ends, *found]:
        if word in _CURRENT or word in _DENSITY:
            return "current"
        if word in _VOLTAGE and word != "bias":
            return "voltage"
    return "voltage" if "bias" in found else "unknown"


def _is_other(found: list[str], role: str, unit: Unit | None) -> bool:
    """Whether the heading names another quantity, or something about a current such as its error."""
    others = set(found) & _OTHER
    if role == "unknown":
        is_sample = len(found) > 2 and any(w.isdigit() or (len(w) > 3 and w not in _KNOWN) for w in found)
        return bool(others - _SHORT_OTHERS if is_sample else others)
    if found[:1] in (["d"], ["p"]) and not unit and found[1:2] in (["i"], ["j"], ["v"], ["u"]):
        return True
    about_the_circuit = _set("time resistance widerstand resistencia ohm ohms ω" if unit else "")
    return bool(others - _SHORT_OTHERS - _set("temp temperature") - about_the_circuit)


def _rank(found: list[str], name: str) -> Rank:
    if name.count("|") == 2:  # |J|
        return Rank.DERIVED
    for vocabulary, rank in (
        (_SUMMARY, Rank.SUMMARY),
        (_MONITOR, Rank.MONITOR),
        (_DERIVED, Rank.DERIVED),
        (_ADJUSTED, Rank.ADJUSTED),
        ({"raw", "adc", "counts"}, Rank.RAW),
        (_TOTAL, Rank.TOTAL),
    ):
        if vocabulary & set(found):
            return rank
    return Rank.PLAIN
