"""A lab file is read and fitted in the browser."""

import numpy as np
import openpyxl
from playwright.sync_api import expect

import ffwidgets as ffw
from tests.site.driver import press


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").first.click()
    chooser.value.set_files(path)


def drop(page, path):
    """As from the desktop: Playwright has no call for it, but Chromium's own protocol has."""
    chromium = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        chromium.send("Input.dispatchDragEvent", {"type": kind, "x": 700, "y": 400, "data": data})


def simulated_rows(resistance_series):
    cell = ffw.Cell(
        photocurrent=0.035,
        saturation_current=2e-10,
        ideality=1.3,
        resistance_series=resistance_series,
        resistance_shunt=400,
    )
    volts = np.linspace(-0.05, 0.66, 72)
    amps = ffw.current(cell, volts) + np.random.default_rng(0).normal(0, 1e-5, volts.size)
    return [("Voltage (V)", "Current (A)"), *zip(volts.tolist(), amps.tolist(), strict=True)]


def test_a_text_file_and_a_workbook_give_what_python_gives_here(visitor, host, tmp_path):
    text, workbook = tmp_path / "first.csv", tmp_path / "second.xlsx"
    text.write_text("\n".join(f"{volts},{amps}" for volts, amps in simulated_rows(2.5)))
    book = openpyxl.Workbook()
    for row in simulated_rows(4.5):
        book.active.append(row)
    book.save(workbook)

    for path, give in ((text, upload), (workbook, drop)):
        page = visitor.open("your-file.html")
        expect(page.locator("main")).to_contain_text("never leaves your browser")
        assert not any("openpyxl" in name or "calamine" in name for name in host.sent)
        give(page, path)
        sweep = ffw.read_iv(path)[0]
        expect(page.locator(".output")).to_contain_text(f"{ffw.measure(sweep).ff:.3f}")
        press(page, "Fit")
        expect(page.locator(".output")).to_contain_text(f"{ffw.fit(sweep).cell.resistance_series:.2f}")
        expect(page.locator(".ffw-IVPlot").first).to_be_visible()
    assert host.methods == {"GET"}


def test_a_dropped_folder_gets_a_message_and_its_file_can_follow(visitor, tmp_path):
    file = tmp_path / "cell.csv"
    file.write_text("\n".join(f"{volts},{amps}" for volts, amps in simulated_rows(2.5)))
    page = visitor.open("your-file.html")
    drop(page, tmp_path)
    expect(page.locator("#status")).to_contain_text(f"{tmp_path.name} is a folder")
    drop(page, file)
    expect(page.locator(".output")).to_contain_text(f"{ffw.measure(ffw.read_iv(file)[0]).ff:.3f}")
    expect(page.locator("#status")).to_be_hidden()
