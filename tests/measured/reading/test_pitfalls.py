"""Files that invite a misreading, filled with simulated numbers."""

import json

import numpy as np
import pytest

import ffwidgets
from ffwidgets import measure, read_iv
from ffwidgets.measured.reading import ReadError
from tests.measured.reading.samples import DARK, DIM, LIT, VOLTS, amps, assert_sweeps, codes, rows

V = VOLTS
HEAD = "Voltage (V),Current (A)\n"
POINTS = list(zip(V.tolist(), LIT.tolist(), strict=True))
BY_HAND = np.array([0.13, 0.26, 0.38, 0.47, 0.53, 0.57, 0.595, 0.612])


def lines(form, volt=1, amp=1):
    return "".join(form.format(v * volt, i * amp) + "\n" for v, i in POINTS)


ONE_SWEEP = {
    "named values": ("Ready\n" + lines("V = {:.3f} V, I = {:.6f} mA, P = 3 mW", amp=1e3), "A"),
    "serial monitor": (lines("14:02:01.123 -> Voltage:{:.3f},Current:{:.9f}"), None),
    "json lines": ("".join(json.dumps({"v": v, "i_A": i}) + "\n" for v, i in POINTS), "A"),
    "tuples": (lines("({:.3f}, {:.9f}),"), None),
    "latex": ("$V$ (V) & $I$ (A) \\\\ \\hline\n" + lines("{:.3f} & {:.9f} \\\\"), "A"),
    "run together": ("V(V) I(A)\n" + lines("{:13.6E}{:13.6E}", amp=-1), "A"),
    "bare prefixes": ("V\tI\n" + lines("{:.1f}m\t{:.3f}u", 1e3, 1e6), None),
    "spice branch": ("v-sweep v1#branch\n" + lines("{:.3f} {:.9f}"), None),
    "cyrillic units": (("U, мВ\tI, мА\n" + lines("{:.1f}\t{:.6f}", 1e3, 1e3)).encode("cp1251"), "A"),
    "legend": ("# Column 1: t (s)\n# Column 2: U (V)\n# Column 3: I (A)\n" + lines("0 {:.3f} {:.9f}"), "A"),
    "split time stamp": ("Timestamp U(V) I(A)\n" + lines("2024-03-05 14:02:01 {:.3f} {:.9f}"), "A"),
    "a column with no heading": (HEAD + rows(V, LIT, V + 1), "A"),
    "uncertainties": ("U/V,ΔU/V,I/A,u(I)/A\n" + rows(V, V / 99 + 0.002, LIT, DIM / 99), "A"),
    "measured voltage last": ("Vset (V),I (A),Vmeas (V)\n" + rows(V - LIT, LIT, V), "A"),
    "sensed voltage": ("Source (V),Sense (V),I (A)\n" + rows(V - LIT / 2, V, LIT), "A"),
    "count above": ("41,0.25\n" + rows(V, LIT), None),
    "no reading": (HEAD + rows(V, LIT) + "-9999,-9999\n" * 9, "A"),
    "millivolts with no unit": (rows(V * 1e3, LIT), None),
}


@pytest.mark.parametrize("kind", ONE_SWEEP)
def test_one_sweep(kind):
    text, unit = ONE_SWEEP[kind]
    assert_sweeps(read_iv(text), LIT, unit=unit)


def test_hundreds_with_no_unit_are_told_by_the_curve_or_asked_about():
    def load(volt, amp):
        return "Voltage,Current\n" + rows(BY_HAND * volt, amps(BY_HAND) * amp)

    (cell,), (module,) = read_iv(load(1e3, 1e3)), read_iv(load(360, 70))
    assert (cell.voltage.max(), module.voltage.max()) == pytest.approx((0.612, 220.32))
    assert "voltage_unit_guessed" in codes(cell)
    assert "voltage_high" in codes(module)
    with pytest.raises(ReadError, match="voltage_unit"):
        read_iv(load(1e3, 250))
    assert read_iv(load(1e3, 250), voltage_unit="V")[0].voltage.max() == pytest.approx(612)


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_a_hand_table_with_no_headings_goes_by_its_knee(order):
    current = amps(BY_HAND) * 1e3
    assert_sweeps(read_iv(rows(*(BY_HAND, current)[order])), current, unit=None, voltage=BY_HAND)


def test_a_slipped_decimal_point_is_left_out():
    (sweep,) = read_iv(HEAD + rows(np.where(BY_HAND == 0.47, 4.7, BY_HAND), amps(BY_HAND)))
    assert sweep.voltage.tolist() == np.delete(BY_HAND, 3).tolist()
    assert "points_left_out" in codes(sweep)


@pytest.mark.parametrize(("place", "value"), [(0, -300), (0, 300), (5, 0), (20, -300), (40, 300)])
def test_a_wild_point_neither_darkens_nor_turns_a_sweep(place, value):
    current = LIT.copy()
    current[place] = value
    sweeps = read_iv(HEAD + rows(V, current))
    assert_sweeps(sweeps, np.delete(LIT, place), voltage=np.delete(V, place))
    assert "points_left_out" in codes(sweeps[0])


def test_a_knob_that_was_turned_back_makes_one_scan():
    voltage = np.concatenate([np.linspace(*ends, 40) for ends in [(0, 0.3), (0.3, 0.2), (0.2, 0.62)]])
    (sweep,) = read_iv(HEAD + rows(voltage, amps(voltage)))
    assert measure(sweep).v_oc == pytest.approx(0.618, abs=1e-3)


def test_tracking_and_a_broken_off_scan_are_left_out_beside_a_whole_one():
    tracked = np.linspace(0.61, 0.48, 30)
    text = "V,I a (A),I b (A)\n" + rows(V, LIT, DIM[:15]) + "V,I (A)\n" + rows(tracked, amps(tracked))
    sweeps = read_iv(text)
    assert_sweeps(sweeps, LIT)
    assert "fragments_left_out" in codes(sweeps[0])


def test_a_sweep_to_a_row():
    names = [f"{name}{k}" for name in "VI" for k in range(len(V))]
    sweeps = read_iv(",".join(names) + "\n" + rows(*np.r_[V, LIT][:, None]) * 6)
    assert_sweeps(sweeps, *[LIT] * 6, unit=None)


@pytest.mark.parametrize(
    ("setting", "directions"),
    [("Hysteresis,1", ["reverse", "forward"]), ("Hysteresis,0", [None, None]), ("Pixels,2", [None, None])],
)
def test_the_header_pairs_two_scans_that_share_a_voltage(setting, directions):
    first, second = read_iv(f"{setting}\nV,J [1],J [2]\n" + rows(V[::-1], LIT[::-1], DIM[::-1]))
    assert [first.direction, second.direction] == directions
    assert (first.device == second.device) == ("direction_guessed" in codes(first)) == any(directions)


def test_an_offset_on_a_leaky_dark_diode_is_no_light():
    (sweep,) = read_iv(HEAD + rows(V, amps(light=0, shunt=100) + 1e-3))
    assert not sweep.is_light
    assert "taken_as_dark" in codes(sweep)


@pytest.mark.slow
def test_noise_on_a_dark_sweep_is_no_light():
    noise = np.random.default_rng(3).normal(0, 1e-3, (200, len(V)))
    assert not any(read_iv(HEAD + rows(V, DARK + each))[0].is_light for each in noise)


def test_an_open_pixel_with_an_offset_is_dark():
    sweeps = read_iv("V,Pixel 1,Pixel 2\n" + rows(V, LIT * 1e3, 0.5 + 0.01 * np.sin(99 * V)))
    assert [sweep.is_light for sweep in sweeps] == [True, False]


def test_nanoamperes_with_a_knee_are_light():
    (sweep,) = read_iv("V,I (nA)\n" + rows(V, LIT * 1e4))
    assert measure(sweep).i_sc == pytest.approx(3.5e-7, rel=1e-3)


FAR = np.linspace(-0.1, 1, 111)


@pytest.mark.parametrize("shunt", [20, 400])
def test_a_cell_dwarfed_by_its_forward_current_is_dark_until_you_say_otherwise(shunt):
    text = HEAD + rows(FAR, amps(FAR, shunt=shunt))
    (guessed,), (told,) = read_iv(text), read_iv(text, illuminated=True)
    assert not guessed.is_light
    assert any(note.code == "taken_as_dark" and "illuminated=True" in note.text for note in guessed.notes)
    (near,) = read_iv(HEAD + rows(FAR[:76], amps(FAR[:76], shunt=shunt)))
    assert measure(told).ff == pytest.approx(measure(near).ff, abs=1e-4)


@pytest.mark.parametrize(("name", "is_light"), [("light", True), ("light off", False), ("dark", False)])
def test_a_heading_settles_whether_a_tiny_knee_is_light(name, is_light):
    (sweep,) = read_iv(f"V,I {name} (A)\n" + rows(FAR, amps(FAR)))
    assert sweep.is_light == is_light == ("taken_as_lit" in codes(sweep))


def test_an_offset_that_looks_like_dim_light_names_the_override():
    text = HEAD + rows(V, amps(light=0, shunt=1e5) + 1e-3)
    (guessed,), (told,) = read_iv(text), read_iv(text, illuminated=False)
    assert any(note.code == "taken_as_lit" and "illuminated=False" in note.text for note in guessed.notes)
    assert (guessed.is_light, told.is_light) == (True, False)


def test_saying_that_there_was_light_spares_a_sweep_that_delivers_no_power():
    sweeps = read_iv("V,I 1 (A),I 2 (A)\n" + rows(V, DARK, LIT), illuminated=True)
    assert [sweep.is_light for sweep in sweeps] == [False, True]


@pytest.mark.slow
def test_a_hand_table_with_the_current_first_is_read_right_or_asked_about():
    rng, right = np.random.default_rng(8), 0
    for _ in range(60):
        voltage = BY_HAND + rng.uniform(-0.004, 0.004, 8)
        current = 1e3 * amps(voltage, shunt=rng.uniform(200, 5000)) * (1 + 0.003 * rng.standard_normal(8))
        try:
            (sweep,) = read_iv(rows(current.round(1), voltage.round(3)))
        except ReadError as error:
            assert "voltage_column" in error.overrides
        else:
            assert sweep.voltage.tolist() == voltage.round(3).tolist()
            assert "columns_may_be_swapped" in codes(sweep)
            right += 1
    assert right > 45


def test_the_short_last_part_of_a_wrapped_table_is_not_dropped_silently():
    cell = ffwidgets.Cell.from_endpoints(v_oc=0.6, i_sc=0.04, ideality=1.4, resistance_series=1)
    volts = 0.6 * (1 - np.linspace(1, 0, 16) ** 2)
    pairs = [f"{v:.3f},{1e3 * ffwidgets.current(cell, v):.1f}" for v in volts]
    rows = [f"{left},{right}" for left, right in zip(pairs[:14], [*pairs[14:], *[","] * 12], strict=True)]
    (sweep,) = ffwidgets.read_iv("\n".join(["V (V),I (mA),V (V),I (mA)", *rows]))
    assert [(note.code, note.arguments["columns"]) for note in sweep.notes if note.is_warning] == [
        ("short_columns", "3, 4")
    ]
