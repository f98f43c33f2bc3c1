"""Tables as students type or export them, each made from a simulated cell whose key points are known."""

import numpy as np
import pytest

import ffwidgets as ffw

BOX = [1, 1.5, 2.2, 3.3, 4.7, 6.8]


class Bench:
    """A simulated cell, and the readings that a student takes from it."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.v_oc = self.rng.uniform(0.54, 0.62)
        self.i_sc = (0.045, 0.21, 0.12)[seed % 3] * self.rng.uniform(0.9, 1.1)
        r = self.v_oc / self.i_sc
        self.fields = {
            "resistance_series": r * self.rng.uniform(0.03, 0.1),
            "resistance_shunt": r * self.rng.uniform(20, 80),
            "ideality": 1.4,
        }
        self.cells = []

    def cell(self, suns=1.0):
        cell = ffw.Cell.from_endpoints(
            v_oc=self.v_oc + 0.036 * np.log(suns), i_sc=self.i_sc * suns, **self.fields
        )
        self.cells.append(cell)
        return cell

    def noisy(self, x):
        return x * (1 + self.rng.normal(0, 0.002, len(x)))

    def points(self, n=16, suns=1.0, cell=None):
        """Volts and milliamps from short circuit to open circuit, closer together at the knee."""
        cell = cell or self.cell(suns)
        v = ffw.solve(cell).v_oc * np.linspace(0, 1, n) ** 0.5
        return list(zip(v, self.noisy(np.abs(ffw.current(cell, v))) * 1e3, strict=True))

    def loads(self, suns=1.0):
        """Ohms, volts and milliamps from a resistor box."""
        cell = self.cell(suns)
        grid = np.linspace(1e-4, ffw.solve(cell).v_oc - 1e-6, 2000)
        r = np.array([0.2, 0.5] + [x * 10**k for k in range(3) for x in BOX] + [1000])
        v = np.interp(r, grid / ffw.current(cell, grid), grid)
        return list(zip(r, self.noisy(v), self.noisy(v / r) * 1e3, strict=True))


def table(head, row, points, foot=""):
    lines = [row.format(*p, k=k + 1) for k, p in enumerate(points)]
    return "\n".join(([head] if head else []) + lines + ([foot] if foot else [])) + "\n"


def beside(*blocks):
    return [sum(map(tuple, row), ()) for row in zip(*blocks, strict=True)]


def commas(text):
    return text.replace(".", ",")


def changed(points, row, column, factor):
    points = [list(p) for p in points]
    points[row][column] *= factor
    return points


def amps(points):
    return [(v, i / 1e3) for v, i in points]


def millivolts(points):
    return [(v * 1e3, i) for v, i in points]


def power(points):
    return [(v, i, v * i) for v, i in points]


def wrap(points, parts=2):
    size = -(-len(points) // parts)
    cells = ["\t".join(f"{x:.4g}" for x in np.round(p, 4)) for p in points]
    return "".join("\t".join(cells[k::size]) + "\n" for k in range(size))


def across(names, points):
    return "".join(
        "\t".join([name, *(f"{x:.4g}" for x in column)]) + "\n"
        for name, column in zip(names, np.transpose(points), strict=True)
    )


HEAD, ROW = "V (V)\tI (mA)", "{:.3f}\t{:.1f}"
LAYOUTS = {
    "box": lambda b: table("R (ohm)\tV (V)\tI (mA)", "{:g}\t{:.3f}\t{:.2f}", b.loads()),
    "box_millivolts": lambda b: table(
        "Load/Ω,p.d./mV", "{:g},{:.0f}", [(r, v * 1e3) for r, v, _ in b.loads()]
    ),
    "box_kilohms": lambda b: table("R [kΩ]  U [V]", "{:g}  {:.4f}", [(r / 1e3, v) for r, v, _ in b.loads()]),
    "box_resistor_codes": lambda b: table(
        "Resistor\tVolts",
        "{}\t{:.4f}",
        [
            ("1k" if r == 1000 else f"{r:g}R" if r % 1 == 0 else f"{r:g}".replace(".", "R"), v)
            for r, v, _ in b.loads()
        ],
    ),
    "box_open_and_short": lambda b: table(
        f"R,V (V),I (mA)\nshort,0,{b.i_sc * 1e3:.1f}",
        "{:g},{:.3f},{:.1f}",
        b.loads()[2:-6],
        f"open,{b.v_oc:.3f},0",
    ),
    "box_dashes_at_the_ends": lambda b: table(
        f"R (Ω)\tV (V)\tI (mA)\n0\t-\t{b.i_sc * 1e3:.1f}",
        "{:g}\t{:.3f}\t{:.1f}",
        b.loads()[1:-2],
        f"∞\t{b.v_oc:.3f}\t-",
    ),
    "box_two_lamps": lambda b: table(
        "R (ohm),V bright (V),V dim (V)", "{0:g},{1:.4f},{4:.4f}", beside(b.loads(), b.loads(0.5))
    ),
    "box_meters_named": lambda b: table(
        "Box setting,Meter 1 (V),Meter 2 (mA)", "{:g},{:.3f},{:.2f}", b.loads()
    ),
    "german": lambda b: commas(
        table(
            "Nr;Spannung U in V;Stromstärke I in mA;Leistung P in mW",
            "{k};{:.3f};{:.1f};{:.2f}",
            power(b.points()),
        )
    ),
    "french": lambda b: commas(
        table("Intensité (en mA)\tTension (en mV)", "{1:.1f}\t{0:.0f}", millivolts(b.points()))
    ),
    "spanish": lambda b: commas(
        table("Medida;Voltaje (V);Corriente (A)", "{k};{:.3f};{:.2E}", amps(b.points()))
    ),
    "russian": lambda b: commas(table("№;U, мВ;I, мА", "{k};{:.0f};{:.1f}", millivolts(b.points()))),
    "chinese": lambda b: table("序号,电压（毫伏）,电流（毫安）", "{k},{:.0f},{:.1f}", millivolts(b.points())),
    "quoted_commas": lambda b: table(
        '"Tensão (V)","Corrente (mA)"',
        '"{}","{}"',
        [(commas(f"{v:.3f}"), commas(f"{i:.1f}")) for v, i in b.points()],
    ),
    "units_in_words": lambda b: table(
        "Voltage in millivolts,Current in milliamps", "{:.0f},{:.1f}", millivolts(b.points())
    ),
    "units_in_a_sentence": lambda b: table(
        "All currents are in mA\nVoltage,Current", "{:.3f},{:.1f}", b.points()
    ),
    "units_under_the_table": lambda b: table("V\tI", ROW, b.points(), "\n(V in volts, I in mA)"),
    "power_of_ten_in_heading": lambda b: table("V / V\tI / 10^-3 A", ROW, b.points()),
    "times_ten_in_heading": lambda b: table(
        "Voltage (V)\tCurrent (x10-2 A)", "{:.3f}\t{:.2f}", [(v, i / 10) for v, i in b.points()]
    ),
    "units_in_cells": lambda b: table(
        "Voltage\tCurrent",
        "{}\t{:.1f} mA",
        [(f"{v * 1e3:.0f} mV" if v < 0.4 else f"{v:.3f} V", i) for v, i in b.points()],
    ),
    "unit_in_first_cell": lambda b: table(
        f"Voltage\tCurrent\n0 V\t{b.i_sc * 1e3:.1f} mA", ROW, b.points()[1:]
    ),
    "arduino": lambda b: table(
        "Starting sweep...", "Step {k}: V = {:.3f} V, I = {:.2f} mA", b.points(30), "Done."
    ),
    "arduino_time_stamps": lambda b: table("", "14:02:{k:02d}.118 -> {:.3f}V {:.2f}mA", b.points(30)),
    "arduino_ina219": lambda b: table(
        "",
        "Bus Voltage:   {0:.3f} V\nShunt Voltage: {2:.2f} mV\n"
        "Current:       {1:.2f} mA\nPower:         {3:.1f} mW\n",
        [(v, i, i / 10, v * i) for v, i in b.points(24)],
    ),
    "arduino_counts": lambda b: table(
        "pwm,adc0,volts,mA",
        "{},{:.0f},{:.3f},{:.1f}",
        [(8 * k, v * 204.6, v, i) for k, (v, i) in enumerate(b.points(30))],
    ),
    "arduino_json": lambda b: table("", '{{"t":{k}000,"mV":{:.0f},"mA":{:.1f}}}', millivolts(b.points(24))),
    "logger_at_rest": lambda b: table(
        "Time (s),Potential (V),Current (A)",
        "{k},{:.4f},{:.5f}",
        amps(
            [
                (v + b.rng.normal(0, 5e-4), i + b.rng.normal(0, 0.1))
                for k, (v, i) in enumerate(b.points())
                for _ in range(20 if k in (0, 15) else 4)
            ]
        ),
    ),
    "logger_two_runs": lambda b: table(
        '"Run 1: Time (s)","Run 1: Potential (V)","Run 1: Current (mA)",'
        '"Run 2: Time (s)","Run 2: Potential (V)","Run 2: Current (mA)"',
        "{k},{:.3f},{:.1f},{k},{:.3f},{:.1f}",
        beside(b.points(), b.points(suns=0.6)),
    ),
    "wrapped": lambda b: table(f"{HEAD}\t{HEAD}", f"{ROW}\t{ROW}", beside((p := b.points(20))[:10], p[10:])),
    "wrapped_in_three": lambda b: table(
        "No.,V (V),I (mA),No.,V (V),I (mA),No.,V (V),I (mA)",
        "{},{:.3f},{:.1f},{},{:.3f},{:.1f},{},{:.3f},{:.1f}",
        beside((p := [(k + 1, *x) for k, x in enumerate(b.points(21))])[:7], p[7:14], p[14:]),
    ),
    "markdown": lambda b: table("| V (V) | I (mA) |\n|---|---|", "| {:.3f} | {:.1f} |", b.points()),
    "latex": lambda b: table(r"$V$ (V) & $I$ (mA) \\ \hline", r"{:.3f} & {:.1f} \\", b.points()),
    "numbered_list": lambda b: table("my readings", "{k}) {:.3f}V, {:.1f}mA", b.points()),
    "summary_below": lambda b: table(
        f"{HEAD}\tP (mW)",
        ROW + "\t{:.2f}",
        p := power(b.points()),
        "Average\t\t\n{:.3f}\t{:.1f}\t{:.2f}".format(*np.mean(p, axis=0)),
    ),
    "uncertainty_columns": lambda b: table(
        "V (V),ΔV (V),I (mA),ΔI (mA)",
        "{:.3f},{:.4f},{:.1f},{:.2f}",
        [(v, 0.001 + v / 200, i, 0.1 + i / 100) for v, i in b.points()],
    ),
    "slipped_voltage": lambda b: table(HEAD, ROW, changed(b.points(), 9, 0, 0.1)),
    "slipped_open_circuit": lambda b: table(HEAD, ROW, changed(b.points(), -1, 0, 10)),
    "slipped_short_circuit": lambda b: table(HEAD, ROW, changed(b.points(), 0, 1, 0.1)),
    "wrong_digit_at_short_circuit": lambda b: table(HEAD, ROW, changed(b.points(), 0, 1, 1.2)),
    "wrong_digit_at_open_circuit": lambda b: table(HEAD, ROW, changed(b.points(), -1, 0, 1.17)),
    "wrong_digit_at_the_knee": lambda b: table(HEAD, ROW, changed(b.points(), 10, 1, 1.15)),
    "meter_changes_range": lambda b: table(
        HEAD, "{:.3f}\t{:.4g}", [(v, i / 1e3 if i > 0.9 * b.i_sc * 1e3 else i) for v, i in b.points()]
    ),
    "few_points": lambda b: table(HEAD, ROW, b.points(6)),
    "shuffled": lambda b: table(HEAD, ROW, b.rng.permutation(b.points())),
    "distances_in_a_column": lambda b: table(
        "Distance (cm),V (V),I (mA)",
        "{},{:.3f},{:.1f}",
        [
            (d if k == 0 else "", *p)
            for d, s in ((10, 1), (15, 0.45), (20, 0.25))
            for k, p in enumerate(b.points(12, s))
        ],
    ),
    "lamps_in_blocks": lambda b: "\n".join(
        table(f"Lamp at {d} cm\n{HEAD}", ROW, b.points(12, s)) for d, s in ((20, 1), (30, 0.5))
    ),
    "lamps_close_together": lambda b: table(HEAD, ROW, b.points(12) + b.points(12, 0.88)[::-1]),
    "lamps_with_other_units": lambda b: (
        table("Sun\n" + HEAD, ROW, b.points())
        + table(
            "\nIndoors\nV (mV)\tI (uA)", "{:.0f}\t{:.0f}", [(v * 1e3, i * 1e3) for v, i in b.points(suns=0.1)]
        )
    ),
    "trials_in_columns": lambda b: table(
        "V (V),I1 (mA),I2 (mA),I3 (mA)",
        "{0:.3f},{1:.1f},{3:.1f},{5:.1f}",
        beside(b.points(), b.points(), b.points()),
    ),
    "trials_grouped": lambda b: table(
        "Voltage (V),,Current (mA),\nTrial 1,Trial 2,Trial 1,Trial 2",
        "{0:.3f},{2:.3f},{1:.1f},{3:.1f}",
        beside(b.points(), b.points()),
    ),
    "lamps_grouped": lambda b: table(
        "V1 (V),V2 (V),I1 (mA),I2 (mA)",
        "{0:.3f},{2:.3f},{1:.1f},{3:.1f}",
        beside(b.points(), b.points(suns=0.4)),
    ),
    "current_first_in_pairs": lambda b: table(
        "Full,,Shaded,\nI (mA),V (V),I (mA),V (V)",
        "{1:.1f},{0:.3f},{3:.1f},{2:.3f}",
        beside(b.points(), b.points(suns=0.4)),
    ),
    "transposed": lambda b: across(["U / V", "I / mA"], b.points()),
    "transposed_box": lambda b: across(["R (Ω)", "V (V)", "I (mA)"], b.loads()),
    "transposed_and_wrapped": lambda b: (
        across(["U / V", "I / mA"], (p := b.points(20))[:10]) + "\n" + across(["U / V", "I / mA"], p[10:])
    ),
    "transposed_two_lamps": lambda b: across(
        ["V (V)", "I (mA)", "V (V)", "I (mA)"], beside(b.points(), b.points(suns=0.5))
    ),
    "wrapped_unevenly": lambda b: f"{HEAD}\t{HEAD}\n" + wrap(b.points(19)),
    "wrapped_from_open_circuit": lambda b: f"{HEAD}\t{HEAD}\n" + wrap(b.points(20)[::-1]),
    "wrapped_with_one_heading": lambda b: f"{HEAD}\n" + wrap(b.points(20)),
    "wrapped_with_no_heading": lambda b: wrap(b.points(20)),
    "wrapped_and_continued": lambda b: f"{HEAD}\tV cont. (V)\tI cont. (mA)\n" + wrap(b.points(20)),
    "wrapped_under_a_title": lambda b: f"Table 1\tCell A\n{HEAD}\t{HEAD}\n" + wrap(b.points(20)),
    "wrapped_from_pandas": lambda b: "V\tI (mA)\tV.1\tI (mA).1\n" + wrap(b.points(20)),
    "wrapped_with_a_slip": lambda b: f"{HEAD}\t{HEAD}\n" + wrap(changed(b.points(20), 10, 0, 0.1)),
    "wrapped_with_power": lambda b: f"{HEAD}\tP (mW)\t{HEAD}\tP (mW)\n" + wrap(power(b.points(20))),
    "wrapped_box": lambda b: f"R (ohm)\t{HEAD}\tR (ohm)\t{HEAD}\n" + wrap(b.loads()),
    "wrapped_box_and_voltmeter": lambda b: (
        "R (ohm)\tV (V)\tR (ohm)\tV (V)\n" + wrap([p[:2] for p in b.loads()])
    ),
    "wrapped_in_four": lambda b: "\t".join([HEAD] * 4) + "\n" + wrap(b.points(22), 4),
    "numbered_with_stops": lambda b: table("my readings", "{k}. {:.3f} V, {:.1f} mA", b.points()),
    "bullets": lambda b: table("my readings", "- {:.3f} V, {:.1f} mA", b.points()),
    "dash_between": lambda b: table("V (V) - I (mA)", "{:.3f} - {:.1f}", b.points()),
    "slash_between": lambda b: table("", "{:.3f} V / {:.1f} mA", b.points()),
    "sentences": lambda b: table("", "At {:g} ohms we got {:.3f} V and {:.2f} mA", b.loads()),
    "shunt_voltage": lambda b: table("V cell (V),V across 1 ohm (mV)", "{:.3f},{:.1f}", b.points()),
    "box_with_ammeter": lambda b: table("R (ohm),I (mA)", "{0:g},{2:.3f}", b.loads()),
    "box_turns_to_kilohms": lambda b: table(
        "R\tV (V)", "{}\t{:.4f}", [(f"{r / 1e3:g} k" if r >= 100 else f"{r:g}", v) for r, v, _ in b.loads()]
    ),
    "box_slipped_load": lambda b: table("R (ohm)\tV (V)", "{:g}\t{:.4f}", changed(b.loads(), 6, 0, 10)),
    "each_reading_thrice": lambda b: table(
        HEAD, ROW, [tuple(b.noisy(np.array(p))) for p in b.points(12) for _ in range(3)]
    ),
    "ends_written_first": lambda b: table(HEAD, ROW, [(p := b.points())[-1], *p[:-1]]),
    "ends_in_one_row": lambda b: table(HEAD, ROW, [(b.v_oc, b.i_sc * 1e3), *b.points()[1:-1]]),
    "stops_at_the_knee": lambda b: table(HEAD, ROW, b.points()[:12]),
    "one_row_swapped": lambda b: table(
        HEAD, ROW, [p[::-1] if k == 10 else p for k, p in enumerate(b.points())]
    ),
    "millivolts_then_volts": lambda b: table(
        HEAD, "{:.3g}\t{:.1f}", [(v * 1e3 if v < 0.25 else v, i) for v, i in b.points()]
    ),
    "microamps_at_the_end": lambda b: table(
        f"R (ohm)\t{HEAD}", "{:g}\t{:.3f}\t{:.2f}", [(r, v, i * 1e3 if i < 2 else i) for r, v, i in b.loads()]
    ),
    "cloud": lambda b: table(
        HEAD, ROW, [(v, i * (0.85 if k > 6 else 1)) for k, (v, i) in enumerate(b.points())]
    ),
    "power_for_current": lambda b: table("Voltage (V),Power (mW)", "{0:.3f},{2:.2f}", power(b.points())),
    "commas_for_everything": lambda b: commas(table("U (V), I (mA)", "{:.3f}, {:.1f}", b.points())),
}


def outcome(name, seed):
    """One of right, refused, warned and wrong, and what was read. Unheaded mA stay as written."""
    bench = Bench(seed)
    text = LAYOUTS[name](bench)
    try:
        sweeps = ffw.read_iv(text)
        found = [ffw.measure(sweep) for sweep in sweeps]
    except ValueError as error:
        return "refused", str(error)
    truths = [ffw.solve(cell) for cell in bench.cells]
    warnings = [note.text for item in (*sweeps, *found) for note in item.notes if note.is_warning]
    right = len(found) == len(truths) and all(
        (abs(m.ff - t.ff) < 0.02 or m.ff_interval[0] <= t.ff <= m.ff_interval[1])
        and m.v_oc == pytest.approx(t.v_oc, rel=0.02)
        and m.i_sc == pytest.approx(t.i_sc * (1e3 if name == "wrapped_with_no_heading" else 1), rel=0.04)
        for m, t in zip(found, truths, strict=True)
    )
    read, true = ([f"{x.v_oc:.3g} V, {x.i_sc:.3g} A, FF {x.ff:.3f}" for x in xs] for xs in (found, truths))
    return "right" if right else "warned" if warnings else "wrong", f"{read} for {true}: {warnings}"


#: These need not be read rightly, but must then be refused or carry a warning.
DOUBTFUL = {
    "wrapped_with_a_slip",
    "wrapped_in_four",
    "shunt_voltage",
    "stops_at_the_knee",
    "cloud",
    "power_for_current",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_typed_table_gives_its_cell_or_says_that_it_may_not(name):
    for seed in range(3):
        verdict, details = outcome(name, seed)
        assert verdict in (("right", "refused", "warned") if name in DOUBTFUL else ("right",)), details


def test_a_slip_in_a_wrapped_table_is_named_by_its_row():
    (sweep,) = ffw.read_iv(f"{HEAD}\t{HEAD}\n" + wrap(changed(Bench(0).points(20), 13, 1, 10)))
    assert [note.arguments["rows"] for note in sweep.notes if note.is_warning] == [(5,)]


def test_a_voltage_is_not_paired_with_the_current_of_another_part():
    with pytest.raises(ValueError, match="voltage_column"):
        ffw.read_iv(
            "V (V)\tI (mA)\tV knee (V)\tI knee (mA)\n" + wrap([*(p := Bench(0).points(60))[:30:3], *p[-10:]])
        )


def test_a_cell_and_a_module_side_by_side_stay_two_sweeps():
    points = Bench(0).points()
    rows = beside(points, [(36 * v, i / 2) for v, i in points])
    assert len(ffw.read_iv(table(f"{HEAD}\t{HEAD}", f"{ROW}\t{ROW}", rows))) == 2


def test_the_mean_of_the_voltages_on_each_load_is_not_one_more_trial():
    rows = [(r, v * 1.002, v * 0.998, v) for r, v, _ in Bench(0).loads()]
    text = table("R (ohm),V1 (V),V2 (V),Mean V (V)", "{:g},{:.4f},{:.4f},{:.4f}", rows)
    assert len(ffw.read_iv(text)) == 2


def test_a_later_part_of_a_wrapped_table_can_still_be_chosen():
    text = f"{HEAD}\t{HEAD}\n" + wrap(Bench(0).points(20))
    assert "passes_joined" in [note.code for note in ffw.read_iv(text)[0].notes]
    assert len(ffw.read_iv(text, voltage_column=3, current_column=4)[0].voltage) == 10
