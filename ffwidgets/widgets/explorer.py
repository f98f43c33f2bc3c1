"""The controls, the plot and the table together."""

from collections.abc import Iterable
from contextlib import ExitStack, closing

import ipywidgets

from ffwidgets.core.device import Device
from ffwidgets.methods.method import Method
from ffwidgets.widgets.iv_plot import IVPlot
from ffwidgets.widgets.kit.controls import row, toggle
from ffwidgets.widgets.kit.pictures import Pictures
from ffwidgets.widgets.kit.view import StatePanel
from ffwidgets.widgets.link_button import LinkButton, follow_page_link
from ffwidgets.widgets.method_table import MethodTable
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.readout import Readout
from ffwidgets.widgets.state import CellState, as_state


class Explorer(Pictures, StatePanel):
    """A `ParameterPanel`, a `Readout`, an `IVPlot` and a `MethodTable` on one state.

    state: a `CellState`, any device, or None for the silicon preset.
    controls: the controls to offer, as for `ParameterPanel`.
    methods: the table's rows, as for `MethodTable`.

    The parts stay reachable as `.panel`, `.readout`, `.plot` and `.table`. `save` and `to_matplotlib` give
    the plot, with the device's parameters. On the site and in the app it also has Copy link, and on their
    explorer page it starts from the cell that the page's link describes.
    """

    panel: ParameterPanel
    readout: Readout
    plot: IVPlot
    table: MethodTable

    _css = """
    .ffw-Explorer { container: ffw-explorer / inline-size; }
    .ffw .ffw-explorer-grid.widget-hbox > .widget-vbox:not(.ffw) { gap: 0; }
    .ffw-Explorer .ffw-row { --jp-widgets-font-size: calc(var(--ffw-font-size, 14px) * .92); }
    .ffw .ffw-row.ffw-explorer-tools { gap: .3em; }
    @container ffw-explorer (min-width: 45.6em) {
      .ffw .ffw-explorer-grid.widget-hbox { display: grid; gap: .3em 2em; align-items: start;
        grid-template: auto auto 1fr / minmax(21em, 31%) minmax(0, 1fr); }
      .ffw-explorer-grid > :first-child { grid-row: 1 / span 3; }
      .ffw-explorer-grid > .ffw-IVPlot { --ffw-plot-height-limit: 52vh; }
    }
    """

    def __init__(
        self,
        state: CellState | Device | None = None,
        *,
        controls: Iterable[str] | None = None,
        methods: Iterable[str | Method] | None = None,
    ) -> None:
        state = as_state(state)
        bad_link = follow_page_link(state)
        with ExitStack() as undo:  # so that a refused option leaves no view listening
            # Views draw in the order that they were made, and the browser needs longest for the plot.
            self.plot = undo.enter_context(closing(IVPlot(state)))
            self.readout = undo.enter_context(closing(Readout(state, normalized=False)))
            self.table = undo.enter_context(closing(MethodTable(state, methods=methods)))
            self.panel = ParameterPanel(state, controls=controls)
            undo.pop_all()
        super().__init__(state)
        limit = toggle(
            "Radiative limit",
            self._guarded(lambda wanted: setattr(self.readout, "radiative_limit", wanted)),
            tooltip="Compare with the best that this band gap allows",
        )
        tools = row(limit.widget, LinkButton(state)).add_class("ffw-explorer-tools")
        parts = [ipywidgets.VBox([self.panel, tools]), self.readout, self.plot, self.table]
        self._arrange(ipywidgets.HTML(bad_link), ipywidgets.HBox(parts, _dom_classes=("ffw-explorer-grid",)))
