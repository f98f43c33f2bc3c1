"""Lambert's W in three pictures: as a rectangle's width, as a graph, and as the place of a cell's peak."""

import math
from collections.abc import Callable

import numpy as np

from ffwidgets.core.numerics import wrightomega
from ffwidgets.core.text import format_number
from ffwidgets.scenes import Area, Arrow, Axis, Curve, Handle, Marker, Scene
from ffwidgets.scenes.colors import BLUE, GREEN, INK, ORANGE, RED
from ffwidgets.scenes.scene import Mark

#: The rectangle's area stays between these, which keeps it on the axes.
LEAST_AREA, MOST_AREA = 0.01, 75
_HEIGHT = 21


def lambert_w(z: float) -> float:
    """W(z), for z above 0."""
    return float(wrightomega(math.log(z)))


def rectangle_scene(w: float) -> Scene:
    """A rectangle of width `w` whose corner is on the curve e^w."""
    widths, height = np.linspace(0, 3.3, 100), math.exp(w)
    area = format_number(w * height, 3)
    return Scene(
        Axis("Width", 0, 3.3),
        Axis("Height", -4.6, 27, named_ticks=tuple((k, str(k)) for k in range(0, 26, 5))),
        [
            Area.rectangle(
                0, 0, w, height, BLUE, outline="solid", name=f"area {area}", name_size=1.25, id="area"
            ),
            Curve(widths, np.exp(widths), ORANGE, name="height = e^(width)", name_at=0.8),
            Arrow((0, w), (-1.0, -1.0), INK, heads=2, name=f"width {w:.2f}", id="width"),
            Handle(w, height, id="corner"),
        ],
        title="A rectangle under the exponential",
        height=_HEIGHT,
        description=f"A rectangle with its corner on the exponential. Its width is {w:.2f} and its area "
        f"{area}.",
    )


def graph_scene(w: float, estimate: Callable[[float], float] | None = None) -> Scene:
    """Width against area, which is the graph of W. With an `estimate` of W, the areas are on a log axis."""
    z = w * math.exp(w)
    x = Axis("Area, z", LEAST_AREA if estimate else 0, 100 if estimate else 80, log=bool(estimate))
    widths = np.geomspace(LEAST_AREA / 2, 3.4, 200)
    marks: list[Mark] = [
        Curve.guide([z, z, x.low], [0, w, w]),
        Curve(widths * np.exp(widths), widths, GREEN, name="W(z)", name_at=0.85),
    ]
    if estimate:
        areas = x.spread(600)
        guesses = np.array([estimate(float(area)) for area in areas], float)
        guesses[1:][abs(np.diff(guesses)) > 0.3] = np.nan  # a jump is drawn as a gap
        marks += [
            Curve(areas, guesses, RED, dash="dashed", name="estimate", name_at=0.45),
            Marker(z, estimate(z), RED),
        ]
    marks.append(
        Handle(z, w, id="point", name=f"W({format_number(z, 3)}) = {format_number(w, 3)}", keyed=False)
    )
    return Scene(
        x,
        Axis("Width, w", 0, 3.6),
        marks,
        title="Lambert's W: from the area to the width",
        height=_HEIGHT,
        description="The graph of Lambert's W, which rises ever more slowly.",
    )


def peak_scene(v_oc: float, w: float) -> Scene:
    """The area w·e^w at w = V/a + 1, and the area at which the power of a cell with no resistances peaks.

    `v_oc` is V_oc/a. The widths run from short circuit to open circuit.
    """
    x, peak_area = Axis("Width, w = V/a + 1", 0, 1.08 * (v_oc + 1)), math.exp(v_oc + 1)
    widths, area = np.linspace(1, v_oc + 1, 100), w * math.exp(w)
    return Scene(
        x,
        Axis("Area, w·e^w", 1, 300 * (v_oc + 1) * peak_area, log=True),
        [
            Curve.guide(
                [x.low, x.high],
                peak_area,
                GREEN,
                width="normal",
                name=f"e^(v_oc + 1) = {format_number(peak_area, 2)}",
                id="peak area",
                name_at=0.25,
            ),
            Curve(widths, widths * np.exp(widths), ORANGE, name="w·e^w", name_at=0.3),
            Curve.guide(w, [1, area]),
            Handle(w, area, id="point", name=f"w = {w:.2f}"),
        ],
        title="The width at which the power peaks",
        height=_HEIGHT + 2,
        description="The area w·e^w rises with w, and reaches e^(v_oc + 1) at w = "
        f"{lambert_w(peak_area):.2f}.",
    )
