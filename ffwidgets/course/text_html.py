"""An exercise's words as HTML. Whatever is not one of these few marks stays text.

A blank line starts a paragraph. `V_oc` and `e^(v+1)` are typeset, `**this**` is bold, backticks hold
code, and lines of three backticks hold a block of it.
"""

import re
import textwrap
from html import escape

from ffwidgets.widgets.kit.markup import typeset

_BLOCK = re.compile(r"^ *```\w*\n(.*?)^ *``` *$", re.DOTALL | re.MULTILINE)


def block_html(text: str) -> str:
    """Paragraphs and blocks of code."""
    pieces = _BLOCK.split(text)  # prose and code, by turns
    return "".join(_code_block(piece) if i % 2 else _prose_block(piece) for i, piece in enumerate(pieces))


def inline_html(text: str) -> str:
    """One line, such as a title or an option."""
    pieces = re.split("`([^`]+)`", text)
    html = "".join(
        f"<code>{escape(piece).replace('*', '&#42;')}</code>" if i % 2 else typeset(piece)
        for i, piece in enumerate(pieces)
    )
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", html)


def _prose_block(text: str) -> str:
    parts = (re.sub(r"\s*\n\s*", " ", part.strip()) for part in re.split(r"\n\s*\n", text))
    return "".join(f"<p>{inline_html(part)}</p>" for part in parts if part)


def _code_block(code: str) -> str:
    return f'<pre tabindex="0">{escape(textwrap.dedent(code).rstrip())}</pre>'
