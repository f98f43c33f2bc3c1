"""Moved to `exercises.feedback`."""

from ffwidgets.course.exercises.feedback import Feedback, Mistake

__all__ = ["Feedback", "Mistake"]
