"""A module to shade by hand."""

from ffwidgets.widgets.module_view.view import ModuleView

__all__ = ["ModuleView"]
