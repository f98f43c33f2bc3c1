"""Every claim that we recompute, by code, in the order of the papers."""

from collections.abc import Mapping
from types import MappingProxyType

from ffwidgets.methods import green1982_claims, green2016_claims, pulfrey1978_claims, taretto2012_claims
from ffwidgets.methods.claim import Claim

CLAIMS: Mapping[str, Claim] = MappingProxyType(
    {
        claim.code: claim
        for paper in (pulfrey1978_claims, green1982_claims, taretto2012_claims, green2016_claims)
        for claim in paper.CLAIMS
    }
)
