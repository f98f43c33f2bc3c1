"""Moved to `measured.characterizing`."""

from ffwidgets.measured.characterizing import suns_voc

__all__ = ["suns_voc"]
