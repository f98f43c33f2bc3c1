from playwright.sync_api import expect


def test_each_button_draws_its_construction_and_the_numbers_download(lab):
    page = lab.run('ffw.CharacterizationView(ffw.EXAMPLE_SETS["simulated_silicon"][:3])')
    view = page.locator(".ffw-CharacterizationView")
    expect(view).to_contain_text("Series resistance costs most")
    expect(view.locator(".ffw-names").last).to_contain_text("0.5 suns")
    view.get_by_role("button", name="Dark fit").click()
    expect(view.locator(".ffw-axes").last).to_contain_text("Dark current")
    with page.expect_download() as download:
        view.get_by_role("button", name="CSV").click()
    assert "series_resistance,two_lights,1.2" in download.value.path().read_text("utf-8-sig")
