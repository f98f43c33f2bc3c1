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

#: The measured FF in Taretto's Table I, by the contact's thickness in nm.
TARETTO_TABLE_I: Mapping[int, float] = MappingProxyType({40: 0.404, 130: 0.546, 170: 0.584, 220: 0.600})
#: The measured V_oc, I_sc, V_mp and I_mp of Green 2016's perovskite cell, in V and A for 1 cm².
GREEN_PEROVSKITE_POINTS = (1.074, 0.01930, 0.8687, 0.01793)
#: Green 2016's Table II: the perovskite cell's printed FF by each equation, with the preset that it is for.
GREEN_TABLE_II: Mapping[str, tuple[str, float]] = MappingProxyType(
    {
        "green2016_eq26": ("green2016_perovskite", 0.7490),
        "green2016_eq20": ("green2016_perovskite", 0.7471),
        "green2016_eq32": ("green2016_perovskite", 0.7490),
        "green2016_eq21": ("green2016_perovskite_three_point", 0.7514),
        "green2016_eq16": ("green2016_perovskite_three_point", 0.7512),
        "green2016_eq25": ("green2016_perovskite_three_point", 0.7514),
    }
)
