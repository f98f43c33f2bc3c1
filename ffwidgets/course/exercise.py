"""Moved to `exercises.base`."""

from ffwidgets.course.exercises.base import Exercise

__all__ = ["Exercise"]
