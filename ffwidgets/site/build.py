"""Building the whole site: the runtime, a page for each notebook, the manual and the licences."""

import re
import tempfile
from collections import Counter
from collections.abc import Callable, Mapping
from html import escape
from pathlib import Path

from ffwidgets.course import contents
from ffwidgets.course.notebooks import packaged_notebooks
from ffwidgets.site import pages
from ffwidgets.site.folder import check_folder, write_site
from ffwidgets.site.licences import licences_html
from ffwidgets.site.manual import manual_folder, manual_pages
from ffwidgets.site.notebook import NotebookCell, files_named, read_cells
from ffwidgets.site.pages import Picture, WebPage
from ffwidgets.site.parts import Files
from ffwidgets.site.prose import Prose
from ffwidgets.site.runtime import ON_DEMAND, course_archive, fingerprint, prepared_runtime, read_tree
from ffwidgets.site.tools import HERE, node_task

#: What a page downloads before Python can start, apart from the course's own archive.
_FIRST_DOWNLOADS = ("pyodide.asm.bin", "python_stdlib.zip", "packages.bin")
_ONLY_FOR_BUILDING = ("katex.cjs", "package.json", "pyodide.asm.wasm")
_SHEETS = ("theme.css", "frame.css", "prose.css", "cells.css", "home.css")


def build_site(folder: Path, *, lessons: Path | None, pictures: bool, say: Callable[[str], None]) -> int:
    """Write the site into `folder`, and give the number of pages.

    The notebooks in `lessons` join the package's, and replace those of the same name.
    Without `pictures` no notebook is run, so a page's plots are blank until Python has started.
    """
    check_folder(folder)
    notebooks = _notebooks(lessons, say)
    cells = {page.file: read_cells(page.path) for page in notebooks}
    beside = {
        page.file: files_named(page.path.parent, "\n".join(cell.source for cell in cells[page.file]))
        for page in notebooks
    }
    own_files = {name: path for named in beside.values() for name, path in named.items()}
    if own_files:
        say(f"Publishing the files that the notebooks name: {', '.join(own_files)}")

    runtime = prepared_runtime(say)
    course = course_archive(runtime, compiled=pictures)
    drawn = _draw(runtime, course, cells, own_files, say) if pictures else {}

    prose, web_pages = Prose(), []
    cards = contents.cards_html(notebooks, suffix=".html")
    for page in notebooks:
        name = page.path.stem
        body = pages.notebook_body(prose, name, cells[page.file], drawn.get(page.file, {}), cards)
        if "<h1" not in body:
            body = f'<div class="prose"><h1>{escape(page.title)}</h1></div>{body}'
        web_pages.append(WebPage(name, page.kind, page.title, body, page.summary, [*beside[page.file]], True))
    web_pages += _manual(prose)
    runtime_address = f"{runtime.name}/"
    licences = f'<div class="prose"><h1>Licences</h1>{licences_html(runtime_address)}</div>'
    web_pages.append(WebPage("licences", "plain", "Licences", licences, "What these pages carry."))

    third_party = {name: data for name, data in read_tree(runtime).items() if name not in _ONLY_FOR_BUILDING}
    assets = _assets(runtime_address) | {"course.bin": course}
    assets_address = f"assets-{fingerprint(assets)}/"
    copies = [
        *((runtime_address + name, content) for name, content in third_party.items()),
        *((assets_address + name, content) for name, content in assets.items()),
        *(
            (f"manual/images/{name}", content)
            for name, content in read_tree(manual_folder() / "images").items()
        ),
        *((page.file, page.path.read_bytes()) for page in notebooks),
        *((name, path.read_bytes()) for name, path in own_files.items()),
        (".nojekyll", b""),  # or GitHub Pages would rework the files
    ]
    names = [*(name for name, _ in copies), *(f"{page.name}.html" for page in web_pages)]
    if twice := [name for name, count in Counter(map(str.casefold, names)).items() if count > 1]:
        raise ValueError(f"The site would have two files called {twice[0]}. Rename yours in {lessons}.")

    config = {
        "runtime": runtime_address,
        "archives": [f"{runtime_address}packages.bin", f"{assets_address}course.bin"],
        "bytes": len(course) + sum(len(third_party[name]) for name in _FIRST_DOWNLOADS),
        "onDemand": ON_DEMAND,
    }
    documents = [
        pages.with_site_links(pages.framed(page, before, after, assets_address, config), set(names))
        for before, page, after in zip(
            [None, *web_pages], web_pages, [*web_pages[1:], web_pages[0]], strict=False
        )
    ]
    documents = prose.typeset(documents, runtime)
    written = {f"{page.name}.html": html.encode() for page, html in zip(web_pages, documents, strict=True)}
    write_site(folder, dict(copies) | written)
    return len(web_pages)


def _notebooks(lessons: Path | None, say: Callable[[str], None]) -> list[contents.Page]:
    packaged = packaged_notebooks()[0].parent
    if lessons is None:
        return contents.pages(packaged)
    if not lessons.is_dir():
        raise ValueError(f"{lessons} is not a folder of lessons.")
    found = contents.pages(packaged, lessons)
    for path in sorted(set(lessons.glob("[!.]*.ipynb")) - {page.path for page in found}):
        say(f"Left out {path.name}, which is not a notebook that can be read.")
    for page in found:
        if page.kind != "own" and _sources(page.path) != _sources(packaged / page.file):
            say(f"Publishing your own {page.file} in place of ours. Check that it holds no answers.")
    return found


def _sources(path: Path) -> list[str]:
    return [cell.source for cell in read_cells(path)]


def _draw(
    runtime: Path,
    course: bytes,
    cells: Mapping[str, list[NotebookCell]],
    own_files: Mapping[str, Path],
    say: Callable[[str], None],
) -> dict[str, dict[int, Picture]]:
    """Run every notebook in the browser's Python, so that a cell which would fail there is reported now."""
    say(f"Running {len(cells)} notebooks for their pictures")
    code = {file: [cell for cell in its_cells if cell.is_code] for file, its_cells in cells.items()}
    with tempfile.TemporaryDirectory() as scratch:
        archive = Path(scratch, "course.bin")
        archive.write_bytes(course)
        results = node_task(
            "pictures",
            runtime=runtime,
            course=archive,
            files=own_files,
            pages=[[cell.source for cell in its_cells] for its_cells in code.values()],
            settings={"environment": {"FFWIDGETS_EXPLORER_URL": "explorer.html"}, "onDemand": ON_DEMAND},
        )
    drawn: dict[str, dict[int, Picture]] = {}
    for (file, its_cells), its_results in zip(code.items(), results, strict=True):
        drawn[file] = {cell.index: result for cell, result in zip(its_cells, its_results, strict=True)}
        failed = [cell for cell in its_cells if drawn[file][cell.index]["error"] and not cell.is_exercise]
        if failed:
            first, others = failed[0].index, f", and {len(failed) - 1} after it," * (len(failed) > 1)
            say(f"Warning: cell {first + 1} of {file}{others} will fail. {drawn[file][first]['error']}")
    return drawn


def _manual(prose: Prose) -> list[WebPage]:
    chapters = []
    for source in manual_pages():
        body = pages.manual_body(prose, source)
        heading = re.search(r"<h1[^>]*>(.*?)</h1>", body)
        sections = " · ".join(map(prose.plain, re.findall(r"<h2[^>]*>(.*?)</h2>", body)[:5]))
        title = prose.plain(heading[1]) if heading else source.stem
        chapters.append(WebPage(f"manual-{source.stem}", "manual", title, body, sections))
    index = WebPage(
        "manual", "manual", "The manual", pages.manual_index(chapters), "The manual of ffwidgets."
    )
    return [index, *chapters]


def _assets(runtime_address: str) -> Files:
    """Our own scripts and styles. The style sheets go as one, since each would hold up the first view."""
    files = read_tree(HERE / "static")
    styles = b"\n".join(files.pop(name) for name in _SHEETS)
    return files | {"site.css": styles.replace(b"url(fonts/", f"url(../{runtime_address}fonts/".encode())}
