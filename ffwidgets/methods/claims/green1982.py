"""Green's stated accuracies (1982). An error in per cent is relative, and the others are in FF itself."""

from functools import partial

from ffwidgets.methods.claims.claim import Claim
from ffwidgets.methods.claims.sampling import between, sample_errors, shunts, worst_error

_claim = partial(Claim, paper="green1982")
_V_OC = between(10, 50, 81)
_R_S = between(0, 0.4, 81)

CLAIMS = (
    _claim(
        code="green1982_eq1",
        source="Eq. 1",
        claim="The simple ratio v_oc/(v_oc + 4.7) gives the FF of an ideal cell.",
        stated="better than 2%",
        scanned="v_oc from 10 to 50",
        explanation="The true FF has a logarithm in it, which one constant cannot follow everywhere. "
        "The ratio is too low at the bottom of the range, and too high further up.",
        _compute=lambda: worst_error(sample_errors("green1982_eq1", _V_OC), 0.02, relative=True),
    ),
    _claim(
        code="green1982_eq1_common",
        source="Eq. 1",
        claim="The simple ratio v_oc/(v_oc + 4.7) is at its best for common cells.",
        stated="better than 0.6%",
        scanned="v_oc from 15 to 25",
        explanation="The error passes through zero inside this range, and is largest at its ends. "
        "Rounded to one digit, the worst error is the stated one.",
        _compute=lambda: worst_error(
            sample_errors("green1982_eq1", between(15, 25, 101)), 0.006, relative=True
        ),
    ),
    _claim(
        code="green1982_eq2",
        source="Eq. 2",
        claim="The ratio (v_oc + 1)/(1.015·v_oc + 5.7) gives the FF of an ideal cell closely.",
        stated="better than three significant digits (0.001)",
        scanned="v_oc from 10 to 50",
        explanation="A second constant lets the ratio cross the true curve twice, so it never strays far.",
        _compute=lambda: worst_error(sample_errors("green1982_eq2", _V_OC), 1e-3),
    ),
    _claim(
        code="green1982_eq3",
        source="Eq. 3",
        claim="The exact form for an ideal cell is very accurate with v_oc − ln(v_oc) "
        "for the voltage at maximum power.",
        stated="better than five significant digits (10⁻⁵)",
        scanned="v_oc from 12 to 50",
        explanation="Eq. 3 is the power at a point on the true curve. The peak is flat, "
        "so a small error in the point makes a far smaller one in FF.",
        _compute=lambda: worst_error(sample_errors("green1982_eq3", between(12, 50, 77)), 1e-5),
    ),
    _claim(
        code="green1982_eq3_refined",
        source="Eq. 3",
        claim="With its voltage at maximum power refined once through Eq. 4, "
        "the exact form works for very low voltages too.",
        stated="better than five significant digits (10⁻⁵)",
        scanned="v_oc from 3 to 50",
        explanation="Each pass through Eq. 4 divides the error in the voltage by about v_m + 1, "
        "and the error in FF by the square of that.",
        _compute=lambda: worst_error(sample_errors("green1982_eq3_refined", between(3, 50, 471)), 1e-5),
    ),
    _claim(
        code="green1982_eq3_refined_above_6",
        source="Eq. 3",
        claim="With its voltage refined once, the exact form gains another digit above v_oc = 6.",
        stated="better than six significant digits (10⁻⁶)",
        scanned="v_oc from 6 to 50",
        explanation="The error falls steeply as v_oc rises, and meets the stated figure a little above 6.",
        _compute=lambda: worst_error(sample_errors("green1982_eq3_refined", between(6, 50, 89)), 1e-6),
    ),
    _claim(
        code="green1982_eq5_a1",
        source="Eq. 5",
        claim="With a = 1, the logarithmic formula gives the FF of an ideal cell.",
        stated="three significant digits (0.001)",
        scanned="v_oc from 15 to 50",
        explanation="It puts v_oc in place of the voltage at maximum power, which lands beside the peak. "
        "So it is always a little low, and most of all at the bottom of the range.",
        _compute=lambda: worst_error(sample_errors("green1982_eq5_a1", between(15, 50, 71)), 1e-3),
    ),
    _claim(
        code="green1982_eq5",
        source="Eq. 5, Table 1",
        claim="With a = 0.72 in place of 1, the logarithmic formula for an ideal cell is much more accurate.",
        stated="one digit in the fourth decimal place (10⁻⁴)",
        scanned="v_oc from 10 to 50",
        explanation="The tuned constant cancels most of the error of a = 1, "
        "but no one constant suits every v_oc. The bottom of the range fares worst.",
        _compute=lambda: worst_error(sample_errors("green1982_eq5", _V_OC), 1e-4),
    ),
    _claim(
        code="green1982_eq5_exp",
        source="Eq. 5",
        claim="Keeping the exponential of Eq. 3 carries the logarithmic formula down to v_oc = 3.",
        stated="better than one digit in the third decimal place (0.001)",
        scanned="v_oc from 3 to 50",
        explanation="The exponential allows for I_0 no longer being small beside I_L. "
        "What remains comes from the constant 0.72, which suits higher voltages.",
        _compute=lambda: worst_error(sample_errors("green1982_eq5_exp", between(3, 50, 471)), 1e-3),
    ),
    _claim(
        code="green1982_eq6",
        source="Eq. 6",
        claim="Series resistance multiplies FF by 1 − r_s.",
        stated="better than 2%",
        scanned="v_oc from 10 to 50; r_s from 0 to 0.4",
        explanation="The true loss starts steeper than r_s, then flattens as the maximum power point "
        "moves to a lower current. A straight line splits the difference.",
        _compute=lambda: worst_error(sample_errors("green1982_eq6", _V_OC, _R_S), 0.02, relative=True),
    ),
    _claim(
        code="green1982_eq7",
        source="Eq. 7, Table 1",
        claim="With a term in r_s², the formula for series resistance is closer than 1 − r_s alone.",
        stated="four digits in the third decimal place (0.004)",
        scanned="v_oc from 10 to 50; r_s from 0 to 0.4",
        explanation="The factor 1.1 matches the first slope of the loss, "
        "and the square follows its flattening.",
        _compute=lambda: worst_error(sample_errors("green1982_eq7", _V_OC, _R_S), 4e-3),
    ),
    _claim(
        code="green1982_eq8",
        source="Eq. 8, Table 1",
        claim="A shunt lowers FF in proportion to 1/r_sh.",
        stated="about one digit in the third decimal place (0.001)",
        scanned="v_oc from 10 to 50; r_sh from 2.5 to infinity",
        explanation="A shunt hardly moves the voltage at maximum power, "
        "so the loss stays nearly linear in 1/r_sh. Green's text says “about”, and that is fair.",
        _compute=lambda: worst_error(sample_errors("green1982_eq8", _V_OC, r_sh=shunts(2.5, 81)), 1e-3),
    ),
    _claim(
        code="green1982_table1",
        source="Table 1",
        claim="Eq. 7 put into Eq. 8 covers both resistances at once.",
        stated="a few per cent at worst (5%)",
        scanned="v_oc from 10 to 50; r_s + 1/r_sh from 0 to 0.4",
        explanation="It applies one loss after the other, so it captures only part of how they interact. "
        "It is worst where both are large, and much better where either is small.",
        _compute=lambda: worst_error(
            sample_errors("green1982_table1", _V_OC[::4], _R_S[::2], shunts(2.5, 41)), 0.05, relative=True
        ),
    ),
)
