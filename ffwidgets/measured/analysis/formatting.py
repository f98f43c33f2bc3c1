"""Measured values as text, in the unit that their file had."""

import math

from ffwidgets.core.text import format_number, format_quantity


def amount(value: float, unit: str, current_unit: str | None, digits: int = 4) -> str:
    """A value in V, A or Ω, as it stands for a sweep in `current_unit`: per cm², or with no unit at all."""
    if unit not in ("A", "Ω") or current_unit == "A":
        return format_quantity(value, unit, digits)
    if current_unit is None:
        return format_number(value, digits)
    return format_quantity(value, unit, digits) + ("/cm²" if unit == "A" else "·cm²")


def interval(low: float, high: float) -> str:
    """`0.731 to 0.742`: a fill factor's interval, rounded outwards to as many digits as its width earns."""
    steps = 10**3 if high - low > 0.005 else 10**4
    digits = len(str(steps)) - 1
    return f"{math.floor(low * steps) / steps:.{digits}f} to {math.ceil(high * steps) / steps:.{digits}f}"
