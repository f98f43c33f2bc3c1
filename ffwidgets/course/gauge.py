"""How near a cell is to a target, as a bar with the target's band on it."""

import math

from ffwidgets.core.device import Device
from ffwidgets.core.text import format_quantity
from ffwidgets.course.exercises.target import Target, band_of, describe_band, digits_for
from ffwidgets.course.text_html import inline_html

#: Nearer than this share of the starting distance is "close".
_CLOSE = 0.25
#: The bar runs this share of the starting distance beyond the band, to show an overshoot.
_OVERSHOOT = 0.45


def gauge_html(target: Target, start: Device, cell: Device) -> str:
    """The bar's scale is set by the band and the starting cell, so it holds still as the cell moves."""
    value = float(target.measure(cell))
    low, high, first, now = (
        _coordinate(number, target.log) for number in (*band_of(target), float(target.measure(start)), value)
    )
    marks = [mark for mark in (low, high, first) if math.isfinite(mark)]
    span = max(marks) - min(marks) or 1.0
    left, right = (
        end + side * span * (0.08 if end == first else _OVERSHOOT)
        for end, side in ((min(marks), -1), (max(marks), 1))
    )

    def percent(coordinate: float) -> float:
        return 100 * min(max((coordinate - left) / (right - left), 0), 1)

    hit = target(cell)
    way = "too low" if now < low else "too high"
    verdict = f"Close: a little {way}" if max(low - now, now - high) < _CLOSE * span else way.capitalize()
    verdict = "On target" if hit else "No value" if math.isnan(value) else verdict
    needle = "" if math.isnan(value) else f'<i style="left:{percent(now):.1f}%"></i>'
    band = f'<span style="left:{percent(low):.1f}%;right:{100 - percent(high):.1f}%"></span>'
    reading = format_quantity(value, target.unit, digits_for(target))
    return (
        f'<div class="ffw-meter{" ffw-hit" * hit}"><div class="ffw-meter-words">'
        f"<span>{inline_html(target.label)} = <b>{reading}</b></span>"
        f'<b>{verdict}</b></div><div class="ffw-meter-bar" aria-hidden="true">{band}{needle}</div>'
        f'<div class="ffw-soft">Target: {describe_band(target)}</div></div>'
    )


def _coordinate(value: float, log: bool) -> float:
    if not log or math.isnan(value):
        return value
    return math.log(value) if value > 0 else -math.inf
