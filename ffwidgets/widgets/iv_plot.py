"""The I–V curve, and the two rectangles whose ratio is the fill factor."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import Array
from ffwidgets.core.device import Device, check_device
from ffwidgets.core.text import format_number
from ffwidgets.core.values import real_array
from ffwidgets.measured.fitting import fit
from ffwidgets.measured.measuring.measurement import Measurement, measure
from ffwidgets.measured.sweep import Sweep, checked_sweep
from ffwidgets.methods.comparison import compare
from ffwidgets.scenes.colors import GREEN, GREY, INK, PURPLE, RED
from ffwidgets.scenes.iv.curve_scene import LAYERS, Companion, IVContent, Trace, curve_scene
from ffwidgets.scenes.iv.measurement import MeasuredPoints, belongs
from ffwidgets.scenes.iv.projections import PROJECTIONS, Axes, AxesRequest, KeyPoints, in_the_dark
from ffwidgets.scenes.scene import Curve, Mark
from ffwidgets.scenes.tables import Column, columns_csv, parameter_columns
from ffwidgets.scenes.text import literal
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.controls import button, dropdown, row, set_visible
from ffwidgets.widgets.kit.markup import known_unit, typeset
from ffwidgets.widgets.kit.operating_line import OperatingLine, operating_text
from ffwidgets.widgets.kit.pictures import Pictures, device_caption
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.pins import Pin, pin_names
from ffwidgets.widgets.state import CellState

_PIN_COLORS = (PURPLE, GREEN, RED, GREY)
_CURVE_COLORS = (RED, PURPLE, GREEN, INK)
_CSV_ROWS = 201
_LONGEST_NAME = 28


class IVPlot(Pictures, View):
    """A device's I–V curve, with V_oc, I_sc, the maximum power and the fill factor written on it.

        FF = V_mp·I_mp/(V_oc·I_sc)

    The fill factor is the share of the outer rectangle that the inner one fills. Dragging the ring moves
    the operating point, and its V × I rectangle with it. Pinned curves and measured points show too.

    state: a `CellState`, any `Device`, or a `Sweep`. A sweep is shown with the values that `measure` reads
        off it, and with the one-diode fit if there is one. That fit is then the cell of `.state`.
    view: `"linear"`, `"normalized"` or `"dark"` (semilog, with each diode's share if there are two).
    layers: any of `"power"`, `"rectangles"`, `"ideal"` (the same diodes with no resistances) and
        `"operating_point"`. A sweep starts with only the rectangles.
    v_max, i_max: where the linear axes end, in V and A, until the learner presses Rescale.
    toolbar: False leaves out the buttons.

    The axes hold still while the curve fits them, and grow by a round step when it does not.
    """

    _watches = ("cell", "operating_voltage", "method", "pinned", "sweep", "assumed", "generation")
    #: The axes on show, and those that were last fitted afresh.
    _axes: Axes
    _home: Axes

    def __init__(
        self,
        state: CellState | Device | Sweep | None = None,
        *,
        view: str = "linear",
        layers: Iterable[str] = LAYERS,
        v_max: float | None = None,
        i_max: float | None = None,
        toolbar: bool = True,
    ) -> None:
        self._layers = {layers} if isinstance(layers, str) else set(layers)
        _check(view, self._layers, v_max=v_max, i_max=i_max)
        #: For a sweep: what was measured, why there is no fit if there is none, and the cell it opened on.
        self._measured: tuple[Measurement, str, Device] | None = None
        if isinstance(state, Sweep | list | tuple):
            sweep = checked_sweep("state", state)
            measurement, (state, no_fit) = measure(sweep), _fitted_state(sweep)
            self._measured = measurement, no_fit, state.cell
            self._layers = {"rectangles"} if layers is LAYERS else self._layers - {"operating_point"}
        super().__init__(state)
        self._view, self._ends, self._toolbar = view, (v_max, i_max), toolbar
        self._target: tuple[Device, str] | None = None
        self._curves: dict[str, tuple[Array, Array]] = {}
        self._traces: list[Trace] = []
        self._canvas = Canvas(on_drag=self._guarded(self._dragged))
        self._strip: Canvas | None = None
        self._operating = OperatingLine(self.state, self._guarded, placeholder="or drag ◯")
        self._rescale = button("Rescale", self._guarded(self._rescale_to_fit))
        options = [(projection.label, name) for name, projection in PROJECTIONS.items()]
        self._views = dropdown("View", options, self._guarded(self._switch), value=view)
        self._unpin = button("Clear pins", self.state.clear_pins)
        pin = button("Pin", self.state.pin, tooltip="Keep this curve, to compare")
        tools = [self._views.widget, pin, self._unpin, self._rescale]
        for tool in tools:
            set_visible(tool, toolbar)
        if toolbar:
            tools.append(self._downloads("iv-curve", csv=lambda: self.to_csv(complete=True)))
        self._start(self._canvas, row(self._operating, *tools))

    def show_target(self, device: Device | None, *, label: str = "Target") -> None:
        """Draw a curve to aim for, in every view, with room made for it. None takes it away."""
        if device is not None:
            check_device(device, "device")
            if device.shape:
                raise ValueError(f"device has arrays of shape {device.shape}, but a target is one device.")
        self._target = None if device is None else (device, literal(str(label)))
        self._fit_axes()
        self._show()

    def show_curve(self, voltage: ArrayLike | None, current: ArrayLike | None = None, *, label: str) -> None:
        """Draw a line through points in V and A, such as a learner's own. NaN leaves a gap.

        It replaces any earlier one with the same label. With None for `voltage`, that is only taken away.
        """
        if voltage is None:
            self._curves.pop(str(label), None)
        else:
            volts, amps = real_array("voltage", voltage, "V"), real_array("current", current, "A")
            if volts.ndim != 1 or volts.shape != amps.shape:
                raise ValueError(
                    f"voltage has shape {volts.shape} and current {amps.shape}, "
                    "but both must be flat lists of one length."
                )
            self._curves[str(label)] = volts.copy(), amps.copy()
        self._show()

    def to_csv(self, *, complete: bool = False) -> str:
        """The curve as CSV text: voltage in V, current in A and power in W, over the voltages on show.

        `complete=True` gives what the CSV button does. To the right come the pinned curves, any measured
        points, and a table of every device's parameters and results.
        """
        self._catch_up()
        state, has_model = self.state, self._has_model()
        amps, watts = (" (A)", " (W)") if self._amps() else ("", "")
        devices = [("This cell", state.cell)] * has_model
        if complete:
            devices += [(name, pin.cell) for name, pin in zip(state.pin_names, state.pinned, strict=True)]
        columns: list[Column] = []
        for k, (name, device) in enumerate(devices):
            v, i = self._sampled(device)
            of = f": {name}" if k or not has_model else ""
            columns += [(f"Voltage (V){of}", v.tolist()), (f"Current{amps}{of}", i.tolist())]
            columns.append((f"Power{watts}{of}", (v * i).tolist()))
        if state.sweep and (complete or not has_model):
            columns.append(("Voltage (V): measured", state.sweep.voltage.tolist()))
            columns.append((f"Current{amps}: measured", state.sweep.current.tolist()))
        if complete and devices:
            columns += [("", ()), *parameter_columns(devices, state.assumed)]
        return columns_csv(columns)

    def _sampled(self, device: Device) -> tuple[Array, Array]:
        axis, dark = self._axes.voltage, self._view == "dark"
        v_oc = 0 if dark else self._trace(device).solution.v_oc
        volts = np.linspace(axis.low, v_oc or axis.high, _CSV_ROWS)
        return volts, np.asarray((in_the_dark(device) if dark else device).current(volts))

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        if "sweep" in changed and state.sweep is not None and not belongs(state.sweep, self._view):
            self._view = "linear" if state.sweep.is_light else "dark"
            self._views.show(self._view)
        if self._measured and self._measured[2] is not state.cell:
            self._measured = None  # the cell has been changed, so the plot is now about the model
        if "generation" in changed:
            self._fit_axes()
        elif "cell" in changed:
            projection = PROJECTIONS[self._view]
            self._axes = projection.follow(self._axes, self._home, self._request(), state.solution)
        self._show()

    def _has_model(self) -> bool:
        return not (self._measured and self._measured[1])

    def _amps(self) -> str:
        return known_unit("A", self.state.assumed)

    def _request(self) -> AxesRequest:
        state = self.state
        others = [pin.cell for pin in state.pinned] + ([self._target[0]] if self._target else [])
        per_area = self._measured and state.sweep and state.sweep.current_unit == "A/cm2"
        amps = "A/cm²" if per_area else self._amps()
        return AxesRequest(state.cell if self._has_model() else None, others, state.sweep, amps, *self._ends)

    def _fit_axes(self) -> None:
        self._axes = PROJECTIONS[self._view].axes(self._request())
        self._home = self._axes
        if self._strip:
            self._strip.scene = None

    def _trace(self, device: Device) -> Trace:
        """Each device is solved and traced once, for as long as it stays on show."""
        known = next((trace for trace in self._traces if trace.device == device), None)
        return known or Trace(device, self.state.solution if device is self.state.cell else device.solve())

    def _show(self) -> None:
        state, view, layers = self.state, self._view, self._layers
        points: KeyPoints = self._measured[0] if self._measured else state.solution
        main = self._trace(state.cell) if self._has_model() else None
        ideal = self._trace(state.cell.without_resistances()) if main and "ideal" in layers else None
        companions = self._companions()
        self._traces = [trace for trace in (main, ideal, *(one.trace for one in companions)) if trace]
        operating = view != "dark" and points.p_mp > 0 and "operating_point" in layers
        point = state.operating_point if operating else None
        found = state.residuals if main and state.sweep and belongs(state.sweep, view) else None
        data = None
        if state.sweep and belongs(state.sweep, view):
            data = MeasuredPoints(state.sweep, view, self._axes, points, found.offset if found else 0)
        content = IVContent(
            view=view,
            axes=self._axes,
            layers=layers,
            amps=self._request().amps,
            points=points,
            main=main,
            name=self._name(),
            ff_name="Measured FF" if self._measured else "Model FF" if state.sweep else "FF",
            ideal=ideal,
            companions=companions,
            operating=point if state.operating_voltage is not None else None,
            estimate=self._estimate(),
            extras=[*self._extra_curves(points), *([data.mark] if data else [])],
        )
        words = operating_text(state, point) if point else ""
        if self._measured and not main:
            words = typeset(" ".join(filter(None, [self._measured[1], data.remark() if data else ""])))
        self._canvas.draw(curve_scene(content), words)
        if data and found:
            strip = self._residual_strip()
            scene = data.residual_scene(found, content.amps, strip.scene.y if strip.scene else None)
            strip.draw(scene, f'<span class="ffw-rmse">{typeset(scene.caption)}</span>')
        if self._strip:
            set_visible(self._strip, bool(found))
        if point:
            self._operating.show_controls(point)
        set_visible(self._operating, operating)
        set_visible(self._unpin, self._toolbar and bool(state.pinned))
        self._offer_rescale(points)

    def _residual_strip(self) -> Canvas:
        if not self._strip:  # most plots never show a measurement, so this waits for one
            self._strip = Canvas(under=self._canvas)
            after = self.children.index(self._canvas) + 1
            self.children = (*self.children[:after], self._strip, *self.children[after:])
        return self._strip

    def _name(self) -> str:
        """What to call the state's own curve, if there are others to tell it from."""
        state = self.state
        if state.sweep:
            return "One-diode fit" if self._measured else "Model"
        if not state.pinned:
            return "Yours" if self._target else ""
        (name,) = pin_names([Pin(state.cell, "", state.controls)], state.pinned[-1], state.symbol)
        return f"Now: {name}" if state.cell != state.pinned[-1].cell and len(name) <= _LONGEST_NAME else "Now"

    def _companions(self) -> list[Companion]:
        pins = zip(self.state.pinned, self.state.pin_names, _PIN_COLORS, strict=False)
        found = [
            Companion(self._trace(pin.cell), literal(name) if pin.label else name, color, f"pin {k + 1}")
            for k, (pin, name, color) in enumerate(pins)
        ]
        if self._target:
            found.append(
                Companion(
                    self._trace(self._target[0]), self._target[1], GREEN if len(found) < 2 else INK, "target"
                )
            )
        return found

    def _extra_curves(self, points: KeyPoints) -> list[Mark]:
        place = PROJECTIONS[self._view].points
        return [
            Curve(*place(volts, amps, points), _CURVE_COLORS[k % len(_CURVE_COLORS)], name=literal(label))
            for k, (label, (volts, amps)) in enumerate(self._curves.items())
        ]

    def _estimate(self) -> tuple[str, float, float] | None:
        state = self.state
        if not (state.method and isinstance(state.cell, Cell) and state.solution.p_mp > 0):
            return None
        point = compare(state.cell, [state.method], state.solution)[0].max_power_point
        return (literal(state.method.name), *point) if point else None

    def _offer_rescale(self, points: KeyPoints) -> None:
        projection = PROJECTIONS[self._view]
        misfit = projection.misfit(points, self._axes)
        if misfit and projection.axes(replace(self._request(), v_max=None, i_max=None)) == self._axes:
            misfit = ""  # rescaling would change nothing
        with self._rescale.hold_sync():
            self._rescale.description = f"{misfit}: rescale" if misfit else "Rescale"
            self._rescale.button_style = "primary" if misfit else ""
        set_visible(self._rescale, self._toolbar or bool(misfit))

    def _picture_caption(self) -> str:
        if not self._has_model():
            return ""
        return ("One-diode fit: " if self._measured else "") + device_caption(self.state)

    def _dragged(self, _handle: str, x: float, _y: float) -> None:
        solution = self.state.solution
        volts = x * PROJECTIONS[self._view].units(solution)[0]
        self.state.operating_voltage = min(max(volts, 0), solution.v_oc)

    def _switch(self, view: str) -> None:
        before, self._view = self._view, view
        try:
            self._fit_axes()
        except ValueError:  # a device of the user's own may have no dark curve
            self._view = before
            self._views.show(before)
            raise
        self._show()

    def _rescale_to_fit(self) -> None:
        self._ends = (None, None)
        self._fit_axes()
        self._show()


def _fitted_state(sweep: Sweep) -> tuple[CellState, str]:
    """A state that holds the sweep and its fit, and a sentence to say so if there is no fit."""
    state = CellState()
    with suppress(ValueError):
        result = fit(sweep)
        state.load(result.cell, sweep=sweep, assumed=result.assumed, used=result.used)
        return state, ""
    state.load(state.cell, sweep=sweep, assumed=() if sweep.current_unit else ("current_unit",))
    return state, "One diode could not be fitted to these points."


def _check(view: str, layers: set[str], **ends: float | None) -> None:
    if view not in PROJECTIONS:
        raise ValueError(f"view is {view!r}, but must be one of {', '.join(PROJECTIONS)}.")
    if unknown := layers - set(LAYERS):
        raise ValueError(f"layers has {unknown.pop()!r}, but may hold only {', '.join(LAYERS)}.")
    for name, end in ends.items():
        if end is not None and not 0 < end < math.inf:
            raise ValueError(f"{name} is {format_number(end)}, but must be above 0 and finite.")
