"""The tour as the command opens it, in JupyterLab and Notebook 7, and the app in Voilà."""

import json
import urllib.request

import pytest
from playwright.sync_api import expect

import ffwidgets as ffw
from tests.browser import driver


def assert_explorer_works(page):
    box = page.locator(".ffw-Explorer").get_by_label("Series resistance", exact=True)
    driver.type_into(box, "3")
    ff = ffw.solve(ffw.PRESETS["silicon"].replace(resistance_series=3)).ff
    expect(page.locator(".ffw-Explorer [data-result=ff]")).to_have_text(f"{ff:.4f}")


def scroll_to_explorer(page):
    """A notebook draws only the cells near the window."""
    page.evaluate(
        """() => { const notebook = jupyterapp.shell.currentWidget.content;
          notebook.scrollToItem(notebook.widgets.findIndex(cell => cell.model.id === 'explorer')) }"""
    )


def test_the_printed_link_opens_the_tour_with_no_pop_up(lab):
    lab.page.goto(lab.server.url)
    lab.wait_for_kernel()
    expect(lab.page.get_by_role("heading", name="What sets a solar cell")).to_be_visible()
    lab.run_all()
    scroll_to_explorer(lab.page)
    assert_explorer_works(lab.page)
    expect(lab.page.get_by_text("Jupyter news")).to_have_count(0)


def test_the_tour_in_notebook_7(browser, tmp_path):
    flag = "--JupyterNotebookApp.expose_app_in_browser=True"
    with driver.Server("lab", tmp_path, flag) as server, driver.Lab(browser, server) as tab:
        tab.page.goto(f"{server.origin}/notebooks/00_tour.ipynb?token={server.token}")
        tab.wait_for_kernel()
        assert tab.page.evaluate("jupyterapp.name") == "Jupyter Notebook"
        tab.run_all()
        scroll_to_explorer(tab.page)
        assert_explorer_works(tab.page)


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


def test_the_app_opens_on_the_explorer_in_large_type_with_no_code(page):
    assert_explorer_works(page)
    assert page.locator(".ffw-Explorer").evaluate("view => parseFloat(getComputedStyle(view).fontSize)") >= 17
    expect(page.locator("body")).not_to_contain_text("import ffwidgets", use_inner_text=True)
    expect(page.locator("body")).not_to_contain_text("Run All", use_inner_text=True)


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
    expect(page.locator(".ffw-ExerciseCard", has_text="needs code")).to_contain_text("ffwidgets lab")
