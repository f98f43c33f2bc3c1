"""The tour as the command opens it, in JupyterLab and Notebook 7, and the app in Voilà."""

import json
import urllib.request

import nbformat
import pytest
from playwright.sync_api import expect

import ffwidgets as ffw
from tests.browser import driver


def assert_explorer_works(page):
    box = page.locator(".ffw-Explorer").get_by_label("Series resistance", exact=True)
    driver.type_into(box, "3")
    ff = ffw.solve(ffw.PRESETS["silicon"].replace(resistance_series=3)).ff
    expect(page.locator(".ffw-Explorer [data-result=ff]")).to_have_text(f"{ff:.4f}")


def assert_starts_at_the_top(page):
    """With no step taken, a plot is live on the first screen, under the title."""
    plot = page.locator(".ffw .bqplot").first
    plot.wait_for()
    page.wait_for_function("jupyterapp.shell.currentWidget.sessionContext.session.kernel.status === 'idle'")
    driver.settle(page)
    expect(page.get_by_role("heading", name="What sets a solar cell").first).to_be_in_viewport()
    expect(plot).to_be_in_viewport(ratio=0.5)
    expect(page.locator(".ffw-run")).to_be_hidden()
    expect(page.locator(".ffw-first-picture")).to_have_count(0)


def test_the_tour_opens_on_a_picture_until_it_has_a_kernel(browser, tmp_path):
    held = []

    def hold_the_kernel_back(route):
        held.append(route) if route.request.method == "POST" else route.continue_()

    with driver.Server("lab", tmp_path) as server, driver.Lab(browser, server) as tab:
        tab.page.route("**/api/sessions*", hold_the_kernel_back)
        try:
            with tab.page.expect_request(lambda one: one.method == "POST" and "/api/sessions" in one.url):
                tab.page.goto(server.url)
            picture = tab.page.locator(".ffw-first-picture svg")
            expect(picture).to_be_in_viewport(ratio=0.9)
            expect(picture).to_contain_text("Voltage")
        finally:
            for route in held:
                route.continue_()
        assert_starts_at_the_top(tab.page)


def test_the_printed_link_opens_the_tour_live_with_no_pop_up(lab):
    lab.page.goto(lab.server.url)
    assert_starts_at_the_top(lab.page)
    expect(lab.page.get_by_text("Jupyter news")).to_have_count(0)


def test_the_tour_in_notebook_7(browser, tmp_path):
    flag = "--JupyterNotebookApp.expose_app_in_browser=True"
    with driver.Server("lab", tmp_path, flag) as server, driver.Lab(browser, server) as tab:
        tab.page.goto(f"{server.origin}/notebooks/00_tour.ipynb?token={server.token}")
        assert_starts_at_the_top(tab.page)
        assert tab.page.evaluate("jupyterapp.name") == "Jupyter Notebook"


@pytest.mark.parametrize("difference", ["code", "module"])
def test_someone_elses_code_waits_to_be_asked(lab, difference):
    """The lesson has one more line, or is the same but has a module beside it that it could import."""
    folder = lab.server.folder / f"sent-{difference}"
    folder.mkdir()
    notebook = nbformat.read(lab.server.folder / "explorer.ipynb", as_version=4)
    if difference == "code":
        notebook.cells.append(nbformat.v4.new_code_cell("print('hello')"))
    else:
        (folder / "helper.py").touch()
    nbformat.write(notebook, folder / "explorer.ipynb")
    page, server = lab.page, lab.server
    try:
        page.goto(
            f"{server.origin}/lab/workspaces/{difference}/tree/{folder.name}/explorer.ipynb?token={server.token}"
        )
        run = page.get_by_role("button", name="Run this notebook")
        run.wait_for()
        assert lab.evaluate("'ffw' in globals()") is False
        run.click()
        assert_explorer_works(page)
        expect(run).to_be_hidden()
    finally:
        (folder / "helper.py").unlink(missing_ok=True)


def test_it_lives_with_the_users_own_settings(browser, tmp_path, monkeypatch):
    monkeypatch.delenv("JUPYTER_PREFER_ENV_PATH", raising=False)
    settings = {
        "ServerApp": {"preferred_dir": str(tmp_path), "tornado_settings": {"headers": {"X-Mine": "kept"}}},
        "FileContentsManager": {"preferred_dir": str(tmp_path), "root_dir": str(tmp_path)},
    }
    kernel = {"argv": ["no-such-python"], "display_name": "Mine", "language": "python"}
    for name, content in {
        "config/jupyter_server_config.json": settings,
        "data/kernels/python3/kernel.json": kernel,
    }.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(json.dumps(content))
    with driver.Server("lab", tmp_path) as server, driver.Lab(browser, server) as tab:
        assert tab.page.goto(server.url).headers["x-mine"] == "kept"
        assert_starts_at_the_top(tab.page)


@pytest.fixture(scope="module")
def app(browser, tmp_path_factory):
    with driver.Server("app", tmp_path_factory.mktemp("app")) as server:
        yield server


@pytest.fixture
def page(browser, app):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(driver.PATIENCE_MS)
        page = context.new_page()
        page.goto(app.url)
        yield page


def test_the_app_wants_its_token(app):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert "/login" in opener.open(f"{app.origin}/voila/render/explorer.ipynb").url


def test_the_app_opens_on_the_home_page_with_a_teachers_notebook(app, page):
    cells = [
        nbformat.v4.new_markdown_cell("# Week <3> & *more*\n\nOur own lab."),
        nbformat.v4.new_code_cell("6 * 7"),
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), app.folder / "week #3.ipynb")
    page.reload()
    expect(page.locator(".bqplot").first).to_be_in_viewport(ratio=0.9)
    for name in ("Lessons", "Your file"):
        expect(page.get_by_role("navigation").get_by_role("link", name=name)).to_be_in_viewport()
    page.get_by_role("link", name="Week <3> & more").click()
    expect(page.locator(".jp-OutputArea")).to_contain_text("42")


def test_the_apps_explorer_has_large_type_no_code_and_links(app, page):
    page.goto(f"{app.origin}/voila/render/explorer.ipynb?ideality=1.3&theme=dark")
    expect(page.get_by_label("Ideality", exact=True)).to_have_value("1.3")
    driver.type_into(page.get_by_label("Ideality", exact=True), "1.2")
    assert_explorer_works(page)
    assert page.locator(".ffw-Explorer").evaluate("view => parseFloat(getComputedStyle(view).fontSize)") >= 16
    expect(page.locator("body")).not_to_contain_text("import ffwidgets", use_inner_text=True)

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator(".ffw-link")).to_contain_text("Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == f"{app.origin}/voila/render/explorer.ipynb?v=1&resistance_series=3"
    page.goto(link)
    expect(page.get_by_label("Series resistance", exact=True)).to_have_value("3")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")


def test_the_app_says_when_its_server_has_stopped(browser, tmp_path):
    with browser.new_context() as context:
        page = context.new_page()
        with driver.Server("app", tmp_path) as server:
            page.goto(server.url)
            page.locator(".ffw-Readout").wait_for(timeout=driver.PATIENCE_MS)
            expect(page.get_by_text("The connection is lost")).to_be_hidden()
        expect(page.get_by_text("The connection is lost")).to_be_visible()
        assert page.locator(".ffw-number input").first.evaluate(
            "box => (box.focus(), document.activeElement !== box)"
        )


def test_an_exercise_in_the_app_wrong_then_right_and_after_a_reload(app, page):
    exercise = ffw.EXERCISES["curve.fill_factor"]
    page.get_by_role("link", name="The curve and the fill factor").click()
    card = (
        page.locator(".ffw-ExerciseCard", has_text=exercise.title)
        .filter(has=page.get_by_role("textbox"))
        .first
    )
    driver.type_into(card.get_by_role("textbox"), f"{100 * exercise.answer:.2f}")
    expect(card).to_contain_text(exercise.check(100 * exercise.answer).text[:25])
    driver.type_into(card.get_by_role("textbox"), f"{exercise.answer:.4f}".replace(".", ","))
    expect(card.locator(".ffw-good")).to_be_visible()
    assert json.loads((app.folder / "ffwidgets-progress.json").read_text())["exercises"][exercise.code][
        "solved"
    ]

    page.reload()
    card.locator(".ffw-good").wait_for()
    expect(page.locator(".ffw-ExerciseCard", has_text="needs code").first).to_contain_text("ffwidgets lab")
