"""The table of contents of a folder of lessons, for the home page of the app and of the site."""

import json
import re
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

from ffwidgets.course.notebooks import HOME, packaged_notebooks

Kind = Literal["home", "tool", "lesson", "own"]

_TOOLS = {
    "explorer.ipynb": ("The explorer", "Every parameter on a slider, beside the papers' formulas."),
    "your-file.ipynb": ("Your file", "Bring a measured I–V curve, and learn what holds it back."),
    "papers.ipynb": ("The papers", "Their figures, live, and their claims recomputed."),
}
_HEADINGS: dict[Kind, str] = {"lesson": "Lessons", "own": "From your teacher", "tool": "On your own"}
_LONGEST_SUMMARY = 140


@dataclass(frozen=True)
class Page:
    """One notebook. `title` and `summary` are plain text. A teacher's notebook is of the kind `"own"`."""

    file: str
    title: str
    summary: str
    kind: Kind


def pages(folder: Path) -> list[Page]:
    """The folder's notebooks in reading order: the home page, lessons, a teacher's own, and tools.

    Notebooks are read, never run. Hidden files, subfolders and files that are no notebook are left out.
    """
    packaged = {path.name for path in packaged_notebooks()}
    found = []
    for path in sorted(folder.glob("[!.]*.ipynb")):
        try:
            title, summary = _described(json.loads(path.read_text("utf-8-sig")))
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            continue
        kind: Kind = "lesson" if path.name in packaged else "own"
        if path.name == HOME:
            kind = "home"
        elif path.name in _TOOLS:
            kind, (title, summary) = "tool", _TOOLS[path.name]
        found.append(Page(path.name, title or path.stem, summary, kind))
    return sorted(found, key=lambda page: ["home", *_HEADINGS].index(page.kind))


def contents_html(folder: Path, *, suffix: str = ".ipynb") -> str:
    """A card for each page, with its styles. Each links to the notebook's stem with this suffix."""
    found = pages(folder)
    sections = [
        f'<h2 id="{kind}s">{heading}</h2><ul class="ffw-cards ffw-cards-{kind}">{cards}</ul>'
        for kind, heading in _HEADINGS.items()
        if (cards := "".join(_card(page, suffix) for page in found if page.kind == kind))
    ]
    styles = " ".join(files("ffwidgets.course").joinpath("contents.css").read_text("utf-8").split())
    return f'<div class="ffw-contents"><style>{styles}</style>{"".join(sections)}</div>'


def _card(page: Page, suffix: str) -> str:
    numbered = re.fullmatch(r"Lesson (\d+)[:.] *(.+)", page.title)
    badge, title = numbered.groups() if numbered else ("▸", page.title)
    return (
        f'<li><a href="{quote(Path(page.file).stem)}{suffix}"><i aria-hidden="true">{badge}</i>'
        f"<b>{_inert(title)}</b> <span>{_inert(page.summary)}</span></a></li>"
    )


def _inert(text: str) -> str:
    """Text that stays text in HTML, even where that is passed through Markdown or a search for maths."""
    return re.sub(r"[$\\`*_\[\]]", lambda found: f"&#{ord(found[0])};", escape(text))


def _described(notebook: Any) -> tuple[str, str]:
    """The first heading, and the summary in the metadata or else the first sentence after the heading."""
    prose = "\n\n".join(
        "".join(cell["source"])
        for cell in notebook["cells"]
        if cell["cell_type"] == "markdown" and "lab-only" not in cell.get("metadata", {}).get("tags", ())
    )
    heading = re.search(r"^#{1,3} +(.+)$", prose, re.MULTILINE)
    opening = re.search(r"^[\w*].*(\n.+)*", prose[heading.end() if heading else 0 :], re.MULTILINE)
    sentence = re.split(r"(?<=[a-z]{2}[.?!])\s", opening[0])[0] if opening else ""
    summary = _plain(str(notebook.get("metadata", {}).get("ffwidgets", {}).get("summary", sentence)))
    if len(summary) > _LONGEST_SUMMARY:
        summary = summary[:_LONGEST_SUMMARY].rpartition(" ")[0] + "…"
    return _plain(heading[1]) if heading else "", summary


def _plain(markdown: str) -> str:
    """Without the marks of links and emphasis."""
    unlinked = re.sub(r"!?\[([^\[\]]*)\]\([^()]*\)", r"\1", markdown)
    return " ".join(re.sub(r"[*`]", "", unlinked).split())
