"""What one slider move costs the kernel with a map showing: `python -m benchmarks.maps`.

Each time is all in: the state's solve, the grid, the regions, the contours, the text, and the widgets'
messages up to the point where a kernel would send them. The budget for an explicit formula is 30 ms.
"""

import math
from itertools import count

import ffwidgets as ffw
from benchmarks.timing import best_time, format_time, print_table

BUDGET = 0.030
RUNS = 30


def one_cell_at_a_time(cell):
    v = ffw.normalize(cell).v_oc
    return (v - math.log(v + 0.72)) / (v + 1)


def time_move(make_view, parameter):
    """The best time of a small change to one parameter."""
    state, steps = ffw.CellState(), count(1)
    view, start = make_view(state), getattr(state.cell, parameter)
    seconds = best_time(lambda: state.update(**{parameter: start * (1 + 0.002 * next(steps))}), RUNS)
    view.close()
    return seconds


def error_map(**options):
    return lambda state: ffw.ErrorMap(state, **options)


def main():
    planes = {
        "R_s, R_sh": {},
        "r_s, r_sh": {"x": "r_s", "y": "r_sh"},
        "R_s, R_sh at fixed end points": {"fixed_endpoints": True},
    }
    explicit = [key for key, method in ffw.METHODS.items() if method.needs != "iteration"]
    rows = []
    for plane, options in planes.items():
        times = {key: time_move(error_map(method=key, **options), "ideality") for key in explicit}
        for key in (min(times, key=times.get), max(times, key=times.get)):
            rows.append((plane, key, format_time(times[key]), f"{times[key] / BUDGET:.2f}"))
    print(f"The quickest and the slowest of the {len(explicit)} explicit formulas, on 81×81 cells:\n")
    print_table(["Plane", "Method", "New map", "Share of budget"], rows)
    others = {
        "ErrorMap": error_map(),
        "ErrorMap, simplest of all methods": error_map(accuracy=1e-3),
        "ErrorMap, a function of one cell": error_map(method=ffw.Method(one_cell_at_a_time)),
        "RegimeMap": ffw.RegimeMap,
    }
    print()
    print_table(
        ["View", "Moving R_s (the marker)", "Moving I_0 (a new map)"],
        [
            (
                name,
                *(
                    format_time(time_move(make, moved))
                    for moved in ("resistance_series", "saturation_current")
                ),
            )
            for name, make in others.items()
        ],
    )


if __name__ == "__main__":
    main()
