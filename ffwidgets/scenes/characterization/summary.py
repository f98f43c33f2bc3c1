"""The results side by side: R_s by each method, the ladder of fill factors, and the local ideality."""

import math
from itertools import pairwise

import numpy as np

from ffwidgets.core.text import format_number
from ffwidgets.measured.characterizing.characterization import Characterization, workings_of
from ffwidgets.measured.characterizing.diagnosis import METHOD_NAMES, resistance_unit
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.characterization.parts import Explained
from ffwidgets.scenes.colors import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED
from ffwidgets.scenes.scene import Area, Curve, KeyEntry, Label, Mark, Marker, Points, Scene, Shape

#: How each kind of method is drawn and named.
_MEASURED: tuple[Shape, str, str] = ("dot", BLUE, "Needs no model")
_FITTED: tuple[Shape, str, str] = ("square", ORANGE, "Fits a model")
_MISLEADING: tuple[Shape, str, str] = ("cross", RED, "Includes the diode")
_HEIGHT = 18


def methods(result: Characterization) -> Explained | None:
    """Each method's R_s on one scale, with its 95% interval."""
    values, workings = result.series_resistance, workings_of(result)
    if not values:
        return None
    keys = [key for key in reversed(METHOD_NAMES) if key in values]
    marks: list[Mark] = []
    kinds = {}
    for row, key in enumerate(keys):
        kind = (
            _MEASURED if key in workings.constructions else _MISLEADING if key == "slope_at_v_oc" else _FITTED
        )
        shape, color, _ = kinds[kind[2]] = kind
        low, high = np.nan_to_num(result.series_resistance_intervals[key], posinf=1e30)
        marks += [
            Curve([low, high], [row, row], color, width="band", opacity=0.35, id=f"{key} interval"),
            Marker(values[key], row, color, shape=shape, id=key),
        ]
    largest = max(map(abs, values.values())) or 1.0
    ends = np.clip(list(result.series_resistance_intervals.values()), -0.3 * largest, 1.3 * largest)
    unit = resistance_unit(workings.data.current_unit)
    scene = Scene(
        Axis(
            f"Series resistance ({unit})",
            min(ends.min(), 1.1 * min(values.values()), 0),
            max(ends.max(), largest) + 0.15 * largest,
            most_ticks=6,
        ),
        Axis.categories([METHOD_NAMES[key] for key in keys]),
        marks,
        right=Axis.categories([format_number(values[key], 3) for key in keys]),
        key=[*(KeyEntry(*kind) for kind in reversed(kinds.values())), KeyEntry("band", GREY, "95% interval")],
        title="R_s by each method",
        height=min(7 + 2 * len(keys), _HEIGHT),
    )
    return Explained(scene, "")


def ladder(result: Characterization) -> Explained | None:
    """From an ideal diode's fill factor, through the pseudo fill factor, down to the measured one."""
    every = {"Ideal diode": result.ideal_ff, "No R_s": result.pseudo_ff, "Measured": result.ff}
    rungs = {name: ff for name, ff in every.items() if not math.isnan(ff)}
    if len(rungs) < 2:
        return None
    causes = {
        ("Ideal diode", "No R_s"): ("Junction", ORANGE),
        ("No R_s", "Measured"): ("R_s", BLUE),
        ("Ideal diode", "Measured"): ("All losses", GREY),
    }
    marks: list[Mark] = []
    for place, names in enumerate(pairwise(rungs)):
        (cause, color), (upper, lower) = causes[names], (rungs[name] for name in names)
        change = f"{lower - upper:+.3f}".replace("-", "−")
        marks += [
            Area.rectangle(place + 0.32, lower, place + 0.68, upper, color, opacity=0.55, id=cause),
            Label(place + 0.5, min(lower, upper), f"{cause}\n{change}", color, side="below"),
        ]
    for place, (name, ff) in enumerate(rungs.items()):
        marks += [
            Curve([place - 0.32, place + 0.32], [ff, ff], INK, width="bold", id=name),
            Label(place, ff, f"{ff:.3f}", side="above", bold=True),
        ]
    low, high = min(rungs.values()), max(rungs.values())
    room = max(high - low, 0.02)
    y = Axis("Fill factor", low - 0.45 * room, high + 0.35 * room, most_ticks=6)
    return Explained(
        Scene(Axis.categories(list(rungs)), y, marks, title="Where the fill factor goes", height=_HEIGHT), ""
    )


def local_ideality(result: Characterization) -> Explained | None:
    """The ideality that each short stretch of the dark curve, and of V_oc against light, would give."""
    if not result.local_ideality:
        return None
    voltage, ideality = (np.concatenate(each) for each in zip(*result.local_ideality.values(), strict=True))
    reference = workings_of(result).data.reference
    v_mp = reference.measured.v_mp if reference and reference.measured else math.nan
    x = Axis.of("Voltage", "V", 0, 1.08 * float(np.nanmax([*voltage, v_mp])))
    tallest = min(
        1.1 * float(ideality.max()), max(7, 2 * float(np.median(ideality)))
    )  # a shunt's hump may be cut
    y = Axis("Local ideality, m", 0, max(3, tallest))
    marks: list[Mark] = [Curve.guide([0, x.high], level) for level in (1, 2)]
    marks += [] if math.isnan(v_mp) else [Curve.guide(v_mp, [0, y.high], name="V_mp", name_at=0.08)]
    for key, name, color in (("dark", "Dark", PURPLE), ("suns_voc", METHOD_NAMES["suns_voc"], GREEN)):
        if found := result.local_ideality.get(key):
            marks.append(Curve(*found, color, name=name, id=key))
            if len(found[0]) == 1:
                marks[-1] = Marker(found[0][0], found[1][0], color, shape="diamond", name=name, id=key)
            else:
                marks.append(Points(*found, color))
    idea = (
        "m is the ideality that each short stretch of the curve would give. Near 1, "
        "the bulk and the surfaces "
        "take the current, and near 2 the junction does. A shunt makes a hump at low voltage. "
        "R_s lifts the dark "
        "curve's m at high voltage, but not that from V_oc."
    )
    return Explained(Scene(x, y, marks, title="Local ideality"), idea)
