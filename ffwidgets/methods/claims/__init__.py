"""Every claim that we recompute, by code, in the order of the papers."""

from collections.abc import Mapping
from types import MappingProxyType

from ffwidgets.methods.claims import green1982, green2016, pulfrey1978, taretto2012
from ffwidgets.methods.claims.claim import Claim

#: What the four papers assert. Each is a `Claim`, whose `check()` recomputes it.
CLAIMS: Mapping[str, Claim] = MappingProxyType(
    {
        claim.code: claim
        for paper in (pulfrey1978, green1982, taretto2012, green2016)
        for claim in paper.CLAIMS
    }
)
