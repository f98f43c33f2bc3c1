import csv
import io
from collections import Counter

import pytest

import ffwidgets as ffw
from tests.widgets.probes import control, descendants, observers, open_widgets, text_of


def records(table):
    return list(csv.DictReader(io.StringIO(table.to_csv())))


def click(table, code):
    claim = ffw.CLAIMS[code].claim
    next(part for part in descendants(table) if claim in getattr(part, "description", "")).click()


def test_it_lists_and_counts_every_claim_without_touching_the_cell():
    table = ffw.ClaimsTable(ffw.PRESETS["module_60"])
    findings = [claim.check() for claim in ffw.CLAIMS.values()]
    assert [(r["found"], r["verdict"]) for r in records(table)] == [(f.found, f.verdict) for f in findings]
    for words, count in Counter(finding.verdict_text for finding in findings).items():
        assert f"{words}: {count}" in text_of(table)
    assert "holds roughly if within 2 times" in text_of(table)
    assert table.state.cell == ffw.PRESETS["module_60"]


def test_each_row_loads_its_cell_method_and_hold():
    table = ffw.ClaimsTable()
    for code, claim in ffw.CLAIMS.items():
        click(table, code)
        finding, state = claim.check(), table.state
        assert state.cell == finding.cell
        assert state.method is ffw.METHODS.get(finding.method)
        assert finding.hold in (None, state.hold)
        assert text_of(table).count("Scanned:") == 1


def test_a_filtered_row_loads_the_cell_that_breaks_its_claim():
    table = ffw.ClaimsTable(paper="taretto2012")
    control(table, "Verdict").value = "does_not_hold"
    assert [r["code"] for r in records(table)] == ["taretto2012_eq18_worst", "taretto2012_doubled_shunt"]
    click(table, "taretto2012_eq18_worst")
    state = table.state
    assert 1 - state.method(state.cell) / state.solution.ff == pytest.approx(0.123, abs=5e-4)
    control(table, "Paper").value = "pulfrey1978"
    assert records(table) == []
    assert "No claim of this paper has that verdict" in text_of(table)


def test_a_row_stays_open_until_it_is_closed_or_another_cell_is_loaded():
    table = ffw.ClaimsTable()
    click(table, "green1982_eq6")
    table.state.update(resistance_series=1)
    table.state.reset()
    assert "Why:" in text_of(table)
    click(table, "green1982_eq6")
    assert "Why:" not in text_of(table)
    click(table, "green1982_eq6")
    table.state.load(ffw.PRESETS["silicon"])
    assert "Why:" not in text_of(table)


def test_it_leaves_nothing_behind_whether_refused_or_closed():
    state = ffw.CellState()
    before = open_widgets(), observers(state)
    with pytest.raises(ValueError, match="paper is 'green', but must be None or one of pulfrey1978"):
        ffw.ClaimsTable(state, paper="green")
    ffw.ClaimsTable(state).close()
    assert (open_widgets(), observers(state)) == before
