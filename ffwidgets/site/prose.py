"""Markdown as HTML, with its formulas typeset at build time so that they need no script."""

import re
from collections.abc import Callable, Sequence
from html import escape, unescape
from pathlib import Path
from typing import Any
from unicodedata import normalize

from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from ffwidgets.site.tools import node_task

_PLACEHOLDER = re.compile(r"<!--formula (\d+)-->")
#: The ids in `page.html`, which the scripts look for, and the empty one that a heading of symbols would get.
_NOT_FOR_HEADINGS = ("main", "status", "config", "")


class Prose:
    """Renders Markdown, leaving a placeholder for each formula. `typeset` then fills them all in at once."""

    def __init__(self) -> None:
        self._formulas: list[tuple[str, bool]] = []
        self._markdown = MarkdownIt("commonmark", {"typographer": True})
        self._markdown.enable(["table", "strikethrough", "smartquotes"])
        self._markdown.use(dollarmath_plugin, allow_labels=False, double_inline=True)
        self._markdown.use(amsmath_plugin)
        for kind in ("math_inline", "math_inline_double", "math_block", "amsmath"):
            self._markdown.add_render_rule(kind, self._formula_rule(display=kind != "math_inline"))

    def render(self, source: str) -> str:
        html: str = self._markdown.render(source)
        pieces = re.split(r"(<code.*?</code>|<[^>]*>)", html, flags=re.DOTALL)
        pieces[::2] = map(_polished, pieces[::2])  # the text between tags and code
        html = "".join(pieces)
        # Markdown leaves a block of HTML alone, but Jupyter typesets the formulas in it.
        html = re.sub(
            r"<summary>.*?</summary>",
            lambda summary: re.sub(r"\$([^$]+)\$", lambda found: self._hold(found[1], False), summary[0]),
            html,
        )
        html = re.sub(r"<th( [^>]*)?></th>", "<td></td>", html)  # an empty corner is no heading
        # Wide code or a wide table scrolls inside a box of its own, which the keyboard can reach.
        html = html.replace("<pre>", '<pre tabindex="0">')
        return re.sub(
            r"<table>.*?</table>", r'<div class="table" tabindex="0">\g<0></div>', html, flags=re.DOTALL
        )

    def typeset(self, pages: Sequence[str], runtime: Path) -> list[str]:
        formulas = node_task("maths", katex=runtime / "katex.cjs", formulas=self._formulas)
        return [_PLACEHOLDER.sub(lambda found: str(formulas[int(found[1])]), page) for page in pages]

    def plain(self, html: str) -> str:
        """The text of some HTML, for a page's title or description."""
        html = _PLACEHOLDER.sub(lambda found: escape(self._formulas[int(found[1])][0]), html)
        return " ".join(unescape(re.sub(r"<[^>]*>", "", html)).split())

    def with_anchors(self, html: str, taken: dict[str, str]) -> str:
        """Gives each heading the id that GitHub would. `taken` collects a page's ids and their headings."""

        def anchored(heading: re.Match[str]) -> str:
            stem = name = re.sub(r"[^\w\- ]", "", self.plain(heading[2]).lower()).replace(" ", "-")
            number = 0
            while name in taken or name in _NOT_FOR_HEADINGS:
                name = f"{stem}-{(number := number + 1)}"
            taken[name] = heading[2] if heading[1] == "2" else ""
            return f'<h{heading[1]} id="{name}">{heading[2]}</h{heading[1]}>'

        return re.sub(r"<h([1-6])>(.*?)</h\1>", anchored, html, flags=re.DOTALL)

    def _formula_rule(self, *, display: bool) -> Callable[..., str]:
        def rule(_renderer: object, tokens: Any, index: int, *_: object) -> str:
            return self._hold(tokens[index].content, display)

        return rule

    def _hold(self, latex: str, display: bool) -> str:
        self._formulas.append((latex.strip(), display))
        return f"<!--formula {len(self._formulas) - 1}-->"


def _polished(text: str) -> str:
    """Keeps a number on the same line as its unit, and lowers subscript digits, which the fonts lack."""
    text = re.sub(r"(?<=\d) (?=(?:°C|[kmµnp]?[ΩVAW]|eV|K|cm²|suns?)(?!\w))", "&nbsp;", text)
    return re.sub("[₀-₉]+", lambda digits: f"<sub>{normalize('NFKC', digits[0])}</sub>", text)
