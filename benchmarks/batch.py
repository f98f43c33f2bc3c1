"""`ffwidgets analyze --fit` on a thousand simulated files: python -m benchmarks.batch"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import ffwidgets as ffw

SWEEPS, POINTS, MOST_SECONDS = 1000, 120, 60


def write_files(folder):
    """Noisy sweeps of random cells. Returns each one's true series resistance."""
    rng, ohms = np.random.default_rng(0), []
    for k in range(SWEEPS):
        v_oc = rng.uniform(0.55, 1.2)
        cell = ffw.Cell.from_endpoints(
            v_oc=v_oc,
            i_sc=0.022,
            ideality=rng.uniform(1.1, 2),
            resistance_series=rng.uniform(1, 6),
            resistance_shunt=10 ** rng.uniform(2.5, 4),
            band_gap_ev=1.7,
        )
        volts = np.linspace(-0.1, v_oc + 0.05, POINTS)
        milliamps = 1e3 * ffw.current(cell, volts) + rng.normal(0, 0.02, POINTS)
        table = np.column_stack([volts, -milliamps])
        np.savetxt(folder / f"cell_{k:04}.csv", table, "%.5f", ",", header="V (V),J (mA/cm2)", comments="")
        ohms.append(cell.resistance_series)
    return np.array(ohms)


def main():
    with tempfile.TemporaryDirectory() as name:
        ohms = write_files(Path(name))
        command = [sys.executable, "-m", "ffwidgets", "analyze", f"{name}/*.csv", "--fit", "--json"]
        start = time.perf_counter()
        rows = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        seconds = time.perf_counter() - start
    error = np.median(np.abs([row["resistance_series"] for row in rows] / ohms - 1))
    print(f"{len(rows)} files read, measured and fitted in {seconds:.0f} s (the limit is {MOST_SECONDS} s).")
    print(
        f"R_s is a median {error:.1%} out, and {sum(row['has_warning'] for row in rows)} rows have a warning."
    )


if __name__ == "__main__":
    main()
