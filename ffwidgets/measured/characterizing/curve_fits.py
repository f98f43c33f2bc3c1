"""The resistances that a fit of one sweep gives, with intervals that allow for the choice of model."""

from dataclasses import dataclass

from ffwidgets.measured.characterizing.constructions import Resistance
from ffwidgets.measured.fitting import Fit, fit
from ffwidgets.measured.sweep import Sweep

#: A model whose RMSE is within this factor of the other's describes the points as well.
_AS_GOOD = 1.1


@dataclass(frozen=True)
class CurveFit:
    """The fit that is shown, and its resistances. It is trusted if it is good, and both models were tried."""

    fit: Fit
    series: Resistance
    shunt: Resistance
    is_trusted: bool


def fit_curve(sweep: Sweep, conditions: dict[str, float]) -> CurveFit | None:
    """One diode or, for a dark sweep that calls for it, two. None if the sweep cannot be fitted.

    Where the other model fits as well, the points cannot choose, so each interval covers both.
    """
    fits = []
    for model in ("one_diode", "two_diode"):
        try:
            temperature_k, cells = conditions.get("temperature_k"), conditions.get("cells_in_series")
            fits.append(fit(sweep, model=model, temperature_k=temperature_k, cells_in_series=cells))
        except ValueError:
            break
    if not fits:
        return None
    calls_for_two = any(note.code == "second_diode_helps" for note in fits[-1].notes)
    shown = fits[-1] if calls_for_two and not sweep.is_light else fits[0]
    credible = [each for each in fits if each.rmse <= _AS_GOOD * shown.rmse]

    def resistance(name: str) -> Resistance:
        lows, highs = zip(*(each.intervals[name] for each in credible), strict=True)
        return Resistance(float(getattr(shown.cell, name)), min(lows), max(highs))

    is_trusted = len(fits) == 2 and not any(note.code == "poor_fit" for note in shown.notes)
    return CurveFit(shown, resistance("resistance_series"), resistance("resistance_shunt"), is_trusted)
