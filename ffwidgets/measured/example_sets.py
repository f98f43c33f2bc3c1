"""Sets of simulated sweeps, each of one device in the dark and at several light levels."""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType

import numpy as np

from ffwidgets.core.cell import Cell
from ffwidgets.core.device import Device
from ffwidgets.core.strings import Parallel
from ffwidgets.core.two_diode import TwoDiodeCell
from ffwidgets.measured.examples import simulate
from ffwidgets.measured.sweep import Sweep

#: The 1 cm² cell behind `simulated_silicon`, at 25 °C.
SILICON = TwoDiodeCell(
    photocurrent=0.04,
    saturation_current=5e-13,
    saturation_current_2=4e-8,
    resistance_series=1.2,
    resistance_shunt=30_000,
)
#: How much warmer `simulated_warmed` is under the lamp than in the dark, in K.
WARMING = 8
#: The parameters of CIGS cell a in Table II of Taretto, Soldera and Troviano (2012). The paper lists no
#: current for it, so this has their silicon cell's.
CIGS = Cell(
    photocurrent=0.0364,
    saturation_current=9.4e-9,
    ideality=1.65,
    resistance_series=0.6,
    resistance_shunt=7200,
    temperature_k=301.15,
)

_SUNS = (0, 1, 0.5, 0.2, 0.1, 0.05, 0.02)
#: The noise, as a share of I_sc in the light and of each current in the dark.
_LIT_NOISE, _DARK_NOISE = 3e-4, 3e-3


def _sweeps(at: Callable[[float], Device], seed: int, suns: Sequence[float] = _SUNS) -> tuple[Sweep, ...]:
    """In steps of 10 mV: to just past V_oc in the light, and to 0.76 V in the dark."""
    rng, sweeps = np.random.default_rng(seed), []
    for light in suns:
        device = at(light)
        last = round(100 * float(device.solve().v_oc)) + 2 if light else 76
        name = f"{light:g} sun{'' if light == 1 else 's'}" if light else "Dark"
        noise = _LIT_NOISE if light else _DARK_NOISE
        sweeps.append(
            simulate(device, np.arange(-5, last + 1) / 100, noise, rng, label=f"{name} (simulated)")
        )
    return tuple(sweeps)


def _warmed(suns: float) -> Device:
    return SILICON.at(suns=suns, temperature_k=SILICON.temperature_k + WARMING * (suns > 0))


def _with_broken_fingers(suns: float) -> Device:
    """Two fifths of the cell lie behind eight times the resistance of the rest, area for area."""
    return Parallel(
        [
            SILICON.replace(
                photocurrent=share * SILICON.photocurrent,
                saturation_current=share * SILICON.saturation_current,
                saturation_current_2=share * SILICON.saturation_current_2,
                resistance_series=ohms / share,
                resistance_shunt=SILICON.resistance_shunt / share,
                area_cm2=share,
            ).at(suns=suns)
            for share, ohms in ((0.6, 0.4), (0.4, 3.2))
        ]
    )


#: Each set has the dark sweep first, then one sun, then dimmer and dimmer light.
EXAMPLE_SETS: Mapping[str, tuple[Sweep, ...]] = MappingProxyType(
    {
        "simulated_silicon": _sweeps(lambda suns: SILICON.at(suns=suns), 1),
        "simulated_warmed": _sweeps(_warmed, 2),
        "simulated_broken_fingers": _sweeps(_with_broken_fingers, 3),
        "simulated_cigs": _sweeps(
            lambda suns: CIGS.at(suns=suns), 4, (0, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005)
        ),
    }
)
