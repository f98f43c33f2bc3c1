"""How often the 95% intervals of `measure`, `fit` and `characterize` hold the truth, on simulated sweeps.

Run as `python -m benchmarks.intervals`. The figures depend on the seed, and not on the machine.
"""

import numpy as np

from benchmarks.timing import print_table
from ffwidgets import Cell, Sweep, TwoDiodeCell, characterize, current, fit, measure, solve
from ffwidgets.measured.characterizing.characterization import workings_of
from ffwidgets.measured.examples import simulate

CELL = Cell.from_endpoints(v_oc=0.62, i_sc=0.035, ideality=1.3, resistance_series=1, resistance_shunt=800)
VOLTAGE = np.linspace(-0.1, 0.65, 76)
FIELDS = ["photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt"]
#: The correlation of neighbouring errors in each part of the noise. Each part is 0.1% of I_sc.
NOISES: dict[str, list[float]] = {
    "Independent": [0],
    "Correlation 0.5": [0.5],
    "Correlation 0.9": [0.9],
    "Correlation 0.98": [0.98],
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


def few_points(rng: np.random.Generator, count: int = 400) -> None:
    rows = []
    for noise in (0, 0.002, 0.005, 0.01):
        trials = []
        for _ in range(count):
            cell = random_cell(rng, 1)
            found = measure(simulate(cell, np.linspace(0, 0.64, rng.integers(16, 19)), noise, rng))
            true, warned = solve(cell).ff, any(note.is_warning for note in found.notes)
            is_far = abs(found.ff - true) > 0.015
            trials.append([holds(found.ff_interval, true), warned, is_far, is_far and not warned])
        rows.append([f"{noise:.1%}", *(f"{share:.1%}" for share in np.mean(trials, axis=0))])
    print_table(["Noise on 16 to 18 points", "Held", "Warned", "Over 0.015 out", "And not warned"], rows)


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
        trials: dict[str, list[tuple[float, float]]] = {}
        for _ in range(count):
            cell, voltage = random_cell(rng, diodes), np.linspace(-0.05, 0.68, 74)
            levels = (0, 1, 0.5, 0.2, 0.1, 0.03, 0.01)
            found = characterize([simulate(cell.at(suns=suns), voltage, 0.001, rng) for suns in levels])
            for key, value in found.series_resistance.items():
                is_held = holds(found.series_resistance_intervals[key], cell.resistance_series)
                trials.setdefault(key, []).append((abs(value / cell.resistance_series - 1), is_held))
            if taretto := workings_of(found).taretto:
                error = abs(taretto.exact_series / cell.resistance_series - 1)
                trials.setdefault("taretto2012, exact solver", []).append((error, np.nan))
        for key, each in trials.items():
            errors, held = np.transpose(each)
            results.setdefault(key, []).extend(
                [f"{np.median(errors):.1%}", f"{held.mean():.0%}".replace("nan%", "")]
            )
    header = ["Method", "One diode: median error", "Held", "Two diodes: median error", "Held"]
    print_table(header, [[key, *cells] for key, cells in results.items()])


def main() -> None:
    one_sweep(np.random.default_rng(0))
    print()
    few_points(np.random.default_rng(0))
    print()
    several_sweeps(np.random.default_rng(0))


if __name__ == "__main__":
    main()
