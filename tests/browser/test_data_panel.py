import csv

import numpy as np
from playwright.sync_api import expect

import ffwidgets as ffw
from tests.browser.driver import type_into

CELL = ffw.Cell.from_endpoints(
    v_oc=0.62, i_sc=0.035, ideality=1.2, resistance_series=4, resistance_shunt=2000
)
VOLTS = np.linspace(-0.05, 0.65, 141)
AMPS = ffw.current(CELL, VOLTS)


def table(heading, *columns, separator="\t"):
    rows = [separator.join(f"{value:.7f}" for value in row) for row in zip(*columns, strict=True)]
    return "\n".join([heading, *rows])


def open_panel(lab):
    page = lab.run("state = ffw.CellState()\nipywidgets.HBox([ffw.DataPanel(state), ffw.IVPlot(state)])")
    return page.locator(".ffw-DataPanel")


def upload(panel, name, content):
    with panel.page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Upload files").click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def expect_fill_factor(panel, cell):
    expect(panel.locator("[data-measured=ff]")).to_contain_text(f"{ffw.solve(cell).ff:.6f}"[:5])


def test_an_uploaded_file_gives_its_fill_factor_the_reason_and_a_download(lab):
    panel = open_panel(lab)
    german = table("Messung 3\nU [mV];I [mA]", 1e3 * VOLTS, -1e3 * AMPS, separator=";").replace(".", ",")
    upload(panel, "zelle.txt", german.encode("utf-16"))
    expect_fill_factor(panel, CELL)
    expect(lab.page.locator(".ffw-rmse")).to_be_visible()
    panel.get_by_role("button", name="Fit", exact=True).click()
    expect(panel.locator(".ffw-reason")).to_contain_text("largest loss is from series resistance")
    expect(panel.locator("[data-fitted=resistance_series]")).to_have_text("4 Ω")
    type_into(panel.get_by_label("Temperature in °C"), "50")
    expect(panel.get_by_label("Temperature in K")).to_have_value("323.15")
    expect(panel.locator("[data-fitted=ideality]")).to_have_text(f"{1.2 * 298.15 / 323.15:.4g}")
    panel.get_by_role("button", name="Show Three-point").click()
    lab.wait_until("state.cell.resistance_series > 0 and state.cell.resistance_shunt == float('inf')")

    with lab.page.expect_download() as download:
        panel.get_by_role("button", name="Fit as CSV").click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["curve"] for row in rows] == ["measured", "least_squares", "three_point"]

    upload(panel, "zelle.txt", german.encode("utf-16"))  # the same file again starts afresh
    expect(panel.get_by_role("button", name="Fit", exact=True)).to_be_visible()


def test_pasted_labels_with_html_stay_text(lab):
    panel = open_panel(lab)
    other, label = CELL.replace(resistance_series=1), "<img src=x onerror=window.ran=1>"
    text = table(f"V (V)\tI first (A)\tI {label} (A)", VOLTS, AMPS, ffw.current(other, VOLTS))
    panel.get_by_role("button", name="Paste").click()
    panel.get_by_label("Pasted data").fill(text)
    panel.get_by_role("button", name="Read it").click()
    expect_fill_factor(panel, CELL)
    panel.get_by_role("button", name="Choose").click()
    expect_fill_factor(panel, other)
    panel.get_by_role("button", name="Correct this").click()
    expect(panel.get_by_label("Current column")).to_contain_text("onerror")
    expect(panel).to_contain_text(label)
    assert lab.page.locator(".ffw img[src=x]").count() == 0 and not lab.page.evaluate("window.ran")


def test_an_ambiguous_file_is_settled_with_the_controls(lab):
    panel = open_panel(lab)
    upload(panel, "bare.dat", table("", np.linspace(-2, 5, 141), VOLTS, AMPS).encode())
    expect(panel).to_contain_text("“Voltage column”")
    expect(panel.locator("[data-measured=ff]")).to_have_count(0)
    panel.get_by_label("Voltage column").select_option(index=2)
    panel.get_by_label("Current column").select_option(index=3)
    expect_fill_factor(panel, CELL)
    expect(panel).to_contain_text("current is column 3")
    expect(panel.get_by_label("Voltage column").locator("option:checked")).to_contain_text("2")
