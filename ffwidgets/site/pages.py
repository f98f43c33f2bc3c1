"""The HTML of each kind of page, and the frame that they all share."""

import json
import re
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape, unescape
from pathlib import Path, PurePosixPath
from string import Template
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from ffwidgets import __version__
from ffwidgets.site.notebook import NotebookCell, exercise_after
from ffwidgets.site.prose import Prose
from ffwidgets.site.tools import HERE

#: What running a cell gave when the site was built: its `outputs`, and any `error`.
Picture = Mapping[str, Any]

_NAVIGATION = {
    "index.html#lessons": "Lessons",
    "explorer.html": "Explorer",
    "your-file.html": "Your file",
    "papers.html": "Papers",
    "manual.html": "Manual",
}
_NO_SCRIPTS = (
    '<noscript><p class="notice">Scripts are off, so the plots are pictures. '
    "Turn them on to move the sliders and answer the questions.</p></noscript>"
)
_NO_STORAGE = (
    '<p class="notice no-storage" hidden>This browser refuses to store anything, so your progress and code '
    "will be gone when you leave the page. To keep your progress, press <b>Save a copy</b> below.</p>"
)
_PRIVACY = (
    '<p class="privacy"><b>Your file never leaves your browser.</b> '
    "It is read and fitted on this device, and sent to no server.</p>"
)
_CELL = """<section class="{classes}" data-id="{id}" data-index="{index}" data-exercise="{exercise}">
<details class="code"{open}><summary>{label}</summary><div class="editor"><pre>
{source}</pre></div>
<div class="actions needs-script"><button class="run" type="button">Run</button>
<span class="keys">or Shift+Enter</span><span class="pending">Changed, and not yet run</span>
<button class="reset" type="button">Back to the original</button></div></details>
<pre class="problem" role="alert"></pre><div class="output"><div class="still">{output}</div></div>
</section>"""
_STYLE = re.compile(r"<style[^>]*>(.*?)</style>", re.DOTALL)
#: A page with fewer sections than this needs no list of them.
_FEWEST_SECTIONS = 4


@dataclass
class WebPage:
    """One page, before it is framed. It is written to `name`.html, and `kind` chooses its layout."""

    name: str
    kind: str
    title: str
    body: str
    description: str = ""
    #: The files that its code may read, by their paths in the site.
    files: Sequence[str] = field(default_factory=tuple)
    has_notebook: bool = False

    @property
    def address(self) -> str:
        return f"{quote(self.name)}.html"


def notebook_body(
    prose: Prose, name: str, cells: list[NotebookCell], pictures: Mapping[int, Picture], contents: str
) -> str:
    """A notebook's prose and cells. `contents` takes the place of a cell with that tag."""
    headings: dict[str, str] = {}
    blocks = []
    for cell in cells:
        if cell.is_code:
            blocks.append(_code_cell(cell, pictures.get(cell.index), exercise_after(cells, cell)))
        elif "contents" in cell.tags:
            blocks.append(contents)
        else:
            blocks.append(
                f'<div class="prose">{prose.with_anchors(prose.render(cell.source), headings)}</div>'
            )
    notices = _PRIVACY * (name == "your-file") + _NO_SCRIPTS * any(cell.is_code for cell in cells)
    notices += _NO_STORAGE * any("ProgressPanel" in cell.source for cell in cells)
    if name == "index":
        # What comes before the cards stands on a dark band, in either theme.
        end = blocks.index(contents) if contents in blocks else len(blocks)
        hero = f'<div class="hero" data-jp-theme-light="false">{"".join(blocks[:end])}</div>'
        return "\n".join([hero, contents, notices, *blocks[end + 1 :]])
    blocks.insert(1 if cells and not cells[0].is_code else 0, notices)
    return _with_eyebrow(_sections(headings) + "\n".join(blocks))


def manual_body(prose: Prose, source: Path) -> str:
    headings: dict[str, str] = {}
    html = prose.with_anchors(prose.render(source.read_text("utf-8")), headings)

    def sized(image: re.Match[str]) -> str:
        """With a PNG's size known, the text does not move when it arrives."""
        path = source.parent / unquote(image[1])
        header = path.read_bytes()[:24] if path.is_file() else b""
        size = (
            ' width="{}" height="{}"'.format(*struct.unpack(">II", header[16:])) if b"PNG" in header else ""
        )
        return f'<img loading="lazy"{size} src="manual/{image[1]}"'

    html = re.sub(r'<img src="(?![a-z]+:)([^"]*)"', sized, html)
    return f'{_sections(headings)}<div class="prose">{html}</div>'


def manual_index(pages: Sequence[WebPage]) -> str:
    entries = "".join(
        f'<li><a href="{page.address}"><b>{escape(page.title)}</b> {escape(page.description)}</a></li>'
        for page in pages
    )
    return (
        '<div class="prose"><h1>The manual</h1><p>For those who teach with ffwidgets, measure cells with it, '
        f'or use it from Python.</p></div><ul class="chapters">{entries}</ul>'
    )


def _code_cell(cell: NotebookCell, picture: Picture | None, exercise: str) -> str:
    output = "".join(part["html"] for part in picture["outputs"]) if picture else ""
    classes, label = "cell", "Code"
    if cell.is_exercise:
        classes, label = "cell to-edit", "Your code"
    elif "lab-only" in cell.tags:  # the prose around it is about the code
        classes = "cell to-edit"
    elif "setup" in cell.tags or (picture and not output):
        classes, label = "cell silent", "Set-up code"
    return _CELL.format(
        classes=classes,
        id=escape(cell.id),
        index=cell.index,
        exercise=escape(exercise),
        open=" open" * ("to-edit" in classes),
        label=label,
        source=escape(cell.source),
        output=output,
    )


def _sections(headings: Mapping[str, str]) -> str:
    """Links to a page's sections, for the margin of a wide screen."""
    links = [
        f'<li><a href="#{name}">{re.sub(r"</?a[^>]*>", "", text)}</a></li>'
        for name, text in headings.items()
        if text
    ]
    if len(links) < _FEWEST_SECTIONS:
        return ""
    return f'<nav class="sections" aria-label="On this page"><ul>{"".join(links)}</ul></nav>'


def _with_eyebrow(html: str) -> str:
    """Sets "Lesson 2:" above the title, in small type."""
    return re.sub(r"(<h1[^>]*>)(Lesson \d+)([:.]) ", r"\1<small>\2<span>\3 </span></small>", html, count=1)


def with_site_links(html: str, present: set[str]) -> str:
    """Points links to notebooks and the manual at their pages. Any other to a missing file becomes text."""

    def pointed(link: re.Match[str]) -> str:
        address = urlsplit(unescape(link[2]))
        if address.scheme or address.netloc or not address.path or " download=" in link[1] + link[3]:
            return link[0]
        path = PurePosixPath(unquote(address.path))
        manual = "manual.html" if path.name == "README.md" else f"manual-{path.stem}.html"
        choices = {".ipynb": [f"{path.stem}.html"], ".md": [str(path), manual]}.get(path.suffix, [str(path)])
        target = next((name for name in choices if name in present), None)
        if target is None:
            return link[4]
        href = escape(address._replace(path=quote(target)).geturl())
        return f'<a{link[1]} href="{href}"{link[3]}>{link[4]}</a>'

    return re.sub(r'<a((?: [^>]*?)?) href="([^"]*)"([^>]*)>(.*?)</a>', pointed, html, flags=re.DOTALL)


def framed(
    page: WebPage, before: WebPage | None, after: WebPage, assets: str, config: Mapping[str, Any]
) -> str:
    """The whole document."""
    section = {"lesson": "index.html#lessons", "own": "index.html#lessons", "manual": "manual.html"}
    current = section.get(page.kind, page.address)
    navigation = "".join(
        f'<a href="{address}"{" aria-current=true" * (address == current)}>{label}</a>'
        for address, label in _NAVIGATION.items()
    )
    onward = "".join(
        f'<a rel="{relation}" href="{other.address}"><small>{word}</small> {escape(other.title)}</a>'
        for relation, word, other in (("prev", "Previous", before), ("next", "Next", after))
        if other
    )
    notebook = f'href="{quote(page.name)}.ipynb" download="{escape(page.name)}.ipynb"'
    settings = {**config, "files": {name: quote(name) for name in page.files}}
    return Template((HERE / "page.html").read_text("utf-8")).substitute(
        name=escape(page.name),
        kind=page.kind,
        title=escape(page.title if page.kind == "home" else f"{page.title} · Fill factor"),
        description=escape(page.description),
        assets=assets,
        runtime=config["runtime"],
        # Every view carries its styles. One copy of each will do for all the pictures.
        styles="".join(f"<style>{rules}</style>" for rules in dict.fromkeys(_STYLE.findall(page.body))),
        body=_STYLE.sub("", page.body),
        navigation=navigation,
        onward=onward,
        download=f'<a class="notebook" {notebook}>Download as a notebook</a>' * page.has_notebook,
        version=__version__,
        config=json.dumps(settings).replace("<", "\\u003c"),
    )
