"""An exercise's words as HTML. Whatever is not one of these few marks stays text.

A blank line starts a paragraph. `V_oc` and `e^(v+1)` are typeset, `**this**` is bold, backticks hold
code, and lines of three backticks hold a block of it. `$x$` and `$$x$$` hold LaTeX, and
`![words](file.png)` shows a picture from a file.
"""

import re
import textwrap
from base64 import b64encode
from html import escape
from pathlib import Path

from ffwidgets.course.mathml import mathml
from ffwidgets.widgets.kit.markup import typeset

_BLOCK = re.compile(r"^ *```\w*\n(.*?)^ *``` *$", re.DOTALL | re.MULTILINE)
# Inline LaTeX has no space just inside its dollars and no digit after them, so "$5 or $10" stays text.
_SPAN = re.compile(
    r"`(?P<code>[^`]+)`|\$\$(?P<display>[^$]+)\$\$|\$(?P<math>[^$`\s](?:[^$`]*[^$`\s])?)\$(?!\d)"
    r"|!\[(?P<alt>[^\]]*)\]\((?P<file>[^)]+)\)"
)
_PICTURES = {
    ".png": "png",
    ".jpg": "jpeg",
    ".jpeg": "jpeg",
    ".gif": "gif",
    ".webp": "webp",
    ".svg": "svg+xml",
}
_LARGEST_PICTURE = 2_000_000


def block_html(text: str) -> str:
    """Paragraphs and blocks of code."""
    pieces = _BLOCK.split(text)  # prose and code, by turns
    return "".join(_code_block(piece) if i % 2 else _prose_block(piece) for i, piece in enumerate(pieces))


def inline_html(text: str) -> str:
    """One line, such as a title or an option."""
    html, position = "", 0
    for span in _SPAN.finditer(text):
        # Hiding a span's asterisks keeps them from being read as bold.
        html += typeset(text[position : span.start()]) + _span_html(span).replace("*", "&#42;")
        position = span.end()
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", html + typeset(text[position:]))


def plain_text(text: str) -> str:
    """The words without their marks, for a screen reader."""
    return _SPAN.sub(
        lambda span: span["code"] or span["display"] or span["math"] or span["alt"], text
    ).replace("**", "")


def _span_html(span: re.Match[str]) -> str:
    if span["code"]:
        return f"<code>{escape(span['code'])}</code>"
    if span["file"]:
        return _picture(Path(span["file"]), span["alt"])
    return mathml(span["display"] or span["math"], display=bool(span["display"]))


def _picture(path: Path, alt: str) -> str:
    """The file goes inside the HTML, so it needs no server. In an `<img>`, an SVG can run no script."""
    try:
        if path.suffix.lower() not in _PICTURES:
            reason = f"it must be a file ending in one of {', '.join(_PICTURES)}"
        elif path.stat().st_size > _LARGEST_PICTURE:
            reason = "it is over 2 MB"
        else:
            source = (
                f"data:image/{_PICTURES[path.suffix.lower()]};base64,{b64encode(path.read_bytes()).decode()}"
            )
            return f'<img class="ffw-picture" alt="{escape(alt)}" src="{source}">'
    except (OSError, ValueError):
        reason = "no such file can be read from the notebook's folder"
    return f"<i>{escape(f'[The picture {path} ({alt}) is not shown: {reason}.]')}</i>"


def _prose_block(text: str) -> str:
    parts = (re.sub(r"\s*\n\s*", " ", part.strip()) for part in re.split(r"\n\s*\n", text))
    return "".join(f"<p>{inline_html(part)}</p>" for part in parts if part)


def _code_block(code: str) -> str:
    return f'<pre tabindex="0">{escape(textwrap.dedent(code).rstrip())}</pre>'
