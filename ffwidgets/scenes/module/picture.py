"""The module seen from above: its cells, its diodes, the shade, and the hot spots."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.core.constants import Array
from ffwidgets.core.module import Module, ModulePoint
from ffwidgets.core.text import format_quantity
from ffwidgets.scenes.axis import Axis
from ffwidgets.scenes.colors import GREY
from ffwidgets.scenes.module import board as layout
from ffwidgets.scenes.module.board import Board, Point, Shade
from ffwidgets.scenes.scene import Area, Curve, KeyEntry, Label, Mark, Scene

# The module has a backing of its own, so these colours hold in any theme.
_BACKING, _DARK, _LIT, _BYPASSED = "#e4e8ee", "#0a1120", "#2f74c6", "#8399b5"
_WIRE, _LETTERS, _LEAF, _VEIN = "#d9e4f2", "#1b2330", "#5aa648", "#2f6b2a"
HOT, _HOT_LETTERS, CONDUCTING = "#d6330e", "#b32400", "#ffb000"
#: A cell is a hot spot once it takes in this share of what a lit cell gives. The hottest few are labelled.
_LEAST_HEAT, _MOST_LABELS = 0.2, 4
_GAP, _CHAMFER = 0.035, 0.11


def hot_spots(module: Module, point: ModulePoint) -> list[int]:
    """The cells that dissipate power worth noticing, the hottest first."""
    least = _LEAST_HEAT * module.cell.solve().p_mp / len(module.shares)
    return [int(k) for k in np.argsort(point.cell_powers, kind="stable") if -point.cell_powers[k] > least > 0]


def module_scene(module: Module, shade: Shade, point: ModulePoint) -> Scene:
    """Its y is upwards, and so the negative of the board's. The leaf's marks have ids that begin `leaf`."""
    board, hot = shade.board, hot_spots(module, point)
    marks = [
        _area(_octagon((board.width / 2, board.rows / 2), board.width + 0.24, board.rows + 0.24), _BACKING),
        *_cells(module, shade, point),
        *_wires(module, board),
        *_diodes(board, point),
        *(_leaf(shade) if shade.tool == "leaf" else _pole(shade) if shade.tool == "pole" else ()),
        *_heat(module, board, point, hot),
    ]
    conducting = np.count_nonzero(point.bypass_currents)
    key = [KeyEntry("square", _BYPASSED, "Bypassed"), KeyEntry("triangle", CONDUCTING, "Diode conducting")]
    return Scene(
        _blank(-layout.MARGIN, board.width + layout.RIGHT_MARGIN),
        _blank(-board.rows - layout.BOTTOM_MARGIN, layout.MARGIN),
        marks,
        title="The module",
        caption="A lit diode takes the current round the grey cells." if conducting else "",
        key=[*key[: 2 * bool(conducting)], *[KeyEntry("square", HOT, "Hot spot")] * bool(hot)],
        height=min(max(33 * (board.rows + 1.65) / (board.width + 1), 14), 36),
        description=f"{board.rows} rows of cells, of which {np.count_nonzero(module.shares < 1)} are shaded. "
        f"{conducting} of {module.bypass_diodes} bypass diodes conduct.",
    )


def _blank(low: float, high: float) -> Axis:
    return Axis("", low, high, named_ticks=((2 * high - low, ""),), grid=False)


def _area(corners: Array, color: str, opacity: float = 1.0, id: str = "") -> Area:
    return Area(corners[:, 0], -corners[:, 1], color, opacity=opacity, id=id)


def _line(points: ArrayLike, color: str, opacity: float = 1.0, id: str = "", bold: bool = False) -> Curve:
    x, y = np.transpose(points)
    return Curve(x, -y, color, width="bold" if bold else "thin", opacity=opacity, background=True, id=id)


def _octagon(center: Point, width: float, height: float) -> Array:
    x, y, cut = width / 2 - _GAP, height / 2 - _GAP, _CHAMFER * min(width + 0.2, 1)
    quarter = np.array([(x, y - cut), (x - cut, y), (cut - x, y), (-x, y - cut)])
    return np.asarray(np.concatenate([quarter, -quarter]) + center)


def _mixed(dark: str, light: str, share: float) -> str:
    pairs = zip(bytes.fromhex(dark[1:]), bytes.fromhex(light[1:]), strict=True)
    return "#" + bytes(round(low + (high - low) * share) for low, high in pairs).hex()


def _cells(module: Module, shade: Shade, point: ModulePoint) -> Iterator[Mark]:
    board, outline = shade.board, _octagon((0, 0), shade.board.cell_width, 1)
    bypassed = np.repeat(point.bypass_currents > 0, module.cells // (module.bypass_diodes or 1)).tolist()
    # The leaf and the shadow are drawn on top, so a cell shows only the shade that is painted on it.
    shares = np.minimum(board.by_cell(shade.under_obstacle), 1).tolist()
    for k, (center, share) in enumerate(zip(board.centers, shares, strict=True)):
        lit = _BYPASSED if bypassed and bypassed[k % module.cells] else _LIT
        yield _area(outline + center, lit if share == 1 else _mixed(_DARK, lit, share), id=f"cell {k}")


def _wires(module: Module, board: Board) -> Iterator[Mark]:
    """Each run of cells, from the gutter and back to it."""
    groups = module.bypass_diodes or 1
    for run in board.centers.reshape(-1, module.cells // groups, 2):
        yield _line(run, _WIRE, 0.45)
        for x, y in (run[0], run[-1]):
            if abs(x - board.gutter) <= 1:
                edge = board.gutter + math.copysign(0.5 + _GAP, x - board.gutter)
                yield _line([(edge, y), (board.gutter, y)], GREY)
    height = board.rows / groups
    for y in np.arange(groups + 1) * height:  # on to the next group, or out to a terminal
        yield _line(
            [(board.gutter, max(y - 0.5, -0.12)), (board.gutter, min(y + 0.5, board.rows + 0.12))], GREY
        )


def _diodes(board: Board, point: ModulePoint) -> Iterator[Mark]:
    """The current runs down the gutter."""
    count, x = len(point.bypass_currents), board.gutter
    for k, amps in enumerate(point.bypass_currents):
        top, bottom = k * board.rows / count, (k + 1) * board.rows / count
        y, color = (top + bottom) / 2, _LETTERS if amps else GREY
        if amps:
            turn = np.linspace(0, 2 * np.pi, 24)
            for radius, opacity in [(0.56, 0.3), (0.42, 1.0)]:
                yield _area(
                    np.column_stack([np.cos(turn), np.sin(turn)]) * radius + (x, y), CONDUCTING, opacity
                )
        yield _line([(x, top + 0.5), (x, bottom - 0.5)], color, bold=bool(amps))
        yield _area(np.add([(-0.22, -0.19), (0.22, -0.19), (0, 0.17)], (x, y)), color, id=f"diode {k}")
        yield _line([(x - 0.22, y + 0.19), (x + 0.22, y + 0.19)], color, bold=True)
        if amps and bottom - top >= 2:
            yield _area(_octagon((x, y + 0.76), 1.04, 0.44), _BACKING)
            yield Label(x, -y - 0.76, format_quantity(amps, "A", 2), _LETTERS, side="center", size=0.9)


def _placed(along: Array, across: Array, origin: Point, angle: float) -> Array:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.asarray(np.column_stack([along * cos - across * sin, along * sin + across * cos]) + origin)


def _leaf(shade: Shade) -> Iterator[Mark]:
    def placed(along: ArrayLike, across: ArrayLike) -> Array:
        return _placed(np.asarray(along), np.asarray(across), shade.place, layout.LEAF_TILT)

    along = layout.LEAF_LENGTH * np.cos(np.linspace(0, np.pi, 18))
    width = layout.leaf_width(along)
    outline = placed(np.r_[along, along[::-1]], np.r_[width, -width])
    yield _area(outline, _LEAF, 0.35 + 0.65 * shade.blocked, id="leaf")
    yield _line(outline, _VEIN, id="leaf edge")
    yield _line(placed([-1.25, -0.95, 0.8], [0.09, 0, 0]), _VEIN, id="leaf stem", bold=True)
    for start in (-0.65, -0.25, 0.15):
        yield _line(placed([start + 0.35, start, start + 0.35], [-0.34, 0, 0.34]), _VEIN, id="leaf vein")


def _pole(shade: Shade) -> Iterator[Mark]:
    foot, half, turn = shade.board.pole_foot, layout.POLE_WIDTH, np.linspace(0, 2 * np.pi, 24)
    length = shade.board.width + shade.board.rows
    band = _placed(
        np.array([0, length, length, 0]), np.array([-half, -half, half, half]), foot, shade.pole_angle
    )
    yield _area(band, _DARK, 0.15 + 0.65 * shade.blocked, id="shadow")
    yield _area(_placed(half * np.cos(turn), half * np.sin(turn), foot, 0), "#a9763f", id="pole")


def _heat(module: Module, board: Board, point: ModulePoint, hot: list[int]) -> Iterator[Mark]:
    lit = module.cell.solve().p_mp / len(module.shares)
    for k in hot:
        strength = min(-point.cell_powers[k] / (4 * lit), 1)
        center = board.centers[k, 0], board.centers[k, 1]
        yield _area(_octagon(center, board.cell_width, 1), HOT, 0.3 + 0.45 * strength, id=f"hot {k}")
    taken: list[Array] = []
    for k in hot:
        x, y = center = board.centers[k]
        if len(taken) < _MOST_LABELS and all(
            abs(center - other).max() > 1.4 or y != other[1] for other in taken
        ):
            taken.append(center)
            watts = -point.cell_powers[k]
            yield _area(_octagon((x, y), 1.42, 0.62), HOT)
            yield _area(_octagon((x, y), 1.34, 0.54), "#ffffff")
            text = format_quantity(watts, "W", 3 if watts >= 99.5 else 2)
            yield Label(x, -y, text, _HOT_LETTERS, side="center", bold=True, id=f"watts {k}")
