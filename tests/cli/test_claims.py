"""`ffwidgets claims`."""

import json
import os
import subprocess
import sys

import pytest

from ffwidgets import CLAIMS
from ffwidgets.cli import main
from ffwidgets.methods.claims.claim import VERDICT_RULE


def test_json_lists_every_claim(capsys):
    assert main(["claims", "--json"]) == 0
    records = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert [record["code"] for record in records] == list(CLAIMS)
    for record in records:
        assert all(record[key] for key in ("paper", "claim", "stated", "found", "verdict"))
        assert record["format_version"] == 1
    (edge,) = (record for record in records if record["code"] == "taretto2012_eq18_worst")
    assert edge["verdict"] == "does_not_hold"
    assert "12.3%" in edge["found"]


def test_text_fits_the_terminal_and_states_the_rule(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "72")
    assert main(["claims"]) == 0
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 72
    assert text.count("  Verdict ") == len(CLAIMS)
    assert VERDICT_RULE in " ".join(text.split())


@pytest.mark.slow
def test_a_terminal_without_greek_letters_gets_everything():
    command = [sys.executable, "-m", "ffwidgets", "claims"]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert output.count(b"  Verdict ") == len(CLAIMS)
