"""The old home of `ffwidgets.scenes.axis`."""

from ffwidgets.scenes.axis import Axis, nice_ceiling

__all__ = ["Axis", "nice_ceiling"]
