"""Several measurements of one device, taken together."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from ffwidgets.core.cell import Cell
from ffwidgets.measured.characterizing import constructions, diagnosis, ladder
from ffwidgets.measured.characterizing.constructions import Construction, Resistance
from ffwidgets.measured.characterizing.curve_fits import CurveFit, fit_curve
from ffwidgets.measured.characterizing.measurements import Measurements, sort_measurements
from ffwidgets.measured.characterizing.taretto import TarettoFit, fit_ff_against_light
from ffwidgets.measured.fitting.diagnosis import assumption_notes
from ffwidgets.measured.fitting.shapes import HIGHEST_CELL_VOLTAGE, SHAPE_CODES
from ffwidgets.measured.notes import Note, routine, warning
from ffwidgets.measured.points import Floats
from ffwidgets.measured.sweep import Sweep

_STRING = warning(
    "string_of_cells",
    "V_oc suggests several cells or junctions, so the ideal FF and the idealities are too high. "
    "To put them right, {give:cells_in_series}.",
)


@dataclass(frozen=True, eq=False)
class Workings:
    """What the results were made from, for drawing."""

    data: Measurements
    thermal_voltage: float
    constructions: Mapping[str, Construction]
    fits: Mapping[str, CurveFit]
    taretto: TarettoFit | None
    pseudo: ladder.PseudoCurve | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Characterization:
    """What several measurements say about one device. A fill factor that they cannot give is NaN.

    Resistances are in volts over the sweeps' unit of current: Ω for A, and Ω·cm² for A/cm².

    Attributes:
        series_resistance: R_s by each method that applies: `"two_lights"`, `"light_dark"`, `"suns_voc"`,
            `"taretto2012"`, `"dark_fit"`, `"one_curve"` and the misleading `"slope_at_v_oc"`.
        resistance_shunt: R_sh by those of `"taretto2012"`, `"dark_fit"` and `"one_curve"` that apply.
        series_resistance_intervals, resistance_shunt_intervals: (low, high) at 95%, by the same keys.
        unavailable: For each other method, a note that says which measurement would allow it.
        ideal_ff: The fill factor of a diode with n = 1 and no resistances, at the one-sun V_oc.
        pseudo_ff, pseudo_ff_interval: The fill factor with no series resistance, and its 95% interval.
        ff: The measured fill factor at one sun.
        pseudo_curve: (voltage, current) of the one-sun curve with no series resistance, or None.
        local_ideality: (voltage, m) from the `"dark"` curve and from `"suns_voc"`, where each applies.
            m = dV/d(ln I), over N·kT/q.
        diagnosis: One sentence: what limits the fill factor, or why the measurements conflict.
        notes: Warnings first, then what was left out or assumed.
    """

    series_resistance: Mapping[str, float]
    series_resistance_intervals: Mapping[str, tuple[float, float]]
    resistance_shunt: Mapping[str, float]
    resistance_shunt_intervals: Mapping[str, tuple[float, float]]
    unavailable: Mapping[str, Note] = field(repr=False)
    ideal_ff: float
    pseudo_ff: float
    pseudo_ff_interval: tuple[float, float]
    ff: float
    pseudo_curve: tuple[Floats, Floats] | None = field(repr=False)
    local_ideality: Mapping[str, tuple[Floats, Floats]] = field(repr=False)
    diagnosis: Note
    notes: tuple[Note, ...]
    _workings: Workings = field(repr=False)


def workings_of(result: Characterization) -> Workings:
    """What a result was made from. It is for the package's own views, and is no part of the interface."""
    return result._workings


def characterize(
    sweeps: Iterable[Sweep] = (),
    *,
    suns: ArrayLike | None = None,
    i_sc: ArrayLike | None = None,
    v_oc: ArrayLike | None = None,
    temperature_k: float | None = None,
    cells_in_series: float | None = None,
) -> Characterization:
    """Find one device's series resistance by every method that its measurements allow, and compare them.

    With Δ = I_sc − I_mp at one sun, and a prime for the second measurement:

        two_lights   R_s = (V′ − V_mp)/(I_sc − I_sc′),  V′ where a dimmer curve is Δ below its own I_sc′
        light_dark   R_s = (V′ − V_mp)/I_sc,            V′ where the dark current is Δ
        suns_voc     R_s = (V_oc′ − V_mp)/I_mp,         V_oc′ in the light that gives I_sc′ = Δ

    These assume superposition and one temperature, but no model of the junction. The first is Wolf and
    Rauschenbach's (1963). `taretto2012` fits n, R_s and R_sh so that Eqs. 18–19 of Taretto, Soldera and
    Troviano (2012) follow FF against light.

    Args:
        sweeps: Sweeps of one device, in any order and one unit of current: lit ones at several levels,
            and a dark one.
        suns: The light of each sweep (0 in the dark), and then of each row of `i_sc` and `v_oc`. The level
            nearest to 1 is taken as one sun. Without it, the light follows from I_sc, and the brightest
            sweep is one sun.
        i_sc, v_oc: A table of I_sc (in the sweeps' unit) and V_oc (V) at several light levels, beside the
            sweeps or in place of them. Alone it gives the local ideality and the pseudo fill factor.
        temperature_k: In K. 298.15 if not given.
        cells_in_series: 1 if not given. These two set the idealities and the ideal fill factor.

    Returns:
        A `Characterization`. A sweep that cannot be measured is left out, with a warning.
    """
    options = {"temperature_k": temperature_k, "cells_in_series": cells_in_series}
    conditions: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    blank = Cell(photocurrent=0, saturation_current=1, **conditions)
    if blank.shape != ():
        raise ValueError("temperature_k and cells_in_series must each be one number.")
    workings = _work_out(
        sort_measurements(sweeps, suns, i_sc, v_oc), float(blank.thermal_voltage), conditions
    )
    data, pseudo, reference = workings.data, workings.pseudo, workings.data.reference

    independent = {key: each.resistance for key, each in workings.constructions.items()}
    fitted = {"taretto2012": workings.taretto, **workings.fits}
    series = independent | {key: each.series for key, each in fitted.items() if each}
    shunts = {key: each.shunt for key, each in fitted.items() if each}
    if reference and reference.sweep and (slope := constructions.slope_at_v_oc(reference)):
        series["slope_at_v_oc"] = slope

    ideal_ff = (
        ladder.ideal_fill_factor(reference.v_oc.value, workings.thermal_voltage) if reference else math.nan
    )
    best, dark = diagnosis.best_estimate(independent), workings.fits.get("dark_fit")
    conflicts = [note for note in data.notes if note.code == "not_one_device"] + diagnosis.conflicts(
        independent,
        dark.series if dark and dark.is_trusted else None,
        constructions.superposition_error(data, best.value if best else 0),
        data.current_unit,
    )
    shunt = shunts.get("dark_fit") or shunts.get("taretto2012")
    notes = dict.fromkeys(
        [*conflicts, *data.notes, *_doubts(workings, frozenset(options.keys() - conditions))]
    )
    pseudo_ff, margin = (pseudo.ff, pseudo.margin) if pseudo else (math.nan, math.nan)
    curves = {"dark": data.dark_junction, "suns_voc": data.open_circuit}
    idealities = {key: curve.local_ideality(workings.thermal_voltage) for key, curve in curves.items()}
    return Characterization(
        series_resistance=_values(series),
        series_resistance_intervals=_intervals(series),
        resistance_shunt=_values(shunts),
        resistance_shunt_intervals=_intervals(shunts),
        unavailable=diagnosis.unavailable(data, series),
        ideal_ff=ideal_ff,
        pseudo_ff=pseudo_ff,
        pseudo_ff_interval=(pseudo_ff - margin, pseudo_ff + margin),
        ff=reference.measured.ff if reference and reference.measured else math.nan,
        pseudo_curve=(pseudo.voltage, pseudo.current) if pseudo else None,
        local_ideality={key: found for key, found in idealities.items() if len(found[0])},
        diagnosis=conflicts[0]
        if conflicts
        else diagnosis.main_loss(data, ideal_ff, pseudo, independent, shunt),
        notes=tuple(sorted(notes, key=lambda note: not note.is_warning)),
        _workings=workings,
    )


def _work_out(data: Measurements, thermal_voltage: float, conditions: dict[str, float]) -> Workings:
    """Run every method that the measurements allow."""
    reference = data.reference
    sweeps = {"dark_fit": data.dark, "one_curve": reference.sweep if reference else None}
    fits = {key: found for key, sweep in sweeps.items() if sweep and (found := fit_curve(sweep, conditions))}
    shunt = min((each.shunt.value for each in fits.values()), default=math.inf)
    methods = {
        "two_lights": constructions.two_lights,
        "light_dark": constructions.light_dark,
        "suns_voc": constructions.suns_voc,
    }
    built = {key: made for key, method in methods.items() if (made := method(data, shunt))}
    pseudo = ladder.pseudo_from_open_circuit(data)
    best = diagnosis.best_estimate({key: each.resistance for key, each in built.items()})
    if pseudo is None and reference and best:
        pseudo = ladder.pseudo_from_sweep(reference, best)
    return Workings(
        data, thermal_voltage, built, fits, fit_ff_against_light(data.swept, thermal_voltage), pseudo
    )


def _doubts(workings: Workings, assumed: frozenset[str]) -> list[Note]:
    """Fits that miss their points or are rough, and what follows from the conditions that were not given."""
    data, notes = workings.data, []
    for key, each in workings.fits.items():
        for note in each.fit.notes:
            if note.code in ("poor_fit", *SHAPE_CODES, "knee_not_measured", "no_diode"):
                # The other methods do without a model, so a poor fit alone casts no doubt on them.
                kind = routine if note.code == "poor_fit" and workings.constructions else warning
                notes.append(
                    kind(note.code, "{method}: {note}")(method=diagnosis.METHOD_NAMES[key], note=note)
                )
    if workings.taretto:
        notes.append(diagnosis.taretto_note(workings.taretto, data.current_unit))
    if "cells_in_series" in assumed and data.reference and data.reference.v_oc.value > HIGHEST_CELL_VOLTAGE:
        notes.append(_STRING())
    has_no_unit = (data.swept or data.dark) and data.current_unit is None
    return notes + assumption_notes(assumed | {"current_unit"} if has_no_unit else assumed)


def _values(found: Mapping[str, Resistance]) -> dict[str, float]:
    return {key: float(each.value) for key, each in found.items()}


def _intervals(found: Mapping[str, Resistance]) -> dict[str, tuple[float, float]]:
    return {key: (float(each.low), float(each.high)) for key, each in found.items()}
