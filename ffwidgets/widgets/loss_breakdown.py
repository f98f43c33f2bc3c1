"""Where the fill factor goes, as a waterfall, and which change would gain the most power."""

import math
from collections.abc import Sequence

from ffwidgets.core.device import Device
from ffwidgets.core.losses import Gains, gains, losses
from ffwidgets.core.lumped import LumpedCell
from ffwidgets.core.module import Module
from ffwidgets.core.text import format_number
from ffwidgets.scenes import waterfall
from ffwidgets.scenes.tables import columns_csv, parameter_columns
from ffwidgets.widgets.kit.canvas import Canvas
from ffwidgets.widgets.kit.markup import guess_footnote, guess_mark, note, shown, typeset
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

#: The RMSE over I_sc beyond which a cell no longer stands for a measurement.
_WORST_FIT = 0.02
_MISFIT = "These are the model's losses, not your data's: its curve does not fit the points."
_CHANGES = {
    "series": "removing the series resistance",
    "shunt": "removing the shunt",
    "ideality": "bringing n down to 1 with V_oc held",
    "second_diode": "removing the second diode",
    "mismatch": "letting each cell work at its own maximum",
}


class LossBreakdown(Pictures, View):
    """From the FF of a device with n = 1 and no resistances down to the real one, as a waterfall.

    state: a `CellState`, or any device. A second diode has a bar of its own, and so has shade or mismatch.
    advice: False leaves out which change would gain the most power.

    The bars are the fields of `losses`, and add up as they are shown. The exception is a part that a
    worse fault hides, as a huge R_s hides the shunt: no bar blames a part whose repair gains nothing.
    """

    _watches = ("cell", "sweep", "assumed", "generation")
    _css = ".ffw-LossBreakdown { max-width: min(100%, 56em); }"

    def __init__(self, state: CellState | Device | None = None, *, advice: bool = True) -> None:
        super().__init__(state)
        self._advice = advice
        self._canvas = Canvas()
        self._start(self._canvas, self._downloads("losses", csv=self.to_csv))

    def to_csv(self) -> str:
        """CSV text with each bar's change in FF, the FF after it, and the power that its repair gains.

        A table of the device's parameters comes to the right. With no bars, there is only that.
        """
        self._catch_up()
        parameters = parameter_columns([("Value", self.state.cell)], self.state.assumed)
        return columns_csv(
            [*waterfall.columns(*self._shown), ("", ()), *parameters] if self._shown else parameters
        )

    def _draw(self, changed: set[str]) -> None:
        device, assumed = self.state.cell, self.state.assumed
        self._shown: tuple[float, Sequence[waterfall.Step], Gains] | None = None
        if "generation" in changed:
            self._ends = (math.inf, -math.inf)
        if math.isnan(self.state.solution.ff):
            self._canvas.draw(waterfall.no_waterfall("With no light there is no fill factor, so no losses."))
            return
        found, gained = losses(device), gains(device)
        if math.isnan(found.ff_ideal + found.interaction):
            self._canvas.draw(waterfall.no_waterfall(f"This {device.kind} has no parts to tell apart."))
            return
        bars = waterfall.steps(device, found, gained, lambda name, value: shown(name, value, assumed, 3))
        self._shown = found.ff_ideal, bars, gained
        # The axis widens as it must, and narrows only for a new cell.
        low, high = waterfall.axis_ends(waterfall.levels(found.ff_ideal, bars))
        self._ends = (min(self._ends[0], low), max(self._ends[1], high))
        guess = guess_mark("ideality", assumed)
        noun = (
            "cell" if isinstance(device, LumpedCell) else "module" if isinstance(device, Module) else "device"
        )
        scene = waterfall.waterfall(found.ff_ideal, bars, self._ends, noun=noun, guess=guess)
        misfits = self._misfits()
        self._canvas.draw(
            scene,
            (note(f"<b>{_MISFIT}</b>", "warning") if misfits else "")
            + f'<p class="ffw-soft">{typeset(f"{scene.caption} {self._diode_shares()}")}</p>'
            + (note(_advice(gained, bars, guess, "model" if misfits else noun)) if self._advice else "")
            + guess_footnote(assumed),
        )

    def _picture_caption(self) -> str:
        lines = [_MISFIT if self._misfits() else "", self._diode_shares(), super()._picture_caption()]
        return "\n".join(filter(None, lines))

    def _misfits(self) -> bool:
        """Whether there are measured points, and the cell does not describe them."""
        found = self.state.residuals
        return found is not None and not found.rmse_over_i_sc < _WORST_FIT

    def _diode_shares(self) -> str:
        """How two diodes share the recombination, at maximum power and at open circuit."""
        solution = self.state.solution
        diodes = self.state.cell.diode_currents([solution.v_mp, solution.v_oc])
        if len(diodes) < 2 or not solution.v_mp > 0:
            return ""
        name, amps = list(diodes.items())[-1]
        at_maximum, at_open = amps / sum(diodes.values())
        return f"{name} carries {at_maximum:.0%} of the diodes' current at P_mp, and {at_open:.0%} at V_oc."


def _advice(gained: Gains, bars: Sequence[waterfall.Step], guess: str, noun: str) -> str:
    """HTML that ranks the changes by the power they would gain."""
    hidden = {bar.cause for bar in bars if bar.masked and bar.loss < waterfall.LAST_DIGIT}
    found = {cause: gain for cause, gain in waterfall.worth_mending(gained).items() if cause not in hidden}
    if not found:
        return typeset(
            f"None of these costs this {noun} any power. To gain more, lower I_0, which raises V_oc."
        )
    best, *rest = found

    def percent(cause: str) -> str:
        if found[cause] > 9:
            return f"{format_number(1 + found[cause], 3)} times as much"
        return f"{format_number(100 * found[cause], 3)}%{guess if cause == 'ideality' else ''}"

    text = f"<b>Of these losses, {typeset(_CHANGES[best])} would gain the most power: {percent(best)}.</b>"
    if rest:
        text += typeset(f" Next comes {', then '.join(f'{_CHANGES[c]} ({percent(c)})' for c in rest)}.")
    loss = {bar.cause: bar.loss for bar in bars}
    if any(loss[cause] > loss[best] + waterfall.LAST_DIGIT for cause in rest):
        text += typeset(" The bars rank otherwise, as they keep V_oc and I_sc, and take each cause alone.")
    if "ideality" in found:
        text += typeset(" Holding V_oc at a lower n takes a lower I_0, which means less recombination.")
    return text
