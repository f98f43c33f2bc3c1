import csv
import inspect
import io
import json
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas
import pytest

import ffwidgets
from ffwidgets import Cell, Sweep, current, read_iv, solve
from ffwidgets.cli import analyze, main

CELL = Cell.from_endpoints(v_oc=0.62, i_sc=0.035, ideality=1.3, resistance_series=1, resistance_shunt=800)
VOLTAGE = np.linspace(-0.1, 0.66, 77)


def write(path, voltage=VOLTAGE, amps=None, heading="Voltage (V),Current (A)"):
    amps = current(CELL, voltage) if amps is None else amps
    np.savetxt(path, np.column_stack([voltage, amps]), delimiter=",", header=heading, comments="")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write("lit.csv")
    write("dark.csv", amps=current(CELL.at(suns=0), VOLTAGE))
    return lambda *words: (main(["analyze", *words]), *capsys.readouterr())


def test_the_table_gives_the_fill_factor_and_how_the_file_was_read(run):
    status, out, err = run("lit.csv")
    assert (status, err) == (0, "")
    assert all(text in out for text in ("0.62 V", "35 mA", f"{solve(CELL).ff:.4f}", "column 2"))
    assert "Hysteresis" not in out


def test_json_has_one_object_a_sweep_and_null_in_the_dark(run):
    status, out, err = run("lit.csv", "--json", "dark.csv")
    lit, dark = json.loads(out, parse_constant=pytest.fail)
    assert status == 0 and "2/2" in err
    assert (lit["file"], lit["current_unit"], lit["format_version"]) == ("lit.csv", "A", 1)
    assert [lit["v_oc"], lit["i_sc"], lit["ff"]] == pytest.approx([0.62, 0.035, solve(CELL).ff], rel=1e-4)
    assert [dark[key] for key in ("v_oc", "i_sc", "ff", "error", "is_light")] == [None] * 4 + [False]
    assert set(lit["notes"][0]) == {"code", "text", "is_warning"} and isinstance(lit["label"], str)


def test_csv_holds_the_same_numbers_as_json(run):
    lit, dark = csv.DictReader(io.StringIO(run("--csv", "lit.csv", "dark.csv")[1]))
    assert float(lit["ff"]) == json.loads(run("--json", "lit.csv")[1])[0]["ff"]
    assert dark["ff"] == "" and "columns" in lit["note_codes"].split()


def test_bad_files_and_sweeps_fail_the_run_but_do_not_stop_it(run, tmp_path):
    (tmp_path / "junk.csv").write_bytes(b"no numbers here")
    (tmp_path / "folder").mkdir()
    write("short.csv", VOLTAGE[:55])
    status, out, err = run(
        "--json", "junk.csv", "missing.csv", "~$lock.xlsx", "folder", "short.csv", "lit.csv"
    )
    short, lit = json.loads(out)
    assert status == 1 and lit["ff"] > 0.7
    assert short["ff"] is None and "too far" in short["error"]
    assert all(f"analyze: {name}" in err for name in ("junk.csv", "missing", "~$lock", "folder", "short.csv"))
    assert run("short.csv")[0] == 1
    assert run("--json", "junk.csv")[:2] == (1, "[]\n")


def test_wildcards_are_expanded_unless_a_file_has_that_very_name(run):
    write("a[1].txt")
    files = [row["file"] for row in json.loads(run("--json", "*.csv", "a[1].txt")[1])]
    assert files == ["dark.csv", "lit.csv", "a[1].txt"]
    assert run("*.none")[0] == 1


def test_a_pair_of_scans_shows_its_hysteresis(run):
    weaker = CELL.replace(resistance_series=2)
    write(
        "loop.csv",
        np.r_[VOLTAGE, VOLTAGE[::-1]],
        np.r_[current(weaker, VOLTAGE), current(CELL, VOLTAGE[::-1])],
    )
    index = 1 - solve(weaker).p_mp / solve(CELL).p_mp
    rows = json.loads(run("--json", "loop.csv")[1])
    assert [row["hysteresis_index"] for row in rows] == pytest.approx([index] * 2, abs=1e-4)
    assert f"{index:+.3f}" in run("loop.csv")[1]


@pytest.mark.parametrize("flags", [[], ["--csv"], ["--json"]])
def test_labels_cannot_steer_a_terminal_or_a_spreadsheet(run, monkeypatch, flags):
    label = "=1+1\x1b[2J\x9b\u202e\r\x07"
    sweeps = [Sweep(volts, current(CELL, volts), label=label) for volts in (VOLTAGE, VOLTAGE[:50])]
    monkeypatch.setattr(analyze, "read_iv", lambda *_, **__: sweeps)
    _, out, err = run("lit.csv", *flags)
    assert (out + err).replace("\r\n", "").replace("\n", "").isprintable()
    assert flags != ["--csv"] or next(csv.DictReader(io.StringIO(out)))["label"].startswith("'=")


def test_every_override_of_the_reader_has_a_flag(run, capsys):
    with pytest.raises(SystemExit):
        run("--help")
    manual = capsys.readouterr().out
    for name in list(inspect.signature(read_iv).parameters)[1:]:
        assert f"--{name.replace('_', '-')}" in manual


def test_advice_names_a_flag_and_following_it_works(run):
    write("bare.csv", 1000 * VOLTAGE, 1000 * current(CELL, VOLTAGE), heading="V (mV),I")
    status, _, err = run("bare.csv", "--area-cm2", "0,5")
    assert status == 1 and "--current-unit" in err
    flags = "--area-cm2 0.5 --current-unit mA --voltage-column 1 --current-column I --no-flip-current --json"
    (row,) = json.loads(run("bare.csv", *flags.split())[1])
    assert (row["i_sc"], row["current_unit"]) == (pytest.approx(0.07, rel=1e-4), "A/cm2")


def test_on_a_terminal_progress_keeps_to_one_line(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    err = run("lit.csv", "dark.csv")[2]
    assert "2/2\r" in err and "\n" not in err


def test_a_heading_that_spells_a_keyword_is_not_turned_into_a_flag(run):
    amps = np.column_stack([current(CELL, VOLTAGE), np.ones_like(VOLTAGE)])
    write("sized.csv", amps=amps, heading="Voltage (V),Current (A),area_cm2")
    assert "3 (area_cm2)" in run("sized.csv")[1]


@pytest.mark.parametrize(("choice", "suns"), [("2024", 1), ("1", 2), ("2", 2), ("3", 3), ("last", 3)])
def test_a_sheet_is_chosen_by_name_before_number(run, choice, suns):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for light, name in enumerate(["2024", "1", "last"], 1):
        sheet = book.create_sheet(name)
        for row in [("V (V)", "I (A)"), *zip(VOLTAGE, light * current(CELL, VOLTAGE), strict=True)]:
            sheet.append(row)
    book.save("book.xlsx")
    (row,) = json.loads(run("book.xlsx", "--sheet", choice, "--json")[1])
    assert row["i_sc"] == pytest.approx(suns * current(CELL, 0), rel=1e-3)


def test_a_bad_area_is_explained(run, capsys):
    with pytest.raises(SystemExit):
        run("lit.csv", "--area-cm2", "big")
    assert "'big' is not a number" in capsys.readouterr().err


def test_a_sweep_can_be_declared_dark(run):
    (row,) = json.loads(run("lit.csv", "--no-illuminated", "--json")[1])
    assert (row["is_light"], row["ff"]) == (False, None)


def test_the_first_releases_columns_keep_their_places(run):
    headings = run("lit.csv", "--csv", "--fit")[1].splitlines()[0]
    assert headings.startswith(
        "file,label,v_oc,i_sc,ff,v_mp,i_mp,p_mp,current_unit,is_light,direction,hysteresis_index,error,"
        "note_codes,notes,format_version,"
    )


def test_fits_and_efficiencies_are_the_cells_own(run):
    flags = "--fit --irradiance-w-m2 500 --area-cm2 2 --temperature-k 310 --json"
    lit, dark = json.loads(run("lit.csv", "dark.csv", *flags.split())[1], parse_constant=pytest.fail)
    assert lit["efficiency"] == pytest.approx(solve(CELL).p_mp / 0.1, rel=1e-4) and dark["efficiency"] is None
    for row in (lit, dark):
        fitted = [row[name] for name in ("resistance_series", "resistance_shunt", "ideality")]
        assert fitted == pytest.approx([2, 1600, 1.3 * 298.15 / 310], rel=1e-3)
    assert lit["ff_low"] <= solve(CELL).ff <= lit["ff_high"]


def test_a_warning_comes_first_and_fails_a_strict_run(run):
    assert run("lit.csv", "--strict", "--fit")[0] == 0
    status, out, _ = run("lit.csv", "--irradiance-w-m2", "1000")
    assert status == 0 and out.startswith("Warning 1: ") and "--area-cm2" in out.splitlines()[0]
    assert run("lit.csv", "--irradiance-w-m2", "100", "--area-cm2", "1", "--strict")[0] == 1


def test_unreadable_files_get_rows_only_when_asked(run):
    missing, lit = json.loads(run("missing.csv", "lit.csv", "--json", "--unreadable")[1])
    assert missing.keys() == lit.keys() and missing["error"] and missing["error_code"] and not lit["error"]


def test_a_saved_csv_has_a_byte_order_mark_and_no_input_is_overwritten(run, tmp_path):
    write("célula.dat")
    assert run("célula.dat", "--out", "rows.csv")[:2] == (0, "")
    assert (tmp_path / "rows.csv").read_bytes().startswith(b"\xef\xbb\xbffile,")
    assert "célula" in (tmp_path / "rows.csv").read_text("utf-8")
    before = (tmp_path / "lit.csv").read_bytes()
    assert run("*.csv", "--out", "lit.csv")[0] == run("lit.csv", "--out", "rows.doc")[0] == 1
    assert (tmp_path / "lit.csv").read_bytes() == before


def test_redirected_output_is_utf_8(run, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(sent := io.BytesIO(), "cp1252"))
    main(["analyze", "lit.csv", "--fit"])
    assert "800 Ω" in sent.getvalue().decode("utf-8")


def test_a_summary_and_a_plot_group_files_by_sample(run, tmp_path):
    ff = {"a": [], "b": []}
    for name, ohms in {"a_1": 1, "a_2": 2, "a_3": 4, "b_1": 0.1, "b_2": 0.2}.items():
        write(f"{name}.txt", amps=current(cell := CELL.replace(resistance_series=ohms), VOLTAGE))
        ff[name[0]].append(solve(cell).ff)
    records = json.loads(run("*.txt", "--summary", "--json", "--plot", "all.svg")[1])
    for each in (each for each in records if each["quantity"] == "ff"):
        want = ff.pop(each["group"])
        spread = [len(want), np.median(want), np.std(want, ddof=1)]
        assert [each["count"], each["median"], each["sd"]] == pytest.approx(spread, abs=2e-4)
    assert not ff and "a (3)" in (tmp_path / "all.svg").read_text("utf-8")
    assert "Median" in run("*.txt", "--summary")[1]


def test_python_gets_the_same_rows_for_a_data_frame(run):
    printed = pandas.read_csv(io.StringIO(run("lit.csv", "dark.csv", "--fit", "--csv")[1]))
    frame = pandas.DataFrame(ffwidgets.analyze(["lit.csv", "dark.csv", "missing.csv"], fit=True))
    assert list(frame) == list(printed) and frame["error"].notna().tolist() == [False, False, True]
    assert frame["resistance_series"][:2].tolist() == pytest.approx(printed["resistance_series"].tolist())
    (row,) = ffwidgets.analyze(read_iv("lit.csv"), area_cm2=2, irradiance_w_m2=1000)
    assert row["efficiency"] == pytest.approx(solve(CELL).p_mp / 0.2, rel=1e-4)


def test_the_stored_report_has_no_key_that_has_gone_or_changed_its_type(run):
    (stored,) = json.loads((Path(__file__).parents[1] / "fixtures/analyze_v1.json").read_text("utf-8"))
    (row,) = json.loads(run("lit.csv", "--json")[1])
    assert {key: type(row[key]) for key in stored} == {key: type(value) for key, value in stored.items()}
    assert stored["notes"][0].keys() <= row["notes"][0].keys()


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_the_stored_summary_keeps_its_columns_and_their_meaning(run, suffix):
    for name, ohms in {"a_1": 1, "a_2": 2, "b_1": 0.5}.items():
        write(f"{name}.txt", amps=current(CELL.replace(resistance_series=ohms), VOLTAGE))
    run(
        "*.txt",
        "--summary",
        "--fit",
        "--irradiance-w-m2",
        "1000",
        "--area-cm2",
        "1",
        "--group-by",
        "sample",
        "--out",
        f"summary.{suffix}",
    )
    read = getattr(pandas, f"read_{suffix}")
    stored, now = read(Path(__file__).parents[1] / f"fixtures/summary_v1.{suffix}"), read(f"summary.{suffix}")
    pandas.testing.assert_frame_equal(now.iloc[:, : len(stored.columns)], stored, rtol=1e-3, atol=1e-4)
    series = stored.set_index(["group", "quantity"]).loc["a", "resistance_series"]
    assert [series["mean"], series["sd"]] == pytest.approx([1.5, 0.5**0.5])


def test_files_of_one_name_in_two_folders_are_not_pooled(run):
    cells = {"before": CELL.replace(resistance_series=3), "after": CELL}
    for folder, cell in cells.items():
        Path(folder).mkdir()
        for number in (1, 2):
            write(f"{folder}/cell_{number}.txt", amps=current(cell, VOLTAGE))
    records = json.loads(run("before/*", "after/*", "--summary", "--json")[1])
    found = {each["group"]: each["mean"] for each in records if each["quantity"] == "ff"}
    assert found == pytest.approx({f"{name}/cell": solve(cell).ff for name, cell in cells.items()}, abs=2e-4)
