"""What each plot shows, as plain data, and the renderers that need no widget library."""

from ffwidgets.scenes.axis import Axis, nice_ceiling
from ffwidgets.scenes.scene import (
    Area,
    Arrow,
    ColorKey,
    Curve,
    Handle,
    KeyEntry,
    Label,
    Mark,
    Marker,
    Points,
    Region,
    Scene,
)
from ffwidgets.scenes.text import literal

__all__ = [
    "Area",
    "Arrow",
    "Axis",
    "ColorKey",
    "Curve",
    "Handle",
    "KeyEntry",
    "Label",
    "Mark",
    "Marker",
    "Points",
    "Region",
    "Scene",
    "literal",
    "nice_ceiling",
]
