import csv
import io
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest

from ffwidgets.cli import main
from tests.course.assignment.student import filled_in, solve_measurement

FOLDERS = ["Ann_Lee_007", "Ann_Lee_008", "Zoë", "1_1"]


@pytest.fixture(autouse=True)
def assignment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text("Name,ID\nAnn Lee,007\nAnn Lee,008\nZoë,009\n=1+1,010\n", encoding="utf-8")
    assert main(["assign", "class.csv", "--out", "week", "--seed", "5"]) == 0
    Path("in").mkdir()


def blank(student):
    return Path("week", FOLDERS[student], "answers.txt").read_text(encoding="utf-8")


def solved(student, **changes):
    answers = solve_measurement(Path("week", FOLDERS[student], "measurement.csv"))
    return filled_in(blank(student), answers | changes).encode()


def hand_in(name, content):
    Path("in", name).parent.mkdir(parents=True, exist_ok=True)
    Path("in", name).write_bytes(content)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def mark(*places, key="week-TEACHER-KEY.json"):
    return main(["mark", key, *(places or ["in"]), "--out", "marks"])


def written(name):
    return Path("marks", name).read_text(encoding="utf-8-sig")


def gradebook(*columns):
    return [
        tuple(row[name] for name in columns) for row in csv.DictReader(written("gradebook.csv").splitlines())
    ]


def test_from_assign_to_full_marks_with_the_products_own_tools():
    for student in range(4):
        hand_in(f"{student}_assignsubmission_file/upload.dat", solved(student))
    assert mark() == 0
    assert gradebook("Status", "Total", "Out of") == [("marked", "8", "8")] * 4
    assert "Marks: 8 out of 8" in written("feedback/Zoë.txt")


def test_names_and_ids_stay_text():
    mark()
    assert Path("marks/gradebook.csv").read_bytes().startswith(b"\xef\xbb\xbfName,ID,")
    assert gradebook("Name", "ID")[2:] == [("Zoë", "009"), ("'=1+1", "010")]
    row = openpyxl.load_workbook("marks/gradebook.xlsx").active[5]
    assert [(cell.value, cell.data_type) for cell in row[:2]] == [("=1+1", "s"), ("010", "s")]


def test_missing_blank_and_doubled_work_is_reported_and_is_not_zero():
    hand_in("a.txt", solved(0))
    hand_in("a (1).txt", solved(0).decode().encode("utf-16"))
    hand_in("untouched.txt", blank(0).encode())
    hand_in("b.txt", solved(1))
    hand_in("b again.txt", solved(1, ff="0.1"))
    hand_in("c.txt", blank(2).encode())
    assert mark() == 0
    assert gradebook("Status", "Total") == [("marked", "8"), ("conflict", ""), ("blank", ""), ("missing", "")]
    assert "same answers came 2 times" in written("report.txt")
    assert "b again.txt" in gradebook("Notes")[1][0]
    assert "FF" not in written("feedback/Ann_Lee_008.txt")


def test_bad_files_are_named_and_do_not_stop_the_rest():
    bad = {
        "empty.txt": b"",
        "huge.txt": solved(1) + b" " * 200_000,
        "scan.pdf": b"%PDF-1.7",
        "noise.bin": bytes(range(256)) * 9,
        "cut.zip": zipped({"a.txt": solved(1)})[:200],
        "essay.docx": zipped({"[Content_Types].xml": "", "word/document.xml": ""}),
        "last year.txt": solved(1).replace(b"code: ", b"code: 0"),
        "two in one.txt": solved(1) + solved(2),
        "script.py": b"open('ran', 'w')",
    }
    for name, content in {**bad, "good.txt": solved(0, ff="open('ran', 'w')")}.items():
        hand_in(name, content)
    assert mark() == 0
    assert gradebook("Status", "Total") == [("check", "7"), *[("missing", "")] * 3]
    assert [name for name in bad if name not in written("report.txt")] == []
    assert not Path("ran").exists()


def test_a_platforms_archive_with_a_students_whole_folder_inside():
    own = {path.name: path.read_bytes() for path in Path("week", FOLDERS[0]).iterdir()}
    own |= {"answers.txt": solved(0), ".ipynb_checkpoints/answers-checkpoint.txt": solved(0, ff="0.1")}
    hand_in("all.zip", zipped({"ann/work.zip": zipped(own), "other/x.txt": solved(1)}))
    assert mark("in/*.zip", "in") == 0
    assert gradebook("Status", "Total", "Notes")[:2] == [("marked", "8", "")] * 2
    assert "Files that were not marked" not in written("report.txt")


def test_mistakes_are_named_for_the_student_and_counted_for_the_class():
    for student in range(3):
        ff = solve_measurement(Path("week", FOLDERS[student], "measurement.csv"))["ff"]
        hand_in(f"{student}.txt", solved(student, ff_dim=ff, ff=100 * float(ff) if student == 2 else ff))
    mark()
    assert "Commonest mistakes\n     3  ff_dim [unchanged]" in written("report.txt")
    assert "1  ff [per_cent]" in written("report.txt")
    assert "100 times too large" in written("feedback/Zoë.txt")
    assert gradebook("Total", "ff", "ff_dim")[1:3] == [("7", "1", "0"), ("6", "0", "0")]


def test_marking_again_replaces_only_its_own_untouched_files(capsys):
    mark()
    hand_in("late.txt", solved(0))
    assert mark(".") == 0
    assert gradebook("Total")[0] == ("8",)
    assert "gradebook" not in written("report.txt")
    Path("marks/feedback/Zoë.txt").write_text("See me.")
    hand_in("later.txt", solved(1))
    hand_in("latest.txt", solved(2))
    assert mark() == 1
    assert "Zoë.txt was edited" in capsys.readouterr().err
    assert (written("feedback/Zoë.txt"), gradebook("Total")[1]) == ("See me.", ("",))


def test_a_mark_changed_by_hand_is_kept_and_the_advice_does_not_undo_it(capsys):
    hand_in("early.txt", solved(0, ff="0.1"))
    mark()
    changed = Path("marks/gradebook.csv").read_bytes().replace(b",marked,7,", b",marked,8,")
    Path("marks/gradebook.csv").write_bytes(changed)
    hand_in("late.txt", solved(1))
    assert mark("in/late.txt") == 1
    assert "mark only the new hand-ins, into another --out" in capsys.readouterr().err
    assert Path("marks/gradebook.csv").read_bytes() == changed


def test_other_files_and_another_assignments_marks_are_kept():
    mark()
    main(["assign", "class.csv", "--out", "next"])
    assert mark(key="next-TEACHER-KEY.json") == 1
    shutil.rmtree("marks")
    Path("marks").mkdir()
    Path("marks/gradebook.csv").write_text("mine")
    assert mark() == 1
    assert [path.read_text() for path in Path("marks").iterdir()] == ["mine"]


def test_wrong_paths_are_refused(capsys):
    assert mark("nowhere") == mark(key="class.csv") == 1
    errors = capsys.readouterr().err
    assert "nowhere does not exist" in errors
    assert "not a key" in errors
    assert not Path("marks").exists()


def test_a_lock_file_left_by_word_does_not_stop_the_marking():
    Path("~$answers.docx").write_bytes(b"\x03Ann\x00")
    hand_in("answers.txt", solved(0))
    assert mark("in", "~$answers.docx") == 0
    assert ("marked",) in gradebook("Status")


def test_a_late_hand_in_leaves_the_other_marks_and_feedback_as_they_were():
    hand_in("first/a.txt", solved(0, ff="0.1"))
    hand_in("first/b.txt", solved(3))
    hand_in("late/c.txt", solved(2))
    mark("in/first")
    Path("marks/feedback/1_1.txt").write_text("Well done.")
    feedback = written("feedback/Ann_Lee_007.txt")
    assert mark("in/late") == 0
    late = written("gradebook.csv"), written("report.txt")
    assert gradebook("Total") == [("7",), ("",), ("8",), ("8",)]
    assert (written("feedback/Ann_Lee_007.txt"), written("feedback/1_1.txt")) == (feedback, "Well done.")
    shutil.rmtree("marks")
    mark("in")
    assert late == (written("gradebook.csv"), written("report.txt"))


def test_marks_stay_when_the_gradebook_was_moved_away_or_the_class_has_grown(capsys):
    hand_in("a.txt", solved(2))
    mark()
    Path("marks/gradebook.csv").rename("mine.csv")
    with Path("class.csv").open("a", encoding="utf-8") as roster:
        roster.write("Zoë,011\n")
    main(["assign", "class.csv", "--out", "more", "--seed", "5"])
    late = Path("more/Zoë_011/answers.txt")
    late.write_text(filled_in(late.read_text("utf-8"), {"ff": 2}), "utf-8")
    assert mark(str(late), key="more-TEACHER-KEY.json") == 0
    assert gradebook("ID", "Total")[2::2] == [("009", "8"), ("011", "0")]
    assert mark() == 1
    assert "marks for Zoë, who is not in this key" in capsys.readouterr().err


def test_only_a_new_mark_replaces_a_mark():
    for student in range(3):
        hand_in(f"first/{student}.txt", solved(student, ff="0.1"))
    mark("in/first")
    hand_in("late/0.txt", solved(0))
    hand_in("late/1.txt", blank(1).encode())
    hand_in("late/2.txt", solved(2).replace(b"version 1", b"version 9"))
    mark("in/late")
    assert gradebook("Status", "Total")[:3] == [("marked", "8"), ("marked", "7"), ("check", "7")]
    assert "replaces a mark of 7" in gradebook("Notes")[0][0]


def test_the_marks_folder_of_the_first_release_takes_a_late_hand_in():
    fixtures = Path(__file__).parents[1] / "fixtures"
    shutil.copytree(fixtures / "marks_v1", "marks")
    assert mark(key=str(fixtures / "assignment_key_v1.json")) == 0
    assert gradebook("Status", "Total")[0] == ("marked", "8")


def assign_and_mark(roster, students):
    Path("platform.csv").write_text(roster, encoding="utf-8-sig")
    assert main(["assign", "platform.csv", "--out", "lms"]) == 0
    for folder in students:
        answers = solve_measurement(Path("lms", folder, "measurement.csv"))
        hand_in(folder, filled_in(Path("lms", folder, "answers.txt").read_text("utf-8"), answers).encode())
    assert mark(key="lms-TEACHER-KEY.json") == 0
    return sorted(path.name for path in Path("lms").iterdir())


def test_a_canvas_roster_gives_a_file_that_canvas_imports():
    roster = (
        "Student,ID,SIS User ID,SIS Login ID,Section,Mineral ID quiz (811),Name (812),Current Score\n"
        ",,,,,Manual Posting,,\n"
        "    Points Possible,,,,,10.00,5.00,(read only)\n"
        '"Lee, Ann",41,007,alee,PV 1,9,4.50,90.00\n'
        '"Roy, Bo",42,008,broy,PV 2,7,3.25,68.33\n'
        f'"Student, Test",43,,{"a1" * 20},PV 1,,,\n'
    )
    assert assign_and_mark(roster, ["Lee_Ann"]) == ["Lee_Ann", "Roy_Bo"]
    headings, points, *rows = csv.reader(written("canvas.csv").splitlines())
    assert headings[:-1] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    assert (points[0].strip(), points[-1]) == ("Points Possible", "8")
    assert rows == [["Lee, Ann", "41", "007", "alee", "PV 1", "8"]]
    assert written("gradebook.csv").startswith("Name,ID,SIS User ID,SIS Login ID,Status,")


def test_a_moodle_roster_gives_a_file_that_moodle_imports():
    roster = (
        "First name,Last name,ID number,Email address,Quiz: Rock ID (Real),Last downloaded from this course\n"
        "Ann,Lee,,ann@example.org,9,1700000000\nBo,Roy,008,bo@example.org,7,1700000000\n"
    )
    assign_and_mark(roster, ["Ann_Lee", "Bo_Roy"])
    headings, *rows = csv.reader(written("moodle.csv").splitlines())
    assert (headings[0], rows) == ("Email address", [["ann@example.org", "8"], ["bo@example.org", "8"]])
    assert written("gradebook.csv").startswith("Name,ID number,Email address,Status,")
