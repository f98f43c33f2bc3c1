"""Every figure and table of the four papers, by key, in the order of the papers."""

from collections.abc import Mapping
from types import MappingProxyType

from ffwidgets.figures import green1982, green2016, pulfrey1978, taretto2012, taretto2012_examples
from ffwidgets.figures.figure import Figure

#: Call one to get its widget, as in `FIGURES["pulfrey1978_fig1"]()`.
FIGURES: Mapping[str, Figure] = MappingProxyType(
    {
        key: figure
        for part in (pulfrey1978, green1982, taretto2012, taretto2012_examples, green2016)
        for key, figure in part.FIGURES.items()
    }
)
