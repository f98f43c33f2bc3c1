"""The controls that change a cell."""

from collections.abc import Iterable

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.parameters import PARAMETERS
from ffwidgets.core.plausibility import objections
from ffwidgets.core.presets import PRESET_NOTES, PRESETS
from ffwidgets.widgets.kit.controls import Input, button, dropdown, row, set_visible, toggle
from ffwidgets.widgets.kit.markup import note, shown, typeset
from ffwidgets.widgets.kit.parameter_control import CONTROL_CSS, ParameterControl
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

_USUAL = (
    "presets",
    "photocurrent",
    "saturation_current",
    "ideality",
    "hold",
    "resistance_series",
    "resistance_shunt",
    "suns",
    "temperature_k",
)
_FOLDED = ("cells_in_series", "area_cm2", "band_gap_ev")


class ParameterPanel(View):
    """A slider and a number box for each parameter, with presets, the hold switch and a reset.

    `controls` asks for just some, in order. It takes the names of `Cell`'s fields, `"suns"` for the
    light, `"hold"` and `"presets"`.
    """

    _watches = ("reference", "cell", "suns", "hold", "assumed", "generation")
    _css = (
        CONTROL_CSS
        + """
    .ffw-ParameterPanel { max-width: min(100%, 36em); }
    .widget-hbox > .ffw-ParameterPanel { flex: 1 1 22em; }
    .ffw .ffw-hold { margin: .2em 0 .4em; padding: .3em .6em; border-radius: 4px;
      background: var(--ffw-panel); }
    .ffw .ffw-hold .widget-toggle-buttons { margin: 0; width: auto; height: auto; }
    .ffw .ffw-hold .widget-toggle-buttons .jupyter-button { margin: 0 0 0 4px; height: 1.8em; }
    .ffw .ffw-presets { width: 100%; margin: 0 0 .5em; }
    """
    )

    def __init__(
        self,
        state: CellState | Cell | None = None,
        *,
        controls: Iterable[str] | None = None,
        toolbar: bool = True,
    ) -> None:
        self._names = names = _USUAL if controls is None else _checked(controls)
        super().__init__(state)
        self._controls: list[ParameterControl] = []
        self._presets: Input | None = None
        self._hold: Input | None = None
        self._remarks = ipywidgets.HTML()
        self._body = ipywidgets.VBox([self._build(name) for name in names])
        tools = [
            button("Reset", self._guarded(self.state.reset), tooltip="Go back to the cell as it was loaded"),
            toggle("Help", self._show_help, tooltip="Explain each parameter").widget,
        ]
        if controls is None:
            folded = ipywidgets.VBox([self._build(name) for name in _FOLDED], layout={"display": "none"})
            self._body.children += (folded,)
            tools.append(toggle("Size and band gap", lambda wanted: set_visible(folded, wanted)).widget)
        bar = row(*tools)
        set_visible(bar, toolbar)
        self._start(self._body, bar, self._message, self._remarks)

    def _build(self, name: str) -> ipywidgets.Widget:
        if name == "presets":
            options = [("Your own cell", ""), *((PRESET_NOTES[key].label, key) for key in PRESETS)]
            self._presets = dropdown("Start from", options, self._guarded(self._load_preset), value="")
            self._source = ipywidgets.HTML(_dom_classes=("ffw-soft",))
            return ipywidgets.VBox([self._presets.widget.add_class("ffw-presets"), self._source])
        if name == "hold":
            switch = ipywidgets.ToggleButtons(
                description=f"When {self.state.symbol('ideality')} changes, hold",
                options=[("I₀", "saturation_current"), ("Voc", "v_oc")],
                tooltips=["Hold the saturation current", "Hold the open-circuit voltage"],
            )
            self._hold = Input(switch, self._guarded(lambda hold: setattr(self.state, "hold", hold)))
            self._follower = ipywidgets.HTML()
            return ipywidgets.VBox([switch, self._follower], _dom_classes=("ffw-hold",))
        self._controls.append(ParameterControl(name, self.state, self._guarded))
        return self._controls[-1]

    def _draw(self, changed: set[str]) -> None:
        state = self.state
        for control in self._controls:
            control.show(rescale="generation" in changed)
        if self._presets and changed & {"generation", "reference"}:
            self._show_preset(self._presets, afresh="generation" in changed)
        warning = _implausibility(state)
        if self._hold:
            self._hold.show(state.hold)
            # On a laptop the full warning may be below the window, so flag it by the sliders too.
            self._follower.value = typeset(self._what_follows()) + (" <b>⚠ Not real</b>" if warning else "")
        self._remarks.value = warning + self._conditions_note()

    def _show_preset(self, presets: Input, *, afresh: bool) -> None:
        key = next((key for key, cell in PRESETS.items() if cell == self.state.reference), "")
        presets.show(key)
        if afresh:  # and only then, so that the sliders below never shift under the hand
            self._source.value = _about(key) if key else ""

    def _what_follows(self) -> str:
        state = self.state
        if state.hold == "v_oc":
            i_0 = state.reference.saturation_current
            return f"I_0 follows: {shown('saturation_current', i_0, state.assumed)}"
        return f"V_oc follows: {shown('v_oc', state.solution.v_oc, state.assumed)}"

    def _conditions_note(self) -> str:
        """The boxes hold the reference cell's currents, so say what light and temperature make of them."""
        cell, reference, assumed = self.state.cell, self.state.reference, self.state.assumed
        now = [
            f"{PARAMETERS[name].symbol} = {shown(name, getattr(cell, name), assumed, 3)}"
            for name in ("photocurrent", "saturation_current")
            if name in self._names and getattr(cell, name) != getattr(reference, name)
        ]
        if not now:
            return ""
        light = shown("irradiance_w_m2", reference.irradiance_w_m2, assumed)
        temperature = shown("temperature_k", reference.temperature_k, assumed, 5)
        text = f"The currents above are for {light} and {temperature}. Here, {' and '.join(now)}."
        return f'<p class="ffw-soft">{typeset(text)}</p>'

    def _load_preset(self, key: str) -> None:
        if key:
            self.state.load(PRESETS[key])

    def _show_help(self, wanted: bool) -> None:
        (self._body.add_class if wanted else self._body.remove_class)("ffw-with-help")


def _about(key: str) -> str:
    preset = PRESET_NOTES[key]
    text = typeset(f"{preset.label}. Source: {preset.source}. {preset.note}")
    return f"<details><summary>About the preset</summary>{text}</details>"


def _implausibility(state: CellState) -> str:
    """HTML that warns of a cell that no real device could be. A guessed size or light proves nothing."""
    reasons = [] if state.assumed else objections(state.cell, state.solution).values()
    return "".join(
        note(f"<b>No real cell is like this.</b> {typeset(reason)}", "warning") for reason in reasons
    )


def _checked(controls: Iterable[str]) -> tuple[str, ...]:
    names = (controls,) if isinstance(controls, str) else tuple(dict.fromkeys(controls))
    allowed = (*PARAMETERS, "hold", "presets")
    for name in names:
        if name not in allowed:
            raise ValueError(f"controls has {name!r}, but may hold only: {', '.join(allowed)}.")
    return names
