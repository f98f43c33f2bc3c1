"""The menus above a `SweepPlot`."""

from collections.abc import Callable

import ipywidgets

from ffwidgets.methods.registry import METHODS
from ffwidgets.widgets.kit.controls import Guard, dropdown, set_visible
from ffwidgets.widgets.state import CellState
from ffwidgets.widgets.sweep.plan import X_CHOICES, Y_CHOICES, SweepPlan, can_pair, usual_family

#: Whose error is drawn when none is named.
USUAL_METHOD = METHODS["green1982_table1"]


class SweepPickers(ipywidgets.HBox):
    """Picks the axes, the family and the method. Going back to the first choices gives the first plan."""

    def __init__(
        self,
        state: CellState,
        first: SweepPlan,
        on_pick: Callable[[SweepPlan], None],
        guard: Guard,
    ) -> None:
        self._state, self._first, self._on_pick = state, first, on_pick
        picked = guard(self._picked)
        given = first.methods or (USUAL_METHOD,)
        methods = {given: given[0].name if len(given) == 1 else f"These {len(given)}"}
        methods |= {(method,): method.name for method in (*given, *METHODS.values())}
        self._y = dropdown(
            "Plot", [(label, name) for name, label in Y_CHOICES.items()], picked, value=first.y
        )
        self._method = dropdown("of", [(label, key) for key, label in methods.items()], picked, value=given)
        self._x = dropdown(
            "against", [(x.label, name) for name, x in X_CHOICES.items()], picked, value=first.x
        )
        second = first.family[0] if first.family else ""
        self._family = dropdown("for several values of", _seconds(first.x), picked, value=second)
        set_visible(self._method.widget, first.y == "error")
        menus = [menu.widget for menu in (self._y, self._method, self._x, self._family)]
        super().__init__(menus, _dom_classes=("ffw-row",))

    def _picked(self, _choice: object) -> None:
        first = self._first
        x, y, second = (menu.widget.value for menu in (self._x, self._y, self._family))
        second = second if second and can_pair(x, second) else ""
        self._family.show(second, options=_seconds(x))
        set_visible(self._method.widget, y == "error")
        family = first.family
        if not family or second != family[0]:
            family = usual_family(self._state, second) if second else None
        methods = self._method.widget.value if y == "error" else first.methods if y == first.y else ()
        self._on_pick(first.with_axes(x, y, family, methods))


def _seconds(x: str) -> list[tuple[str, str]]:
    return [("Nothing else", ""), *((p.label, name) for name, p in X_CHOICES.items() if can_pair(x, name))]
