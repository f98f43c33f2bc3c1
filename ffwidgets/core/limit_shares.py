"""How near a cell comes to the radiative limit of its band gap."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core import radiative
from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Values
from ffwidgets.core.device import Device, Solution, check_device
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.module import Module
from ffwidgets.core.values import plain


@dataclass(frozen=True, kw_only=True)
class LimitShares:
    """V_oc, I_sc, FF and the efficiency as fractions of those of `limit`, the ideal cell's `Solution`.

    The efficiency's share is the product of the other three. FF alone may be above 1: it is no bound.
    """

    v_oc: Values
    i_sc: Values
    ff: Values
    efficiency: Values
    limit: Solution
    band_gap_ev: Values


def limit_shares(cell: Device) -> LimitShares | None:
    """A cell's V_oc, I_sc, FF and efficiency as shares of Shockley and Queisser's limit.

    cell: a `Cell`, `TwoDiodeCell` or `Module`. Its `band_gap_ev` and `area_cm2` must be right.

    The limit is `Cell.from_band_gap` at the same gap, temperature, light and size. Returns None where
    there is none: for a string, whose parts may differ in gap, in the dark, or for a gap outside 0.3 to 4 eV.
    """
    check_device(cell)
    one, cells = (cell.cell, cell.cells) if isinstance(cell, Module) else (cell, 1)
    if not isinstance(one, LumpedCell) or not np.any(one.irradiance_w_m2 * one.photocurrent):
        return None
    if not np.all(radiative.has_limit(one.band_gap_ev, one.temperature_k)):
        return None
    same = {name: getattr(one, name) for name in ("temperature_k", "irradiance_w_m2", "area_cm2")}
    limit = Cell.from_band_gap(one.band_gap_ev, cells_in_series=one.cells_in_series * cells, **same).solve()
    real = cell.solve()
    with np.errstate(all="ignore"):
        shares = {
            name: plain(np.divide(getattr(real, name), getattr(limit, name)))
            for name in ("v_oc", "i_sc", "ff", "efficiency")
        }
    return LimitShares(**shares, limit=limit, band_gap_ev=one.band_gap_ev)
