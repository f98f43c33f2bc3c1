import re

from playwright.sync_api import expect

import ffwidgets as ffw

FAILING = sum(claim.check().verdict == "does_not_hold" for claim in ffw.CLAIMS.values())
WORST_CASE = re.compile("the explicit FF is never far from the exact one")


def test_a_figure_gives_way_to_the_next_and_a_claim_moves_the_views_beside_it(lab):
    page = lab.open("papers.ipynb")
    figure = page.locator(".ffw-Frame")
    expect(figure).to_contain_text("Pulfrey 1978, Fig. 1")
    page.get_by_label("Figure", exact=True).select_option(value="Taretto 2012, Fig. 4: four organic cells")
    figure.get_by_role("button", name="Load 170 nm").click()
    expect(figure).to_have_count(1)
    expect(figure.locator("[data-result=v_oc]")).to_have_text("0.613 V")

    page.locator(".jp-Cell").last.scroll_into_view_if_needed()
    claims = page.locator(".ffw-ClaimsTable")
    claims.get_by_label("Verdict").select_option(value="Doesn't hold")
    expect(claims).not_to_contain_text("Pulfrey 1978 Fig. 1")
    expect(claims.get_by_role("button")).to_have_count(1 + FAILING)  # the rows have caught up; 1 is CSV
    claims.get_by_role("button", name=WORST_CASE).click()
    expect(claims).to_contain_text("The cause is Eq. 19")
    expect(page.locator(".ffw-IVPlot")).to_contain_text(re.compile("Peak point.*Taretto.*18–19"))
    expect(page.locator(".ffw-MethodTable")).to_contain_text("−12%")
    claims.get_by_role("button", name=WORST_CASE).press("Enter")
    expect(claims).not_to_contain_text("The cause is Eq. 19")
    expect(page.locator(".ffw-error")).to_have_count(0)
