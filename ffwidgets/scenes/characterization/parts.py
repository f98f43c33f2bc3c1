"""What the plots of a characterization share."""

from dataclasses import dataclass

import numpy as np

from ffwidgets.core.text import format_number, format_quantity
from ffwidgets.measured.characterizing.measurements import Level, Measurements
from ffwidgets.measured.points import Floats
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.scene import Curve, Mark, Points, Scene

#: A sweep with more points than this is drawn as a line alone.
_MOST_DOTS = 300


@dataclass(frozen=True)
class Explained:
    """A scene, with a few sentences on how to read it, and the arithmetic that leads to its result."""

    scene: Scene
    idea: str
    working: str = ""


def current_axis(data: Measurements, low: float, high: float) -> Axis:
    """In the sweeps' unit, with a prefix."""
    if data.current_unit is None:
        return Axis("Current", low, high)
    axis = Axis.of("Current", "A", low, high)
    label = axis.label.replace("A)", "A/cm²)") if data.current_unit == "A/cm2" else axis.label
    return Axis(label, low, high, size=axis.size)


def amps(data: Measurements, value: float) -> str:
    """A current in words."""
    if data.current_unit is None:
        return format_number(value, 4)
    return format_quantity(value, "A", 4) + ("/cm²" if data.current_unit == "A/cm2" else "")


def light_name(level: Level) -> str:
    """`1 sun` or `0.5 suns`."""
    number = format_number(level.suns, 2)
    return f"{number} sun{'' if number == '1' else 's'}"


def measured(points: tuple[Floats, Floats], color: str, name: str, *, name_at: float = 0.2) -> list[Mark]:
    """A sweep's points, joined by a line."""
    line = Curve(*points, color, name=name, name_at=name_at)
    return [line, Points(*points, color)] if len(points[0]) <= _MOST_DOTS else [line]


def knee_axis(v_mp: float, v_oc: float, *others: float) -> Axis:
    """From a little before the knee to just past V_oc, so that small differences in voltage show."""
    ends = np.array([v_mp, v_oc, *others])
    return Axis.of("Voltage", "V", max(ends.min() - 0.28 * v_oc, 0), ends.max() + 0.04 * v_oc)
