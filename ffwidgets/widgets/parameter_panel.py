"""The controls that change a device."""

from collections.abc import Iterable
from html import escape
from typing import Any

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.core.doubts import text_in_views
from ffwidgets.core.parameters import DEVICE_PARAMETERS
from ffwidgets.widgets.endpoints import CURRENTS, ENDPOINTS
from ffwidgets.widgets.kit.controls import Guard, Input, button, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import note, shown, typeset
from ffwidgets.widgets.kit.parameter_control import CONTROL_CSS, ParameterControl
from ffwidgets.widgets.kit.preset_menu import PresetMenu
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState, as_state

_FOLDED = ("cells_in_series", "area_cm2", "band_gap_ev")
#: Changes that are meant to move V_oc and I_sc, even where those are controls.
_MOVE_ENDPOINTS = (*CURRENTS, *ENDPOINTS, "suns", "irradiance_w_m2", "temperature_k")


class ParameterPanel(View):
    """A slider and a number box for each parameter of any device, with presets and the hold switch.

    state: a `CellState`, a device, or None for the silicon preset.
    controls: just these, in order. They are names from `state.controls`, such as a `Cell`'s fields,
        `"suns"`, `"v_oc"` and `"i_sc"`, and also `"hold"` and `"presets"`. With `"v_oc"` or `"i_sc"`
        among them, both end points stay as they are set while the ideality or a resistance changes.
    toolbar: False leaves out Reset, Help and the other buttons.

    A box takes a number in the unit beside it, or one with its own: `8 nA`, `20k`, `25 °C`.
    A device that could not be real gets a warning under the controls.
    """

    _watches = ("reference", "cell", "suns", "hold", "assumed", "generation")
    _css = (
        CONTROL_CSS
        + """
    .ffw-ParameterPanel { max-width: min(100%, 36em); }
    .widget-hbox > .ffw-ParameterPanel { flex: 1 1 22em; }
    .ffw .ffw-hold { flex-flow: row wrap; align-items: center; gap: 0 .6em; margin: 0 0 .7em; }
    .ffw .ffw-hold .widget-toggle-buttons { display: flex; margin: 0; width: auto; height: auto;
      flex-flow: row wrap; align-items: center; }
    .ffw .ffw-hold .widget-toggle-buttons > .widget-label { margin: 0 .5em 0 0; }
    .ffw .ffw-hold .widget-toggle-buttons .jupyter-button { width: 2.8em;
      height: calc(var(--ffw-handle) + .5em);
      margin: 0; padding: 0; border-radius: 1em 0 0 1em; }
    .ffw .ffw-hold .widget-toggle-buttons .jupyter-button + .jupyter-button { border-radius: 0 1em 1em 0; }
    .ffw .ffw-presets { margin-bottom: .5em; }
    .ffw .ffw-presets > .widget-dropdown { width: 100%; margin: 0; }
    .ffw.ffw-ParameterPanel > .ffw-row { gap: .3em; }
    .ffw.ffw-ParameterPanel > .ffw-row > .jupyter-button { padding: 0 .6em; font-size: .92em; }
    .ffw .ffw-source { font-size: .9em; }
    """
    )

    def __init__(
        self,
        state: CellState | Device | None = None,
        *,
        controls: Iterable[str] | None = None,
        toolbar: bool = True,
    ) -> None:
        state = as_state(state)
        self._chosen = None if controls is None else _checked(controls, state)
        super().__init__(state)
        #: Every part made so far, by name and label. A part that the present device lacks is only hidden.
        self._parts: dict[tuple[str, str], Any] = {}
        self._offered: dict[str, Any] = {}
        self._body, self._remarks = ipywidgets.VBox(), ipywidgets.HTML()
        rearrange = self._guarded(lambda _: self._show(rescale=False))
        self._unfold = toggle("Size and band gap", rearrange).widget
        self._by_endpoints = toggle("Set Voc and Isc", rearrange, tooltip="Set the curve's two ends").widget
        tools = row(
            button("Reset", self._guarded(state.reset), tooltip="Go back to the cell as it was loaded"),
            toggle("Help", self._show_help, tooltip="Explain each parameter").widget,
            self._by_endpoints,
            self._unfold,
        )
        set_visible(tools, toolbar)
        self._start(self._body, self._message, self._remarks, tools)

    def _draw(self, changed: set[str]) -> None:
        self._show(rescale="generation" in changed)

    def _show(self, *, rescale: bool) -> None:
        state, before = self.state, self._offered
        self._offered = {name: self._part(name) for name in self._wanted() if self._has(name)}
        for name, part in self._offered.items():
            part.show(rescale=rescale or part is not before.get(name))
            set_visible(part, name not in _FOLDED or self._chosen is not None or self._unfold.value)
        if self._offered != before:
            others = [part for part in self._parts.values() if part not in self._offered.values()]
            for part in others:
                set_visible(part, False)
            self._body.children = (*self._offered.values(), *others)
        set_visible(self._by_endpoints, self._chosen is None and self._has("v_oc"))
        set_visible(self._unfold, self._chosen is None and any(map(self._has, _FOLDED)))
        doubts = () if state.assumed else state.cell.doubts()  # a guessed size or light proves nothing
        texts = (typeset(text_in_views(doubt)) for doubt in doubts)
        self._remarks.value = (
            "".join(note(f"<b>No real cell is like this.</b> {text}", "warning") for text in texts)
            + self._missing_note()
            + self._conditions_note()
        )

    def _wanted(self) -> Iterable[str]:
        if self._chosen is not None:
            return self._chosen
        names = [name for name in self.state.controls if name not in (*ENDPOINTS, "irradiance_w_m2")]
        if self._by_endpoints.value and self._has("v_oc"):
            names = [*ENDPOINTS, *(name for name in names if name not in CURRENTS)]
        elif "ideality" in names:
            names.insert(names.index("ideality") + 1, "hold")
        return ["presets", *sorted(names, key=_FOLDED.__contains__)]

    def _has(self, name: str) -> bool:
        return self.state.cell.can_hold_v_oc if name == "hold" else name in ("presets", *self.state.controls)

    def _part(self, name: str) -> Any:
        state, control = self.state, self.state.controls.get(name)
        key = name, control.parameter.label if control else ""
        if key not in self._parts:
            if control:
                self._parts[key] = ParameterControl(name, state, self._guarded, update=self._update)
            else:
                self._parts[key] = {"presets": PresetMenu, "hold": _HoldSwitch}[name](state, self._guarded)
        return self._parts[key]

    def _update(self, **fields: float) -> None:
        state = self.state
        moving = (*_MOVE_ENDPOINTS, "ideality") if "hold" in self._offered else _MOVE_ENDPOINTS
        if self._offered.keys() & ENDPOINTS and fields.keys().isdisjoint(moving) and state.solution.v_oc > 0:
            fields["v_oc"] = state.solution.v_oc  # and I_sc stays too, as it is not given
        state.update(**fields)

    def _missing_note(self) -> str:
        missing = [name for name in self._chosen or () if name != "hold" and not self._has(name)]
        labels = [
            DEVICE_PARAMETERS[name].label.lower() if name in DEVICE_PARAMETERS else name for name in missing
        ]
        return (
            note(escape(f"This {self.state.cell.kind} has no control for: {', '.join(labels)}."))
            if labels
            else ""
        )

    def _conditions_note(self) -> str:
        """The boxes hold the reference's values, so say what light and temperature make of them."""
        state = self.state
        if state.cell == state.reference:
            return ""
        now = [
            f"{state.symbol(name)} = {shown(name, control.value, state.assumed, 3)}"
            for name, control in state.cell.controls().items()
            if name in self._offered and name in DEVICE_PARAMETERS and name not in ("suns", "temperature_k")
            if control.value != state.controls[name].value
        ]
        if not now:
            return ""
        light = shown("irradiance_w_m2", state.reference.irradiance_w_m2, state.assumed)
        temperature = shown("temperature_k", state.reference.temperature_k, state.assumed, 5)
        text = f"The values above are for {light} and {temperature}. Here, {' and '.join(now)}."
        return f'<p class="ffw-soft">{typeset(text)}</p>'

    def _show_help(self, wanted: bool) -> None:
        (self._body.add_class if wanted else self._body.remove_class)("ffw-with-help")


class _HoldSwitch(ipywidgets.HBox):
    """Whether I_0 or V_oc stays when the ideality changes, and which one follows."""

    def __init__(self, state: CellState, guard: Guard) -> None:
        self._state = state
        switch = ipywidgets.ToggleButtons(
            description=f"When {state.symbol('ideality')} changes, hold",
            options=[("I₀", "saturation_current"), ("Voc", "v_oc")],
            tooltips=["Hold the saturation current", "Hold the open-circuit voltage"],
        )
        self._switch = Input(switch, guard(lambda hold: setattr(state, "hold", hold)))
        self._follower = ipywidgets.HTML(_dom_classes=("ffw-soft",))
        super().__init__([switch, self._follower], _dom_classes=("ffw-hold",))

    def show(self, *, rescale: bool) -> None:
        state = self._state
        self._switch.show(state.hold)
        i_0 = shown("saturation_current", state.controls["saturation_current"].value, state.assumed)
        # V_oc is written on the plot and in the readout, so repeating it here would only cost a message.
        self._follower.value = typeset(f"I_0 follows: {i_0}") if state.hold == "v_oc" else ""


def _checked(controls: Iterable[str], state: CellState) -> tuple[str, ...]:
    names = (controls,) if isinstance(controls, str) else tuple(dict.fromkeys(controls))
    for name in names:
        if name not in (*state.controls, *DEVICE_PARAMETERS, *ENDPOINTS, "hold", "presets"):
            raise ValueError(
                f"controls has {name!r}, but may hold only: {', '.join(state.controls)}, hold, presets."
            )
    return names
