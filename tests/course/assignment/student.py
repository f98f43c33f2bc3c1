"""A simulated student, who has only the handed-out files and the public names."""

import math
import re

import ffwidgets as ffw


def solve_measurement(source):
    sweep = ffw.read_iv(source)[0]
    measured = ffw.measure(sweep)
    cell = ffw.fit(sweep, area_cm2=4, temperature_k=298.15, irradiance_w_m2=1000).cell
    lost = ffw.losses(cell)
    fault = max(["series", "shunt", "ideality"], key=lambda name: getattr(lost, name))
    repaired = {
        "series": cell.replace(resistance_series=cell.resistance_series / 2),
        "shunt": cell.replace(resistance_shunt=cell.resistance_shunt * 2),
        "ideality": cell.replace(hold="v_oc", ideality=cell.ideality / 2),
    }[fault]
    v = measured.v_oc / cell.thermal_voltage
    return {
        "ff": f"{measured.ff:.3f}",
        "efficiency": f"{100 * measured.p_mp / 0.4:.3g}",
        "series_resistance": f"{cell.resistance_series:.3g}",
        "ff_no_resistances": f"{(v - math.log(v + 0.72)) / (v + 1):.3f}",
        "fault": fault,
        "ff_dim": f"{ffw.solve(cell.at(suns=0.2)).ff:.3f}",
        "ff_bright": f"{ffw.solve(cell.at(suns=3)).ff:.3f}",
        "repair_gain": f"{100 * (ffw.solve(repaired).p_mp / ffw.solve(cell).p_mp - 1):.3g}",
    }


def filled_in(blank, answers):
    return re.sub(r"^(\w+) = $", lambda line: line[0] + str(answers.get(line[1], "")), blank, flags=re.M)
