"""The scene of a `SweepPlot`."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ffwidgets.core.constants import Array
from ffwidgets.core.plausibility import ONE_SUN_LIMIT
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.colors import BAND, GREY, INK, ORANGE, SERIES
from ffwidgets.scenes.scene import Area, Curve, Handle, KeyEntry, Mark, Marker, Scene
from ffwidgets.scenes.text import literal
from ffwidgets.widgets.sweep import words
from ffwidgets.widgets.sweep.lines import Line
from ffwidgets.widgets.sweep.plan import Y_CHOICES, SweepPlan


def sweep_scene(
    plan: SweepPlan,
    axes: tuple[Axis, Axis],
    stops: Array,
    lines: Sequence[Line],
    ring: Handle | None,
    *,
    caption: str,
    flag_impossible: bool,
) -> Scene:
    """Each curve's id is its full name, as in the CSV file. `flag_impossible` shades unreal cells."""
    marks: list[Mark] = []
    if flag_impossible:
        trace = lines[0].trace
        marks += _strips(
            stops, trace.past_limit & ~trace.above_gap, axes[1], "Past the\nradiative\nlimit", 0.08
        )
        marks += _strips(stops, trace.above_gap, axes[1], "V_oc above the band gap", 0.2)
    if plan.y == "efficiency" and axes[1].high > ONE_SUN_LIMIT:
        name = "One junction's limit at 1 sun"
        marks.append(Curve.guide(stops[[0, -1]], ONE_SUN_LIMIT, INK, name=name, id="limit", name_at=0.2))
    marks += _curves(stops, lines)
    key = []
    if sum(line.source.role == "twin" for line in lines) > 1:
        key.append(KeyEntry("dashed", GREY, "With no resistances"))
    if any((np.isfinite(line.y) & ~line.trace.in_range).any() for line in lines):
        key.append(KeyEntry("thin", GREY, "Thin: outside the method's stated range"))
    of_cells = {line.source.name: line.color for line in lines}
    spare = (INK, *SERIES)
    for k, (label, pairs) in enumerate(plan.points.items()):
        # Points take the colour of the cell whose label they share.
        color = of_cells.get(literal(label), spare[k % len(spare)])
        alone = len(pairs) == 1 and literal(label) not in of_cells
        marks += [
            Marker(x, y, color, shape="diamond", name=literal(label) * alone, id=label)
            for x, y in pairs.tolist()
        ]
        if not alone:
            key.append(KeyEntry("diamond", color, literal(label)))
    title = f"{Y_CHOICES[plan.y]} against {words.in_a_sentence(plan.x)}"
    return Scene(*axes, [*marks, *([ring] if ring else [])], title=title, caption=caption, key=key)


def _curves(x: Array, lines: Sequence[Line]) -> Iterator[Curve]:
    crowded = any(line.source.role == "other" for line in lines)
    for line in lines:
        role, in_range = line.source.role, line.trace.in_range
        name, full_name = words.tag(line, lines), words.name(line, lines)
        if role == "own" and crowded:
            # Among others, the own cell is a broad band, which shows even under a curve that matches it.
            color = BAND if line is lines[0] else line.color
            yield Curve(x, line.y, color, width="band", opacity=0.55, name=name, id=full_name, name_at=0.3)
        elif role == "twin":
            yield Curve(x, line.y, line.color, dash="dashed", name=name, id=full_name)
        elif (in_range | np.isnan(line.y)).all():
            yield Curve(
                x,
                line.y,
                line.color,
                width="bold" if role == "own" else "normal",
                name=name,
                id=full_name,
                name_at=0.7,
            )
        else:
            yield Curve(
                x, line.y, line.color, width="thin", opacity=0.8, name=name, id=full_name, name_at=0.7
            )
            yield Curve(
                x, np.where(in_range, line.y, np.nan), line.color, width="bold", id=f"{full_name}, in range"
            )


def _strips(x: Array, shaded: NDArray[np.bool_], y: Axis, name: str, opacity: float) -> list[Area]:
    """A rectangle of the plot's height over each run of shaded stops."""
    edges = np.flatnonzero(np.diff(shaded, prepend=False, append=False)).reshape(-1, 2)
    return [
        Area.rectangle(
            x[start], y.low, x[min(stop, len(x) - 1)], y.high, ORANGE, opacity=opacity, name="" if k else name
        )
        for k, (start, stop) in enumerate(edges)
    ]
