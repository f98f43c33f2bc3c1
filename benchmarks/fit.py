"""`fit` against SciPy's least squares over pvlib's current, and how it grows with the points.

Run as `python -m benchmarks.fit`. SciPy is handed a good guess; `fit` finds its own, and also
works out its intervals and notes.
"""

import numpy as np
from pvlib import pvsystem
from scipy.optimize import least_squares

from benchmarks.timing import best_time, format_time, print_table
from ffwidgets import EXAMPLES, Sweep, fit, measure
from ffwidgets.measured.examples import simulate
from ffwidgets.measured.fitting import residuals

RTC = EXAMPLES["rtc_france"]


def fresh(sweep: Sweep) -> Sweep:
    """A copy, about which nothing has been worked out yet."""
    return Sweep(sweep.voltage, sweep.current)


def usual_way() -> float:
    """The RMSE that SciPy reaches on RTC France."""
    best = least_squares(
        lambda x: pvsystem.i_from_v(RTC.voltage, *np.exp(x)) - RTC.current,
        np.log([0.76, 1e-7, 0.03, 50, 0.037]),
    )
    return float(np.sqrt(np.mean(best.fun**2)))


def main() -> None:
    result = fit(RTC)
    ours, theirs = best_time(lambda: fit(fresh(RTC)), 30), best_time(usual_way, 30)
    print_table(
        ["RTC France", "Time", "Over fit", "RMSE (A)"],
        [
            ["fit", format_time(ours), "1", f"{result.rmse:.5e}"],
            ["SciPy and pvlib", format_time(theirs), f"{theirs / ours:.2f}", f"{usual_way():.5e}"],
        ],
    )
    print(f"\nResiduals of one cell: {format_time(best_time(lambda: residuals(result.cell, RTC), 200))}\n")

    lit = [sweep for sweep in EXAMPLES.values() if sweep.is_light]
    batch = best_time(lambda: [(measure(sweep), fit(sweep)) for sweep in map(fresh, lit)], 3) / len(lit)
    print(f"A thousand lit sweeps like the examples, measured and fitted: {format_time(1000 * batch)}\n")

    rng, rows = np.random.default_rng(0), []
    for count in (10_000, 100_000, 1_000_000):
        sweep = simulate(result.cell, rng.uniform(-0.2, 0.59, count), 0.002, rng)
        times = [best_time(lambda job=job, sweep=sweep: job(fresh(sweep)), 3) for job in (measure, fit)]
        rows.append([f"{count:,}", *map(format_time, times), format_time(times[1] / count)])
    print_table(["Points", "measure", "fit", "fit, for each point"], rows)


if __name__ == "__main__":
    main()
