"""The one table of what each quantity is called, its unit, its range and what it means.

Symbols are plain text, in which `_` starts a subscript. Views typeset them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Quantity:
    """Something a view can name."""

    label: str
    symbol: str
    unit: str
    help: str


@dataclass(frozen=True, kw_only=True)
class Parameter(Quantity):
    """A quantity that can be set. It is above zero and finite, unless a flag says otherwise.

    `span` is the range worth exploring. It is a multiple of the cell's own photocurrent or
    characteristic resistance where `relative_to` says so, and so suits a module too.
    """

    span: tuple[float, float]
    relative_to: str | None = None
    log: bool = False
    may_be_zero: bool = False
    may_be_infinite: bool = False
    may_be_negative: bool = False
    whole: bool = False


PARAMETERS: Mapping[str, Parameter] = MappingProxyType(
    {
        "photocurrent": Parameter(
            "Photocurrent",
            "I_L",
            "A",
            "The current that the light generates.",
            span=(0, 2),
            relative_to="current",
            may_be_zero=True,
        ),
        "saturation_current": Parameter(
            "Saturation current",
            "I_0",
            "A",
            "How readily the diode conducts. More recombination raises it.",
            span=(1e-20, 1e-2),
            relative_to="current",
            log=True,
        ),
        "ideality": Parameter(
            "Ideality",
            "n",
            "",
            "Set by the recombination mechanism, usually 1 to 2. Pulfrey's γ, Taretto's A.",
            span=(1, 3),
        ),
        "resistance_series": Parameter(
            "Series resistance",
            "R_s",
            "Ω",
            "Contacts, fingers and the layers that the current must cross.",
            span=(1e-4, 3),
            relative_to="resistance",
            log=True,
            may_be_zero=True,
        ),
        "resistance_shunt": Parameter(
            "Shunt resistance",
            "R_sh",
            "Ω",
            "Leaks around the junction. Higher is better.",
            span=(0.5, 1e5),
            relative_to="resistance",
            log=True,
            may_be_infinite=True,
        ),
        "suns": Parameter(
            "Light",
            "",
            "suns",
            "One sun is 1000 W/m². A room has about 0.001 to 0.01.",
            span=(1e-4, 1e3),
            log=True,
            may_be_zero=True,
        ),
        "temperature_k": Parameter(
            "Temperature",
            "T",
            "K",
            "The saturation current follows it, by the band-gap law. 25 °C is 298.15 K.",
            span=(230, 370),
        ),
        "cells_in_series": Parameter(
            "Cells in series",
            "N",
            "",
            "How many cells the device has in a string.",
            span=(1, 144),
            whole=True,
        ),
        "area_cm2": Parameter(
            "Area of one cell",
            "",
            "cm²",
            "At 1 cm², A reads as A/cm² and Ω as Ω·cm².",
            span=(0.01, 1e3),
            log=True,
        ),
        "irradiance_w_m2": Parameter(
            "Irradiance",
            "G",
            "W/m²",
            "The light that the photocurrent belongs to.",
            span=(0.1, 1e6),
            log=True,
            may_be_zero=True,
        ),
        "band_gap_ev": Parameter(
            "Band gap",
            "E_g",
            "eV",
            "It bounds the open-circuit voltage and sets how that falls with warming.",
            span=(0.6, 2.4),
        ),
    }
)


def _coefficient(of: str, symbol: str) -> Parameter:
    text = f"The fraction by which {of} changes for each kelvin of warming."
    return Parameter(f"Coefficient of {of}", symbol, "1/K", text, span=(-0.01, 0.01), may_be_negative=True)


#: Those above, and the parameters that only some devices have.
DEVICE_PARAMETERS: Mapping[str, Parameter] = MappingProxyType(
    {
        **PARAMETERS,
        "saturation_current_2": Parameter(
            "Second saturation current",
            "I_02",
            "A",
            "Recombination in the junction. It matters most at low voltage, and so in dim light.",
            span=(1e-12, 1e-2),
            relative_to="current",
            log=True,
            may_be_zero=True,
        ),
        "ideality_2": Parameter(
            "Second ideality", "n_2", "", "About 2, for recombination in the junction.", span=(1, 4)
        ),
        "bypass_voltage": Parameter(
            "Bypass voltage",
            "V_b",
            "V",
            "What a bypass diode drops while it carries the current round its group.",
            span=(0, 1),
            may_be_zero=True,
        ),
        "breakdown_voltage": Parameter(
            "Breakdown voltage",
            "V_br",
            "V",
            "The reverse voltage at which a shaded cell lets any current through.",
            span=(2, 100),
            log=True,
            may_be_infinite=True,
        ),
        "alpha_i_sc": _coefficient("I_sc", "α"),
        "beta_v_oc": _coefficient("V_oc", "β"),
        "gamma_p_mp": _coefficient("P_mp", "γ"),
    }
)

#: Green's normalised values. `v_oc` here is a pure number.
NORMALIZED: Mapping[str, Parameter] = MappingProxyType(
    {
        "v_oc": Parameter("Normalised voltage", "v_oc", "", "V_oc over n·N·kT/q.", span=(2, 50)),
        "r_s": Parameter(
            "Normalised series resistance",
            "r_s",
            "",
            "R_s over V_oc/I_sc.",
            span=(1e-4, 0.9),
            log=True,
            may_be_zero=True,
        ),
        "r_sh": Parameter(
            "Normalised shunt resistance",
            "r_sh",
            "",
            "R_sh over V_oc/I_sc.",
            span=(1.1, 1e5),
            log=True,
            may_be_infinite=True,
        ),
    }
)

RESISTANCES = ("resistance_series", "resistance_shunt")

#: The fields of a `Solution`.
RESULTS: Mapping[str, Quantity] = MappingProxyType(
    {
        "v_oc": Quantity("Open-circuit voltage", "V_oc", "V", "The voltage with no load."),
        "i_sc": Quantity("Short-circuit current", "I_sc", "A", "The current at zero volts."),
        "v_mp": Quantity("Voltage at maximum power", "V_mp", "V", "Where the power peaks."),
        "i_mp": Quantity("Current at maximum power", "I_mp", "A", "Where the power peaks."),
        "p_mp": Quantity("Maximum power", "P_mp", "W", "V_mp times I_mp."),
        "ff": Quantity("Fill factor", "FF", "", "P_mp over V_oc·I_sc."),
        "efficiency": Quantity("Efficiency", "η", "", "P_mp over the light that falls on the device."),
    }
)
