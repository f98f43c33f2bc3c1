"""Finding a clear place for each name on a plot. All lengths are in ems."""

from collections.abc import Sequence

from ffwidgets.scenes.frame import Frame
from ffwidgets.scenes.placing.carrying import carry
from ffwidgets.scenes.placing.names import Placed, Point, text_of
from ffwidgets.scenes.placing.obstacles import Obstacles, is_main, is_rival
from ffwidgets.scenes.placing.search import search
from ffwidgets.scenes.scene import Area, Label, Mark, Marker

__all__ = ["Placed", "Point", "is_rival", "place_names", "text_of"]


def place_names(
    marks: Sequence[Mark],
    frame: Frame,
    before: Sequence[Placed] = (),
    *,
    quick: bool = False,
    waiting: Sequence[Mark] = (),
) -> tuple[list[Placed], list[Mark]]:
    """The names that have a place, and the marks on show whose names have none.

    Names prefer the places that they had `before`. With `quick`, a name moves along with its mark for as
    long as that keeps it clear, and no better place is sought. No place at all is sought for those `waiting`.
    """
    named = [mark for mark in marks if text_of(mark)]
    if not named:
        return [], []
    plot, last = Obstacles(marks, frame), {_identity(label.mark): label for label in before}
    shown = sorted(filter(plot.shows, named), key=_turn)
    placed = carry(plot, [(m, last[_identity(m)]) for m in shown if _identity(m) in last]) if quick else {}
    skipped = set(map(_identity, waiting))
    for mark in shown:
        if mark in placed or _identity(mark) in skipped:
            continue
        if found := search(plot, mark, last.get(_identity(mark))):
            plot.add(found)
            placed[mark] = found
    return [placed[m] for m in shown if m in placed], [m for m in named if m in shown and m not in placed]


def _identity(mark: Mark) -> tuple[type, str]:
    """What tells that a mark is the one from the last drawing."""
    return type(mark), mark.id or text_of(mark)


def _turn(mark: Mark) -> int:
    """The main name chooses first, then those with few good places, and last those that may be left out."""
    if is_main(mark):
        return 0
    if isinstance(mark, Label) and (mark.keyed or mark.side == "center"):
        return 2
    if not mark.keyed:
        return 5
    return 1 if isinstance(mark, Marker) else 4 if isinstance(mark, Area) else 3
