"""Colours and styles that work in light and dark themes."""

from importlib.resources import files

# After Okabe and Ito's colour-blind-safe palette, with lightness evened to show on white and on black.
BLUE = "#2b87d1"
ORANGE = "#d98a00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#c570a0"
GREY = "#8a8f98"
#: The colour of text, for measured points and labels. A saved image falls back on grey.
INK = f"var(--ffw-text, {GREY})"

#: For curves that need telling apart, in order.
SERIES = (BLUE, ORANGE, GREEN, PURPLE, RED, GREY)
#: Each part of the cell keeps its colour in every view.
PARTS = {"load": BLUE, "diode": PURPLE, "series": RED, "shunt": GREEN, "light": ORANGE}

STYLESHEET = files("ffwidgets.widgets.kit").joinpath("theme.css").read_text("utf-8")
