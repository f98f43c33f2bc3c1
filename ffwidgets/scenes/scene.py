"""A plot as plain data: two axes and the marks on them. Positions are in the data's own units.

Every text may hold `V_oc` or `e^(v+1)` for a subscript or a power, and a newline. Pass a user's text
through `literal`. A mark's `name` is written beside it, or in the key if there is no clear place.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.colors import BLUE, GREY, INK

Width = Literal["thin", "normal", "bold", "band"]
Dash = Literal["solid", "dashed", "dotted"]
Shape = Literal["dot", "ring", "diamond", "square", "triangle", "cross"]
Side = Literal["any", "above", "below", "left", "right", "center"]
Swatch = Literal["line", "dashed", "dotted", "thin", "band", "area", "fill", "hatch", "none"] | Shape

#: In ems, so that lines and markers grow with the type.
LINE_WIDTHS: dict[Width, float] = {"thin": 0.09, "normal": 0.16, "bold": 0.23, "band": 0.7}
DASHES: dict[Dash, tuple[float, ...]] = {"solid": (), "dashed": (0.45, 0.4), "dotted": (0.02, 0.32)}
MARKER_RADIUS, HANDLE_RADIUS, POINT_RADIUS = 0.36, 0.72, 0.18


@dataclass(frozen=True, eq=False)
class Mark:
    """What all marks have. `id` is never shown: it lets a test or a drag find the mark.

    With `keyed=False`, a name that has no clear place is left out, rather than put in the key.
    """

    _: KW_ONLY
    name: str = ""
    id: str = ""
    keyed: bool = True


@dataclass(frozen=True, eq=False)
class Curve(Mark):
    """A line through points, broken wherever one is NaN.

    `name_at` is where its name should go if it can, as a share of the visible length.
    A `background` curve, such as a guide or a contour, may be crossed by the names of others.
    """

    x: ArrayLike
    y: ArrayLike
    color: str = BLUE
    _: KW_ONLY
    width: Width = "normal"
    dash: Dash = "solid"
    opacity: float = 1.0
    name_at: float = 0.6
    background: bool = False

    @classmethod
    def guide(cls, x: ArrayLike, y: ArrayLike, color: str = GREY, **style: Any) -> "Curve":
        """A thin dashed construction line. Either of `x` and `y` may be one number."""
        usual: dict[str, Any] = {"width": "thin", "dash": "dashed", "background": True}
        across, up = np.broadcast_arrays(x, y)
        return cls(across, up, color, **usual | style)


@dataclass(frozen=True, eq=False)
class Area(Mark):
    """A filled polygon, with its name inside. `outline` is the dash of its edge, or None for no edge.

    `name_size` is in ems. A name larger than 1 has a bold first line of that size, and the rest as usual.
    """

    x: ArrayLike
    y: ArrayLike
    color: str = BLUE
    _: KW_ONLY
    opacity: float = 0.2
    outline: Dash | None = None
    name_size: float = 1.0

    @classmethod
    def rectangle(cls, x0: float, y0: float, x1: float, y1: float, color: str = BLUE, **style: Any) -> "Area":
        """A bar or a box between two opposite corners."""
        return cls([x0, x1, x1, x0], [y0, y0, y1, y1], color, **style)

    @classmethod
    def between(
        cls, x: ArrayLike, low: ArrayLike, high: ArrayLike, color: str = BLUE, **style: Any
    ) -> "Area":
        """The band between two curves, wherever both have a value."""
        rows = np.array(np.broadcast_arrays(x, low, high), float)
        across, bottom, top = rows[:, ~np.isnan(rows).any(axis=0)]
        return cls(np.r_[across, across[::-1]], np.r_[bottom, top[::-1]], color, **style)


@dataclass(frozen=True, eq=False)
class Region(Mark):
    """A part of a map, drawn under the grid. NaN parts its rings, and a ring inside another is a hole.

    `hatch` draws stripes in place of a fill. Its `name` goes in the key: use a `Label` to write on it.
    """

    x: ArrayLike
    y: ArrayLike
    color: str = BLUE
    _: KW_ONLY
    opacity: float = 1.0
    hatch: bool = False


@dataclass(frozen=True, eq=False)
class Points(Mark):
    """Any number of small dots, such as a measurement."""

    x: ArrayLike
    y: ArrayLike
    color: str = INK
    _: KW_ONLY
    opacity: float = 0.85
    name_at: float = 0.4


@dataclass(frozen=True, eq=False)
class Marker(Mark):
    """One point that matters. `side` is where its name should go if it can, and `size` scales it."""

    x: float
    y: float
    color: str = INK
    _: KW_ONLY
    shape: Shape = "dot"
    size: float = 1.0
    side: Side = "any"

    @property
    def radius(self) -> float:
        """In ems."""
        return MARKER_RADIUS * self.size


@dataclass(frozen=True, eq=False)
class Handle(Marker):
    """A ring to drag. A view hears the drag with the handle's `id`. `fill` colours its middle."""

    color: str = BLUE
    _: KW_ONLY
    shape: Shape = "ring"
    fill: str | None = None

    @property
    def radius(self) -> float:
        """In ems."""
        return HANDLE_RADIUS * self.size


@dataclass(frozen=True, eq=False)
class Arrow(Mark):
    """From (x[0], y[0]) to (x[1], y[1]). With two heads it marks a distance."""

    x: tuple[float, float]
    y: tuple[float, float]
    color: str = INK
    _: KW_ONLY
    heads: Literal[1, 2] = 1


@dataclass(frozen=True, eq=False)
class Label(Mark):
    """Text at a place with no mark of its own. `x` and `y` may list several places, the best first.

    With `side="center"` it is written on the place or not at all, which suits a region of a map.
    `key` is what goes in the key if it has no place.
    """

    x: ArrayLike
    y: ArrayLike
    text: str
    color: str = INK
    _: KW_ONLY
    side: Side = "any"
    size: float = 1.0
    bold: bool = False
    key: "KeyEntry | None" = None


@dataclass(frozen=True)
class KeyEntry:
    """A line of the key, for what has no single place on the plot."""

    swatch: Swatch
    color: str
    text: str


@dataclass(frozen=True, eq=False)
class ColorKey:
    """A bar of equal steps of colour. `ticks` are (share of the bar's length, text)."""

    title: str
    colors: Sequence[str]
    ticks: Sequence[tuple[float, str]]


M = TypeVar("M", bound=Mark)


@dataclass(frozen=True, eq=False)
class Scene:
    """One plot. Areas and curves are drawn in order, then points, then arrows and markers, then names.

    - `right` is a second scale that only labels: marks are always placed by `x` and `y`.
    - `title` and `caption` are for saved pictures, which have no page around them to explain them.
    - `height` is that of the whole plot with its axes, in ems. On the screen it grows a little with width.
    - `description` says what the plot shows, for a screen reader.
    - `message` is written across the middle, to say why there is nothing to see.
    """

    x: Axis
    y: Axis
    marks: Sequence[Mark] = ()
    _: KW_ONLY
    right: Axis | None = None
    title: str = ""
    caption: str = ""
    key: Sequence[KeyEntry] = ()
    color_key: ColorKey | None = None
    height: float = 23
    description: str = ""
    message: str = ""

    def all(self, kind: type[M]) -> list[M]:
        """The marks of one kind, in order."""
        return [mark for mark in self.marks if isinstance(mark, kind)]

    def __contains__(self, wanted: str) -> bool:
        return any(wanted in (mark.id, mark.name) for mark in self.marks)

    def __getitem__(self, wanted: str) -> Any:
        """The first mark with this id or name."""
        for mark in self.marks:
            if wanted in (mark.id, mark.name):
                return mark
        raise KeyError(f"No mark is called {wanted!r}. There are {[m.id or m.name for m in self.marks]}.")
