"""The inequalities that make up a formula's stated range."""

from collections.abc import Callable
from dataclasses import dataclass

from ffwidgets.core.constants import Values
from ffwidgets.core.text import format_number
from ffwidgets.methods.symbols import Symbols

#: Our threshold: a formula may ignore a resistance while r_s, or 1/r_sh, is below this.
NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Bound:
    """A quantity of the cell that must lie strictly above or below a bound."""

    text: str
    quantity: Callable[[Symbols], Values]
    above: float | None = None
    below: float | None = None
    percent: bool = False

    def holds(self, s: Symbols) -> Values:
        """Whether each cell meets it."""
        return self.quantity(s) < self.below if self.above is None else self.quantity(s) > self.above

    def failure(self, s: Symbols) -> str:
        """Why one cell does not meet it, as in `needs r_s < 0.4 (here 0.52)`."""
        value = float(self.quantity(s))
        here = f"{format_number(100 * value, 3)}%" if self.percent else format_number(value, 3)
        return f"needs {self.text} (here {here})"


def v_above(bound: float) -> Bound:
    """A lower bound on the normalised open-circuit voltage."""
    return Bound(f"v_oc > {bound}", lambda s: s.v, above=bound)


def r_s_below(bound: float) -> Bound:
    """An upper bound on the normalised series resistance."""
    return Bound(f"r_s < {bound}", lambda s: s.r, below=bound)


def r_sh_above(bound: float) -> Bound:
    """A lower bound on the normalised shunt resistance."""
    return Bound(f"r_sh > {bound}", lambda s: 1 / s.g, above=bound)


NO_SERIES = Bound("no series resistance, r_s < 10⁻⁴", lambda s: s.r, below=NEGLIGIBLE)
NO_SHUNT = Bound("no shunt, r_sh > 10⁴", lambda s: 1 / s.g, above=1 / NEGLIGIBLE)
NO_RESISTANCES = (NO_SERIES, NO_SHUNT)

# The same three as parts of a stated range. The papers say only that a resistance is negligible.
NO_SERIES_TEXT = "no series resistance (our threshold: r_s < 10⁻⁴)"
NO_SHUNT_TEXT = "no shunt (our threshold: r_sh > 10⁴)"
NO_RESISTANCES_TEXT = "no resistances (our thresholds: r_s < 10⁻⁴, r_sh > 10⁴)"
