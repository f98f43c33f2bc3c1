"""A student's own cell, with one planted fault, and its simulated measurement.

Every draw is a hash of the seed. NumPy's generators are not used, since their streams may change.
"""

import hashlib
import itertools
import json
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.curve import current
from ffwidgets.core.solver import solve
from ffwidgets.course.assignment.questions import AREA_CM2, FAULTS, needs_prediction

_NOISE = 0.001  # of I_sc
_STEP_MV = 2
#: Ranges of n, of Green's r_s, and of his 1/r_sh. A cell has one from `_FAULTY`, and two from `_SOUND`.
_SOUND = {"ideality": (1.05, 1.3), "series": (0.015, 0.035), "shunt": (0.005, 0.02)}
_FAULTY = {"ideality": (2.1, 2.9), "series": (0.12, 0.26), "shunt": (0.14, 0.3)}


@dataclass(frozen=True)
class Mystery:
    """`code` ties an answer file to its student, and says nothing about the `cell` or its `fault`."""

    code: str
    fault: str
    cell: Cell


def draw_mystery(seed: int, identity: Sequence[str]) -> Mystery:
    """The cell that a seed gives a student, whoever else is in the class."""
    letters = _digest(seed, identity, "code").hex()[:12].upper()
    code = "-".join(letters[start : start + 4] for start in (0, 4, 8))
    fault = [*FAULTS][int.from_bytes(_digest(seed, identity, "fault"), "big") % len(FAULTS)]
    cells = (_draw_cell(seed, [*identity, str(attempt)], fault) for attempt in itertools.count())
    return Mystery(code, fault, next(filter(needs_prediction, cells)))


def measurement_text(seed: int, mystery: Mystery) -> str:
    """A lab file of the cell's sweep, from reverse bias to a little beyond V_oc."""
    exact = solve(mystery.cell)
    last_mv = 10 * round(100 * exact.v_oc) + 50
    voltage = np.arange(-150, last_mv + 1, _STEP_MV) / 1000
    gaussian = NormalDist(sigma=_NOISE * exact.i_sc)
    noise = [gaussian.inv_cdf(_uniform(seed, [mystery.code], f"noise {k}")) for k in range(voltage.size)]
    measured = np.add(current(mystery.cell, voltage), noise)
    points = zip(voltage.tolist(), measured.tolist(), strict=True)
    heading = "# Simulated, with added noise. No device was measured.\nVoltage (V),Current (mA)\n"
    return heading + "".join(f"{volts:.3f},{1000 * amps:.2f}\n" for volts, amps in points)


def _draw_cell(seed: int, identity: Sequence[str], fault: str) -> Cell:
    def draw(name: str, low: float, high: float) -> float:
        return low + (high - low) * _uniform(seed, identity, name)

    v_oc, i_sc = draw("v_oc", 0.54, 0.72), AREA_CM2 * draw("j_sc", 0.022, 0.040)
    size = {name: draw(name, *(_FAULTY if name == fault else _SOUND)[name]) for name in FAULTS}
    cell = Cell.from_endpoints(
        v_oc=v_oc,
        i_sc=i_sc,
        ideality=size["ideality"],
        resistance_series=size["series"] * v_oc / i_sc,
        resistance_shunt=v_oc / i_sc / size["shunt"],
        area_cm2=AREA_CM2,
    )
    # Rounding hides the last bits of exp, which differ between platforms.
    rounded: dict[str, Any] = {name: float(f"{value:.5g}") for name, value in vars(cell).items()}
    return Cell(**rounded)


def _uniform(seed: int, identity: Sequence[str], purpose: str) -> float:
    return int.from_bytes(_digest(seed, identity, purpose), "big") / 2**256


def _digest(seed: int, identity: Sequence[str], purpose: str) -> bytes:
    """Random bytes that are the same on every platform, and from which no other draw can be worked out."""
    return hashlib.sha256(json.dumps([seed, [*identity], purpose]).encode("ascii")).digest()
