"""The methods that a ruler could carry out, drawn on the measured curves."""

import numpy as np

from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.measured.characterizing.characterization import Characterization, workings_of
from ffwidgets.measured.characterizing.constructions import Construction
from ffwidgets.measured.characterizing.diagnosis import METHOD_NAMES, ohms
from ffwidgets.measured.characterizing.measurements import Measurements
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.characterization.parts import (
    Explained,
    amps,
    current_axis,
    knee_axis,
    light_name,
    measured,
)
from ffwidgets.scenes.colors import BLUE, GREEN, INK, ORANGE, PURPLE, RED
from ffwidgets.scenes.scene import Area, Curve, Label, Mark, Marker, Scene


def two_lights(result: Characterization) -> Explained | None:
    """The points of two lit curves that are equally far below their own I_sc."""
    made = workings_of(result).constructions.get("two_lights")
    if not (made and made.other):
        return None
    other = measured(made.other.points, ORANGE, light_name(made.other), name_at=0.85)
    idea = (
        "A is the maximum power point, Δ below I_sc. B is the same Δ below the other curve's I_sc. The "
        "junction takes the same current at both, so it has the same voltage. Any difference is across R_s."
    )
    return _triangle(result, "two_lights", other, made.other.i_sc.value, idea)


def light_dark(result: Characterization) -> Explained | None:
    """The maximum power point, and the point of the dark curve that draws as much as is lost there."""
    workings = workings_of(result)
    if "light_dark" not in workings.constructions:
        return None
    idea = (
        "A is the maximum power point, Δ below I_sc. At B the cell draws that same Δ in the dark. "
        "The junction "
        "has the same voltage at both, but the current through R_s has changed by the whole of I_sc."
    )
    return _triangle(
        result, "light_dark", measured(workings.data.dark_points, PURPLE, "Dark", name_at=0.95), 0, idea
    )


def suns_voc(result: Characterization) -> Explained | None:
    """The gap between the measured curve and the pseudo curve, at the maximum power point's current."""
    workings = workings_of(result)
    data, made = workings.data, workings.constructions.get("suns_voc")
    if not (made and data.reference):
        return None
    (v_mp, i_mp), (v_pseudo, _), reference = made.at_maximum, made.elsewhere, data.reference
    marks = [
        *measured(reference.points, BLUE, light_name(reference), name_at=0.8),
        *_pseudo_marks(result),
        Curve([v_mp, v_pseudo], [i_mp, i_mp], INK, width="bold", id="construction"),
        Marker(v_mp, i_mp, name=_place(data, "A", v_mp, i_mp), id="A", side="left"),
        Marker(v_pseudo, i_mp, name=f"B: {_volts(v_pseudo)}", id="B", side="right"),
    ]
    x = knee_axis(v_mp, reference.v_oc.value, 1.05 * reference.v_oc.value)
    scene = Scene(
        x, current_axis(data, 0, 1.12 * reference.i_sc.value), marks, title=METHOD_NAMES["suns_voc"]
    )
    idea = (
        "Each diamond is V_oc at one light level, drawn that level's I_sc below the top. No current flows at "
        "open circuit, so they trace the curve that the cell would have with no R_s. The gap from A to B is "
        "I_mp·R_s."
    )
    working = f"R_s = ({_volts(v_pseudo)} − {_volts(v_mp)})/{amps(data, i_mp)} = {_result(data, made)}"
    return Explained(scene, idea, working)


def pseudo_curve(result: Characterization) -> Explained | None:
    """The whole curve with no series resistance, over the measured one."""
    workings = workings_of(result)
    data, pseudo, reference = workings.data, workings.pseudo, workings.data.reference
    if not (pseudo and reference):
        return None
    peak = int(np.argmax(pseudo.voltage * pseudo.current))
    corner = float(pseudo.voltage[peak]), float(pseudo.current[peak])
    marks = [Area.rectangle(0, 0, *corner, GREEN, opacity=0.12, name=f"Pseudo-FF {pseudo.ff:.3f}")]
    lit = (
        measured(reference.points, BLUE, f"Measured: FF {result.ff:.3f}", name_at=0.3)
        if reference.sweep
        else []
    )
    scene = Scene(
        Axis.of("Voltage", "V", 0, 1.06 * reference.v_oc.value),
        current_axis(data, 0, 1.15 * reference.i_sc.value),
        [*marks, *lit, *_pseudo_marks(result)],
        title="The curve with no series resistance",
    )
    source = (
        "Each diamond is V_oc at one light level, drawn that level's I_sc below the top."
        if pseudo.from_open_circuit
        else "Each measured point is moved to the right by I·R_s."
    )
    return Explained(
        scene, f"{source} That gives the curve that the cell would have with no series resistance."
    )


def slope_at_v_oc(result: Characterization) -> Explained | None:
    """The tangent at open circuit."""
    data, slope = workings_of(result).data, result.series_resistance.get("slope_at_v_oc")
    if slope is None or not (data.reference and data.reference.measured):
        return None
    found = data.reference.measured
    currents = np.array([-0.15, 1.0]) * found.i_sc
    marks = [
        *measured(data.reference.points, BLUE, light_name(data.reference)),
        Curve(found.v_oc - slope * currents, currents, RED, dash="dashed", name="Tangent", name_at=0.85),
        Marker(found.v_oc, 0, name="V_oc"),
    ]
    y = current_axis(data, currents[0], 1.12 * found.i_sc)
    scene = Scene(knee_axis(found.v_mp, found.v_oc), y, marks, title=METHOD_NAMES["slope_at_v_oc"])
    idea = "The tangent's slope, −dV/dI at V_oc, is often quoted as R_s."
    own = ohms(workings_of(result).thermal_voltage / found.i_sc, data.current_unit)
    working = (
        f"−dV/dI = {ohms(slope, data.current_unit)}. That overstates R_s, because it includes the diode's "
        f"own slope, which is n times {own}."
    )
    return Explained(scene, idea, working)


def _triangle(
    result: Characterization, key: str, other: list[Mark], other_i_sc: float, idea: str
) -> Explained:
    """The reference curve and another, with the line from A to B, whose slope is −1/R_s."""
    data, made = workings_of(result).data, workings_of(result).constructions[key]
    assert data.reference is not None
    (v_a, i_a), (v_b, i_b), reference = made.at_maximum, made.elsewhere, data.reference
    x, top = knee_axis(v_a, reference.v_oc.value, v_b), max(reference.i_sc.value, other_i_sc)
    marks = [*measured(reference.points, BLUE, light_name(reference), name_at=0.85), *other]
    left = x.low + 0.04 * (x.high - x.low)
    for volts, current in (made.at_maximum, made.elsewhere):
        level = current + made.delta
        marks += [
            Curve.guide([x.low, volts], level),
            Curve.guide([x.low, volts], current),
            Curve([left, left], [level, current], RED, width="bold"),
            Label(left, (level + current) / 2, "Δ", RED, side="right", bold=True),
        ]
    marks += [
        Area([v_a, v_a, v_b], [i_a, i_b, i_b], GREEN, opacity=0.25),
        Curve([v_a, v_b], [i_a, i_b], INK, width="bold", id="construction"),
        Marker(v_a, i_a, name=_place(data, "A", v_a, i_a), id="A", side="right"),
        Marker(v_b, i_b, name=_place(data, "B", v_b, i_b), id="B", side="left"),
    ]
    y = current_axis(data, min(i_b - 0.2 * top, 0), 1.15 * top)
    working = f"R_s = ({_volts(v_b)} − {_volts(v_a)})/{amps(data, i_a - i_b)} = {_result(data, made)}"
    return Explained(Scene(x, y, marks, title=METHOD_NAMES[key]), idea, working)


def _pseudo_marks(result: Characterization) -> list[Mark]:
    workings = workings_of(result)
    pseudo, reference = workings.pseudo, workings.data.reference
    if not (pseudo and reference):
        return []
    levels = workings.data.levels if pseudo.from_open_circuit else []
    step = len(pseudo.voltage) // 300 + 1
    return [
        Curve(
            pseudo.voltage[::-step], pseudo.current[::-step], GREEN, name="No R_s", id="pseudo", name_at=0.4
        ),
        *(
            Marker(level.v_oc.value, reference.i_sc.value - level.i_sc.value, GREEN, shape="diamond")
            for level in levels[:: len(levels) // 40 + 1]
        ),
    ]


def _volts(value: float) -> str:
    return format_quantity(value, "V", 4) if value < 0.1 else f"{format_number(value, 4)} V"


def _place(data: Measurements, letter: str, volts: float, current: float) -> str:
    return f"{letter}: {_volts(volts)},\n{amps(data, current)}"


def _result(data: Measurements, made: Construction) -> str:
    return ohms(made.resistance.value, data.current_unit)
