"""The old home of `ffwidgets.widgets.kit.debounce`."""

from ffwidgets.widgets.kit.debounce import REST_SECONDS
from ffwidgets.widgets.kit.debounce import Debounce as Pace

__all__ = ["REST_SECONDS", "Pace"]
