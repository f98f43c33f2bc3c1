"""The numbers of a 100×100 error map, against the same grid through pvlib: `python -m benchmarks.error_map`.

Both sides give the error of Green's Table 1 formula, and where it is in range. Our time includes making
and checking the cells. pvlib is handed its five arrays ready, and takes its fastest method.
"""

from functools import partial

import numpy as np
from pvlib import pvsystem

import ffwidgets as ffw
from benchmarks.solver import PVLIB_METHODS
from benchmarks.timing import best_time, format_time, print_table
from ffwidgets.methods.comparison import errors

SIDE = 100


def raw_plane():
    return ffw.PRESETS["silicon"].replace(
        resistance_series=np.geomspace(0.01, 10, SIDE), resistance_shunt=np.geomspace(20, 1e5, SIDE)[:, None]
    )


def normalized_plane():
    return ffw.Cell.from_normalized(
        v_oc=np.linspace(5, 50, SIDE), r_s=np.linspace(0, 0.6, SIDE)[:, None], r_sh=50
    )


def ours(plane):
    (result,) = errors(plane(), [ffw.METHODS["green1982_table1"]])
    return result.error.ravel(), result.in_range.ravel()


def theirs(five, method):
    exact = pvsystem.singlediode(*five, method=method)
    v_oc, i_sc, p_mp = (np.asarray(exact[name]) for name in ("v_oc", "i_sc", "p_mp"))
    _, _, series, shunt, thermal = five
    v, r_s, r_sh = v_oc / thermal, series * i_sc / v_oc, shunt * i_sc / v_oc
    ff_s = (v - np.log(v + 0.72)) / (v + 1) * (1 - 1.1 * r_s) + r_s**2 / 5.4
    ff = ff_s * (1 - (v + 0.7) / v * ff_s / r_sh)
    return ff * v_oc * i_sc / p_mp - 1, (v > 10) & (r_s + 1 / r_sh < 0.4)


def time_map(plane):
    """Our time, and that of pvlib's fastest method."""
    five = [values.flatten() for values in np.broadcast_arrays(*plane().to_pvlib())]
    np.testing.assert_allclose(ours(plane)[0], theirs(five, "lambertw")[0], atol=1e-8)
    with np.errstate(all="ignore"):
        fastest = min(best_time(partial(theirs, five, method), 10) for method in PVLIB_METHODS)
    return best_time(partial(ours, plane), 300), fastest


def main():
    times = {"R_s and R_sh": time_map(raw_plane), "v_oc and r_s": time_map(normalized_plane)}
    print_table(
        ["Plane", "ffwidgets", "pvlib", "Ratio"],
        [(plane, *map(format_time, pair), f"{pair[1] / pair[0]:.1f}x") for plane, pair in times.items()],
    )
    every_method = best_time(lambda: errors(raw_plane(), ffw.METHODS.values()), 20)
    print(f"\nAll {len(ffw.METHODS)} methods on the first plane: {format_time(every_method)}")


if __name__ == "__main__":
    main()
