"""The methods that fit a model, each drawn over the points that it was fitted to."""

import math

import numpy as np

from ffwidgets.core.text import format_number
from ffwidgets.measured.characterizing.characterization import Characterization, workings_of
from ffwidgets.measured.characterizing.curve_fits import CurveFit
from ffwidgets.measured.characterizing.diagnosis import METHOD_NAMES, ohms
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.characterization.parts import Explained, current_axis, light_name
from ffwidgets.scenes.colors import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED
from ffwidgets.scenes.scene import Curve, KeyEntry, Mark, Marker, Points, Scene


def ff_against_light(result: Characterization) -> Explained | None:
    """Taretto, Soldera and Troviano's Fig. 8, for this device."""
    data, fit = workings_of(result).data, workings_of(result).taretto
    if fit is None:
        return None
    suns = [level.suns for level in fit.levels]
    found = [(level.suns, level.measured.ff) for level in data.swept if level.measured]
    marks: list[Mark] = [
        Curve(suns, fit.resistance_free_ff, GREY, dash="dotted", name="No resistances"),
        Curve(suns, fit.slope_ff, ORANGE, dash="dashed", name=f"n = {fit.slope_ideality:.2f}, from V_oc"),
        Curve(suns, fit.fitted_ff, BLUE, name=f"n = {fit.ideality:.2f}, fitted", id="fit"),
        *(Marker(*point, shape="dot" if point[0] in suns else "ring") for point in found),
    ]
    key = [KeyEntry("dot", INK, "FF of each sweep")]
    key += [KeyEntry("ring", INK, "Outside the equations' range")] * (len(found) > len(suns))
    shown = [*fit.resistance_free_ff, *fit.slope_ff, *fit.fitted_ff, *(ff for _, ff in found)]
    scene = Scene(
        Axis("Light (suns)", found[0][0] / 1.5, found[-1][0] * 1.5, log=True),
        Axis("Fill factor", min(shown) - 0.02, max(shown) + 0.02),
        marks,
        key=key,
        title=METHOD_NAMES["taretto2012"],
    )
    idea = (
        "The shunt lowers FF in dim light, and R_s lowers it in bright light. Taretto, Soldera and Troviano "
        "fit both with their Eqs. 18–19. That assumes one diode: a second one can put R_s far out."
    )
    unit = data.current_unit
    working = (
        f"With n fitted too, R_s = {ohms(fit.series.value, unit)} and {_shunt(fit.shunt.value, unit)}. "
        "The paper takes n from the slope of V_oc against light, which a shunt bends: that gives "
        f"R_s = {ohms(fit.slope_series, unit)}. The exact solver in place of the equations gives "
        f"{ohms(fit.exact_series, unit)}."
    )
    return Explained(scene, idea, working)


def dark_fit(result: Characterization) -> Explained | None:
    """The dark curve on a log scale, with the share of each part of the fitted cell."""
    data, found = workings_of(result).data, workings_of(result).fits.get("dark_fit")
    if found is None:
        return None
    cell, curve = found.fit.cell, data.dark_junction
    voltage = np.linspace(0, curve.voltage[-1], 201)[1:]
    diodes = cell.without_resistances().diode_currents(voltage)
    marks: list[Mark] = [
        Curve(voltage, amps, color, dash="dashed", width="thin", name=name, name_at=place)
        for (name, amps), color, place in zip(diodes.items(), (GREEN, ORANGE), (0.25, 0.9), strict=False)
    ]
    if math.isfinite(cell.resistance_shunt):
        marks.append(
            Curve(
                voltage,
                voltage / cell.resistance_shunt,
                RED,
                dash="dashed",
                width="thin",
                name="Shunt",
                name_at=0.9,
            )
        )
    marks += [
        Curve(voltage, -cell.current(voltage), PURPLE, name="Fit", name_at=0.35),
        Points(curve.voltage, curve.lost, name="Dark sweep"),
    ]
    label = {"A": "Dark current (A)", "A/cm2": "Dark current (A/cm²)", None: "Dark current"}[
        data.current_unit
    ]
    scene = Scene(
        Axis.of("Voltage", "V", 0, 1.03 * voltage[-1]),
        Axis(label, curve.lost.min() / 3, curve.lost.max() * 3, log=True),
        marks,
        title=METHOD_NAMES["dark_fit"],
    )
    idea = (
        "On a log scale each diode alone is a straight line. The shunt lifts the curve above them at low "
        "voltage, "
        "and R_s bends it over at high current."
    )
    return Explained(scene, idea, _fitted(found, data.current_unit))


def one_curve(result: Characterization) -> Explained | None:
    """One diode fitted to the one-sun sweep."""
    data, found = workings_of(result).data, workings_of(result).fits.get("one_curve")
    if not (found and data.reference):
        return None
    level = data.reference
    voltage = np.linspace(0, 1.04 * level.v_oc.value, 201)
    marks = [
        Curve(voltage, found.fit.cell.current(voltage), BLUE, name="Fit", name_at=0.75),
        Points(*level.points, name=light_name(level)),
    ]
    y = current_axis(data, -0.1 * level.i_sc.value, 1.15 * level.i_sc.value)
    scene = Scene(Axis.of("Voltage", "V", 0, voltage[-1]), y, marks, title=METHOD_NAMES["one_curve"])
    idea = (
        "One diode is fitted to one curve. R_s and n both round the knee, "
        "so if the junction is not one diode, "
        "the fit can look perfect and still share the blame wrongly."
    )
    return Explained(scene, idea, _fitted(found, data.current_unit))


def _fitted(found: CurveFit, unit: str | None) -> str:
    intervals = found.fit.intervals
    model = (
        f"One diode with n = {format_number(found.fit.cell.ideality, 3)} gives"
        if "ideality" in intervals
        else "Two diodes give"
    )
    return f"{model} R_s = {ohms(found.series.value, unit)} and {_shunt(found.shunt.value, unit)}."


def _shunt(value: float, unit: str | None) -> str:
    return f"R_sh = {ohms(value, unit)}" if math.isfinite(value) else "no shunt"
