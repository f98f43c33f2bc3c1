"""Each kind of table that students bring gives its cell's numbers, or says that it may not."""

from collections import Counter

import numpy as np
import pytest

from ffwidgets import Cell, Module, current, measure, read_iv, solve, voltage
from ffwidgets.measured.reading import ReadError
from tests.measured.reading.samples import DARK, LIT, VOLTS, amps, assert_sweeps, codes, rows
from tests.measured.reading.students import DOUBTFUL, HEAD, ONE_CURVE, TWO_CURVES, Lab, lines, verdict

SEEDS = range(8)


def text_of(table):
    return "\n".join(table) + "\n"


def verdicts(make, lights, seeds=SEEDS):
    labs = map(Lab, seeds)
    return Counter(verdict(text_of(make(lab)), [lab.bright, lab.dim][:lights]) for lab in labs)


def warnings(sweep):
    return [note for note in sweep.notes if note.is_warning]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ONE_CURVE)
def test_one_curve_is_read_with_no_warning(kind):
    assert set(verdicts(ONE_CURVE[kind], 1)) == {"right"}


@pytest.mark.slow
@pytest.mark.parametrize("kind", TWO_CURVES)
def test_two_lights_are_read_with_no_warning(kind):
    assert set(verdicts(TWO_CURVES[kind], 2)) == {"right"}


@pytest.mark.slow
@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_doubtful_table_is_mostly_right_and_never_wrong_in_silence(kind):
    found = verdicts(DOUBTFUL[kind], 1)
    assert found["wrong"] == 0
    assert found["right"] + found["right but warned"] >= len(SEEDS) - 2


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("change", [lambda i: 10 * i, lambda i: f"O{i}", lambda _: "OL", lambda _: ""])
def test_a_slip_is_a_warning_that_names_its_row(seed, change):
    lab = Lab(seed)
    (sweep,) = read_iv(text_of([HEAD, *lines(lab.slipped(2, change))]))
    (note,) = warnings(sweep)
    assert note.arguments["rows"] == (lab.slip,)
    assert f"row {lab.slip} (" in note.text


@pytest.mark.parametrize("seed", SEEDS)
def test_a_current_a_little_above_i_sc_does_not_raise_the_fill_factor(seed):
    lab = Lab(seed)
    points = np.array(lab.a)[:, 1:]
    points[np.argmax(points.prod(axis=1)), 1] = 1.08 * points[0, 1]
    (sweep,) = read_iv(text_of(["V (V),I (mA)", *lines(points)]))
    assert measure(sweep).ff == pytest.approx(solve(lab.bright).ff, abs=0.02)
    assert [note.code for note in warnings(sweep)] == ["points_left_out"]


@pytest.mark.parametrize("seed", SEEDS)
def test_two_lights_are_no_hysteresis_pair_and_share_no_point(seed):
    lab = Lab(seed)
    bright, dim = read_iv(text_of([HEAD, *lines(lab.a + lab.b[::-1])]))
    assert bright.voltage.tolist() == [v for _, v, _ in lab.a]
    assert dim.voltage.tolist() == [v for _, v, _ in lab.b[::-1]]
    assert bright.device != dim.device


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_readings_under_a_passing_cloud_are_refused_or_doubted(seed):
    lab = Lab(seed)
    table = ["V (V),I (mA)", *lines(row[1:] for row in lab.a[:3] + lab.same[3:7] + lab.a[7:])]
    assert verdict(text_of(table), [lab.bright]) in ("refused", "flagged", "right but warned")


@pytest.mark.parametrize("lowest", [0.2, -1])
def test_readings_on_no_curve_are_refused(lowest):
    noise = np.random.default_rng(0).uniform(lowest, 1, (2, 25))
    with pytest.raises(ReadError, match="no one curve"):
        read_iv("V (V),I (A)\n" + rows(*noise))


def test_three_columns_check_each_others_units():
    (sweep,) = read_iv(text_of(["R (kΩ),V (V),I (mA)", *lines(Lab(0).a)]))
    (note,) = warnings(sweep)
    assert (note.code, note.arguments["factor"]) == ("load_disagrees", pytest.approx(1e-3, rel=0.02))


def test_ohms_are_never_a_current_even_if_chosen_as_one():
    lab = Lab(1)
    (sweep,) = read_iv(text_of([HEAD, *lines(lab.a)]), voltage_column=2, current_column=1)
    np.testing.assert_allclose(sweep.current, [v / r for r, v, _ in lab.a])


@pytest.mark.parametrize("curve", [DARK, LIT], ids=["dark", "lit"])
@pytest.mark.parametrize("order", [np.r_[5:41, 4:-1:-1], np.r_[5:-1:-1, 6:41]])
def test_a_sweep_that_goes_out_from_zero_twice_keeps_both_halves(curve, order):
    assert_sweeps(read_iv("V (V),I (A)\n" + rows(VOLTS[order], curve[order])), curve)


@pytest.mark.parametrize("count", [12, 25, 120])
def test_hysteresis_stays_a_pair_with_all_its_points(count):
    up = np.linspace(0, 0.63, count)
    there, back = amps(up, v_oc=0.6), amps(up, v_oc=0.615)
    sweeps = read_iv("V (V),I (A)\n" + rows(np.r_[up, up[::-1]], np.r_[there, back[::-1]]))
    assert_sweeps(sweeps, there, back, voltage=up)
    assert [(s.label, s.device, warnings(s)) for s in sweeps] == [("forward", "", []), ("reverse", "", [])]


@pytest.mark.parametrize("heading", ["V (V),I (A)\n", ""])
@pytest.mark.parametrize("count", [30, 200])
def test_steps_and_s_shapes_are_real(heading, count):
    shaded = Module(
        Cell.from_endpoints(v_oc=0.6, i_sc=3, resistance_shunt=20), cells=6, light=[1, 1, 0.6, 1, 0.3, 1]
    )
    volts = np.linspace(-0.02, 1.02, count) * solve(shaded).v_oc
    barrier = 1 / (1 + np.exp((VOLTS - 0.35) / 0.05))
    for sweep_volts, curve in ((volts, current(shaded, volts)), (VOLTS, LIT * (0.1 + barrier))):
        sweeps = read_iv(heading + rows(sweep_volts, curve))
        assert_sweeps(sweeps, curve, voltage=sweep_volts, unit="A" if heading else None)
        assert warnings(sweeps[0]) == []


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Sample name: B7\nV,I\n" + rows(VOLTS, LIT), ["B7"]),
        ("V,I,Cell\n" + rows(VOLTS, LIT, "big one"), ["big one"]),
        (
            "d (cm),V,I\n" + rows([10] * 41 + [20] * 41, np.tile(VOLTS, 2), np.r_[LIT, LIT - 0.01]),
            ["d 10 cm", "d 20 cm"],
        ),
        (
            "Voc,Isc,File\n"
            + rows(VOLTS[-5:], LIT[:5], list("abcde"))
            + "V,0,0,0,0,0\n"
            + rows(VOLTS, *(LIT - k / 1e3 for k in range(5))),
            list("abcde"),
        ),
    ],
    ids=["header", "column", "key", "summary"],
)
def test_labels_come_from_the_file(text, labels):
    assert [sweep.label for sweep in read_iv(text)] == labels


@pytest.mark.parametrize(
    ("heading", "volt", "amp", "code"),
    [("V (mV),I (A)", 1, 1, "voltage_low"), ("V (V),I (A)", 1, 1e3, "current_high")],
)
def test_a_unit_that_gives_no_likely_device_is_doubted(heading, volt, amp, code):
    assert code in codes(read_iv(f"{heading}\n" + rows(VOLTS * volt, LIT * amp))[0])


@pytest.mark.parametrize(("thousands", "decimal"), [".,", ",."])
def test_currents_that_may_all_be_thousands_are_doubted(thousands, decimal):
    millivolts = np.arange(0, 600, 40)
    microamps = np.round(amps(millivolts / 1e3) * 1e6)
    table = [f"{v}\t{i:,.0f}".replace(",", thousands) for v, i in zip(millivolts, microamps, strict=True)]
    text = text_of(["U (mV)\tI (µA)", *table])
    (note,) = warnings(read_iv(text)[0])
    assert (note.code, note.overrides) == ("decimal_guessed", ("decimal",))
    (sweep,) = read_iv(text, decimal=decimal)
    assert (sweep.current, warnings(sweep)) == (pytest.approx(microamps / 1e6), [])
    assert warnings(read_iv(text.replace("µA", "mA"))[0]) == []  # 35 A would be no cell's


@pytest.mark.parametrize("heading", [["V (V),I (mA)"], []])
@pytest.mark.parametrize("count", [30, 60])
@pytest.mark.parametrize("places", [[0], [0, 1], [3, 4, 5], [-2, -1], [-1]], ids=str)
@pytest.mark.parametrize("column", [0, 1])
def test_no_row_is_lost_without_being_named(heading, count, places, column):
    lab = Lab(count)
    for form in ("about {}", "{} (max)", "OL", "n/a", ""):
        table = [list(row) for row in zip(*lab.sweep(lab.bright, count), strict=True)]
        for k in places:
            table[k][column] = form.format(table[k][column])
        (sweep,) = read_iv(text_of(heading + lines(table)))
        (note,) = (note for note in sweep.notes if note.code == "rows_skipped")
        assert note.arguments["rows"] == tuple(k % count + 1 + len(heading) for k in places), form
        assert len(sweep.voltage) == count - len(places)


@pytest.mark.parametrize("result", ["Mean,20", "Isc,0", "FF,0.7", "Max,0"])
def test_a_result_under_the_table_is_no_lost_row(result):
    (sweep,) = read_iv(text_of(["V (V),I (mA)", *lines(row[1:] for row in Lab(0).a), result]))
    assert "rows_skipped" not in codes(sweep)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("columns", "changed", "part", "factor"),
    [
        ("VI", 2, slice(0, 9), 1e-3),  # the large currents in amperes
        ("VI", 1, slice(0, 4), 1e3),  # the small voltages in millivolts
        ("RV", 0, slice(-3, None), 1e-3),  # the large loads in kilohms
    ],
    ids=["ammeter", "voltmeter", "loads"],
)
def test_a_change_of_range_is_mended_and_named(seed, columns, changed, part, factor):
    lab = Lab(seed)
    table = np.array(lab.a[:-2] if changed == 0 else lab.a)
    kept = ["RVI".index(column) for column in columns]

    def read():
        return read_iv(text_of(lines([np.array(HEAD.split(","))[kept].tolist(), *table[:, kept]])))

    (clean,) = read()
    table[part, changed] *= factor
    (sweep,) = read()
    np.testing.assert_allclose([sweep.voltage, sweep.current], [clean.voltage, clean.current], rtol=1e-9)
    (note,) = warnings(sweep)
    assert (note.code, note.arguments["rows"]) == ("unit_changes", tuple(np.arange(len(table))[part] + 2))


def test_a_second_run_that_starts_near_zero_is_no_change_of_range():
    volts = np.linspace(0.0006, 0.6, 12)
    bright, dim = amps(volts), amps(volts) - 0.01
    sweeps = read_iv("V (V),I (A)\n" + rows(np.r_[volts, volts], np.r_[bright, dim]))
    assert_sweeps(sweeps, bright, dim, voltage=volts)


@pytest.mark.parametrize("seed", range(40))
def test_two_noisy_runs_are_not_taken_for_lights_in_turn(seed):
    lab = Lab(seed, noise=0.005)
    table = [row[1:] for row in lab.a + lab.read(lab.bright.at(suns=0.85), lab.ohms[::-1][::2][::-1])]
    assert len(read_iv(text_of(["V (V),I (mA)", *lines(table)]))) == 2


def test_a_day_on_one_load_is_doubted_but_a_shorted_pixel_is_not():
    volts = np.round(1.8 * np.sin(np.linspace(0.1, 3, 20)), 2)
    (sweep,) = read_iv("V (V),I (mA)\n" + rows(volts, np.round(volts / 0.0155, 1)))
    assert [note.code for note in warnings(sweep)] == ["resistor_line"]
    assert warnings(read_iv("V (V),I (mA)\n" + rows(VOLTS, VOLTS / 0.0155))[0]) == []


def test_a_voltage_that_is_guessed_beside_a_named_one_is_doubted():
    angle = np.arange(0, 90, 10)
    share = np.cos(np.radians(angle))
    (sweep,) = read_iv("Angle,Voltage (V),Current (mA)\n" + rows(angle, 0.6 + 0.04 * np.log(share), share))
    assert "columns_guessed" in [note.code for note in warnings(sweep)]


@pytest.mark.parametrize(
    ("heading", "unit", "scale"),
    [
        (r"$I$ (\si{\milli\ampere})", "A", 1e-3),
        (r"$J$ / \unit{\milli\ampere\per\centi\metre\squared}", "A/cm2", 1e-3),
        (r"$I$ (\text{mA})", "A", 1e-3),
        ("I [U A]", "A", 1e-6),
    ],
)
def test_a_typeset_unit_is_read(heading, unit, scale):
    assert_sweeps(read_iv(f"V (V),{heading}\n" + rows(VOLTS, LIT / scale)), LIT, unit=unit)


def test_a_list_takes_its_unit_from_its_comment():
    text = f"V = {(VOLTS * 1e3).round(3).tolist()}  # in mV\nI = {(LIT * 1e3).tolist()}  # mA\n"
    assert_sweeps(read_iv(text), LIT)


@pytest.mark.parametrize("order", ["VIt", "tVI"])
@pytest.mark.parametrize("lowest", [0, -1])
@pytest.mark.parametrize("seconds", [1.3, 2.2, 30])
def test_a_clock_with_no_heading_is_not_taken_for_the_voltage_in_silence(order, lowest, seconds):
    cell = Cell.from_endpoints(v_oc=1.1, i_sc=0.02, ideality=1.6, resistance_series=3, resistance_shunt=900)
    volts = np.linspace(lowest, 1.15, 40)
    columns = {"V": volts, "I": current(cell, volts) * 1e3, "t": np.linspace(0, seconds, 40)}
    found = verdict(rows(*(columns[name] for name in order)), [cell])
    if lowest < 0:  # time is never negative
        assert found == "right"
    else:
        assert found in (["right but warned"] if order == "VIt" else ["refused", "flagged"])


@pytest.mark.parametrize("seed", SEEDS)
def test_even_steps_of_an_electronic_load_are_not_taken_for_the_voltage_in_silence(seed):
    cell = Lab(seed).bright
    best = solve(cell)
    drawn = np.linspace(0, best.i_sc, 200)
    noisy = drawn + 0.003 * best.i_sc * np.random.default_rng(seed).standard_normal(200)
    try:
        (sweep,) = read_iv(rows(voltage(cell, drawn), noisy))
    except ReadError as error:
        assert error.code == "ambiguous_columns"
    else:
        assert warnings(sweep) or measure(sweep).v_oc == pytest.approx(best.v_oc, rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_currents_a_row_out_of_step_break_ohms_law(seed):
    lab = Lab(seed, count=8)
    table = np.array(lab.a)
    table[2:-1, 2] = table[3:, 2]
    (sweep,) = read_iv(text_of([HEAD, *lines(table[:-1])]))
    assert warnings(sweep)


def test_the_ends_of_the_curve_at_several_distances_are_no_dark_sweep_in_silence():
    distance = np.arange(10, 60, 5)
    ends = [solve(Lab(0).bright.at(suns=(10 / d) ** 2)) for d in distance]
    table = rows(distance, *np.transpose([(end.v_oc, end.i_sc) for end in ends]))
    (sweep,) = read_iv("Distance (cm),Voltage (V),Current (A)\n" + table)
    assert [note.code for note in warnings(sweep)] == ["may_be_light_table"]


def test_a_grid_of_tables_takes_each_one_s_title():
    def two(left, right, *suns):
        table = rows(VOLTS, LIT - suns[0], [""] * len(VOLTS), VOLTS, LIT - suns[1])
        return f"{left},,,{right},\nV (V),I (A),,V (V),I (A)\n{table}\n"

    sweeps = read_iv(two("Red", "Green", 0, 0.005) + two("Blue", "Grey", 0.01, 0.015))
    assert [sweep.label for sweep in sweeps] == ["Red", "Green", "Blue", "Grey"]
    assert_sweeps(sweeps, *(LIT - less for less in (0, 0.005, 0.01, 0.015)))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_capacitor_that_charges_after_rows_of_zeros_is_one_sweep(seed):
    lab = Lab(seed)
    best = solve(lab.bright)
    volts = best.v_oc * np.r_[np.linspace(0, 0.9, 60), 1 - 0.1 * 0.8 ** np.arange(1, 90)]
    noise = 0.003 * lab.rng.standard_normal((2, len(volts)))
    readings = volts + best.v_oc * noise[0], 1e3 * (current(lab.bright, volts) + best.i_sc * noise[1])
    assert verdict("V (V),I (mA)\n" + "0,0\n" * 4 + rows(*readings), [lab.bright]) == "right"


def test_a_cloud_does_not_swap_the_headings():
    cell = Cell.from_endpoints(v_oc=22, i_sc=4.1, cells_in_series=36, ideality=1.4, resistance_series=0.5)
    volts = 22 * np.linspace(0, 1, 22) ** 0.5
    clouded = current(cell, volts) * np.where((volts > 7) & (volts < 12), 0.72, 1)
    (sweep,) = read_iv("V (V),I (A)\n" + rows(volts, clouded))
    assert sweep.voltage.max() == pytest.approx(22)
    assert warnings(sweep)


def test_units_in_brackets_may_hold_spaces():
    text = "Voltage Current density\n(V) (mA cm−2)\n" + rows(VOLTS, LIT * 1e3).replace(",", " ")
    assert_sweeps(read_iv(text), LIT, unit="A/cm2")


def test_a_sweep_headed_by_its_lamp_is_no_monitor():
    assert_sweeps(read_iv("V (V),Covered (A),Lamp on (A)\n" + rows(VOLTS, DARK, LIT)), DARK, LIT)


def test_spaced_uncertainties_keep_the_headings_in_place():
    table = [f"{v:.5f} +- 0.01   {1e3 * i:.5f} +- 0.5" for v, i in zip(VOLTS, LIT, strict=True)]
    assert_sweeps(read_iv(text_of(["Voltage (V)   Current (mA)", *table])), LIT)


def test_a_title_gives_the_unit_of_sweeps_in_rows():
    table = [["Sample", *(f"{v:.5f} V" for v in VOLTS)], ["Cell 1", *(f"{1e3 * i:.5f}" for i in LIT)]]
    assert_sweeps(read_iv(text_of(["Current (mA) at each voltage", *lines(table)])), LIT)


def test_one_number_of_hundreds_among_thousands_is_asked_about():
    table = [f"{v:,.0f}\t{i:,.0f}" for v, i in zip(VOLTS[6:-4] * 36e3, LIT[6:-4] * 1e5, strict=True)]
    with pytest.raises(ReadError, match="decimal"):
        read_iv(text_of(["U (mV)\tI (mA)", *table]))


def test_a_power_with_no_current_is_refused_with_that_cause():
    with pytest.raises(ReadError, match="turned into a current"):
        read_iv("Voltage (V),Power (W)\n" + rows(VOLTS, VOLTS * LIT))


@pytest.mark.parametrize("seed", SEEDS)
def test_runs_whose_last_voltage_dips_keep_their_own_points(seed):
    lab = Lab(seed)
    runs = []
    for suns in (1, 0.6, 0.3):
        cell = lab.bright.at(suns=suns)
        volts = solve(cell).v_oc * np.r_[np.linspace(0, 0.999, 14) ** 0.5, 0.998]
        runs.append((volts, np.r_[current(cell, volts[:-1]), 0]))
    sweeps = read_iv("V (V),I (A)\n" + rows(*np.concatenate(runs, axis=1)))
    np.testing.assert_allclose([(s.voltage, s.current) for s in sweeps], runs, rtol=1e-4, atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("row", [3, 5, 8])
def test_a_voltage_ten_times_too_small_costs_only_its_own_row(seed, row):
    table = np.array(Lab(seed).a)[:, 1:]
    table[row, 0] /= 10
    (sweep,) = read_iv(text_of(["V (V),I (mA)", *lines(table)]))
    assert [note.arguments["rows"] for note in warnings(sweep)] == [(row + 2,)]


@pytest.mark.parametrize(
    "names", ["A1,A2,V3", "V1,V2,V3", "Ref,2% KI,5% KI", "Ref,5% PbI2,10% PbI2", "Ref,J12,J13"]
)
def test_each_sample_under_a_title_is_a_sweep(names):
    curves = [amps(VOLTS, v_oc=v_oc) for v_oc in (0.62, 0.5, 0.58)]
    text = f"Current density in A/cm2\nVoltage (V),{names}\n" + rows(VOLTS, *curves)
    assert_sweeps(read_iv(text), *curves, unit="A/cm2")


@pytest.mark.parametrize("seed", SEEDS)
def test_columns_that_were_sorted_apart_are_no_dark_sweep_in_silence(seed):
    cell = Lab(seed).bright
    volts = solve(cell).v_oc * np.linspace(0, 1, 19) ** 0.7
    (sweep,) = read_iv("V (V),I (A)\n" + rows(volts, np.sort(np.abs(current(cell, volts)))))
    assert warnings(sweep)


def test_a_run_of_readings_with_stray_spaces_is_named():
    table = [[f"{v:.4f}", f"{i:.2f}"] for _, v, i in Lab(0).a]
    for row, column in ((6, 0), (7, 1), (8, 0)):
        table[row][column] = table[row][column].replace(".", ". ")
    (sweep,) = read_iv(text_of(["V (V)\tI (mA)", *lines(table, "\t")]))
    assert [note.arguments["rows"] for note in warnings(sweep)] == [(8, 9, 10)]
