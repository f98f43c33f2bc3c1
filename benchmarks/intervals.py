"""How often the 95% intervals of `measure`, `fit` and `characterize` hold the truth, on simulated sweeps.

Run as `python -m benchmarks.intervals`. The figures depend on the seed, and not on the machine.
"""

import numpy as np

from benchmarks.timing import print_table
from ffwidgets import Cell, Sweep, TwoDiodeCell, characterize, current, fit, measure, solve
from ffwidgets.measured.examples import simulate

CELL = Cell.from_endpoints(v_oc=0.62, i_sc=0.035, ideality=1.3, resistance_series=1, resistance_shunt=800)
VOLTAGE = np.linspace(-0.1, 0.65, 76)
FIELDS = ["photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt"]
#: The correlation of neighbouring errors in each part of the noise. Each part is 0.1% of I_sc.
NOISES: dict[str, list[float]] = {
    "Independent": [0],
    "Correlation 0.5": [0.5],
    "Correlation 0.9": [0.9],
    "Slow drift too": [0, 0.95],
}


def holds(interval: tuple[float, float], truth: float) -> bool:
    return interval[0] <= truth <= interval[1]


def one_sweep(rng: np.random.Generator, count: int = 200) -> None:
    rows, lags = [], np.abs(np.arange(76) - np.arange(76)[:, None])
    for name, parts in NOISES.items():
        mixing, held = np.linalg.cholesky(sum(float(rho) ** lags for rho in parts)), []
        for _ in range(count):
            sweep = Sweep(VOLTAGE, current(CELL, VOLTAGE) + 3.5e-5 * mixing @ rng.standard_normal(76))
            intervals = fit(sweep).intervals
            ff = holds(measure(sweep).ff_interval, solve(CELL).ff)
            held.append([ff, *(holds(intervals[field], getattr(CELL, field)) for field in FIELDS)])
        rows.append([name, *(f"{share:.0%}" for share in np.mean(held, axis=0))])
    print_table(["Noise", "FF", "I_L", "I_0", "n", "R_s", "R_sh"], rows)


def random_cell(rng: np.random.Generator, diodes: int) -> Cell | TwoDiodeCell:
    series, shunt, share = rng.uniform(0.15, 1.8), 10 ** rng.uniform(2.7, 4.5), rng.uniform(0.02, 0.4)
    if diodes == 1:
        ideality = rng.uniform(1, 1.9)
        return Cell.from_endpoints(
            v_oc=0.62, i_sc=0.04, ideality=ideality, resistance_series=series, resistance_shunt=shunt
        )
    return TwoDiodeCell(
        photocurrent=0.04,
        saturation_current=0.04 * (1 - share) * np.exp(-24.1),
        saturation_current_2=0.04 * share * np.exp(-12.05),
        resistance_series=series,
        resistance_shunt=shunt,
    )


def several_sweeps(rng: np.random.Generator, count: int = 60) -> None:
    results: dict[str, list[str]] = {}
    for diodes in (1, 2):
        trials: dict[str, list[tuple[float, bool]]] = {}
        for _ in range(count):
            cell, voltage = random_cell(rng, diodes), np.linspace(-0.05, 0.68, 74)
            levels = (0, 1, 0.5, 0.2, 0.1, 0.03, 0.01)
            found = characterize([simulate(cell.at(suns=suns), voltage, 0.001, rng) for suns in levels])
            for key, value in found.series_resistance.items():
                is_held = holds(found.series_resistance_intervals[key], cell.resistance_series)
                trials.setdefault(key, []).append((abs(value / cell.resistance_series - 1), is_held))
        for key, each in trials.items():
            errors, held = np.transpose(each)
            results.setdefault(key, []).extend([f"{np.median(errors):.1%}", f"{held.mean():.0%}"])
    header = ["Method", "One diode: median error", "Held", "Two diodes: median error", "Held"]
    print_table(header, [[key, *cells] for key, cells in results.items()])


def main() -> None:
    one_sweep(np.random.default_rng(0))
    print()
    several_sweeps(np.random.default_rng(0))


if __name__ == "__main__":
    main()
