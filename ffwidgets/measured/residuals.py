"""Moved to `measured.fitting`."""

from ffwidgets.measured.fitting import Residuals, residuals

__all__ = ["Residuals", "residuals"]
