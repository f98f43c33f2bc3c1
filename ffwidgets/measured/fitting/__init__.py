"""The cell behind a sweep: its parameters, their uncertainty, and what they say about the fill factor."""

from ffwidgets.measured.fitting.explanation import Explanation, explain
from ffwidgets.measured.fitting.fits import Fit, fit, fit_three_points, with_likely_gap
from ffwidgets.measured.fitting.residuals import Residuals, residuals

__all__ = [
    "Explanation",
    "Fit",
    "Residuals",
    "explain",
    "fit",
    "fit_three_points",
    "residuals",
    "with_likely_gap",
]
