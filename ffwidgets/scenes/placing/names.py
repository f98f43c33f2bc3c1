"""A name: the ways to set it in lines, and its place once it has one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ffwidgets.core.constants import Array
from ffwidgets.scenes.placing.boxes import leaders
from ffwidgets.scenes.scene import (
    Area,
    Label,
    Mark,
)
from ffwidgets.scenes.text import LINE_HEIGHT, text_width, words

Point = tuple[float, float]
Manner = Literal["beside", "on", "leader"]


class TextLine(NamedTuple):
    text: str
    size: float = 1.0
    bold: bool = False


@dataclass(frozen=True)
class Placed:
    """A name in its place. `anchor` is the point that it names, and `backed` says that it covers a line."""

    mark: Mark
    lines: tuple[TextLine, ...]
    center: Point
    half: Point
    anchor: Point
    leader: tuple[Point, Point] | None
    backed: bool
    #: How it was placed, to do the same next time.
    choice: "Choice"

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        (x, y), (across, down) = self.center, self.half
        return x - across, y - down, x + across, y + down


class Choice(NamedTuple):
    """A manner and one of the name's settings. `crosses` says that it had to lie on a faint line."""

    manner: Manner
    setting: int
    crosses: bool
    #: Where its anchor is, as shares of its mark's length, or of an area's width and height.
    along: Point
    inset: float


def text_of(mark: Mark) -> str:
    return mark.text if isinstance(mark, Label) else mark.name


def settings(mark: Mark) -> Iterator[tuple[TextLine, ...]]:
    """The ways to set a name: as it is, then narrower, in two lines or without the small print."""
    first, *rest = text_of(mark).split("\n")
    size, bold = (mark.size, mark.bold) if isinstance(mark, Label) else (1.0, False)
    if isinstance(mark, Area) and mark.name_size > 1:
        yield (TextLine(first, mark.name_size, True), *map(TextLine, rest))
        yield (TextLine(first, mark.name_size, True),)
        if " = " in first:
            what, _, value = first.partition(" = ")
            yield TextLine(what, 1.0, True), TextLine(value, mark.name_size, True)
        yield (TextLine(first, 1.0, True),)
        return
    yield tuple(TextLine(line, size, bold) for line in (first, *rest))
    pieces = words(first)
    splits = [(" ".join(pieces[:k]), " ".join(pieces[k:])) for k in range(1, len(pieces))]
    if len(pieces) == 1 and " = " in first:
        splits = [first.partition(" = ")[::2]]
    if splits and not rest and text_width(first) > 4.5:
        narrowest = min(splits, key=lambda pair: max(map(text_width, pair)))
        yield tuple(TextLine(line, size, bold) for line in narrowest)


@lru_cache(maxsize=32)
def half_size(lines: tuple[TextLine, ...]) -> Array:
    wide = max(line.size * text_width(line.text, line.bold) for line in lines)
    half = np.array([(wide + 0.2) / 2, LINE_HEIGHT * sum(line.size for line in lines) / 2])
    half.flags.writeable = False
    return half


def placed(
    mark: Mark, lines: tuple[TextLine, ...], center: Array, anchor: Array, backed: bool, choice: Choice
) -> Placed:
    half, leader = half_size(lines), None
    if choice.manner == "leader":
        path = leaders(center[None], anchor[None], half, choice.inset)[0]
        leader = pair(path[0]), pair(path[-1])
    return Placed(mark, lines, pair(center), pair(half), pair(anchor), leader, backed, choice)


def pair(point: Array) -> Point:
    return float(point[0]), float(point[1])
