"""The equation behind every point of the curve: a diode and a resistor share a current."""

import numpy as np

from ffwidgets.core.constants import Values


def junction_voltage(total: Values, saturation: Values, leak: Values) -> Values:
    """The x that solves `saturation·(e^x − 1) + leak·x = total`. NaN if there is none."""
    with np.errstate(all="ignore"):
        total, saturation, leak = map(np.asarray, (total, saturation, leak))
        linear = (total + saturation) / leak
        log_ratio = np.log(saturation) - np.log(leak)
        soft = np.logaddexp(0, log_ratio + linear)
        w = soft * (1 - np.log1p(soft) / (2 + soft))
        x = np.where(w > 1, np.log(w) - log_ratio, linear - w)
        x = np.where(np.isfinite(x), x, np.fmin(np.log1p(total / saturation), linear))
        tangent = total / (saturation + leak)
        x = np.where(np.abs(tangent) < 0.1, tangent, x)
        for _ in range(5):
            step = (saturation * np.expm1(x) + leak * x - total) / (saturation * np.exp(x) + leak)
            x = np.where(np.isfinite(step), x - step, x)
        return np.where((leak == 0) & (total <= -saturation), np.nan, x)
