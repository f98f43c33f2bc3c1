"""One device measured several times: its series resistance by each method, and what limits its FF."""

from ffwidgets.measured.characterizing.characterization import Characterization, characterize
from ffwidgets.measured.characterizing.suns_voc import suns_voc

__all__ = ["Characterization", "characterize", "suns_voc"]
