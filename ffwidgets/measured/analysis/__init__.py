"""From lab files to rows of results: reading, measuring and fitting, for one sweep or a batch."""

from ffwidgets.measured.analysis.batch import analyze

__all__ = ["analyze"]
