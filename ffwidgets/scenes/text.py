"""The text of a scene: its subscripts and powers, and how much room it takes."""

import re
import unicodedata
from functools import lru_cache
from html import escape
from typing import Literal

#: On the baseline, in a subscript, in a power, or in a subscript within a power.
Level = Literal["base", "sub", "sup", "sup sub"]

#: Plots name their own typeface, so that the room a label takes is known without a browser.
FONT = "Arial,Helvetica,'Liberation Sans',Arimo,sans-serif"
LINE_HEIGHT = 1.2
SIZES: dict[Level, float] = {"base": 1, "sub": 0.76, "sup": 0.76, "sup sub": 0.62}

# A subscript follows a symbol of one or two letters, so that names such as `resistance_series` stay whole.
_SCRIPT = re.compile(
    r"(?:(?<=(?<![^\W\d])[^\W\d_])|(?<=(?<![^\W\d])[FIV]F))_(?P<sub>[A-Za-z0-9]{1,3})(?![A-Za-z0-9_])"
    r"|\^(?:\((?P<group>(?:[^()]|\([^()]*\))*)\)|(?P<sup>[−-]?\w+))"
)
# Two noncharacters, which Unicode sets aside for a program's own use, stand for a user's _ and ^.
_HIDE, _SHOW = str.maketrans("_^", "\ufdd0\ufdd1"), str.maketrans("\ufdd0\ufdd1", "_^")
_UNIT = r"(?:[fpnµmkMG]?(?:[AVWΩKms]|eV)|°C|[cm]?m²|cm|suns?)(?!\w)"
_BEFORE_UNIT = rf"(?<=[\d⁰¹²³⁴⁵⁶⁷⁸⁹∞] )(?={_UNIT})"
_BREAK = re.compile(rf"(?<!=) (?!=|{_BEFORE_UNIT})")
# The spaces before a unit, after a warning sign, and in `n = 1.2`. A sum such as `1 V/2 A = 0.5 Ω` may break.
_JOINT = re.compile(rf" (?:{_BEFORE_UNIT}|(?<=⚠ )|(?<!\d [AV] )(?<!\d .[AV] )[=<>≈≤≥] (?=[−+]?\d))")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
#: Helvetica's widths in ems, rounded up. Other letters take `_USUAL_WIDTH`.
_WIDTHS = {
    letter: width
    for width, letters in {
        0.23: "ijl'",
        0.28: " ftI.,:;!/[]|\\·",
        0.34: "r()-{}",
        0.42: '*"°⁰¹²³⁴⁵⁶⁷⁸⁹⁻₀₁₂',
        0.5: "cksvxyzJ",
        0.56: "abdeghnopquL0123456789_#$?–",
        0.62: "FTZ+=<>−×±µ≈≤≥~",
        0.67: "ABEKPSVXY&",
        0.73: "CDHNRUw",
        0.84: "Mm",
        1.02: "W%@…—→←↑↓⚠∞",
    }.items()
    for letter in letters
}
_USUAL_WIDTH, _BOLD_WIDTH = 0.79, 1.09
_HTML = {"base": "{}", "sub": "<sub>{}</sub>", "sup": "<sup>{}</sup>", "sup sub": "<sup><sub>{}</sub></sup>"}


def literal(text: str, longest: int = 60) -> str:
    """A user's text, to be shown as it is on one line. It is cut short after `longest` characters."""
    text = _UNPRINTABLE.sub(" ", text)
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").translate(_HIDE)


def plain(text: str) -> str:
    """Text on one line, for a spreadsheet or a screen reader."""
    return text.replace("\n", " ").translate(_SHOW)


@lru_cache(maxsize=128)
def unbroken(text: str) -> str:
    """Text in which no line can end between a number and its unit, or between a symbol and its value."""
    return _JOINT.sub(lambda joint: joint[0].replace(" ", "\xa0"), text)


@lru_cache(maxsize=128)
def runs(line: str) -> tuple[tuple[str, Level], ...]:
    """One line in pieces, each on the baseline, below it or above it."""
    found: list[tuple[str, Level]] = []
    end = 0
    for match in _SCRIPT.finditer(line):
        found.append((line[end : match.start()], "base"))
        if match["sub"]:
            found.append((match["sub"], "sub"))
        else:
            power = runs(match["group"] or match["sup"] or "")
            found += [(text, "sup sub" if level == "sub" else "sup") for text, level in power]
        end = match.end()
    found.append((line[end:], "base"))
    return tuple((_UNPRINTABLE.sub(" ", text).translate(_SHOW), level) for text, level in found if text)


@lru_cache(maxsize=128)
def text_width(text: str, bold: bool = False) -> float:
    """The width of the longest line, in ems."""
    return (_BOLD_WIDTH if bold else 1) * max(
        sum(sum(map(_letter_width, run)) * SIZES[level] for run, level in runs(line))
        for line in text.split("\n")
    )


def to_html(text: str) -> str:
    """One line as HTML."""
    return "".join(_HTML[level].format(escape(run)) for run, level in runs(unbroken(text)))


def words(line: str) -> list[str]:
    """The pieces between which a line may break. `R_s = 2 Ω` is one."""
    return _BREAK.split(line)


def wrap(text: str, width: float, bold: bool = False) -> list[str]:
    """Lines no wider than `width` ems, unless one word is. A no-break space keeps words together."""
    lines = []
    for paragraph in text.split("\n") if text else ():
        first, *rest = words(paragraph)
        lines.append(first)
        for word in rest:
            if text_width(f"{lines[-1]} {word}", bold) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return lines


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    if letter == "\xa0":
        return _WIDTHS[" "]
    return 1.1 if unicodedata.east_asian_width(letter) in "WF" else _USUAL_WIDTH
