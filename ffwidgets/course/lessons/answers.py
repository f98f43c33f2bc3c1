"""What several lessons use to work out their right answers, and to answer wrong ones."""

from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve

CELSIUS_IN_KT = "It looks as if the temperature went into kT in °C. It must be in kelvins."


def ff_of(cell: Cell) -> float:
    return float(solve(cell).ff)


def nearest_option(value: float, options: dict[str, float]) -> str:
    """The key of the option that comes closest to a computed value."""
    return min(options, key=lambda key: abs(options[key] - value))
