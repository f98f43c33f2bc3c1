"""The plots of one device measured several times: the results side by side, and how each was found."""

from collections.abc import Callable, Mapping

from ffwidgets.measured.characterizing import Characterization
from ffwidgets.measured.characterizing.diagnosis import METHOD_NAMES
from ffwidgets.scenes.characterization import constructions, fits, summary
from ffwidgets.scenes.characterization.parts import Explained

#: Each plot's name, and the function that draws it. That gives None if the measurements do not allow it.
PLOTS: Mapping[str, tuple[str, Callable[[Characterization], Explained | None]]] = {
    "methods": ("All methods", summary.methods),
    "ladder": ("Ladder", summary.ladder),
    "two_lights": (METHOD_NAMES["two_lights"], constructions.two_lights),
    "light_dark": (METHOD_NAMES["light_dark"], constructions.light_dark),
    "suns_voc": (METHOD_NAMES["suns_voc"], constructions.suns_voc),
    "taretto2012": (METHOD_NAMES["taretto2012"], fits.ff_against_light),
    "dark_fit": (METHOD_NAMES["dark_fit"], fits.dark_fit),
    "one_curve": (METHOD_NAMES["one_curve"], fits.one_curve),
    "slope_at_v_oc": (METHOD_NAMES["slope_at_v_oc"], constructions.slope_at_v_oc),
    "pseudo_curve": ("Pseudo curve", constructions.pseudo_curve),
    "local_ideality": ("Local ideality", summary.local_ideality),
}

__all__ = ["PLOTS", "Explained"]
