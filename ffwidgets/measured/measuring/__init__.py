"""A sweep's key points and fill factor, from its points alone."""

from ffwidgets.measured.measuring.measurement import Hysteresis, Measurement, hysteresis, measure

__all__ = ["Hysteresis", "Measurement", "hysteresis", "measure"]
