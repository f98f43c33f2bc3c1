"""Moved to `measured.fitting`."""

from ffwidgets.measured.fitting import Explanation, explain

__all__ = ["Explanation", "explain"]
