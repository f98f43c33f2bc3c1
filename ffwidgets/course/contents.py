"""The table of contents of a folder of lessons, for the home page of the app and of the site."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote

from ffwidgets.course.completion import is_bet, is_done, is_required
from ffwidgets.course.lessons import LESSONS, exercises_of, notebook_of
from ffwidgets.course.notebooks import HOME, TOUR, packaged_notebooks
from ffwidgets.course.progress import Progress
from ffwidgets.course.progress_store import FileStore

Kind = Literal["home", "tool", "lesson", "own"]

_TOOLS = {
    "explorer.ipynb": ("The explorer", "Every parameter on a slider, beside the papers’ formulas."),
    "your-file.ipynb": ("Your file", "Bring a measured I–V curve, and learn what holds it back."),
    "papers.ipynb": ("The papers", "Their figures, live, and their claims recomputed."),
}
_HEADINGS: dict[Kind, str] = {"lesson": "Lessons", "own": "From your teacher", "tool": "On your own"}
#: The buttons above the cards.
_WAYS_IN = {
    TOUR: "Start the tour",
    "explorer.ipynb": "Open the explorer",
    "your-file.ipynb": "Bring your file",
}
_LONGEST_SUMMARY = 140


@dataclass(frozen=True)
class Page:
    """One notebook. `title` and `summary` are plain text. A teacher's notebook is of the kind `"own"`."""

    path: Path
    title: str
    summary: str
    kind: Kind

    @property
    def file(self) -> str:
        return self.path.name


def pages(*folders: Path) -> list[Page]:
    """The notebooks in reading order: the home page, lessons, a teacher's own, and tools.

    One in a later folder replaces one of the same name in an earlier.
    Notebooks are read, never run. Hidden files, subfolders and files that are no notebook are left out.
    """
    packaged = {path.name for path in packaged_notebooks()}
    found = {}
    for path in (path for folder in folders for path in folder.glob("[!.]*.ipynb")):
        try:
            title, summary = _described(json.loads(path.read_text("utf-8-sig")))
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            continue
        kind: Kind = "lesson" if path.name in packaged else "own"
        if path.name == HOME:
            kind = "home"
        elif path.name in _TOOLS:
            kind, (title, summary) = "tool", _TOOLS[path.name]
        found[path.name] = Page(path, title or path.stem, summary, kind)
    in_order = [found[name] for name in dict.fromkeys([*_TOOLS, *sorted(found)]) if name in found]
    return sorted(in_order, key=lambda page: ["home", *_HEADINGS].index(page.kind))


def contents_html(folder: Path) -> str:
    """The cards of a folder's notebooks, showing the progress that is kept there."""
    return cards_html(pages(folder), suffix=".ipynb", progress=Progress(FileStore(folder)))


def cards_html(found: Sequence[Page], *, suffix: str, progress: Progress | None = None) -> str:
    """A card for each page, with its styles. Each links to the notebook's stem with this suffix."""
    links = {page.file: quote(page.path.stem) + suffix for page in found}
    steps = {notebook_of(lesson): _steps(lesson, progress) for lesson in LESSONS}
    sketches = dict(re.findall(r'<symbol id="([^"]+)">(.*?)</symbol>', _one_line("contents.svg")))

    def card(page: Page) -> str:
        numbered = re.fullmatch(r"(Lesson \d+)[:.] *(.+)", page.title)
        label, title = numbered.groups() if numbered else ("The tour" * (page.file == TOUR), page.title)
        sketch = sketches.get(re.sub(r"^\d+_", "", page.path.stem), sketches["notebook"])
        return (
            f'<li><a href="{links[page.file]}"><svg viewBox="0 0 120 80" aria-hidden="true">{sketch}</svg>'
            f"<div><small>{label}</small> <b>{_inert(title)}</b> <span>{_inert(page.summary)}</span>"
            f"{steps.get(page.file, '')}</div></a></li>"
        )

    ways_in = "".join(
        f'<a href="{links[file]}">{words}</a>' for file, words in _WAYS_IN.items() if file in links
    )
    sections = "".join(
        f'<h2 id="{kind}s">{heading}</h2><ul class="ffw-cards ffw-cards-{kind}">{cards}</ul>'
        for kind, heading in _HEADINGS.items()
        if (cards := "".join(card(page) for page in found if page.kind == kind))
    )
    styles = f"<style>{_one_line('contents.css')}</style>"
    return f'<div class="ffw-contents">{styles}<div class="ffw-ways-in">{ways_in}</div>{sections}</div>'


def _steps(lesson: str, progress: Progress | None) -> str:
    """A bar with a step for each exercise. On the site, a script fills it in from the browser's storage."""
    required = [one for one in exercises_of(lesson).values() if is_required(one)]
    done = [one for one in required if progress and is_done(one, progress[one.code])]
    bar = "".join(
        f'<i class="{"ffw-did" * (one in done)}" data-code="{one.code}"{" data-bet" * is_bet(one)}></i>'
        for one in required
    )
    untouched = f"{len(required)} exercises"
    tally = f"{len(done)} of {len(required)} done" if done else untouched
    return f'<div class="ffw-bar">{bar}<em class="ffw-tally" data-untouched="{untouched}">{tally}</em></div>'


def _one_line(name: str) -> str:
    """A file beside this one, with no blank line that would end a block of HTML in Markdown."""
    return " ".join(files("ffwidgets.course").joinpath(name).read_text("utf-8").split())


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
    """Without the marks of links, emphasis and formulas, and with curly apostrophes."""
    markdown = re.sub(r"(?<=\w)'", "’", markdown)
    markdown = re.sub(r"(?<!\\)\$([^$]+)\$", lambda formula: re.sub(r"[\\{}]", "", formula[1]), markdown)
    markdown = markdown.replace("\\$", "$")
    unlinked = re.sub(r"!?\[([^\[\]]*)\]\([^()]*\)", r"\1", markdown)
    return " ".join(re.sub(r"[*`]", "", unlinked).split())
