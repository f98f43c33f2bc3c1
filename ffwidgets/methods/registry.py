"""Every published method, by key, in the order of the papers."""

from collections.abc import Mapping
from types import MappingProxyType

from ffwidgets.methods import green1982, green2016, pulfrey1978, taretto2012
from ffwidgets.methods.method import Method

#: The 22 formulas of the four papers. Each is a `Method`, under a key such as "green1982_eq5".
METHODS: Mapping[str, Method] = MappingProxyType(
    pulfrey1978.METHODS | green1982.METHODS | taretto2012.METHODS | green2016.METHODS
)


def method_named(name: str) -> Method:
    """The published method with this `name`. A pickled method is restored by calling this."""
    return {method.name: method for method in METHODS.values()}[name]
