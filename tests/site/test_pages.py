"""Every page, before Python starts and after."""

import gzip
import http.server
import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import ffwidgets as ffw
from ffwidgets.course.notebooks import packaged_notebooks
from tests.site import teacher
from tests.site.driver import Host, Visitor, live, press

NOTEBOOKS = [path.stem for path in packaged_notebooks()]
SIZES = "[...document.querySelectorAll('.cell')].map(cell => [cell.offsetWidth, cell.offsetHeight])"


def test_only_the_teachers_broken_cell_is_reported(site):
    warnings = re.findall("Warning.*", (site.parent / "build.log").read_text("utf-8"))
    assert len(warnings) == 1
    assert warnings[0].startswith(
        "Warning: cell 9 of week 1.ipynb will fail. These pages have no module pandas"
    )


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_comes_to_life_in_the_place_of_its_pictures(visitor, name):
    page = visitor.open(f"{name}.html", wait=False)
    page.evaluate("document.fonts.ready")
    before = page.evaluate(SIZES)
    after = live(page).evaluate(SIZES)
    assert page.locator(".cell:not(.to-edit) .problem:not(:empty)").all_inner_texts() == []
    assert page.locator(".ffw-error").all_inner_texts() == []
    assert page.locator(".still").count() == 0
    assert page.locator(".output .ffw").count() > 0
    np.testing.assert_allclose(after, before, atol=48)  # a key may wrap onto another line or two


def test_every_page_reads_without_scripts_on_a_phone(browser, host, site):
    with Visitor(browser, host, width=400, java_script_enabled=False) as visitor:
        page = visitor.context.new_page()
        for path in sorted(site.glob("*.html")):
            page.goto(host.address + path.name)
            assert page.locator("h1").count() == 1, path.name
            assert page.locator("a[rel=next]").count() == 1
            assert page.locator(".masthead nav a").count() == 5
            assert page.locator(".katex-error").count() == 0, path.name
            assert page.evaluate("document.documentElement.scrollWidth") <= 400, path.name
            if path.stem in NOTEBOOKS:
                assert "$" not in "".join(page.locator(".prose").all_inner_texts()), path.name
            if re.match(r"\d\d_|index|explorer|papers", path.stem):
                widths = page.evaluate("[...document.querySelectorAll('.still svg')].map(s => s.clientWidth)")
                assert max(widths, default=0) > 250, path.name
        assert visitor.faults == []


def test_every_link_within_the_site_leads_somewhere(site):
    pages = {path.name: path.read_text("utf-8") for path in site.glob("*.html")}
    for name, html in pages.items():
        for link in re.findall(r'<[a-z][^<>]* (?:href|src)="(?![a-z]+:)([^"]*)"', html):
            file, _, anchor = unquote(link).partition("#")
            assert (site / (file.partition("?")[0] or name)).is_file(), (name, link)
            assert not anchor or f'id="{anchor}"' in pages.get(file or name, ""), (name, link)


def test_the_home_page_lists_every_notebook(site):
    home = (site / "index.html").read_text("utf-8")
    assert all(f'href="{name}.html"' in home for name in NOTEBOOKS)
    assert f'href="{teacher.PAGE}"' in home
    assert 'href="index.ipynb" download=' in home
    assert "Week 1: &lt;b&gt;ours" in home


def test_only_the_files_that_a_notebook_names_are_published(site):
    assert all((site / name).exists() for name in ("week1.py", "dot.png", "reading.txt", "week 1.ipynb"))
    assert not (site / "marks.csv").exists()


def test_each_bundled_part_has_its_licence(site):
    links = re.findall(r'href="([^"]*licences/[^"]*)"', (site / "licences.html").read_text("utf-8"))
    assert len(links) > 15
    for link in links:
        assert re.search("warrant", (site / link).read_text("utf-8"), re.IGNORECASE), link


def test_the_explorer_follows_a_link_and_a_slider_within_its_budget(visitor, host):
    state = ffw.CellState()
    state.update(resistance_series=5)
    page = visitor.open("explorer.html?resistance_series=5")
    readout = page.locator(".ffw-Readout")
    expect(readout).to_contain_text(f"{state.solution.ff:.4f}")
    assert sum(len(gzip.compress(Path(name).read_bytes(), 6)) for name in host.sent) < 12e6

    for _ in range(5):  # quickly, so that the slider has to wait for Python
        page.locator(".ffw-resistance_series .noUi-handle").press("ArrowRight")
    box = page.locator(".ffw-resistance_series input")
    expect(box).not_to_have_value("5")
    press(page, "Copy link")
    link = page.locator(".ffw-link input")
    expect(link).to_have_value(re.compile(re.escape(host.address) + r"explorer\.html\?.*resistance_series="))

    with page.expect_download() as download:
        press(page.locator(".ffw-IVPlot"), "SVG")
    assert "Voltage" in Path(download.value.path()).read_text("utf-8")
    with page.expect_download() as download:
        press(page.locator(".ffw-IVPlot"), "PNG")
    assert Path(download.value.path()).read_bytes().startswith(b"\x89PNG")

    host.sent.clear()
    page.goto(host.address + "explorer.html?ideality=__import__('os')")
    expect(live(page).locator(".ffw-note").first).to_contain_text("link")
    expect(readout).to_contain_text(f"{ffw.CellState().solution.ff:.4f}")
    assert sum(Path(name).stat().st_size for name in host.sent) < 1e6  # the rest came from the cache


class KnowsNoWasm(http.server.SimpleHTTPRequestHandler):
    def guess_type(self, path):
        return super().guess_type(path) if path.endswith(("html", ".js", "css", "svg")) else "text/plain"


def test_a_server_that_knows_few_media_types_will_do(browser, site):
    with Host(site, KnowsNoWasm) as host, Visitor(browser, host, width=400) as visitor:
        page = visitor.open("index.html")
        assert page.evaluate("document.documentElement.scrollWidth") <= 400


@pytest.mark.parametrize("missing", ["pyodide.asm.bin", "course.bin", "require.js", "page.js"])
def test_a_page_says_why_python_cannot_start_and_stays_readable(browser, site, missing):
    class Lacking(http.server.SimpleHTTPRequestHandler):
        def translate_path(self, path):
            return super().translate_path(path + "-gone" * path.endswith(missing))

    with Host(site, Lacking) as host, Visitor(browser, host) as visitor:
        page = visitor.open("explorer.html", wait=False)
        expect(page.locator("#status")).to_contain_text("Python could not start")
        expect(page.locator("#status")).to_contain_text(
            "scripts did not load" if missing == "page.js" else missing
        )
        expect(page.locator(".still .ffw-Readout")).to_be_visible()


def test_a_page_opened_as_a_file_asks_for_a_server(browser, host, site):
    with Visitor(browser, host) as visitor:
        page = visitor.context.new_page()
        page.goto((site / "index.html").as_uri())
        expect(page.locator("#status")).to_contain_text("python -m http.server")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_frame_and_the_prose_are_accessible(browser, host, theme):
    with Visitor(browser, host, color_scheme=theme) as visitor:
        for name in ("index.html", "02_pulfrey.html", "manual.html", "manual-site.html"):
            page = visitor.open(name, wait=False)
            # axe takes a table's heading for empty if it is a formula.
            options = {"rules": {"empty-table-header": {"enabled": False}}}
            found = Axe().run(page, {"exclude": [[".output"]]}, options).response["violations"]
            assert [(name, one["id"], one["nodes"][0]["html"]) for one in found] == []
            page.close()


def test_the_chosen_theme_lasts(visitor):
    page = visitor.open("manual.html")
    press(page, "Switch between light and dark")
    page.goto(visitor.host.address + "licences.html")
    expect(page.locator("body")).to_have_css("background-color", "rgb(17, 22, 29)")
