"""The four papers."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Paper:
    """A paper's short name, its title and its full citation."""

    name: str
    title: str
    citation: str


def _paper(name: str, authors: str, title: str, journal: str) -> Paper:
    return Paper(name, title, f"{authors}, “{title}”, {journal}")


PAPERS: Mapping[str, Paper] = MappingProxyType(
    {
        "pulfrey1978": _paper(
            "Pulfrey 1978",
            "D. L. Pulfrey",
            "On the fill factor of solar cells",
            "Solid-State Electronics (1978)",
        ),
        "green1982": _paper(
            "Green 1982",
            "M. A. Green",
            "Accuracy of analytical expressions for solar cell fill factors",
            "Solar Cells 7, 337–340 (1982)",
        ),
        "taretto2012": _paper(
            "Taretto 2012",
            "K. Taretto, M. Soldera and M. Troviano",
            "Accurate explicit equations for the fill factor of real solar cells—"
            "Applications to thin-film solar cells",
            "Progress in Photovoltaics: Research and Applications (2012)",
        ),
        "green2016": _paper(
            "Green 2016",
            "M. A. Green",
            "Accurate expressions for solar cell fill factors including series and shunt resistances",
            "Applied Physics Letters (2016), doi:10.1063/1.4942660",
        ),
    }
)
