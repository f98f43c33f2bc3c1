"""Many measured sweeps at once: their curves on one plot, and a result's spread in each group."""

from collections.abc import Mapping, Sequence

import numpy as np

from ffwidgets.measured.analysis.groups import column, sweep_names
from ffwidgets.measured.analysis.rows import Row
from ffwidgets.measured.notes import counted
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.colors import INK, SERIES
from ffwidgets.scenes.scene import Area, Curve, KeyEntry, Mark, Points, Scene
from ffwidgets.scenes.text import literal

Groups = Mapping[str, Sequence[Row]]

#: What a box plot can show: its name, its unit with {} for any "per cm²", and the factor to that unit.
QUANTITIES = {
    "ff": ("Fill factor", "", 1),
    "efficiency": ("Efficiency", "%", 100),
    "v_oc": ("V_oc", "V", 1),
    "i_sc": ("I_sc", "A", 1),
    "ideality": ("Ideality", "", 1),
    "resistance_series": ("Series resistance", "Ω", 1),
    "resistance_shunt": ("Shunt resistance", "Ω", 1),
}
_MOST_CURVES, _MOST_POINTS, _MOST_GROUPS = 60, 120, 24
#: Quartiles of fewer values than this would claim more than the values say.
_FEWEST_FOR_A_BOX = 4


def overlay_scene(groups: Groups, *, opened: Row | None = None) -> Scene:
    """The lit sweeps where they deliver power. A few are each named, and more take their group's colour."""
    lit = [(row, k) for k, rows in enumerate(groups.values()) for row in rows]
    unit = _unit(opened if any(row is opened for row, _ in lit) else lit[0][0])
    comparable = [(row, k) for row, k in lit if _unit(row) == unit]
    stride = -(-len(comparable) // _MOST_CURVES)
    drawn = [pair for place, pair in enumerate(comparable) if place % stride == 0 or pair[0] is opened]
    are_few = len(drawn) <= len(SERIES)
    names = dict(zip(map(id, (row for row, _ in lit)), sweep_names([row for row, _ in lit]), strict=True))
    curves = [
        Curve(
            *_line(row),
            SERIES[place] if are_few else INK if row is opened else SERIES[k % len(SERIES)],
            name=literal(names[id(row)], 24) if are_few or row is opened else "",
            width="bold" if row is opened else "normal" if are_few else "thin",
        )
        for place, (row, k) in enumerate(drawn)
    ]
    curves.sort(key=lambda curve: curve.width == "bold")  # the open one lies on top
    v_oc, i_sc = (max(column([row for row, _ in drawn], name)) for name in ("v_oc", "i_sc"))
    colored = {k for _, k in drawn} if not are_few and 1 < len(groups) <= len(SERIES) else set()
    left_out = f" Left out for its unit: {counted(len(lit) - len(comparable), 'sweep')}." * (
        lit != comparable
    )
    left_out += f" They are a sample of {len(comparable):,}." * (stride > 1)
    return Scene(
        Axis.of("Voltage", "V", 0, 1.08 * v_oc),
        _axis("Current density" if unit == "A/cm2" else "Current", "A", unit, 0, 1.15 * i_sc),
        curves,
        title="The measured curves",
        caption=f"{counted(len(drawn), 'lit sweep')}, with the points joined by straight lines.{left_out}",
        key=[KeyEntry("line", SERIES[k], literal(name, 24)) for k, name in enumerate(groups) if k in colored],
        description=f"Current against voltage for {counted(len(drawn), 'sweep')}.",
    )


def box_scene(groups: Groups, quantity: str) -> Scene:
    """A dot for each sweep, a bar at each group's median, and a box between its quartiles."""
    name, unit, factor = QUANTITIES[quantity]
    everyone = [row for rows in groups.values() for row in rows]
    shown = [*groups.items()][:_MOST_GROUPS] if column(everyone, quantity) else []
    values = [factor * np.array(column(rows, quantity)) for _, rows in shown]
    marks: list[Mark] = []
    for k, numbers in enumerate(values):
        if len(numbers):
            marks += _box(numbers, len(shown) - 1 - k, SERIES[k % len(SERIES)], shown[k][0])
    every = np.concatenate([*values, []])
    low, high = (every.min(), every.max()) if len(every) else (0, 1)
    margin = max(0.1 * (high - low), 0.01 * abs(high)) or 1
    labels = [f"{literal(group, 16)} ({len(each)})" for (group, _), each in zip(shown, values, strict=True)]
    rest = f" Only the first {_MOST_GROUPS} groups are drawn." if len(groups) > _MOST_GROUPS else ""
    if any(quantity in row.values.get("undetermined", "").split() for row in everyone):
        rest += " Values that the points do not determine are left out, which may shift the rest."
    return Scene(
        _axis(name, unit, _unit(everyone[0]), max(low - margin, 0), high + margin),
        Axis.categories(labels[::-1]),
        marks,
        title=f"{name} by group",
        caption=f"A dot is a sweep. The bar is the median, and a box holds the middle half.{rest}",
        height=7 + 2.6 * max(len(shown), 2),
        message="" if len(every) else "No sweep has this value yet, or their units differ.",
        description=f"{name} in {counted(len(shown), 'group')}.",
    )


def _box(numbers: np.ndarray, y: float, color: str, group: str) -> list[Mark]:
    least, lower, median, upper, most = np.percentile(numbers, [0, 25, 50, 75, 100])
    # Steps of the golden ratio spread the dots evenly, and the same way each time.
    spread = 0.36 * ((np.arange(len(numbers)) * 0.618 + 0.5) % 1 - 0.5)
    marks: list[Mark] = [
        Curve([median, median], [y - 0.32, y + 0.32], color, width="bold", id=f"median of {group}"),
        Points(numbers, y + spread, id=f"values of {group}"),
    ]
    if len(numbers) < _FEWEST_FOR_A_BOX:
        return marks
    whiskers = Curve([least, lower, np.nan, upper, most], np.full(5, y), color, width="thin")
    box = Area.rectangle(lower, y - 0.32, upper, y + 0.32, color, outline="solid", id=f"box of {group}")
    return [box, whiskers, *marks]


def _axis(name: str, unit: str, current_unit: str | None, low: float, high: float) -> Axis:
    """An axis whose amperes or ohms are per cm² for a density, and have no unit where the file had none."""
    if unit not in ("A", "Ω") or current_unit == "A":
        return Axis.of(name, unit, low, high)
    if current_unit is None:
        return Axis(f"{name} (unit not known)", low, high)
    return (
        Axis(f"{name} (mA/cm²)", low, high, size=1e-3) if unit == "A" else Axis.of(name, "Ω·cm²", low, high)
    )


def _unit(row: Row | None) -> str | None:
    return row.sweep.current_unit if row and row.sweep else None


def _line(row: Row) -> tuple[np.ndarray, np.ndarray]:
    """A sweep's points in order of voltage, from just below 0 V to just past V_oc, and not too many."""
    assert row.sweep is not None
    order = np.argsort(row.sweep.voltage, kind="stable")
    voltage, current = row.sweep.voltage[order], row.sweep.current[order]
    first, last = np.searchsorted(voltage, [0, 1.08 * row.values["v_oc"]])
    kept = np.unique(
        np.linspace(max(first - 1, 0), min(last, len(order) - 1), _MOST_POINTS).round().astype(int)
    )
    return voltage[kept], current[kept]
