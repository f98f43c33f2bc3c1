"""What several measurements say together: whether they agree, what limits FF, and what to measure next."""

import math
from collections.abc import Mapping
from itertools import combinations

from ffwidgets.core.text import format_number
from ffwidgets.measured.characterizing.constructions import Resistance
from ffwidgets.measured.characterizing.ladder import PseudoCurve
from ffwidgets.measured.characterizing.measurements import Measurements
from ffwidgets.measured.characterizing.taretto import FEWEST_LEVELS, LEAST_SPAN, TarettoFit
from ffwidgets.measured.notes import Note, routine, warning

#: Each method's name, in the order in which they are shown.
METHOD_NAMES = {
    "two_lights": "Two lights",
    "light_dark": "Light and dark",
    "suns_voc": "Suns–V_oc",
    "taretto2012": "FF against light",
    "dark_fit": "Dark fit",
    "one_curve": "One-curve fit",
    "slope_at_v_oc": "Slope at V_oc",
}
#: Two methods disagree if their intervals are apart by more than this share of the larger value.
#: The dark fit is allowed more, since it finds R_s at a far higher current than the others do.
_DISAGREEMENT, _DARK_FIT_DISAGREEMENT = 0.05, 0.15
#: Losses of FF that add up to less than this are not worth ranking.
_SLIGHT = 0.01

_NEEDS = {
    "two_lights": "Add a sweep at about half the light.",
    "light_dark": "Add a dark sweep that reaches {share} of I_sc.",
    "suns_voc": "Add a sweep, or just I_sc and V_oc, at {share} of the light or less.",
    "taretto2012": f"It needs sweeps at {FEWEST_LEVELS} or more light levels, "
    f"{LEAST_SPAN} times apart or more "
    "from end to end, in which neither resistance swamps the diode.",
    "dark_fit": "Add a dark sweep, with at least six points clear of the noise.",
    "one_curve": "It needs a lit sweep with at least six points.",
    "slope_at_v_oc": "It needs three or more points near V_oc.",
}
_NEEDS_LIT = "Add a whole sweep at one sun."
_MEANINGS = {
    "dark_low": "the dark curve lies at too low a voltage, as when the cell was warmer for the dark sweep",
    "dark_high": "the dark curve lies at too high a voltage, as when the cell was cooler for the dark sweep, "
    "or light lowers a barrier at a contact",
    "fit_low": "either R_s is spread over the cell, so that a dark current can take a short cut, or each "
    "brighter light made the cell warmer",
    "fit_high": "the resistance may fall in the light, as in a layer that conducts better when lit",
    "lit": "the cell may have warmed or drifted between sweeps, or R_s is spread over it and so changes with "
    "the current",
}
_DISAGREE = warning("methods_disagree", "The methods disagree ({one} against {other}): {meaning}.")
_NEGATIVE = warning(
    "methods_disagree",
    "{name} gives a negative R_s, which no resistor has: the device or its temperature changed between "
    "the measurements, or light changes its junction.",
)
_FAILS = "Superposition fails: by half of V_oc the brightest curve has lost {share:.1%} of I_sc "
_LOSES_MORE = warning(
    "superposition_fails",
    _FAILS + "more than the dimmest, as when the photocurrent depends on the voltage, so part of what these "
    "methods call R_s is not a resistance.",
)
_LOSES_LESS = warning(
    "superposition_fails",
    _FAILS + "less than the dimmest, as when a shunt came or went between the sweeps, or they are not of one "
    "device, so do not trust the methods that compare them.",
)
_LOSSES = (
    "{first} costs most: it takes {larger:.3f} from the fill factor, and {second} {smaller:.3f}{verdict}."
)
_TIE = "{first} and {second} cost about the same, {larger:.3f} and {smaller:.3f} of the fill factor{verdict}."
_NEAR_IDEAL = routine("near_ideal", "The fill factor is within 0.01 of an ideal diode's{verdict}.")
_ONLY_PSEUDO = routine(
    "pseudo_ff_only",
    "With no series resistance the fill factor would be {pseudo:.3f}, where an ideal diode's is {ideal:.3f}; "
    "a whole sweep at one sun would show what R_s takes from that.",
)
_TOO_LITTLE = routine(
    "cause_unknown",
    "These measurements cannot part series resistance from the junction's own losses: {advice}.",
)
_TARETTO_ROUGH = routine(
    "taretto_rough",
    "“{name}” shows only that R_s is {extent}, so quote that and not its {value}. "
    "Its equations are approximate, and it assumes one diode: a second one can halve the result.",
)


def ohms(value: float, current_unit: str | None) -> str:
    """A resistance in words, in the unit that goes with the current's."""
    return f"{format_number(value, 3)} {resistance_unit(current_unit)}"


def resistance_unit(current_unit: str | None) -> str:
    """A current with no stated unit is taken as A."""
    return "Ω·cm²" if current_unit == "A/cm2" else "Ω"


def unavailable(data: Measurements, found: Mapping[str, Resistance]) -> dict[str, Note]:
    """For each method that could not be used, the measurement that would allow it."""
    measured = data.reference.measured if data.reference else None
    share = f"{max(1 - measured.i_mp / measured.i_sc, 0.01):.0%}" if measured else ""
    return {
        key: routine(f"needs_{key}", needs if measured or key == "dark_fit" else _NEEDS_LIT)(share=share)
        for key, needs in _NEEDS.items()
        if key not in found
    }


def taretto_note(fit: TarettoFit, unit: str | None) -> Note:
    """That the interval is the result of Taretto's fit. Even with no noise, its value is biased."""
    low, high = fit.series.low, ohms(fit.series.high, unit)
    extent = f"{format_number(low, 3)} to {high}" if low else f"below {high}"
    return _TARETTO_ROUGH(name=METHOD_NAMES["taretto2012"], extent=extent, value=ohms(fit.series.value, unit))


def conflicts(
    independent: Mapping[str, Resistance],
    dark_fit: Resistance | None,
    superposition_error: float,
    unit: str | None,
) -> list[Note]:
    """Where the methods that assume only superposition contradict it, each other or the dark fit."""
    notes = []
    if superposition_error:
        notes.append(
            (_LOSES_MORE if superposition_error > 0 else _LOSES_LESS)(share=abs(superposition_error))
        )
    if negative := [key for key, found in independent.items() if found.high < 0]:
        return [*notes, _NEGATIVE(name=f"“{METHOD_NAMES[negative[0]]}”")]
    ranked = sorted(independent, key=lambda key: independent[key].value)
    gaps = {
        (low, high): independent[high].low - independent[low].high for low, high in combinations(ranked, 2)
    }
    apart = [pair for pair, gap in gaps.items() if gap > _DISAGREEMENT * independent[pair[1]].value]

    def disagreement(low: str, high: str, meaning: str) -> Note:
        values = {key: each.value for key, each in {**independent, "dark_fit": dark_fit}.items() if each}
        one, other = (f"{ohms(values[key], unit)} by “{METHOD_NAMES[key]}”" for key in (low, high))
        return _DISAGREE(one=one, other=other, meaning=_MEANINGS[meaning])

    worst = max(apart, key=gaps.__getitem__, default=None)
    share, found = 1 - _DARK_FIT_DISAGREEMENT, independent.values()
    if worst and all("light_dark" in pair for pair in apart):
        notes.append(disagreement(*worst, "dark_low" if worst[0] == "light_dark" else "dark_high"))
    elif dark_fit and found and all(dark_fit.high < share * each.low for each in found):
        notes.append(disagreement("dark_fit", ranked[-1], "fit_low"))
    elif dark_fit and found and all(each.high < share * dark_fit.low for each in found):
        notes.append(disagreement(ranked[0], "dark_fit", "fit_high"))
    elif worst:
        notes.append(disagreement(*worst, "lit"))
    return notes


def main_loss(
    data: Measurements,
    ideal_ff: float,
    pseudo: PseudoCurve | None,
    independent: Mapping[str, Resistance],
    shunt: Resistance | None,
) -> Note:
    """One sentence on what limits the fill factor. `shunt` is from the dark, or from dim light."""
    reference = data.reference
    if pseudo is None or reference is None:
        if reference is None:
            return _TOO_LITTLE(advice="add a whole sweep at one sun")
        if reference.sweep is None:
            return _TOO_LITTLE(
                advice="add rows in dimmer light, down to 3% of the brightest, and a whole sweep"
            )
        return _TOO_LITTLE(advice="add a dark sweep, or one at half the light")
    if reference.measured is None:
        return _ONLY_PSEUDO(pseudo=pseudo.ff, ideal=ideal_ff)
    junction_loss, series_loss = ideal_ff - pseudo.ff, pseudo.ff - reference.measured.ff
    verdict = _verdict(independent, data.current_unit)
    if junction_loss + series_loss < _SLIGHT and series_loss < _SLIGHT:
        return _NEAR_IDEAL(verdict=verdict)
    junction = "junction", "the junction (recombination or a shunt)"
    if shunt:
        # Green (1982, Eq. 8): a shunt takes about FF²/r_sh.
        scale = pseudo.ff * ideal_ff * reference.v_oc.value / reference.i_sc.value
        least, most = (scale / end if end else math.inf for end in (shunt.high, shunt.low))
        if least > 0.6 * junction_loss:
            junction = "shunt", "the shunt"
        elif most < 0.4 * junction_loss:
            junction = "recombination", "recombination"
    losses = sorted([(series_loss, "series", "series resistance"), (junction_loss, *junction)], reverse=True)
    (larger, code, first), (smaller, _, second) = losses
    is_tie = larger - smaller < 2 * pseudo.margin + _SLIGHT / 2
    return routine("about_equal" if is_tie else code, _TIE if is_tie else _LOSSES)(
        first=first.capitalize(), second=second, larger=larger, smaller=max(smaller, 0), verdict=verdict
    )


def best_estimate(independent: Mapping[str, Resistance]) -> Resistance | None:
    """The narrowest result in the light or, failing that, the one from the dark."""
    lit = [found for key, found in independent.items() if key != "light_dark"]
    return min(lit or independent.values(), key=lambda found: found.high - found.low, default=None)


def _verdict(independent: Mapping[str, Resistance], unit: str | None) -> str:
    if not (best := best_estimate(independent)):
        return ""
    size = (
        f"about {ohms(float(f'{best.value:.2g}'), unit)}"
        if best.low > 0
        else f"below {ohms(best.high, unit)}"
    )
    who = ("one method finds", "two methods agree", "three methods agree")[len(independent) - 1]
    return f"; {who} that R_s is {size}"
