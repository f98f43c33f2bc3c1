"""The numbers behind a plot, laid out for a spreadsheet."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest

import numpy as np

from ffwidgets.core.device import Device
from ffwidgets.core.parameters import RESULTS, Quantity
from ffwidgets.core.text import to_csv
from ffwidgets.scenes.scene import Curve, Scene
from ffwidgets.scenes.text import plain

#: A heading, and the values under it.
Column = tuple[str, Sequence[object]]

_RESULTS = ("ff", "v_oc", "i_sc", "v_mp", "i_mp", "p_mp")


def columns_csv(columns: Sequence[Column]) -> str:
    """CSV text with one row of headings. Short columns end in empty cells."""
    return to_csv(
        [[plain(heading) for heading, _ in columns], *zip_longest(*(values for _, values in columns))]
    )


def curve_columns(scene: Scene) -> list[Column]:
    """Two columns for each named curve, in the data's own units."""
    return [
        (f"{axis.label}: {curve.name}", np.ravel(values).tolist())
        for curve in scene.all(Curve)
        for axis, values in ((scene.x, curve.x), (scene.y, curve.y))
        if curve.name
    ]


def parameter_columns(devices: Sequence[tuple[str, Device]], assumed: frozenset[str]) -> list[Column]:
    """A column that names each parameter and result, and one of values for each named device."""
    values: list[Mapping[str, object]] = []
    for _, device in devices:
        solution = device.solve()
        numbers: list[tuple[str, Quantity, float]] = [
            (name, one.parameter, one.value) for name, one in device.controls().items()
        ]
        numbers += [(name, RESULTS[name], getattr(solution, name)) for name in _RESULTS]
        values.append(
            {"Device": device.describe().replace("\xa0", " ")}
            | {
                _heading(name, known.label, known.unit, assumed): float(value)
                for name, known, value in numbers
            }
        )
    rows = list(dict.fromkeys(row for column in values for row in column))
    named = zip(devices, values, strict=True)
    return [("Parameter", rows), *((name, [column.get(row) for row in rows]) for (name, _), column in named)]


def _heading(name: str, label: str, unit: str, assumed: frozenset[str]) -> str:
    known = unit and not ("current_unit" in assumed and unit in ("A", "W", "Ω"))
    return label + (f" ({unit})" if known else "") + (", assumed" if name in assumed else "")
