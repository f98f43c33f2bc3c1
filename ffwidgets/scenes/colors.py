"""Colours that work in light and dark themes. A mark's colour is `#rrggbb`, `INK` or `PAGE`."""

# After Okabe and Ito's colour-blind-safe palette, with lightness evened to show on white and on black.
BLUE = "#2b87d1"
ORANGE = "#d98a00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#c570a0"
GREY = "#8a8f98"
#: For a broad, half-clear band under other curves. It is lighter than `BLUE`, to show on black too.
BAND = "#5fb0f0"
#: The colours of the text and of the background, whatever the theme.
INK = f"var(--ffw-text, {GREY})"
PAGE = "var(--ffw-page, #ffffff)"

#: For curves that need telling apart, in order.
SERIES = (BLUE, ORANGE, GREEN, PURPLE, RED, GREY)

_ON_PAPER = {INK: "#212121", PAGE: "#ffffff"}
#: A label takes this share of its mark's colour and the rest from the text's, to be legible on the page.
_LABEL_SHARE = 0.66


def on_paper(color: str) -> str:
    """The colour as `#rrggbb` or `#rrggbbaa`, for a file with a white background."""
    return _ON_PAPER.get(color, color)


def label_color(color: str, *, themed: bool) -> str:
    """The colour in which to write a mark's name: CSS that follows the theme, or else `#rrggbb`."""
    if color in _ON_PAPER:
        return color if themed else _ON_PAPER[color]
    if themed:
        return f"color-mix(in srgb,{color[:7]} {_LABEL_SHARE:.0%},{INK})"
    channels = zip(bytes.fromhex(color[1:7]), bytes.fromhex(_ON_PAPER[INK][1:]), strict=True)
    return "#" + bytes(round(_LABEL_SHARE * own + (1 - _LABEL_SHARE) * ink) for own, ink in channels).hex()
