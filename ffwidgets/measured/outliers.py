"""Which points of a sweep are wild."""

from ffwidgets.measured.points import spikes as outliers

__all__ = ["outliers"]
