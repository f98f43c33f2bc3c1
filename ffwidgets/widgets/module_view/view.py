"""The module beside its curve, with the tools that shade it."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any, get_args

import ipywidgets
import numpy as np

from ffwidgets.core.device import Device
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.module import Module, ModulePoint
from ffwidgets.core.presets import PRESETS
from ffwidgets.core.text import format_quantity, to_csv
from ffwidgets.scenes import Scene
from ffwidgets.scenes.module.board import Board, Shade, Tool
from ffwidgets.scenes.module.curves import curve_scene, unshaded, wiring_name
from ffwidgets.scenes.module.picture import CONDUCTING, HOT, hot_spots, module_scene
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import Input, button, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import note, shown, typeset
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.module_view.surface import SURFACE_CSS, Event, Surface
from ffwidgets.widgets.module_view.tools import Hand
from ffwidgets.widgets.state import CellState

_MOST_CELLS = 300
_TOOLS = [("Leaf", "leaf"), ("Pole", "pole"), ("Paint", "paint")]
_USUAL_BLOCKED = 0.9
#: Dragged to within this share of V_oc of the maximum, the ring goes back to following it.
_SNAP = 0.015


class ModuleView(Pictures, View):
    """A module as a grid of cells, to shade with a leaf, a pole's shadow or paint, beside its curve.

    state: a `Module` of up to 300 cells, or a `CellState` that holds one. A `Cell` becomes a module: its
        own cells if it has several in series, else 60 of it. The default is `PRESETS["module_60"]`.
    tool: what the pointer and the arrow keys move at first: `"leaf"`, `"pole"` or `"paint"`.

    Bypass diodes light up as they conduct, and a hot spot shows the watts that it dissipates. Two switches
    take the diodes away and cut the cells in half. The wiring that was loaded then stays on the plot,
    under the same shade, to compare. The shade is the state's `cell.light`, so other views follow it.
    """

    _watches = ("cell", "operating_voltage", "generation")
    _css = (
        SURFACE_CSS
        + f"""
    .ffw .ffw-module {{ flex-flow: row wrap; gap: .2em 1.2em; align-items: flex-start; }}
    .ffw .ffw-module > * {{ flex: 1 1 22em; min-width: 0; }}
    .ffw .ffw-module-tools .widget-toggle-buttons {{ width: auto; height: auto; }}
    .ffw .ffw-module-tools .widget-toggle-buttons .jupyter-button {{ margin: 0 .2em 0 0; }}
    .ffw .ffw-module-tools .widget-hslider {{ width: 19em; }}
    .ffw .ffw-module-tools .widget-readout {{ min-width: 3em; font-size: 1em; }}
    .ffw-module-tiles {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(6.3em, 1fr));
      gap: .35em; margin: .2em 0; }}
    .ffw-module-tiles > div {{ padding: .25em .55em; border-radius: .45em; background: var(--ffw-panel);
      line-height: 1.3; }}
    .ffw-module-tiles b {{ display: block; font-size: 1.45em; white-space: nowrap;
      font-variant-numeric: tabular-nums; }}
    .ffw-module-tiles small {{ display: block; min-height: 1.3em; font-size: .93em; color: var(--ffw-soft); }}
    .ffw-module-tiles > .ffw-hot {{ background: color-mix(in srgb, {HOT} 22%, var(--ffw-page)); }}
    .ffw-module-tiles > .ffw-lit {{ background: color-mix(in srgb, {CONDUCTING} 26%, var(--ffw-page)); }}
    @media (max-width: 640px) {{
      .ffw-module {{ --ffw-plot-height-limit: 30vh; }}
      .ffw-module-tiles b {{ font-size: 1.1em; }}
    }}
    """
    )

    def __init__(self, state: CellState | Device | None = None, *, tool: Tool = "leaf") -> None:
        if tool not in get_args(Tool):
            raise ValueError(f"tool is {tool!r}, but must be 'leaf', 'pole' or 'paint'.")
        super().__init__(_as_module(PRESETS["module_60"] if state is None else state))
        self._hand = Hand()
        self._picture: Scene | None = None
        self._surface = Surface(self._guarded(self._use))
        self._canvas = Canvas(on_drag=self._guarded(lambda _id, volts, _amps: self._operate(volts)))
        self._results = ipywidgets.HTML()
        tools = ipywidgets.ToggleButtons(options=_TOOLS, value=tool)
        self._tool = Input(tools, self._guarded(self._pick))
        slider = ipywidgets.FloatSlider(
            _USUAL_BLOCKED, min=0, max=1, step=0.05, description="Light blocked", readout_format=".0%"
        )
        self._blocked = Input(slider, self._guarded(lambda share: self._cast(blocked=share)))
        self._diodes = toggle("Bypass diodes", self._guarded(self._fit_diodes), tooltip="Fit or remove them")
        self._cut = toggle("Half-cut cells", self._guarded(self._cut_cells), tooltip="Cut each cell in two")
        self._shorted = toggle("Short circuit", self._guarded(self._short), tooltip="Or else the best load")
        clear = button("Clear", self._guarded(self._clear), tooltip="Take all the shade away")
        switches = [switch.widget for switch in (self._diodes, self._cut, self._shorted)]
        self._body = ipywidgets.VBox(
            [
                row(tools, clear, slider).add_class("ffw-module-tools"),
                ipywidgets.HBox([self._surface, self._canvas], _dom_classes=("ffw-module",)),
                self._results,
                row(*switches, self._downloads("module", csv=self.to_csv)),
            ]
        )
        self._start(self._body)

    @property
    def scenes(self) -> tuple[Scene, ...]:
        """The module and then its curve, as plain data."""
        curves = super().scenes
        return (self._picture, *curves) if curves and self._picture else ()

    def to_csv(self) -> str:
        """The curve as CSV text. Beside it are each cell's share of the light, and the parameters."""
        module = self.state.cell
        volts, amps = module.curve()
        shares = module.shares.ravel().tolist() if isinstance(module, Module) else []
        columns = {
            "Voltage (V)": volts.tolist(),
            "Current (A)": amps.tolist(),
            "Power (W)": (volts * amps).tolist(),
            "Light on each cell, in wiring order": shares,
            "Module": [module.describe()],
        }
        return to_csv([list(columns), *zip_longest(*columns.values())])

    def _picture_title(self) -> str:
        return "Shade on a module"

    def _draw(self, changed: set[str]) -> None:
        module, solution = self.state.cell, self.state.solution
        drawable = isinstance(module, Module) and module.cells <= _MOST_CELLS
        set_visible(self._body, drawable)
        if not isinstance(module, Module) or not drawable:
            given = f"{module.cells:,}" if isinstance(module, Module) else f"a {module.kind}"
            self._message.value = note(
                f"ModuleView shows a Module of up to {_MOST_CELLS} cells, not {given}."
            )
            self._picture = None
            return
        self._follow(module, afresh="generation" in changed or self._picture is None)
        wanted = self.state.operating_voltage
        # With ideal diodes a short circuit is the edge of a flat stretch, so stay just above it.
        point = module.inside(solution.v_mp if wanted is None else min(max(wanted, 1e-9), solution.v_oc))
        self._point, rival = point, self._rival(module)
        self._picture = module_scene(module, self._shade, point)
        self._surface.draw(self._picture, self._shade)
        self._canvas.draw(curve_scene(module, point, rival))
        self._results.value = _results(module, point, rival)
        self._diodes.show(module.bypass_diodes > 0)
        self._cut.show(module.half_cut)
        self._shorted.show(wanted == 0)

    def _follow(self, module: Module, *, afresh: bool) -> None:
        """Keep the leaf and the paint while they explain the module's light. Else start from that light."""
        if module.bypass_diodes or afresh or module.cells % self._groups:
            self._groups: int = module.bypass_diodes or _usual_diodes(module.cells)
        board = Board.of(module, self._groups)
        if afresh or board != self._shade.board or not np.allclose(self._shade.light, module.shares.ravel()):
            self._shade: Shade = Shade.of(module, board, self._tool.widget.value, self._blocked.widget.value)

    def _rival(self, module: Module) -> Module | None:
        """The module with the wiring that was loaded, under the same shade, if that wiring differs."""
        loaded = self.state.loaded
        if not isinstance(loaded, Module) or loaded.cells != module.cells or not wiring_name(loaded, module):
            return None
        light = self._shade.light_on(replace(self._shade.board, half_cut=loaded.half_cut))
        return module.replace(bypass_diodes=loaded.bypass_diodes, half_cut=loaded.half_cut, light=light)

    def _cast(self, shade: Shade | None = None, **changes: Any) -> None:
        """Put new shade on the module."""
        self._shade = shade = replace(shade or self._shade, **changes)
        before = self.state.cell
        if isinstance(before, Module) and np.array_equal(before.shares.ravel(), shade.light):
            # The module is as it was, and only the leaf or the cursor has moved.
            self._picture = module_scene(before, shade, self._point)
            self._surface.draw(self._picture, shade)
        else:
            self.state.update(light=shade.light, half_cut=shade.board.half_cut)

    def _use(self, events: list[Event]) -> None:
        shade = self._shade
        for event in events:
            shade = self._hand.apply(shade, event)
        self._cast(shade)

    def _pick(self, tool: Tool) -> None:
        self._cast(tool=tool, position=None)

    def _clear(self) -> None:
        nothing = np.zeros(self._shade.painted.shape, bool)
        self._cast(painted=nothing, given=np.ones(nothing.shape), position=None)

    def _fit_diodes(self, wanted: bool) -> None:
        self.state.update(bypass_diodes=self._groups if wanted else 0)

    def _cut_cells(self, wanted: bool) -> None:
        self._cast(self._shade.on(replace(self._shade.board, half_cut=wanted)))

    def _short(self, wanted: bool) -> None:
        self.state.operating_voltage = 0.0 if wanted else None

    def _operate(self, volts: float) -> None:
        best = self.state.solution
        self.state.operating_voltage = None if abs(volts - best.v_mp) < _SNAP * best.v_oc else volts


def _usual_diodes(cells: int) -> int:
    return next(count for count in (3, 2, 1) if cells % count == 0)


def _as_module(given: CellState | Device) -> CellState | Device:
    """A cell as a module of its own cells, or of 60 like it. Anything else stays as it is."""
    if not isinstance(given, LumpedCell) or given.shape:
        return given
    cells = int(given.cells_in_series)
    if cells == 1:
        return Module(given)
    one = given.replace(
        cells_in_series=1,
        resistance_series=given.resistance_series / cells,
        resistance_shunt=given.resistance_shunt / cells,
    )
    return Module(one, cells=cells, bypass_diodes=_usual_diodes(cells))


def _results(module: Module, point: ModulePoint, rival: Module | None) -> str:
    """HTML for the tiles under the pictures."""
    best, clear, hot = module.solve(), unshaded(module).solve(), hot_spots(module, point)
    power = point.voltage * point.current
    power = power if power > 1e-6 * best.p_mp else 0.0  # at either end of the curve, but for rounding
    conducting, diodes = np.count_nonzero(point.bypass_currents), module.bypass_diodes
    if power < (1 - 1e-6) * best.p_mp:
        remark = f"{_watts(best.p_mp)} at the best load"
    elif rival:
        remark = f"{_watts(rival.solve().p_mp)} with {wiring_name(rival, module)}"
    else:
        remark = "at the best load"
    tiles = [
        ("", "Power", _watts(power), remark),
        ("", "Power lost", _percent(1 - best.p_mp / (clear.p_mp or np.nan)), "to the shade"),
        ("", "Light lost", _percent(1 - module.shares.mean()), "to the shade"),
        (
            "",
            "Fill factor",
            shown("ff", best.ff, frozenset()),
            f"I_sc = {format_quantity(best.i_sc, 'A', 3)}",
        ),
        (
            "ffw-lit" * bool(conducting),
            "Diodes on",
            f"{conducting} of {diodes}" if diodes else "no diodes",
            "",
        ),
        ("ffw-hot", "Hot spot", _watts(-point.cell_powers[hot[0]]), "heats one cell")
        if hot
        else ("", "Hot spot", "none", ""),
    ]
    html = "".join(
        f'<div class="{tone}">{title} <b>{value}</b> <small>{typeset(detail)}</small></div>'
        for tone, title, value, detail in tiles
    )
    doubts = "".join(note(typeset(doubt.text), "warning") for doubt in module.doubts())
    return f'<div class="ffw-module-tiles" role="status">{html}</div>{doubts}'


def _watts(power: float) -> str:
    return format_quantity(power, "W", 3)


def _percent(share: float) -> str:
    if np.isnan(share):
        return "–"
    return "0%" if abs(share) < 5e-4 else f"{share:.{1 if abs(share) < 0.1 else 0}%}".replace("-", "−")
