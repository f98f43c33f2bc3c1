"""The claims, against values recomputed independently of this package."""

import re
import subprocess
import sys

import pytest

from ffwidgets import CLAIMS, METHODS, solve
from ffwidgets.methods.claims.claim import judge
from ffwidgets.methods.papers import PAPERS

HOLDS, ROUGHLY, FAILS = "holds", "holds_roughly", "does_not_hold"

#: Each claim's verdict, then its values in order, as text: each must agree to its last digit.
#: A dash is a value with no independent figure.
EXPECTED = {
    "pulfrey1978_ideality_alone": (HOLDS, "0.80362 0.80362"),
    "pulfrey1978_ideality_with_series": (HOLDS, "0.73026 0.75452 0.76672 0.77898"),
    "pulfrey1978_saturation_current": (HOLDS, "0.83390 0.80693 0.76786 0.70546"),
    "pulfrey1978_fixed_v_oc": (HOLDS, "0.82745 0.77020 0.72146 3.5e-12 8.0e-9 3.8e-7"),
    "pulfrey1978_concentrator": (HOLDS, "- 0.84912 0.81352 0.74315 0.51356"),
    "green1982_eq1": (HOLDS, "0.0193"),
    "green1982_eq1_common": (ROUGHLY, "0.0062"),
    "green1982_eq2": (HOLDS, "6.4e-4"),
    "green1982_eq3": (HOLDS, "6.0e-6"),
    "green1982_eq3_refined": (HOLDS, "5.8e-6"),
    "green1982_eq3_refined_above_6": (ROUGHLY, "1.8e-6"),
    "green1982_eq5_a1": (ROUGHLY, "1.05e-3"),
    "green1982_eq5": (ROUGHLY, "1.9e-4"),
    "green1982_eq5_exp": (ROUGHLY, "1.5e-3"),
    "green1982_eq6": (ROUGHLY, "0.0207"),
    "green1982_eq7": (HOLDS, "3.95e-3"),
    "green1982_eq8": (ROUGHLY, "1.2e-3"),
    "green1982_table1": (HOLDS, "0.038"),
    "taretto2012_eq12": (HOLDS, "0.028 0.006"),
    "taretto2012_eq14": (HOLDS, "0.0037 0.0004"),
    "taretto2012_eq18_typical": (HOLDS, "0.001 0.002 0.95 0.99"),
    "taretto2012_eq18_worst": (FAILS, "0.123 0.081 0.013"),
    "taretto2012_table1": (ROUGHLY, "0.395 0.548 0.584 0.600 0.23"),
    "taretto2012_doubled_shunt": (FAILS, "0.021 0.042"),
    "taretto2012_indoors": (HOLDS, "0.611 0.541 0.704 0.690"),
    "green2016_series_costs_more": (HOLDS, "1.105 0.905"),
    "green2016_eq20": (FAILS, "6e-4"),
    "green2016_eq25": (FAILS, "2.6e-3"),
    "green2016_example_series": (HOLDS, "0.600762 0.600762 0.600759"),
    "green2016_example_series_value": (FAILS, "0.600762 0.600762 0.600759"),
    "green2016_example_both": (HOLDS, "0.556461 0.556465"),
    "green2016_never_above": (HOLDS, "0e-10"),
    "green2016_series_for_w": (ROUGHLY, "1.4e-6 9.9e-7"),
    "green2016_table2": (HOLDS, "0.7490 0.7490 0.7514 0.7513 0.7514"),
    "green2016_table2_eq20": (FAILS, "0.7481"),
    "green2016_three_point_fit": (HOLDS, "0.03733 2.077 2.473 878.3e-12"),
}


def last_place(text):
    mantissa, _, exponent = text.partition("e")
    return 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))


def test_every_claim_is_pinned():
    assert list(CLAIMS) == list(EXPECTED)


@pytest.mark.parametrize("code", EXPECTED)
def test_found_values_and_verdict(code):
    verdict, figures = EXPECTED[code]
    finding = CLAIMS[code].check()
    assert finding.verdict == verdict
    for (name, value), figure in zip(finding.values.items(), figures.split(), strict=True):
        if figure != "-":
            assert value == pytest.approx(float(figure), rel=0, abs=last_place(figure)), name


@pytest.mark.parametrize("code", CLAIMS)
def test_each_claim_is_described_and_has_a_believable_cell(code):
    claim = CLAIMS[code]
    finding = claim.check()
    assert claim.paper in PAPERS
    assert all([claim.source, claim.claim, claim.stated, claim.scanned, claim.explanation, finding.found])
    assert finding is claim.check()
    assert finding.cell.shape == ()
    # Pulfrey's own concentrator cell is past the radiative limit, as the caption of his Fig. 3 here says.
    expected = ["above_radiative_limit"] if code == "pulfrey1978_concentrator" else []
    assert [doubt.code for doubt in finding.cell.doubts() if doubt.code not in expected] == []
    assert finding.method in {None, *METHODS}
    assert finding.hold in {None, "saturation_current", "v_oc"}


@pytest.mark.parametrize(
    "code",
    [code for code in CLAIMS if code.startswith(("green1982", "green2016_eq", "taretto2012_eq18_worst"))],
)
def test_the_worst_cell_is_in_range_and_shows_the_miss(code):
    finding = CLAIMS[code].check()
    method, exact = METHODS[finding.method], solve(finding.cell).ff
    error = abs(method(finding.cell) - exact)
    assert method.in_range(finding.cell)
    assert finding.miss == pytest.approx(error / exact if "%" in CLAIMS[code].stated else error, rel=1e-6)


@pytest.mark.parametrize(
    ("miss", "verdict"),
    [(0, HOLDS), (1, HOLDS), (1.01, ROUGHLY), (2, ROUGHLY), (2.01, FAILS), (float("nan"), FAILS)],
)
def test_the_rule(miss, verdict):
    assert judge(miss, allowance=1) == verdict


def test_nothing_is_checked_on_import():
    probe = "from ffwidgets import CLAIMS; print(any('_finding' in vars(claim) for claim in CLAIMS.values()))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "False"


def test_no_claim_leans_on_the_row_above():
    """The table can be filtered, so any claim may stand alone."""
    for claim in CLAIMS.values():
        assert not re.search(
            r"\b(that (example|formula|voltage)|the same (ratio|formula))\b", claim.claim, re.I
        )
