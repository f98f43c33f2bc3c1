"""A shaded module against PVMismatch, and how the cost grows with the number of cells.

    python -m benchmarks.module

Both solve 60 of PVMismatch's default two-diode cells, under three bypass diodes. Each time includes
setting the light. Errors are of P_mp, from that of PVMismatch on a very fine grid.
"""

import warnings
from functools import partial

import numpy as np
from pvmismatch import pvconstants, pvmodule

import ffwidgets as ffw
from benchmarks.timing import best_time, format_time, print_table


def peer_module(points):
    layout = pvmodule.standard_cellpos_pat(10, [2, 2, 2])
    return pvmodule.PVmodule(cell_pos=layout, pvconst=pvconstants.PVconstants(npts=points))


def peer_power(module, light):
    """Only the cells whose light differs from 1 are set, since that is PVMismatch's quickest way."""
    shaded = np.flatnonzero(light != 1)
    module.setSuns(light[shaded].tolist(), cells=shaded.tolist())
    return module.Pmod.max()


def same_cell():
    """PVMismatch's default cell. It has a soft breakdown near −5.5 V, which these lights do not reach."""
    cell = peer_module(101).pvcells[0]
    return ffw.TwoDiodeCell(
        photocurrent=float(cell.Igen),
        saturation_current=float(cell.Isat1),
        saturation_current_2=float(cell.Isat2),
        resistance_series=cell.Rs,
        resistance_shunt=cell.Rsh,
        temperature_k=cell.Tcell,
        area_cm2=153,
    )


def power(cell, light, **options):
    return ffw.solve(ffw.Module(cell, light=light, **options)).p_mp


def against_peer(name, cell, light):
    coarse = peer_module(101)
    fine = peer_power(peer_module(20_001), light)
    ours, theirs = partial(power, cell, light), partial(peer_power, coarse, light)
    times = [best_time(job, 30) for job in (ours, theirs)]
    errors = [f"{abs(job() / fine - 1):.1e}" for job in (ours, theirs)]
    return name, *map(format_time, times), f"{times[1] / times[0]:.1f}x", *errors


def growth(cell, cells, random):
    """Times for a module of cells that all differ: with a diode for each 20, with none, and half-cut."""
    light, diodes = random.uniform(0.3, 1, 2 * cells), cells // 20
    jobs = [
        partial(power, cell, light[:cells], cells=cells, bypass_diodes=diodes),
        partial(power, cell, light[:cells], cells=cells, bypass_diodes=0),
        partial(power, cell, light, cells=cells, bypass_diodes=diodes, half_cut=True),
    ]
    return f"{cells:,}", *(format_time(best_time(job, 3)) for job in jobs)


def main():
    warnings.simplefilter("ignore")
    random, cell = np.random.default_rng(0), same_cell()
    lights = {
        "One cell at 90%": np.where(np.arange(60) == 7, 0.9, 1.0),
        "60 different cells": random.uniform(0.8, 1, 60),
    }
    print_table(
        ["Light", "ffwidgets", "PVMismatch", "Ratio", "Our difference", "Its own error"],
        [against_peer(name, cell, light) for name, light in lights.items()],
    )
    print()
    print_table(
        ["Cells", "With diodes", "Without", "Half-cut"], [growth(cell, n, random) for n in (60, 600, 6000)]
    )


if __name__ == "__main__":
    main()
