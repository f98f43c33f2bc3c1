"""Moved to `measured.measuring.knee`."""

from ffwidgets.measured.measuring.knee import draw_knee

__all__ = ["draw_knee"]
