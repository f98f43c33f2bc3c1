"""The scene of an I–V curve, with its key points and its fill factor written on it."""

import math
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field, replace

import numpy as np

from ffwidgets.core.constants import Array
from ffwidgets.core.curve import OperatingPoint
from ffwidgets.core.device import Device, Solution
from ffwidgets.core.text import format_quantity
from ffwidgets.scenes.colors import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED
from ffwidgets.scenes.iv.projections import PROJECTIONS, Axes, KeyPoints, in_the_dark
from ffwidgets.scenes.scene import Area, Curve, Dash, Handle, KeyEntry, Label, Mark, Marker, Scene

LAYERS = ("power", "rectangles", "ideal", "operating_point")
_NO_LIGHT = "With no light the cell delivers no power, and has no fill factor. Try the dark view."
#: A curve with no resistances is not named while its maximum is within this share of the device's own.
_SAME_PEAK = 0.005


@dataclass(eq=False)
class Trace:
    """A device to draw. It keeps its curve, which changes only with the axes."""

    device: Device
    solution: Solution
    _drawn: tuple[Axes, Array, Array] | None = field(default=None, repr=False)

    def curve(self, view: str, axes: Axes) -> tuple[Array, Array]:
        if not self._drawn or self._drawn[0] != axes:
            self._drawn = (axes, *PROJECTIONS[view].curve(self.device, self.solution, axes))
        return self._drawn[1:]


@dataclass(frozen=True)
class Companion:
    """Another device's curve, to compare: a pin or a target."""

    trace: Trace
    name: str
    color: str
    id: str
    dash: Dash = "dashed"


@dataclass(frozen=True, kw_only=True)
class IVContent:
    """All that an I–V scene shows.

    `points` are the key points to write: the device's, or a measurement's. `operating` is the point in use,
    or None at the maximum. `estimate` is a method's name, volts and amps. `extras` are ready-made marks.
    """

    view: str
    axes: Axes
    layers: Set[str]
    amps: str
    points: KeyPoints
    main: Trace | None
    name: str = ""
    ff_name: str = "FF"
    ideal: Trace | None = None
    companions: Sequence[Companion] = ()
    operating: OperatingPoint | None = None
    estimate: tuple[str, float, float] | None = None
    extras: Sequence[Mark] = ()


def curve_scene(content: IVContent) -> Scene:
    axes, points, dark = content.axes, content.points, content.view == "dark"
    delivering = not dark and points.p_mp > 0
    with_power = "power" in content.layers and not dark
    companions = [
        (
            one,
            Curve(
                *one.trace.curve(content.view, axes),
                one.color,
                dash=one.dash,
                name=one.name,
                id=one.id,
                name_at=0.75,
            ),
        )
        for one in content.companions
    ]
    marks = [
        *(_rectangles(content) if delivering else ()),
        *_references(content),
        *_own_curves(content, with_power),
        *(curve for _, curve in companions),
        *content.extras,
        *(_key_points(content) if delivering else ()),
    ]
    lost = [one for one, curve in companions if not _visible(curve, axes)]
    results = _results(content) if delivering else ""
    title = PROJECTIONS[content.view].title
    return Scene(
        axes.voltage,
        axes.current,
        marks,
        right=axes.power and replace(axes.power, grid=False) if with_power else None,
        key=[KeyEntry("dashed", one.color, f"{one.name}: off these axes") for one in lost],
        title=title,
        # Whatever is written on the drawing needs no repeating.
        caption="" if content.view == "linear" and "rectangles" in content.layers else results,
        description=". ".join(filter(None, [title, results])),
        message="" if dark or delivering or content.extras else _NO_LIGHT,
    )


def _references(content: IVContent) -> Iterator[Mark]:
    """What explains the curve: the same diode with no resistances, and in the dark each diode's share."""
    main, ideal, axes = content.main, content.ideal, content.axes
    if main and ideal:
        peaks = ((one.solution.v_mp, one.solution.i_mp) for one in (main, ideal))
        alike = all(math.isclose(*pair, rel_tol=_SAME_PEAK) for pair in zip(*peaks, strict=True))
        apart = content.view == "dark" or not alike
        name = "No resistances" if apart else ""
        yield Curve(
            *ideal.curve(content.view, axes), GREY, name=name, id="ideal", name_at=0.8, background=True
        )
    if main and content.view == "dark":
        volts = main.curve("dark", axes)[0]
        shares = in_the_dark(main.device).diode_currents(volts)
        for (name, amps), color in zip(shares.items(), (RED, ORANGE, PURPLE, GREEN), strict=False):
            if len(shares) > 1:
                yield Curve(volts, np.abs(amps), color, dash="dotted", name=name, name_at=0.35)


def _own_curves(content: IVContent, with_power: bool) -> Iterator[Mark]:
    if content.main:
        v, i = content.main.curve(content.view, content.axes)
        lit = content.view == "dark" or content.main.solution.p_mp > 0
        if with_power and lit:
            yield Curve(v, v * i * _power_scale(content.axes), ORANGE, name="Power", id="power", name_at=0.42)
        name = content.name or ("Current" if with_power else "This cell" if content.view == "dark" else "")
        yield Curve(v, i, BLUE, width="bold", name=name if lit else "", id="curve", name_at=0.35)


def _rectangles(content: IVContent) -> Iterator[Mark]:
    """V_oc × I_sc, and inside it the best V × I. With a load chosen, the best is only an outline."""
    points, layers, point = content.points, content.layers, content.operating
    volts, amps = PROJECTIONS[content.view].units(points)
    outer, best = (points.v_oc / volts, points.i_sc / amps), (points.v_mp / volts, points.i_mp / amps)
    if "rectangles" in layers:
        yield Area.rectangle(0, 0, *outer, GREY, opacity=0.09, outline="dotted", id="outer")
    if point and "operating_point" in layers:
        if layers & {"power", "rectangles"}:
            yield Area.rectangle(0, 0, *best, BLUE, opacity=0, outline="dashed", id="best")
        power = format_quantity(point.power, _watts(content.amps), 3)
        name = f"{power}\nV × I, {point.power / points.p_mp:.0%} of the best"
        corner = point.voltage / volts, point.current / amps
        yield Area.rectangle(
            0,
            0,
            *corner,
            BLUE,
            opacity=0.2,
            outline="solid",
            name=name,
            name_size=1.5,
            id="load",
            keyed=False,
        )
    elif "rectangles" in layers:
        name = f"{content.ff_name} = {points.ff:.4f}\nfills {points.ff:.0%} of V_oc × I_sc"
        yield Area.rectangle(
            0, 0, *best, BLUE, opacity=0.2, outline="solid", name=name, name_size=1.5, id="best"
        )
    elif "operating_point" in layers:
        yield Area.rectangle(
            0, 0, *best, BLUE, opacity=0.2, outline="solid", name="V × I", id="load", keyed=False
        )


def _key_points(content: IVContent) -> Iterator[Mark]:
    points, layers, axes, point = content.points, content.layers, content.axes, content.operating
    volts, amps = PROJECTIONS[content.view].units(points)
    v_oc, i_sc, v_mp, i_mp = points.v_oc / volts, points.i_sc / amps, points.v_mp / volts, points.i_mp / amps
    moved = point if "operating_point" in layers else None
    voltage, current = format_quantity(points.v_oc, "V", 3), format_quantity(points.i_sc, content.amps, 3)
    yield Marker(v_oc, 0, INK, size=0.8, name=f"V_oc = {voltage}", id="v_oc", side="right")
    yield Marker(0, i_sc, INK, size=0.8, name=f"I_sc = {current}", id="i_sc", side="above")
    if layers & {"power", "rectangles"}:
        name = f"P_mp = {format_quantity(points.p_mp, _watts(content.amps), 3)}"
        if moved and "rectangles" in layers:
            name += f"\n{content.ff_name} = {points.ff:.4f}"
        yield Marker(v_mp, i_mp, ORANGE, name=name, id="maximum", side="any" if moved else "left")
    if "rectangles" in layers:
        yield Label(v_oc, i_sc, "V_oc × I_sc", GREY, id="outer name", keyed=False)
    x, y = (moved.voltage / volts, moved.current / amps) if moved else (v_mp, i_mp)
    if "power" in layers and content.main:
        height = x * y * _power_scale(axes)
        yield Marker(x, height, ORANGE, size=0.7, id="power point")
    if "operating_point" in layers:
        yield Handle(x, y, id="operating point")
    if content.estimate:  # last, or the ring would hide it whenever the method is good
        method, v, i = content.estimate
        yield Marker(v / volts, i / amps, INK, shape="diamond", name=f"Peak point by {method}", id="estimate")


def _results(content: IVContent) -> str:
    points = content.points
    return (
        f"{content.ff_name} = {points.ff:.4f}, V_oc = {format_quantity(points.v_oc, 'V')}, "
        f"I_sc = {format_quantity(points.i_sc, content.amps)}, "
        f"P_mp = {format_quantity(points.p_mp, _watts(content.amps))}"
    )


def _watts(amps: str) -> str:
    return amps.replace("A", "W")


def _power_scale(axes: Axes) -> float:
    """What turns a power into the current that is drawn at its height."""
    return axes.current.high / axes.power.high if axes.power else 1.0


def _visible(curve: Curve, axes: Axes) -> bool:
    """Whether enough of a curve is on the axes to be seen and named."""
    x, y = axes.voltage.fraction(curve.x), axes.current.fraction(curve.y)
    if not np.isfinite(x + y).any():
        return False
    x0, x1, y0, y1 = x[:-1], x[1:], y[:-1], y[1:]
    return bool(((np.fmin(x0, x1) <= 1) & (np.fmin(y0, y1) <= 1) & (np.fmax(y0, y1) >= 0)).any())
