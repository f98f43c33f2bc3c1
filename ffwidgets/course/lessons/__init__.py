"""The lessons' exercises, kept out of the notebooks so that those show no answers.

Each lesson has a module of its name, with a tuple `EXERCISES` in the order that its notebook asks them.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module
from types import MappingProxyType

from ffwidgets.course.exercises.base import Exercise

#: Each lesson's name and title, in order.
LESSONS: Mapping[str, str] = MappingProxyType(
    {
        "curve": "The curve and the fill factor",
        "pulfrey": "Pulfrey: γ or I_0?",
        "green1982": "Green 1982: a formula for the back of an envelope",
        "taretto": "Taretto: resistance regimes",
        "green2016": "Green 2016: Lambert W",
        "own_cell": "Your own cell",
        "design": "Design challenge",
        "module": "From a cell to a module",
        "series_resistance": "Find the series resistance",
    }
)


@cache
def exercises_of(lesson: str) -> Mapping[str, Exercise]:
    """One lesson's exercises by code, or none if there is no such lesson."""
    found = import_module(f"{__name__}.{lesson}").EXERCISES if lesson in LESSONS else ()
    return MappingProxyType({exercise.code: exercise for exercise in found})


def lesson_of(code: str) -> str:
    """`curve` for `curve.load_resistance`."""
    return code.partition(".")[0]


def notebook_of(lesson: str) -> str:
    """`01_curve.ipynb` for `curve`."""
    return f"{list(LESSONS).index(lesson) + 1:02}_{lesson}.ipynb"


class _Exercises(Mapping[str, Exercise]):
    """Every lesson's exercises by code. Looking one up loads its lesson alone."""

    def __getitem__(self, code: str) -> Exercise:
        return exercises_of(lesson_of(str(code)))[code]

    def __iter__(self) -> Iterator[str]:
        return (code for lesson in LESSONS for code in exercises_of(lesson))

    def __len__(self) -> int:
        return sum(len(exercises_of(lesson)) for lesson in LESSONS)

    def __repr__(self) -> str:
        return f"<Exercises: {', '.join(self)}>"


EXERCISES: Mapping[str, Exercise] = _Exercises()
