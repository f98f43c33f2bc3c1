"""Writing a picture to a file."""

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from ffwidgets.scenes.sheet import Sheet
from ffwidgets.scenes.svg import sheet_svg

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_PER_INCH = 220  # a single plot then spans a full-HD slide


def to_matplotlib(sheet: Sheet) -> "Figure":
    try:
        from ffwidgets.scenes.mpl import to_figure
    except ImportError as error:
        raise ImportError(
            "This needs matplotlib, which is not installed here. Save as .svg, or use the plot's PNG button."
        ) from error
    return to_figure(sheet)


def save(sheet: Sheet, path: str | os.PathLike[str]) -> None:
    """The whole picture is made first, so that a failure leaves any older file as it was."""
    file = Path(path).expanduser()
    kind = file.suffix.lower()
    if kind not in (".svg", ".png", ".pdf"):
        raise ValueError(f"path is {str(path)!r}, but must end in .svg, .png or .pdf.")
    file.write_bytes(render(sheet, kind[1:]))


def render(sheet: Sheet, kind: str) -> bytes:
    """The content of an `"svg"`, `"png"` or `"pdf"` file."""
    if kind == "svg":
        return sheet_svg(sheet).encode()
    figure, content = to_matplotlib(sheet), io.BytesIO()
    from matplotlib import rc_context

    with rc_context({"pdf.fonttype": 42}):  # TrueType, which publishers ask for and editors can change
        figure.savefig(content, format=kind, dpi=_DOTS_PER_INCH, facecolor="white")
    return content.getvalue()
