"""A paper's claim, what recomputing it finds, and the one rule that judges every claim."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType

from ffwidgets.core.cell import Cell

VERDICTS: Mapping[str, str] = MappingProxyType(
    {"holds": "holds", "holds_roughly": "holds roughly", "does_not_hold": "doesn't hold"}
)

#: How many times its allowance a claim may miss by, and still hold roughly.
ROUGHLY = 2
#: The allowance in FF for a trend or an inequality, which is only for rounding.
ROUNDING = 1e-10

VERDICT_RULE = (
    "A claim holds if its worst miss is within its allowance, holds roughly if within "
    f"{ROUGHLY} times that, and otherwise doesn't hold. The allowance is the accuracy that the paper states. "
    "We read “n digits” as one unit in the nth decimal place, and “a few” as five. "
    "A printed value may be one off in its last digit, unless the claim says otherwise. "
    "A trend or an inequality is allowed only rounding error."
)


def judge(miss: float, allowance: float) -> str:
    """The verdict's code, by `VERDICT_RULE`."""
    if miss <= allowance:
        return "holds"
    return "holds_roughly" if miss <= ROUGHLY * allowance else "does_not_hold"


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What recomputing a claim found.

    Attributes
    ----------
    found : str
        The result in words.
    values : mapping of str to float
        Its numbers by name, as fractions and in SI units.
    miss, allowance : float
        How far the result is from the claim at worst, and how far it may be. They share a unit.
    verdict : {"holds", "holds_roughly", "does_not_hold"}
        Whether the miss is within the allowance, within twice that, or beyond.
    cell : Cell
        The worst or most telling cell.
    method : str or None
        The key in `METHODS` of the formula to look at.
    hold : {"saturation_current", "v_oc"} or None
        What to keep fixed while the ideality changes, to see the effect.
    """

    found: str
    values: Mapping[str, float]
    miss: float
    allowance: float
    cell: Cell
    method: str | None = None
    hold: str | None = None

    def __post_init__(self) -> None:
        values = MappingProxyType({name: float(value) for name, value in self.values.items()})
        vars(self).update(values=values, miss=float(self.miss), allowance=float(self.allowance))

    @property
    def verdict(self) -> str:
        """One of "holds", "holds_roughly" and "does_not_hold"."""
        return judge(self.miss, self.allowance)

    @property
    def verdict_text(self) -> str:
        """The verdict in English."""
        return VERDICTS[self.verdict]


@dataclass(frozen=True, kw_only=True, eq=False)
class Claim:
    """Something that a paper asserts, in our words.

    Attributes
    ----------
    code : str
        Its key in `CLAIMS`.
    paper, source : str
        The key of the paper, such as "green1982", and the place in it.
    claim : str
        The assertion, as a sentence that can be read on its own.
    stated : str
        The tolerance or the value that the paper gives.
    scanned : str
        The cells that we try.
    explanation : str
        Why it comes out as it does.
    """

    code: str
    paper: str
    source: str
    claim: str
    stated: str
    scanned: str
    explanation: str
    _compute: Callable[[], Finding] = field(repr=False)

    def check(self) -> Finding:
        """Recompute the claim with the exact solver. The first call does the work, and later ones reuse it.

        Returns
        -------
        Finding
            The verdict, the numbers behind it, and the cell that shows it best.
        """
        return self._finding

    @cached_property
    def _finding(self) -> Finding:
        return self._compute()
