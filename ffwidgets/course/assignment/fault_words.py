"""The fault that a student's words name, such as "a leaky shunt" or "too much series resistance"."""

import re

_MORE = {"high", "higher", "large", "big", "much", "excess", "excessive", "increased"}
_LESS = {"low", "lower", "small", "little", "reduced"}
#: For each fault, its names, and the words that describe it rightly. "A low series resistance" is no fault.
_FAULTS = {
    "series": ({"series", "rs", "r_s", "r_series"}, _MORE | {"resistance", "resistor"}),
    "shunt": (
        {"shunt", "shunted", "shunting", "parallel", "leak", "leaky", "leakage", "rsh", "r_sh", "rp", "r_p"},
        _LESS | {"resistance", "resistor", "current"},
    ),
    "ideality": ({"ideality", "n"}, _MORE | {"factor", "diode"}),
}
_FILLERS = {
    *("a", "an", "the", "its", "it", "s", "my", "is", "has", "too", "very", "i", "think", "in"),
    *("cell", "fault", "loss", "losses", "poor", "bad"),
}


def fault_named(typed: str) -> str:
    """`"series"`, `"shunt"` or `"ideality"`. Words that hedge, deny or name two come back as they are."""
    words = {*re.findall(r"\w+", typed.lower())} - _FILLERS
    named = (fault for fault, (names, others) in _FAULTS.items() if words & names and words <= names | others)
    return next(named, typed)
