"""The rules of the design game: spend a few tokens to make the most efficient cell for a site.

The cell, the sites and what a token buys are made up. The physics is the one-diode model's.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import ZERO_CELSIUS, Values
from ffwidgets.core.solver import solve
from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.course.exercises.feedback import Feedback, unjudged, wrong

BUDGET = 8
#: The cell before any improvement: 1 cm² of silicon, in one sun and at the air's temperature.
PLAIN = Cell(photocurrent=0.032, saturation_current=4e-12, resistance_series=1.6, resistance_shunt=2000)
_FULL_CURRENT = 0.040  #: In A, if no light were reflected.


class Spend(NamedTuple):
    """The tokens on each improvement. The last two are projects, which do nothing until fully paid for."""

    contacts: Values = 0
    insulation: Values = 0
    passivation: Values = 0
    coating: Values = 0
    cooling: Values = 0
    oxide: Values = 0
    strips: Values = 0

    def plus(self, name: str, count: int) -> "Spend":
        return self._replace(**{name: getattr(self, name) + count})


#: What a token on each improvement does.
EFFECTS: Mapping[str, str] = MappingProxyType(
    {
        "contacts": "halves R_s",
        "insulation": "doubles R_sh",
        "passivation": "halves I_0",
        "coating": "halves the reflection",
        "cooling": "halves the warming",
    }
)
#: What each project does. They cost several tokens and have a catch, so they must be planned for.
PROJECTS: Mapping[str, str] = MappingProxyType(
    {"oxide": "I_0 ÷ 300, but R_s × 5", "strips": "R_s ÷ 25, but R_sh ÷ 10"}
)
PROJECT_PRICE = 3


@dataclass(frozen=True)
class Site:
    """Where a cell works. `warming_k` is how far above the air it runs with no cooling.

    `projects` says whether those are on sale there.
    """

    title: str
    suns: float
    warming_k: float
    projects: bool = False


SITES: Mapping[str, Site] = MappingProxyType(
    {
        "room": Site("A room", suns=0.003, warming_k=0),
        "roof": Site("A roof", suns=1, warming_k=40),
        "concentrator": Site("A concentrator", suns=20, warming_k=80),
    }
)


def score_code(site: str) -> str:
    """The code under which progress keeps the best score at a site."""
    return f"design.score_{site}"


def build(site: Site, spend: Spend) -> Cell:
    """The improved cell, in the site's light and at the temperature that it reaches there."""
    oxide, strips = spend.oxide // PROJECT_PRICE, spend.strips // PROJECT_PRICE
    improved = PLAIN.replace(
        resistance_series=PLAIN.resistance_series / 2**spend.contacts * 5**oxide / 25**strips,
        resistance_shunt=PLAIN.resistance_shunt * 2**spend.insulation / 10**strips,
        saturation_current=PLAIN.saturation_current / 2**spend.passivation / 300**oxide,
        photocurrent=_FULL_CURRENT * (1 - _reflected(spend)),
    )
    return improved.at(suns=site.suns, temperature_k=PLAIN.temperature_k + site.warming_k / 2**spend.cooling)


def efficiency(site: Site, spend: Spend) -> Values:
    return solve(build(site, spend)).efficiency


def every_spend(site: Site) -> list[Spend]:
    """Every way to spend the whole budget, except those that leave a project unfinished."""
    spends = []
    for projects in product((0, PROJECT_PRICE) if site.projects else (0,), repeat=len(PROJECTS)):
        baskets = combinations_with_replacement(EFFECTS, BUDGET - sum(projects))
        spends += [Spend(*map(basket.count, EFFECTS), *projects) for basket in baskets]
    return spends


@cache
def best_spend(site: Site) -> Spend:
    """The most efficient design, found by solving them all."""
    spends = every_spend(site)
    return spends[np.argmax(efficiency(site, Spend(*np.transpose(spends))))]


@cache
def greedy_spend(site: Site) -> Spend:
    """The design of a player with no plan, who always spends the one token that gains most."""
    spend = Spend()
    for _ in range(BUDGET):
        spend = max((spend.plus(name, 1) for name in EFFECTS), key=lambda each: efficiency(site, each))
    return spend


def score(site: Site, spend: Spend) -> int:
    """The share of the greatest possible gain in efficiency, from 0 to 100. Only the best design has 100."""
    plain, yours, best = (efficiency(site, each) for each in (Spend(), spend, best_spend(site)))
    return max(0, int(100 * ((yours - plain) / (best - plain))))


def after_trade(spend: Spend, name: str, count: int) -> Spend:
    """The design with tokens added to one improvement, or taken back. A ValueError says why it cannot be."""
    traded = spend.plus(name, count)
    if min(traded) < 0:
        raise ValueError(f"There is no token on {name} to take back.")
    if name in PROJECTS and getattr(traded, name) > PROJECT_PRICE:
        raise ValueError(f"The {name} project is paid for already.")
    if sum(traded) > BUDGET:
        raise ValueError(f"All {BUDGET} tokens are spent. Take one back first.")
    return traded


def settings(site: Site, spend: Spend) -> dict[str, str]:
    """In words, the quantity that each improvement changes. I_0 is that at the working temperature."""
    cell = build(site, spend)
    return {
        "contacts": f"R_s = {format_quantity(cell.resistance_series, 'Ω', 3)}",
        "insulation": f"R_sh = {format_quantity(cell.resistance_shunt, 'Ω', 3)}",
        "passivation": f"I_0 = {format_quantity(cell.saturation_current, 'A', 3)}",
        "coating": f"{_share_text(_reflected(spend))} reflected",
        "cooling": f"at {cell.temperature_k - ZERO_CELSIUS:.0f} °C",
        **{name: _project_state(getattr(spend, name)) for name in PROJECTS},
    }


def advice(site: Site, spend: Spend) -> Feedback:
    """Say which token would do more good elsewhere, and why, but never where."""
    if spend == best_spend(site):
        return Feedback(True, "correct", "No other way to spend the tokens does better.")
    if sum(spend) < BUDGET:
        return unjudged(
            "Spend every token first. To choose, compare your curve with a perfect rectangle: a sloping top "
            "is a leak, and a leaning side is series resistance. If it is square already, make it bigger."
        )
    if unfinished := [name for name in PROJECTS if 0 < getattr(spend, name) < PROJECT_PRICE]:
        return wrong(
            "unfinished", f"The {unfinished[0]} project does nothing until it has {PROJECT_PRICE} tokens."
        )
    moves = [(old, new) for old, new in permutations(EFFECTS, 2) if getattr(spend, old)]
    weakest, other = max(moves, key=lambda move: efficiency(site, spend.plus(move[0], -1).plus(move[1], 1)))
    if efficiency(site, spend.plus(weakest, -1).plus(other, 1)) <= efficiency(site, spend):
        return wrong(
            "wrong_plan",
            "Moving any one token would make this worse, and yet there is a better design. Think again about "
            "the projects. Whose catch would do no harm here, or could be mended with the tokens left over?",
        )
    without = spend.plus(weakest, -1)
    return wrong(
        f"too_much_{weakest}",
        f"Your last token on {weakest} would earn more elsewhere. Without it, "
        f"{_fault(site, without, weakest)} Which fault is costing you more than that?",
    )


def _project_state(tokens: int) -> str:
    return "built" if tokens == PROJECT_PRICE else f"needs {PROJECT_PRICE - tokens}{' more' * bool(tokens)}"


def _reflected(spend: Spend) -> Values:
    return (1 - PLAIN.photocurrent / _FULL_CURRENT) / 2**spend.coating


def _fault(site: Site, spend: Spend, name: str) -> str:
    """How much there is for one improvement to mend, at the maximum power point."""
    cell = build(site, spend)
    peak = solve(cell)
    drop = peak.i_mp * cell.resistance_series
    leak = (peak.v_mp + drop) / cell.resistance_shunt
    rise = solve(build(site, spend.plus("passivation", 1))).v_oc - peak.v_oc
    warming = cell.temperature_k - PLAIN.temperature_k
    return {
        "contacts": f"R_s would drop {_share_text(drop / (peak.v_mp + drop))} of the voltage.",
        "insulation": f"the shunt would leak {_share_text(leak / cell.photocurrent)} of the current.",
        "passivation": f"V_oc would be {_share_text(rise / (peak.v_oc + rise))} lower.",
        "coating": f"{_share_text(_reflected(spend))} of the light would be reflected.",
        "cooling": f"the cell would run {format_number(warming, 2)} K above the air.",
    }[name]


def _share_text(share: float) -> str:
    return f"{format_number(100 * share, 2)}%" if share >= 1e-4 else "under 0.01%"
