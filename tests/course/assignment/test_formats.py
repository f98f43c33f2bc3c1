"""The samples in tests/fixtures must always open, and an answer file must survive any editor."""

import hashlib
import json
from pathlib import Path

import pytest

from ffwidgets.course.assignment.fault_words import fault_named
from ffwidgets.course.assignment.handins import find_handins
from ffwidgets.course.assignment.key import key_text, make_key, read_key
from ffwidgets.course.assignment.marking import mark_class
from ffwidgets.course.assignment.mystery import draw_mystery, measurement_text
from ffwidgets.course.assignment.questions import exercises_for
from ffwidgets.course.assignment.roster import read_roster

FIXTURES = Path(__file__).parents[2] / "fixtures"
KEY = (FIXTURES / "assignment_key_v1.json").read_text(encoding="utf-8")
ANSWERS = (FIXTURES / "answers_v1.txt").read_text(encoding="utf-8")
FF, SERIES, FAULT = (
    next(line for line in ANSWERS.splitlines() if line.startswith(f"{name} ="))
    for name in ("ff", "series_resistance", "fault")
)


@pytest.fixture
def marked(tmp_path):
    def mark(content):
        (tmp_path / "upload").write_bytes(content.encode() if isinstance(content, str) else content)
        return mark_class(read_key(KEY.encode()), find_handins([tmp_path]))[0][0]

    return mark


def test_the_stored_key_still_gives_its_answers():
    for entry, record in zip(read_key(KEY.encode()).entries, json.loads(KEY)["students"], strict=True):
        exercises = exercises_for(entry.mystery.cell, entry.mystery.fault)
        answers = {name: exercise.answer for name, exercise in exercises.items()}
        assert answers == pytest.approx(record["answers"], abs=1e-4)


def test_the_stored_seed_still_gives_the_same_cells_in_any_order_and_company():
    key = read_key(KEY.encode())
    students = [entry.student for entry in key.entries]
    assert key_text(make_key(students, key.seed)) == KEY
    assert make_key(students[:0:-1], key.seed).entries == key.entries[:0:-1]


def test_a_seed_still_gives_the_same_measurements():
    files = "".join(measurement_text(1, draw_mystery(1, [str(number)])) for number in range(60))
    assert hashlib.sha256(files.encode()).hexdigest().startswith("4abaf48363d003f9")


@pytest.mark.parametrize(
    ("name", "share", "amount"),
    [
        ("ff", 0, 0.005),
        ("efficiency", 0.01, 0),
        ("series_resistance", 0.08, 0),
        ("ff_no_resistances", 0, 0.005),
        ("ff_dim", 0, 0.01),
        ("ff_bright", 0, 0.005),
        ("repair_gain", 0.04, 0),
    ],
)
def test_the_stored_key_still_allows_the_same_errors(name, share, amount):
    for entry in read_key(KEY.encode()).entries:
        exercise = exercises_for(entry.mystery.cell, entry.mystery.fault)[name]
        margin = share * exercise.answer + amount
        verdicts = [exercise.check(exercise.answer + k * margin).correct for k in (-1.01, -0.99, 0.99, 1.01)]
        assert verdicts == [False, True, True, False]


def test_a_late_student_who_alone_fills_a_column_changes_no_other_cell():
    roster = b"Name,ID,Email\nAda,001,\nBen,002,\n"
    before, after = (
        [entry.mystery for entry in make_key(read_roster(data).students, 1).entries]
        for data in (roster, roster + b"Cy,003,cy@example.org\n")
    )
    assert after[:2] == before


@pytest.mark.parametrize(
    "content",
    [
        *(ANSWERS.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(ANSWERS.replace("\n", end) for end in ("\r\n", "\r", "  \n\n")),
        *(
            ANSWERS.replace(FF, f"ff{sign}{FF[5:]}")
            for sign in ("=", ": ", " =\n", "\u00a0=\t", " ＝ ", " = ≈")
        ),
        ANSWERS.replace(".", ","),
        ANSWERS.upper(),
        ANSWERS.lower(),
        ANSWERS.replace(FF, f"ff = {100 * float(FF[5:]):.1f} %  # from the points"),
        ANSWERS.replace(FF, f"{FF}."),
        ANSWERS.replace(SERIES, f"{SERIES} Ω"),
        ANSWERS.replace(SERIES, f"series resistance = {1000 * float(SERIES[20:]):.0f} mohm"),
        ANSWERS.replace(FAULT, f'fault = "{FAULT[8:].title()}"'),
    ],
    ids=lambda _: "",
)
def test_the_stored_answers_get_full_marks_however_they_are_saved(marked, content):
    result = marked(content)
    assert (result.status, result.total) == ("marked", 8)


@pytest.mark.parametrize(
    ("content", "status", "total", "note"),
    [
        (ANSWERS.replace("version 1", "version 2"), "damaged", None, "newer ffwidgets"),
        (ANSWERS[: ANSWERS.index("# 1.")], "damaged", None, "no answer was found"),
        (ANSWERS[: ANSWERS.index("# 7.")], "check", 6, "no line for ff_bright, repair_gain"),
        (ANSWERS.partition("\n")[2], "check", 8, "first line"),
        (ANSWERS + "ff = 0.1\n", "check", 7, "could not be read"),
        (ANSWERS + "I ran out of time\n", "check", 8, "ran out of time"),
        (ANSWERS.replace(FF, f"{FF} or 0.8"), "check", 7, "could not be read"),
        (ANSWERS.replace(FF, f"{FF} * 1"), "check", 7, "could not be read"),
        (ANSWERS.replace(FAULT, "fault = series, shunt or ideality"), "check", 7, "could not be read"),
        (ANSWERS.replace(FF, "ff = 1e999"), "marked", 7, ""),
        (ANSWERS.replace(FF, "ff ="), "marked", 7, ""),
    ],
    ids=lambda _: "",
)
def test_a_doubtful_answer_file_is_reported(marked, content, status, total, note):
    result = marked(content)
    assert (result.status, result.total) == (status, total)
    assert note in " ".join(result.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (KEY.replace('"version": 1', '"version": 2'), "newer ffwidgets"),
        (KEY[:500], "damaged"),
        (ANSWERS, "not a key"),
        (KEY.replace('"cell"', '"sell"'), "lacks 'cell'"),
        (KEY.replace('"folder": "', '"folder": "../'), "folder"),
        (KEY.replace('"ff_dim": 0.3218', '"ff_dim": 0.35'), "'ff_dim' for Étudiant A does not follow"),
        (KEY.replace('"ideality": 1.2432', '"ideality": 1.3432'), "does not follow"),
        (KEY.replace('"ff_dim"', '"v_oc": 0.6, "ff_dim"'), "'v_oc' for Étudiant A does not follow"),
        (KEY.replace('"temperature_k": 298.15', '"temperature_k": 273.15'), "damaged"),
        (KEY.replace('"photocurrent": 0.11337', '"photocurrent": 0'), "damaged"),
    ],
    ids=lambda _: "",
)
def test_a_bad_key_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_key(text.encode())


@pytest.mark.parametrize(
    ("fault", "phrases"),
    [
        ("series", ["too much series resistance", "The series resistance is too high", "R_s", "high Rs"]),
        ("shunt", ["a leaky shunt", "low shunt resistance (R_sh)", "It's the shunt", "leakage"]),
        ("ideality", ["a high ideality", "High ideality factor, n", "n is too large"]),
        (None, ["not series", "low series resistance", "a high shunt", "series or shunt", "resistance", "a"]),
    ],
)
def test_a_fault_may_be_named_in_the_notebooks_own_words(fault, phrases):
    assert [fault_named(phrase) for phrase in phrases] == [fault or phrase for phrase in phrases]
