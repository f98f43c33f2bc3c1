"""A cell, its conditions and the hold switch as the query of a URL. docs/widgets.md gives the format.

A link is data: each value is read as a number or looked up in a table, and nothing is evaluated.
"""

import re
import reprlib
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ffwidgets.core.cell import Cell, one_diode
from ffwidgets.core.conditions import HOLDS, check_hold
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.text import parse_number
from ffwidgets.widgets.state import CellState

VERSION = 1

#: What a link of version 1 means by a field that it leaves out. These values can never change.
_DEFAULT = Cell(
    photocurrent=0.038,
    saturation_current=2.6e-11,
    ideality=1.2,
    resistance_series=0.8,
    resistance_shunt=1000,
    temperature_k=298.15,
    cells_in_series=1,
    area_cm2=1,
    irradiance_w_m2=1000,
    band_gap_ev=1.12,
)
#: These go to `CellState.update`, as if a slider had moved, once the reference cell is loaded.
_CHANGES = ("suns", "irradiance_w_m2", "temperature_k", "v_oc", "i_sc")
#: The key for each field of the reference cell.
_KEYS = {
    f"reference_{name}" if name in _CHANGES else name: name
    for name in [*vars(_DEFAULT), "alpha_i_sc", "gamma_p_mp"]
}
#: Keys that servers, mail and social sites add to a link.
_FOREIGN = re.compile(r"token|theme|template|ref|si|igshid|\w*clid|(voila-|utm_|mc_|_)[\w-]*")
_LONGEST = 2000


def write_link(state: CellState) -> str:
    """The query, without its `?`, from which `read_link` gives this state's cell exactly."""
    reference = one_diode(state.reference, "A link")
    values = {
        key: getattr(reference, name)
        for key, name in _KEYS.items()
        if getattr(reference, name) != getattr(_DEFAULT, name)
    }
    if state.cell.irradiance_w_m2 != reference.irradiance_w_m2:
        values["suns"] = state.suns
    if state.cell.temperature_k != reference.temperature_k:
        values["temperature_k"] = state.cell.temperature_k
    texts = {key: repr(float(value)).removesuffix(".0").replace("+", "") for key, value in values.items()}
    if reference.laws != _DEFAULT.laws:
        texts["laws"] = reference.laws
    if state.hold != HOLDS[0]:
        texts["hold"] = state.hold
    return urlencode({"v": VERSION, **texts})


def read_link(query: str, state: CellState) -> None:
    """Load what a query says into the state. One that says nothing about a cell changes nothing.

    A bad one raises `ValueError`, and leaves the state as it was.
    """
    given = _pairs(query)
    if not given:
        return
    if (version := given.pop("v", "1")) != str(VERSION):
        raise ValueError(f"It is of version {reprlib.repr(version)}, and this ffwidgets reads version 1.")
    hold, preset = given.pop("hold", HOLDS[0]), given.pop("preset", None)
    check_hold(hold[:40])
    if preset is not None and preset not in PRESETS:
        raise ValueError(f"There is no preset called {reprlib.repr(preset)}.")
    laws = {"laws": given.pop("laws")[:40]} if "laws" in given else {}
    numbers = {key: _number(key, text) for key, text in given.items()}
    changes = {key: numbers.pop(key) for key in _CHANGES if key in numbers}
    start = _DEFAULT if preset is None else PRESETS[preset]
    fields: dict[str, Any] = {_KEYS[key]: value for key, value in numbers.items()} | laws
    reference = start.replace(**fields)
    CellState(reference).update(**changes)  # a trial, so that a refusal changes nothing
    with state.hold_trait_notifications():
        state.load(reference)
        state.update(**changes)
        state.hold = hold


def _pairs(query: str) -> dict[str, str]:
    if len(query) > _LONGEST:
        raise ValueError(f"It has {len(query)} characters, and a link to a cell has under {_LONGEST}.")
    given: dict[str, str] = {}
    for key, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        if _FOREIGN.fullmatch(key):
            continue
        if key not in ("v", "hold", "preset", "laws", *_KEYS, *_CHANGES):
            raise ValueError(f"A cell has nothing called {reprlib.repr(key)}.")
        if given.setdefault(key, text) != text:
            raise ValueError(f"It gives two values for {key}.")
    return given


def _number(key: str, text: str) -> float:
    try:
        return parse_number(text.strip().replace(" ", "+"))  # a URL reads the + of 1e+5 as a space
    except ValueError:
        raise ValueError(f"{key} is {reprlib.repr(text)}, which is not a number.") from None
