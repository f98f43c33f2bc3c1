"""Every published method, by key, in the order of the papers."""

from collections.abc import Mapping
from types import MappingProxyType

from ffwidgets.methods import green1982, green2016, pulfrey1978, taretto2012
from ffwidgets.methods.method import Method

METHODS: Mapping[str, Method] = MappingProxyType(
    pulfrey1978.METHODS | green1982.METHODS | taretto2012.METHODS | green2016.METHODS
)
