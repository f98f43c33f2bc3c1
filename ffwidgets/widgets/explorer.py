"""The controls, the plot and the table together."""

from collections.abc import Iterable
from contextlib import ExitStack, closing

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.methods.method import Method
from ffwidgets.widgets.iv_plot import IVPlot
from ffwidgets.widgets.kit.view import StatePanel
from ffwidgets.widgets.link_button import LinkButton, follow_page_link
from ffwidgets.widgets.method_table import MethodTable
from ffwidgets.widgets.parameter_panel import ParameterPanel
from ffwidgets.widgets.readout import Readout
from ffwidgets.widgets.state import CellState, as_state


class Explorer(StatePanel):
    """A `ParameterPanel`, a `Readout`, an `IVPlot` and a `MethodTable` on one state.

    They stay reachable as `.panel`, `.readout`, `.plot` and `.table`. `controls` goes to the panel,
    and `methods` to the table.
    """

    panel: ParameterPanel
    readout: Readout
    plot: IVPlot
    table: MethodTable

    _css = """
    .ffw-Explorer { container-type: inline-size; }
    .ffw .ffw-explorer-grid { display: grid; grid-template-columns: minmax(22em, 30%) minmax(0, 1fr);
      gap: 4px 1.5em; align-items: start; }
    .ffw-explorer-grid > .ffw-ParameterPanel { grid-row: 1 / span 4; }
    @container (max-width: 52em) {
      .ffw .ffw-explorer-grid { grid-template-columns: minmax(0, 1fr); }
      .ffw-explorer-grid > .ffw-ParameterPanel { grid-row: 3; max-width: none; }
    }
    """

    def __init__(
        self,
        state: CellState | Cell | None = None,
        *,
        controls: Iterable[str] | None = None,
        methods: Iterable[str | Method] | None = None,
    ) -> None:
        state = as_state(state)
        bad_link = follow_page_link(state)
        with ExitStack() as undo:  # so that a refused option leaves no view listening
            # Views draw in the order that they were made, and the browser needs longest for the plot.
            self.plot = undo.enter_context(closing(IVPlot(state)))
            self.readout = undo.enter_context(closing(Readout(state)))
            self.table = undo.enter_context(closing(MethodTable(state, methods=methods)))
            self.panel = ParameterPanel(state, controls=controls)
            undo.pop_all()
        super().__init__(state)
        parts = [self.panel, self.readout, self.plot, self.table]
        grid = ipywidgets.Box(parts, _dom_classes=("ffw-explorer-grid",))
        self._arrange(ipywidgets.HTML(bad_link), grid, LinkButton(state))
