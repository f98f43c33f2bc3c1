"""Every cell that the four papers tabulate or plot, and two illustrative devices.

The papers' cells are 1 cm², so A reads as A/cm² and Ω as Ω·cm². No paper gives a band gap.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType

from ffwidgets.core.cell import Cell
from ffwidgets.core.constants import VOLTS_PER_KELVIN


@dataclass(frozen=True)
class PresetNote:
    """A preset's short name, where its values come from, and what we assumed."""

    label: str
    source: str
    note: str


_Entry = tuple[str, Cell, PresetNote]

#: Taretto's figures take kT/q as 25 mV.
TARETTO_TEMPERATURE_K = 0.025 / VOLTS_PER_KELVIN
#: Typical band gaps in eV. An organic blend has that of its absorbing polymer.
_GAPS = {"silicon": 1.12, "CIGS": 1.15, "P3HT": 1.9, "organic": 1.6, "perovskite": 1.55}


def _entry(key: str, label: str, source: str, material: str, cell: Cell, note: str = "") -> _Entry:
    gap = _GAPS[material]
    note = f"{note} The band gap, {gap} eV, is assumed: it is typical of {material} cells.".strip()
    return key, cell.replace(band_gap_ev=gap), PresetNote(label, source, note)


def _illustrative() -> Iterator[_Entry]:
    note = "Illustrative values, not those of a measured device."
    cell = Cell(
        photocurrent=0.038,
        saturation_current=2.6e-11,
        ideality=1.2,
        resistance_series=0.8,
        resistance_shunt=1000,
    )
    yield _entry("silicon", "Silicon cell (illustrative)", "Illustrative", "silicon", cell, note)
    module = Cell(
        photocurrent=9.2,
        saturation_current=1.3e-9,
        ideality=1.1,
        resistance_series=0.3,
        resistance_shunt=400,
        cells_in_series=60,
        area_cm2=243,
    )
    yield _entry("module_60", "60-cell module (illustrative)", "Illustrative", "silicon", module, note)


def _pulfrey1978() -> Iterator[_Entry]:
    for figure, i_0, r_s, suns, chosen in [
        (1, 1.6e-10, 1.0, 1, "n = 1.5 and R_s = 1 Ω"),
        (2, 1e-8, 1.0, 1, "I_0 = 10 nA and R_s = 1 Ω"),
        (3, 3.3e-12, 0.03, 100, "100 suns and R_s = 0.03 Ω"),
    ]:
        cell = Cell(
            photocurrent=0.0418,
            saturation_current=i_0,
            ideality=1.5,
            resistance_series=r_s,
            temperature_k=300,
        )
        yield _entry(
            f"pulfrey1978_fig{figure}",
            f"Pulfrey Fig. {figure}" + (f", {suns} suns" if suns > 1 else ""),
            f"Pulfrey 1978, Fig. {figure}",
            "silicon",
            cell.at(suns=suns),
            f"The figure shows a family of cells, from which we chose {chosen}."
            + (" Its I_0 is so low that V_oc is past the radiative limit of silicon." if suns > 1 else ""),
        )


def _taretto2012_fig1() -> Iterator[_Entry]:
    ideal = Cell.from_endpoints(v_oc=0.6, i_sc=0.035, ideality=1.5, temperature_k=TARETTO_TEMPERATURE_K)
    characteristic = 0.6 / 0.035
    for name, label, r_s, r_sh in [
        ("ideal", "no resistances", 0, math.inf),
        ("series", "series limit", 1 / 3, math.inf),
        ("shunt", "shunt limit", 0, 3 / 2),
        ("both", "both limits", 1 / 3, 3 / 2),
    ]:
        yield _entry(
            f"taretto2012_fig1_{name}",
            f"Taretto Fig. 1, {label}",
            "Taretto 2012, Fig. 1",
            "silicon",
            ideal.replace(resistance_series=r_s * characteristic, resistance_shunt=r_sh * characteristic),
            "The figure is normalised to the cell with no resistances. For that cell we assume 0.6 V, "
            "35 mA/cm² and kT/q = 25 mV. The limits of A3 are taken at its V_oc.",
        )


def _taretto2012_error_maps() -> Iterator[_Entry]:
    for figure, v_oc in [(2, 0.5), (3, 0.75)]:
        for panel, milliamps in [("a", 5), ("b", 15), ("c", 35)]:
            cell = Cell.from_endpoints(
                v_oc=v_oc,
                i_sc=milliamps / 1000,
                ideality=1.5,
                resistance_series=1,
                resistance_shunt=1000,
                temperature_k=TARETTO_TEMPERATURE_K,
            )
            yield _entry(
                f"taretto2012_fig{figure}{panel}",
                f"Taretto Fig. {figure}{panel}, {v_oc} V, {milliamps} mA",
                f"Taretto 2012, Fig. {figure}({panel})",
                "silicon",
                cell,
                "The figure maps both resistances, from which we chose R_s = 1 Ω and R_sh = 1000 Ω. "
                "The temperature makes kT/q = 25 mV. The paper names no material.",
            )


def _taretto2012_organic() -> Iterator[_Entry]:
    for thickness, i_sc, v_oc, r_s, r_sh, n in [
        (40, 9.26e-3, 0.619, 26, 670, 3.07),
        (130, 9.37e-3, 0.614, 5.8, 670, 3.05),
        (170, 8.48e-3, 0.613, 2.8, 890, 3.02),
        (220, 8.25e-3, 0.609, 0.1, 780, 3.02),
    ]:
        yield _entry(
            f"taretto2012_organic_{thickness}nm",
            f"Taretto organic, {thickness} nm",
            "Taretto 2012, Table I",
            "P3HT",
            Cell.from_endpoints(
                v_oc=v_oc,
                i_sc=i_sc,
                ideality=n,
                resistance_series=r_s,
                resistance_shunt=r_sh,
                temperature_k=300,
            ),
            "I_L and I_0 follow from the table's V_oc and J_sc, at an assumed 300 K. "
            "We read J_sc as A/m², which differs from the text we worked from.",
        )
    cell = Cell.from_endpoints(
        v_oc=0.62,
        i_sc=8.8e-3,
        ideality=3,
        resistance_series=10,
        resistance_shunt=750,
        temperature_k=TARETTO_TEMPERATURE_K,
    )
    note = "The average organic cell, at the R_s = 10 Ω for which the paper works out J_0. kT/q is 25 mV."
    yield _entry(
        "taretto2012_fig5", "Taretto Fig. 5, average organic", "Taretto 2012, Fig. 5", "P3HT", cell, note
    )


def _taretto2012_table2() -> Iterator[_Entry]:
    for name, label, material, i_0, r_s, r_sh, n in [
        ("silicon", "silicon", "silicon", 6.0e-11, 0.36, math.inf, 1.20),
        ("cigs_a", "CIGS a", "CIGS", 9.4e-9, 0.60, 7200, 1.65),
        ("cigs_b", "CIGS b", "CIGS", 2.0e-8, 0.33, 4200, 1.75),
        ("silicon_dark", "silicon, dark fit", "silicon", 6.0e-11, 0.36, math.inf, 1.25),
        ("cigs_a_dark", "CIGS a, dark fit", "CIGS", 9.4e-9, 0.78, 16000, 1.69),
        ("cigs_b_dark", "CIGS b, dark fit", "CIGS", 2.0e-8, 0.33, 4500, 1.73),
    ]:
        cell = Cell(
            photocurrent=0.0364,
            saturation_current=i_0,
            ideality=n,
            resistance_series=r_s,
            resistance_shunt=r_sh,
            temperature_k=301.15,
        )
        if name.endswith("dark"):
            note = "The parameters fitted to the dark curve, here under one sun."
        else:
            note = "I_0 is the dark fit's, the only one listed."
        if material == "CIGS":
            note += " No CIGS current is listed, so we assume the silicon cell's 36.4 mA/cm²."
        yield _entry(
            f"taretto2012_{name}", f"Taretto {label}", "Taretto 2012, Table II", material, cell, note
        )


def _green2016_table1() -> Iterator[_Entry]:
    reread = (
        "I_0 is read so that the listed efficiency comes out, which differs from the text we worked from."
    )
    for name, label, i_l, n, i_0, r_s, r_sh in [
        ("silicon", "silicon", 41.80e-3, 1.000, 17.30e-15, 0.1630, 929.5),
        ("cigs", "CIGS", 35.81e-3, 1.494, 98.45e-12, 0.5953, 582.3),
        ("organic", "organic", 19.78e-3, 1.901, 1740e-12, 0.3696, 717.3),
        ("perovskite", "perovskite", 19.37e-3, 2.098, 41.67e-12, 2.923, 2676.5),
        ("perovskite_three_point", "perovskite, 3-point fit", 19.30e-3, 2.473, 880.4e-12, 2.078, math.inf),
    ]:
        cell = Cell(
            photocurrent=i_l, saturation_current=i_0, ideality=n, resistance_series=r_s, resistance_shunt=r_sh
        )
        material, note = label.partition(",")[0], "" if name == "silicon" else reread
        yield _entry(f"green2016_{name}", f"Green {label}", "Green 2016, Table I", material, cell, note)


def _green2016_examples() -> Iterator[_Entry]:
    like = Cell(photocurrent=0.035, saturation_current=1e-9, ideality=1.5)
    for name, label, v_oc, r_sh in [
        ("series", "series only", 15, math.inf),
        ("both", "both resistances", 17.3, 5),
    ]:
        yield _entry(
            f"green2016_example_{name}",
            f"Green's example, {label}",
            "Green 2016, worked example",
            "silicon",
            Cell.from_normalized(v_oc=v_oc, r_s=0.2, r_sh=r_sh, like=like),
            "The paper gives only normalised values. We assume 35 mA/cm², n = 1.5 and 25 °C.",
        )


_ENTRIES = [
    *_illustrative(),
    *_pulfrey1978(),
    *_taretto2012_fig1(),
    *_taretto2012_error_maps(),
    *_taretto2012_organic(),
    *_taretto2012_table2(),
    *_green2016_table1(),
    *_green2016_examples(),
]

PRESETS: Mapping[str, Cell] = MappingProxyType({key: cell for key, cell, _ in _ENTRIES})
PRESET_NOTES: Mapping[str, PresetNote] = MappingProxyType({key: note for key, _, note in _ENTRIES})
