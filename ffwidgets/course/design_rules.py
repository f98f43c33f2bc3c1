"""The rules of the design game: spend a few tokens to make the most efficient cell for a site.

The cell, the sites and what a token buys are made up. The physics is the one-diode model's.

The projects reward a plan, since each is a bad buy until another is made. Half of I_0 comes from inside
the wafer and half from its surfaces, and V_oc follows the logarithm of their sum: removing one half gains
less than a token on passivation, but removing both gains eight times as much. And contacts on the rear
collect little, unless the wafer is pure enough for the carriers to cross it.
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

#: The cell before any improvement: 1 cm² of silicon, in one sun and at the air's temperature.
PLAIN = Cell(photocurrent=0.032, saturation_current=4e-12, resistance_series=1.6, resistance_shunt=2000)
_FULL_CURRENT = 0.040  #: In A, if no light were reflected.


class Spend(NamedTuple):
    """The tokens on each improvement. The last three are projects, which have their whole price or none."""

    contacts: Values = 0
    insulation: Values = 0
    passivation: Values = 0
    coating: Values = 0
    cooling: Values = 0
    pure_wafer: Values = 0
    oxide: Values = 0
    rear_contacts: Values = 0

    def plus(self, name: str, count: int) -> "Spend":
        """With one improvement bought `count` more times."""
        return self._replace(**{name: getattr(self, name) + count * price(name)})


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
#: What each project does. It can be bought once.
PROJECTS: Mapping[str, str] = MappingProxyType(
    {
        "pure_wafer": "wafer's I_0 ÷ 300",
        "oxide": "surfaces' I_0 ÷ 300, R_s × 4",
        "rear_contacts": "R_s ÷ 100, R_sh ÷ 50",
    }
)
PROJECT_PRICE = 2


@dataclass(frozen=True)
class Site:
    """Where a cell works. `warming_k` is how far above the air it runs with no cooling.

    `projects` says whether those are on sale there.
    """

    title: str
    suns: float
    warming_k: float
    projects: bool = False

    @property
    def budget(self) -> int:
        return 10 if self.projects else 8

    @property
    def on_sale(self) -> Mapping[str, str]:
        return {**EFFECTS, **PROJECTS} if self.projects else EFFECTS


SITES: Mapping[str, Site] = MappingProxyType(
    {
        "room": Site("A room", suns=0.003, warming_k=0),
        "roof": Site("A roof", suns=1, warming_k=40),
        "concentrator": Site("A concentrator", suns=20, warming_k=80),
    }
)


def price(name: str) -> int:
    return PROJECT_PRICE if name in PROJECTS else 1


def score_code(site: str) -> str:
    """The code under which progress keeps the best score at a site."""
    return f"design.score_{site}"


def build(site: Site, spend: Spend) -> Cell:
    """The improved cell, in the site's light and at the temperature that it reaches there."""
    oxide, rear = spend.oxide // PROJECT_PRICE, spend.rear_contacts // PROJECT_PRICE
    improved = PLAIN.replace(
        resistance_series=PLAIN.resistance_series / 2**spend.contacts * 4**oxide / 100**rear,
        resistance_shunt=PLAIN.resistance_shunt * 2**spend.insulation / 50**rear,
        saturation_current=sum(_sources_of_i_0(spend)),
        photocurrent=_FULL_CURRENT * (1 - _reflected(spend)) * _reaching_rear(spend) ** rear,
    )
    return improved.at(suns=site.suns, temperature_k=PLAIN.temperature_k + site.warming_k / 2**spend.cooling)


def efficiency(site: Site, spend: Spend) -> Values:
    return solve(build(site, spend)).efficiency


def every_spend(site: Site) -> list[Spend]:
    """Every way to spend the whole budget."""
    spends = []
    for projects in product((0, PROJECT_PRICE) if site.projects else (0,), repeat=len(PROJECTS)):
        baskets = combinations_with_replacement(EFFECTS, site.budget - sum(projects))
        spends += [Spend(*map(basket.count, EFFECTS), *projects) for basket in baskets]
    return spends


@cache
def best_spend(site: Site) -> Spend:
    """The most efficient design, found by solving them all."""
    return _best_of(site, every_spend(site))


@cache
def greedy_spend(site: Site) -> Spend:
    """The design of a player with no plan, who always buys whatever gains most at once."""
    spend = Spend()
    while offers := [spend.plus(name, 1) for name in site.on_sale if not refusal(site, spend, name, 1)]:
        spend = _best_of(site, offers)
    return spend


@cache
def par(site: Site) -> int:
    """The score to beat, which needs no plan."""
    return score(site, greedy_spend(site))


def score(site: Site, spend: Spend) -> int:
    """The share of the greatest possible gain in efficiency, from 0 to 100. Only the best design has 100."""
    plain, yours, best = (efficiency(site, each) for each in (Spend(), spend, best_spend(site)))
    return max(0, int(100 * ((yours - plain) / (best - plain))))


def refusal(site: Site, spend: Spend, name: str, count: int) -> str:
    """Why an improvement cannot be bought (a `count` of 1) or taken back (−1). Empty if it can."""
    traded, left = spend.plus(name, count), site.budget - sum(spend)
    if min(traded) < 0:
        return f"There is no token on {spoken(name)} to take back."
    if name in PROJECTS and getattr(traded, name) > PROJECT_PRICE:
        return "A project can be bought only once."
    if sum(traded) > site.budget:
        lack = f"A project costs {PROJECT_PRICE} tokens" if left else f"All {site.budget} tokens are spent"
        return f"{lack}. Take one back first."
    return ""


def spoken(name: str) -> str:
    return name.replace("_", " ")


def settings(site: Site, spend: Spend) -> dict[str, str]:
    """In words, the quantity that each improvement changes. I_0 is that at the working temperature."""
    cell = build(site, spend)
    sources = _sources_of_i_0(spend)
    wafer, surfaces = (cell.saturation_current * source / sum(sources) for source in sources)
    return {
        "contacts": f"R_s = {format_quantity(cell.resistance_series, 'Ω', 3)}",
        "insulation": f"R_sh = {format_quantity(cell.resistance_shunt, 'Ω', 3)}",
        "passivation": f"I_0 = {format_quantity(cell.saturation_current, 'A', 3)}",
        "coating": f"{_share_text(_reflected(spend))} reflected",
        "cooling": f"at {cell.temperature_k - ZERO_CELSIUS:.0f} °C",
        "pure_wafer": format_quantity(wafer, "A", 3),
        "oxide": format_quantity(surfaces, "A", 3),
        "rear_contacts": f"{_reaching_rear(spend):.0%} collected",
    }


def held_back(spend: Spend) -> str:
    """Why a project that has been bought is not doing what it could. Empty if none is waiting for another."""
    if spend.rear_contacts and not spend.pure_wafer:
        return f"Only {_reaching_rear(spend):.0%} of the carriers live long enough to cross this wafer."
    if spend.pure_wafer != spend.oxide:
        source = "the surfaces" if spend.pure_wafer else "inside the wafer"
        return f"Nearly all of the I_0 that is left comes from {source}."
    return ""


def advice(site: Site, spend: Spend) -> Feedback:
    """Say which token would do more good elsewhere, but never where. If none would, question the plan."""
    if spend == best_spend(site):
        return Feedback(True, "correct", "No other way to spend the tokens does better.")
    if sum(spend) < site.budget:
        return unjudged(
            "Spend every token first. To choose, compare your curve with a perfect rectangle: a sloping top "
            "is a leak, and a leaning side is series resistance. If it is square already, make it bigger."
        )
    moves = {
        spend.plus(old, -1).plus(new, 1): old for old, new in permutations(EFFECTS, 2) if getattr(spend, old)
    }
    moved = _best_of(site, [spend, *moves])
    if moved == spend:
        return wrong("wrong_plan", f"Moving any one token would make this worse. {_rethink(site, spend)}")
    weakest = moves[moved]
    return wrong(
        f"too_much_{weakest}",
        f"Your last token on {weakest} would earn more elsewhere. Without it, "
        f"{_fault(site, spend.plus(weakest, -1), weakest)} Which fault is costing you more than that?",
    )


def _rethink(site: Site, spend: Spend) -> str:
    """What to think about, for a player whose single tokens are well spent but whose projects are not."""
    rear_wins = best_spend(site).rear_contacts
    if spend.rear_contacts and not rear_wins:
        return "But in this light, can you afford the leak between the rear contacts?"
    if reason := held_back(spend):
        return f"{reason} What would mend that?"
    if rear_wins and not spend.rear_contacts:
        return "But R_s is eating your tokens. What is a cheaper way to lower it, and what does that need?"
    return (
        "But V_oc follows the logarithm of the whole I_0, which has two sources. "
        "By what factor does I_0 fall if you remove one? And if you remove both?"
    )


def _best_of(site: Site, spends: list[Spend]) -> Spend:
    return spends[np.argmax(efficiency(site, Spend(*np.transpose(spends))))]


def _sources_of_i_0(spend: Spend) -> tuple[Values, Values]:
    """The parts of I_0 at 25 °C that come from inside the wafer, and from its surfaces."""
    half = PLAIN.saturation_current / 2 / 2**spend.passivation
    return half / 300 ** (spend.pure_wafer // PROJECT_PRICE), half / 300 ** (spend.oxide // PROJECT_PRICE)


def _reaching_rear(spend: Spend) -> Values:
    """The share of the carriers, freed near the front, that live long enough to cross the wafer."""
    return 1 - 0.8 * (spend.pure_wafer == 0)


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
