"""The errors that can spoil any number: per cent, prefixes, signs, °C and rounding."""

import math
from collections.abc import Callable

from ffwidgets.core.constants import ZERO_CELSIUS
from ffwidgets.core.text import power_of_ten
from ffwidgets.course.exercises.feedback import Feedback, wrong


def scale_error(fits: Callable[[float], bool], unit: str) -> Feedback | None:
    """The factor by which an answer is out, if it is a telling one.

    `fits(factor)` says whether the answer would be right once divided by that factor.
    """
    if fits(-1):
        return wrong("sign", "The size is right, but the sign is not. Check which way round you took it.")
    if unit in ("", "%") and fits(100):
        advice = "Did you multiply by 100 twice?" if unit else "It looks like per cent, not a fraction."
        return wrong("per_cent", f"That is 100 times too large. {advice}")
    if unit in ("", "%") and fits(0.01):
        advice = "It looks like a fraction, not per cent." if unit else "Is a fraction marked as per cent?"
        return wrong("fraction", f"That is 100 times too small. {advice}")
    for exponent in (3, -3, 6, -6, 9, -9, 12, -12, 15, -15):
        if fits(10.0**exponent):
            times = "1000" if abs(exponent) == 3 else power_of_ten(abs(exponent))
            way = "large" if exponent > 0 else "small"
            return wrong(
                "prefix",
                f"The digits are right, but that is {times} times too {way}. "
                "Look for a lost prefix, such as mA taken for A.",
            )
    return None


def number_error(value: float, right: float, unit: str, margin: float) -> Feedback:
    """What is most likely wrong with a value that is further than `margin` from the right one."""
    if unit == "K" and abs(value + ZERO_CELSIUS - right) <= margin:
        return wrong("celsius", "That looks like degrees Celsius. The answer is wanted in kelvins.")
    if unit == "°C" and abs(value - ZERO_CELSIUS - right) <= margin:
        return wrong("kelvin", "That looks like kelvins. The answer is wanted in degrees Celsius.")
    # Where the margin reaches zero, any value would fit once it was divided by enough.
    if margin < abs(right) and (error := scale_error(lambda by: abs(value / by - right) <= margin, unit)):
        return error
    if any(math.isclose(value, float(f"{right:.{decimals}e}")) for decimals in range(8)):
        return wrong("rounded", "Nearly, but that is rounded too coarsely. Give more digits.")
    if abs(value - right) <= min(3 * margin, 0.1 * abs(right)):
        return wrong("close", "Close, but not close enough. Keep more digits as you work, and round last.")
    # "Too high" would mislead someone who wrote 75 for 0.76, or 0.75 for 76%.
    if unit == "" and 0 < right < 1 < value and 50 < value / right < 200:
        return wrong(
            "per_cent", "That looks like per cent, not a fraction. Even as per cent, it is not right yet."
        )
    if unit == "%" and 0 < value < 1 < right and 50 < right / value < 200:
        return wrong(
            "fraction", "That looks like a fraction, not per cent. Even as one, it is not right yet."
        )
    if value > right:
        return wrong("too_high", "That is too high. Check each step, or take a hint.")
    return wrong("too_low", "That is too low. Check each step, or take a hint.")
