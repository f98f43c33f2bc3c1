"""A doubt about a device, as data: views show it as a message, and a script gets it as a warning."""

import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ffwidgets.core.constants import Values
from ffwidgets.core.text import format_number

_ABOVE_GAP = (
    "V_oc is {v_oc} V a cell, above the {band_gap_ev} eV band gap, which is the most energy that an "
    "electron can deliver. In real cells a higher ideality comes with a higher I_0."
)
_ABOVE_LIMIT = (
    "V_oc is {v_oc} V a cell, above the {limit} V that a {band_gap_ev} eV band gap allows in this light, "
    "even with no loss but the cell's own glow (the radiative limit). In real cells a higher ideality comes "
    "with a higher I_0."
)
_TEXTS = {
    "celsius": "temperature_k is {temperature_k} K, which is {celsius} °C. "
    "If you meant {temperature_k} °C, give {meant} K.",
    "kelvins_twice": "temperature_k is {temperature_k} K, which is {celsius} °C. "
    "If 273.15 was added twice, give {celsius} K.",
    "above_band_gap": _ABOVE_GAP + " For a module, give cells_in_series, and for another material its "
    "band_gap_ev.",
    "above_radiative_limit": _ABOVE_LIMIT + " For another material, give its band_gap_ev.",
    "warmed_without_cell_count": "V_oc is {v_oc} V a cell, which no single junction gives, so it will "
    "follow the temperature wrongly. Give cells_in_series, the number of cells in series.",
    "warmed_with_wrong_gap": "V_oc is {v_oc} V a cell, more than a {band_gap_ev} eV band gap allows, so it "
    "will follow the temperature wrongly. Give the material's band_gap_ev (about 1.55 for a perovskite), "
    "or cells_in_series for a module.",
    "too_few_photons": "Sunlight on {area_cm2} cm² has too few photons for this photocurrent, so the "
    "efficiency means nothing. Check the area of one cell (area_cm2), the light, and that currents are in A.",
    "above_efficiency_limit": "An efficiency of {percent}% is more than a single junction can reach in this "
    "sunlight, which is under {limit_percent}%.",
    "too_many_cells": "With {cells} cells in series, each gives only {v_oc} V. A half-cut module has two "
    "strings in parallel: if this is one, give cells_in_series={half}.",
    "too_few_cells": "With cells_in_series={cells}, each cell gives {v_oc} V, which no cell does. "
    "Give the number of cells in series: about {likely} for silicon.",
    "half_cells_counted": "cells is {cells}, but it counts whole cells, and half_cut=True then cuts each in "
    "two. For a module of {cells} half cells, give cells={half}.",
    "too_square": "These points need an ideality of {ideality} or less, and real cells have about 1 or more. "
    "Check v_mp and i_mp, and that cells_in_series counts only the cells in series.",
    "light_in_percent": "light has a share of {share}, but 1 is full light. For {share}%, give {fraction}.",
    "large_coefficient": "{name} is {value}, or {percent}% for each kelvin, which is more than real modules "
    "have. It must be a fraction: divide a value in %/K by 100, and one in {unit}/K by {base}.",
    "power_coefficient": "The model predicts {predicted}%/K for P_mp, but the datasheet states {stated}%/K. "
    "Check alpha_i_sc and beta_v_oc, from which the prediction follows.",
}
#: The doubts that sliders can bring about, for someone who has controls and no keywords.
_TEXTS_IN_VIEWS = _TEXTS | {
    "above_band_gap": _ABOVE_GAP + " A module or another material needs its own cell count or band gap.",
    "above_radiative_limit": _ABOVE_LIMIT + " Another material needs its own band gap.",
}


@dataclass(frozen=True)
class Doubt:
    """Why a device may not be what was meant.

    `code` is stable, and `arguments` has the numbers behind it. `place` says which part of a string, or
    which index of an array, it is about. `text` is the English, in which `_` starts a subscript.
    """

    code: str
    arguments: Mapping[str, float | str]
    place: str = ""

    @property
    def text(self) -> str:
        """The doubt in words, with what to give instead."""
        return self._worded(_TEXTS)

    def _worded(self, texts: Mapping[str, str]) -> str:
        shown = {
            name: value if isinstance(value, str) else format_number(value, 5 if name == "meant" else 4)
            for name, value in self.arguments.items()
        }
        return (f"{self.place}: " if self.place else "") + texts[self.code].format(**shown)


def text_in_views(doubt: Doubt) -> str:
    """A doubt's text for a widget."""
    return doubt._worded(_TEXTS_IN_VIEWS)


def doubt_where(wrong: Values, code: str, **arguments: Values) -> list[Doubt]:
    """One doubt, about the first place where `wrong` is true. None if it is true nowhere."""
    if wrong is False or wrong is np.False_ or not np.any(wrong):
        return []
    wrong, *arrays = np.broadcast_arrays(wrong, *arguments.values())
    index = np.unravel_index(np.argmax(wrong), wrong.shape)
    more = np.count_nonzero(wrong) - 1
    place = f"At index {', '.join(map(str, index))}" + (f" (and {more} more)" if more else "")
    found = {name: array[index].item() for name, array in zip(arguments, arrays, strict=True)}
    return [Doubt(code, found, place if index else "")]


def called_from_outside(depth: int = 1) -> bool:
    """Whether the function that asks was called by a user's code, `depth` calls up.

    Only such calls warn. A view calls the same functions on every move, and shows `doubts()` instead.
    """
    return not sys._getframe(depth + 1).f_globals.get("__name__", "").startswith("ffwidgets.")


def warn(doubts: Iterable[Doubt], depth: int = 1) -> None:
    """Raise each doubt as a `UserWarning` about the caller's line, if the caller is a user's code."""
    if called_from_outside(depth + 1):
        for doubt in doubts:
            warnings.warn(doubt.text, UserWarning, stacklevel=depth + 2)
