"""What several lessons use to work out their right answers."""

from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve


def ff_of(cell: Cell) -> float:
    return float(solve(cell).ff)


def nearest_option(value: float, options: dict[str, float]) -> str:
    """The key of the option that comes closest to a computed value."""
    return min(options, key=lambda key: abs(options[key] - value))
