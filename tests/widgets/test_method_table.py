import csv
import io

import pytest

import ffwidgets as ffw
from tests.widgets.probes import control, text_of

PULFREY = ffw.PRESETS["pulfrey1978_fig1"]


def rows(table):
    return list(csv.DictReader(io.StringIO(table.to_csv())))


def test_it_shows_the_exact_value_and_why_a_row_is_out_of_range():
    text = text_of(ffw.MethodTable(PULFREY, methods=["green1982_table1", "green1982_eq5"]))
    assert "Exact 0.754517" in text
    assert "Green 1982 Table 1 0.755104 +0.078% 3.1" in text
    assert "Out of range: needs no series resistance" in text


@pytest.mark.parametrize("key", ffw.PRESETS)
def test_it_starts_with_no_warning_whatever_is_loaded(key):
    table = ffw.MethodTable()
    table.state.load(ffw.PRESETS[key])
    assert 1 <= len(rows(table)[1:]) <= 3
    assert {row["in_range"] for row in rows(table)[1:]} == {"True"}


def test_filter_and_sort():
    table = ffw.MethodTable()
    assert len(rows(table)) == 1 + 3
    control(table, "Methods").label = f"All {len(ffw.METHODS)}"
    control(table, "Sort").label = "Most accurate first"
    errors = [abs(float(row["relative_error"])) for row in rows(table)[1:]]
    assert len(errors) == len(ffw.METHODS)
    assert errors == sorted(errors)
    control(table, "Methods").label = "Taretto 2012"
    assert [row["method"][:7] for row in rows(table)] == ["Exact", "Taretto", "Taretto"]


def test_opening_a_row_shows_its_formula_and_picks_the_method():
    table = ffw.MethodTable(methods=["green1982_eq5"])
    opener = control(table, "Green 1982 Eq. 5: formula")
    opener.click()
    assert table.state.method is ffw.METHODS["green1982_eq5"]
    assert "0.72" in text_of(table)
    opener.click()
    assert table.state.method is None


def test_a_method_picked_out_elsewhere_gets_a_row_until_the_filter_changes():
    table = ffw.MethodTable(methods=["green1982_eq5"])
    table.state.method = ffw.METHODS["green2016_eq20"]
    assert [row["method"] for row in rows(table)] == ["Exact", "Green 2016 Eq. 20", "Green 1982 Eq. 5"]
    control(table, "Methods").label = "Pulfrey 1978"
    assert [row["method"] for row in rows(table)] == ["Exact", "Pulfrey 1978 Eq. 2"]


def test_a_learners_method_stays_text_and_may_fail():
    mine = ffw.Method(lambda cell: 0.75, name="=<i>my_ff</i>")
    table = ffw.MethodTable(PULFREY, methods=[mine, ffw.Method(lambda cell: cell.nothing), "green1982_eq5"])
    assert "=<i>my_ff</i> 0.750000 −0.6%" in text_of(table)
    assert "AttributeError" in text_of(table)
    assert rows(table)[1]["method"] == "'=<i>my_ff</i>"


@pytest.mark.parametrize("methods", [["green"], [len], []])
def test_bad_methods_are_refused(methods):
    with pytest.raises(ValueError, match="method"):
        ffw.MethodTable(methods=methods)
