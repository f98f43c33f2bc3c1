"""The solver against pvlib, as ratios in one run: `python -m benchmarks.solver`."""

import subprocess
import sys
import tracemalloc
from functools import partial

import numpy as np
from pvlib import pvsystem

import ffwidgets as ffw
from benchmarks.timing import best_time, format_time, print_table

PVLIB_METHODS = ("lambertw", "newton", "chandrupatla")


def cec_modules():
    """pvlib's five values for each module of the California Energy Commission's list."""
    modules = pvsystem.retrieve_sam("CECMod").T
    return [modules[name].to_numpy(float) for name in ("I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "a_ref")]


def time_solve(five, runs):
    """Our time, which includes making and checking the cell, and that of pvlib's fastest method."""

    def ours():
        return ffw.solve(ffw.Cell.from_pvlib(*five))

    np.testing.assert_allclose(ours().p_mp, pvsystem.singlediode(*five, method="newton")["p_mp"], rtol=1e-10)
    theirs = min(best_time(partial(pvsystem.singlediode, *five, method=name), runs) for name in PVLIB_METHODS)
    return best_time(ours, 10 * runs), theirs


def time_current(five, points, runs):
    cell = ffw.Cell.from_pvlib(*five)
    volts = np.linspace(0, ffw.solve(cell).v_oc, points)
    ours, theirs = partial(ffw.current, cell, volts), partial(pvsystem.i_from_v, volts, *five)
    np.testing.assert_allclose(ours(), theirs(), atol=1e-11)
    return best_time(ours, runs), best_time(theirs, runs)


def time_import(five, runs):
    """A new Python imports the package and solves one cell."""
    scripts = (
        f"import ffwidgets as ffw; ffw.solve(ffw.Cell.from_pvlib(*{five}))",
        f"import pvlib; pvlib.pvsystem.singlediode(*{five}, method='newton')",
    )
    return [best_time(partial(subprocess.run, [sys.executable, "-c", s], check=True), runs) for s in scripts]


def scaling(modules, count):
    """A row: the time for `count` cells, and the memory that it takes beyond the cell and the results."""
    cell = ffw.Cell.from_pvlib(*(np.resize(values, count) for values in modules))
    seconds = best_time(partial(ffw.solve, cell), 3)
    tracemalloc.start()
    results = sum(values.nbytes for values in vars(ffw.solve(cell)).values())
    extra = tracemalloc.get_traced_memory()[1] - results
    tracemalloc.stop()
    return f"{count:,}", format_time(seconds), f"{results / 2**20:.0f} MiB", f"{extra / 2**20:.0f} MiB"


def main():
    modules = cec_modules()
    one = [float(values[0]) for values in modules]
    times = {
        "solve, 100,000 CEC modules": time_solve([np.resize(values, 100_000) for values in modules], 3),
        "solve, one cell": time_solve(one, 50),
        "current, a million points": time_current(one, 1_000_000, 7),
        "current, 150 points": time_current(one, 150, 200),
        "import, and solve one cell": time_import(one, 5),
    }
    print_table(
        ["Work", "ffwidgets", "pvlib", "Ratio"],
        [(work, *map(format_time, pair), f"{pair[1] / pair[0]:.1f}x") for work, pair in times.items()],
    )
    print()
    print_table(["Cells", "solve", "Results", "Extra memory"], [scaling(modules, n) for n in (10**6, 10**7)])


if __name__ == "__main__":
    main()
