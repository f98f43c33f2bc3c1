"""The tour's first plot, drawn with no widget library, for JupyterLab to show while its kernel starts."""

from ffwidgets.core.curve import operating_point
from ffwidgets.core.presets import PRESETS
from ffwidgets.scenes import Scene
from ffwidgets.scenes.iv.curve_scene import IVContent, Trace, curve_scene
from ffwidgets.scenes.iv.projections import PROJECTIONS, AxesRequest

_OPERATING_VOLTS = 0.2


def first_scene() -> Scene:
    cell = PRESETS["silicon"]
    solution = cell.solve()
    return curve_scene(
        IVContent(
            view="linear",
            axes=PROJECTIONS["linear"].axes(AxesRequest(cell)),
            layers={"power", "rectangles", "operating_point"},
            amps="A",
            points=solution,
            main=Trace(cell, solution),
            operating=operating_point(cell, voltage=_OPERATING_VOLTS),
        )
    )
