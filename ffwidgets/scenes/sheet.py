"""A complete picture: a title, one or more plots with their keys, and a caption. Lengths are in ems."""

from collections.abc import Sequence
from dataclasses import dataclass

from ffwidgets.scenes import shapes
from ffwidgets.scenes.frame import fit_frame
from ffwidgets.scenes.layout import Layout, lay_out, usual_height
from ffwidgets.scenes.placing import Point
from ffwidgets.scenes.scene import Scene
from ffwidgets.scenes.text import LINE_HEIGHT, plain, text_width, wrap

_MARGIN, _GUTTER = 0.9, 1.6
_TITLE_SIZE, _CAPTION_SIZE = 1.2, 0.93
_ONE_COLUMN, _TWO_COLUMNS = 44, 66


@dataclass(frozen=True)
class Sheet:
    """`panels` are layouts, each with the top left corner of its plotting area. `shapes` is all the rest."""

    width: float
    height: float
    panels: Sequence[tuple[Point, Layout]]
    shapes: Sequence[shapes.Drawn]
    description: str


def compose(
    scenes: Sequence[Scene],
    *,
    title: str = "",
    caption: str = "",
    width: float | None = None,
    bare: bool = False,
) -> Sheet:
    """Plots go two abreast if there is room. A shorter one with the same x axis stays under the one before.

    `bare` leaves out the scenes' own titles and captions, for a page that explains them itself.
    """
    columns: list[list[Scene]] = []
    for scene in scenes:
        above = columns[-1][0] if columns else None
        if above and scene.x.limits == above.x.limits and scene.height < above.height:
            columns[-1].append(scene)
        else:
            columns.append([scene])
    width = width or (_TWO_COLUMNS if len(columns) > 1 else _ONE_COLUMN)
    abreast = 2 if len(columns) > 1 and width > 50 else 1
    room = width - 2 * _MARGIN
    if len(columns) == 1 and not title and not bare:
        title = scenes[0].title
    captions = [] if bare else [scene.caption for scene in scenes]
    caption = "\n".join(filter(None, dict.fromkeys([*captions, caption])))

    page = _Page()
    y = page.write((_MARGIN, _MARGIN), title, room, _TITLE_SIZE, bold=True)
    each = (room - _GUTTER * (abreast - 1)) / abreast
    for first in range(0, len(columns), abreast):
        row = enumerate(columns[first : first + abreast])
        titled = len(columns) > 1 and not bare
        y = (
            max([page.stack((_MARGIN + k * (each + _GUTTER), y), column, each, titled) for k, column in row])
            + 0.5
        )
    y = page.write((_MARGIN, y), caption, room, _CAPTION_SIZE)
    description = plain(". ".join(filter(None, [title, *map(describe, scenes)])))
    return Sheet(width, y + _MARGIN / 2, page.panels, page.shapes, description)


def describe(scene: Scene) -> str:
    """Plain text for a screen reader."""
    return plain(
        scene.description or " against ".join(filter(None, [scene.y.label, scene.x.label])) or "A plot"
    )


class _Page:
    """Each method adds something with its top left corner at a point, and returns the y of its foot."""

    def __init__(self) -> None:
        self.panels: list[tuple[Point, Layout]] = []
        self.shapes: list[shapes.Drawn] = []

    def write(self, at: Point, text: str, width: float, size: float, *, bold: bool = False) -> float:
        lines = wrap(text, width / size, bold)
        self.shapes += shapes.paragraph(at, (0, 0), "\n".join(lines), size=size, bold=bold, align="start")
        return at[1] + (size * LINE_HEIGHT * len(lines) + 0.4 if lines else 0)

    def stack(self, at: Point, scenes: Sequence[Scene], width: float, titled: bool) -> float:
        x, y = at
        frames = [fit_frame(one.x, one.y, one.right, "", width, usual_height(one, width)) for one in scenes]
        sides = max(frame.left for frame in frames), max(frame.right for frame in frames)
        for scene in scenes:
            height = usual_height(scene, width) + (1.7 if titled and scene.title else 0)
            layout = lay_out(scene, width, height, titled=titled, least_sides=sides)
            self.panels.append(((x + layout.frame.left, y + layout.frame.top), layout))
            y = self._key((x, y + height), layout, width)
        return y

    def _key(self, at: Point, layout: Layout, width: float) -> float:
        left, y = at
        if key := layout.scene.color_key:
            self.shapes += shapes.color_bar((left, y), key, min(width, 30))
            y += shapes.COLOR_KEY_HEIGHT
        x, foot = left, y
        for entry in layout.key:
            indent = 0 if entry.swatch == "none" else shapes.SWATCH_WIDTH
            wide = indent + text_width(entry.text)
            if x > left and x + wide > left + width:
                x, y = left, foot - 0.2
            self.shapes += shapes.swatch((x, y + 0.3 + LINE_HEIGHT / 2), entry)
            foot = max(foot, self.write((x + indent, y + 0.3), entry.text, width - indent, 1) - 0.2)
            x += wide + 1.3
        return foot
