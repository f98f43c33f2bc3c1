import io
import unicodedata

import openpyxl
import pytest

from ffwidgets.course.assignment.names import file_names
from ffwidgets.course.assignment.roster import read_roster

NAMES = ["Marie Curie", "Jürgen Müller", "Seán O'Neil"]
TABLE = "Last name,First name,Student ID,Grade\nCurie,Marie,007,1\nMüller,Jürgen,008,2\nO'Neil,Seán,009,3\n"


def read(content, **options):
    return read_roster(content.encode() if isinstance(content, str) else content, **options)


def names(content, **options):
    return [student.name for student in read(content, **options).students]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(TABLE.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(TABLE.replace(",", separator) for separator in (";", "\t", "|", ", ", "   ")),
        *(TABLE.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n,,,\n")),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Solar cells 101\nName:,Autumn\n\n" + TABLE + "\nTotal: 3\n",
        TABLE + TABLE,
        unicodedata.normalize("NFD", TABLE),
        TABLE.replace(",00", ",'00"),
        TABLE.replace("007", '="007"'),
        workbook(Notes="Ask about the lab", Class="Solar cells\n\n" + TABLE),
    ],
    ids=lambda _: "",
)
def test_every_way_of_saving_gives_the_same_class(content):
    students = read(content).students
    assert [student.name for student in students] == NAMES
    assert [student.details for student in students] == [{"Student ID": f"00{n}"} for n in (7, 8, 9)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("\n".join(NAMES), NAMES),
        ("Ann", ["Ann"]),
        ("Name\n-----\n\x1b[32mAnn\x1b[0m\n```", ["Ann"]),
        ("Surname,Forename,ID\nCount,Ann,1\nTotal,,1", ["Ann Count"]),
        ("Students\nName\nAnn\nBo", ["Ann", "Bo"]),
        ("Student 1\nStudent 2", ["Student 1", "Student 2"]),
        ("s1001\ns1002", ["s1001", "s1002"]),
        ("Curie, Marie\nLee, Ann", ["Curie, Marie", "Lee, Ann"]),
        ('"Curie, Marie"\n"Lee, Ann"', ["Curie, Marie", "Lee, Ann"]),
        ("Name\nCurie,Marie\nLee,Ann", ["Curie,Marie", "Lee,Ann"]),
        ('Student,ID\n    Points Possible,\n"Lee, Ann",17', ["Lee, Ann"]),
        ("Name;Vorname;Matrikelnr.\nLee;Ann;1", ["Ann Lee"]),
        ("Nom;Prénom\nLee;Ann", ["Ann Lee"]),
        ("Nombre;Apellidos\nAna;García López", ["Ana García López"]),
        ("Name,First name\nAnn Lee,Ann", ["Ann Lee"]),
        ("Фамилия;Имя\nИванова;Анна".encode("cp1251"), ["Анна Иванова"]),
        ("学号,姓名\n001,王芳".encode("gb18030"), ["王芳"]),
        ("姓,名\n山田,花子", ["山田 花子"]),
        ("0017,Ann Lee,a@example.org\n0018,Bo Li,b@example.org", ["Ann Lee", "Bo Li"]),
        ("Nafn;Kennitala\nAnn Lee;0017\nBo Li;0018", ["Ann Lee", "Bo Li"]),
        ('Name,ID\n"Ann\nLee",1\nBo\x1b Li,2', ["Ann Lee", "Bo Li"]),
        ('Name,ID\n"Ann Lee,1\nBo Li,2', ['"Ann Lee', "Bo Li"]),
        ("Name,ID\nAnn,1\nAnn,2\n,3", ["Ann", "Ann", "3"]),
        ("Name\nAnn\nAnn\n=1+1\n../x", ["Ann", "Ann", "=1+1", "../x"]),
    ],
)
def test_layouts(content, expected):
    assert names(content) == expected


@pytest.mark.parametrize(
    ("content", "flag", "options", "expected"),
    [
        ("Ann,Lee\nBo,Li", "--name-column", {"name_columns": ["1", "2"]}, ["Ann Lee", "Bo Li"]),
        ("Name,Student\nDr Li,Ann", "--name-column", {"name_columns": ["student"]}, ["Ann"]),
        ("ID,Group\n17,Red\n18,Red", "--name-column", {"name_columns": ["ID"]}, ["17", "18"]),
        ("Name,Group\nab1,Red\ncd2,Blue", "--name-column", {"name_columns": ["1"]}, ["ab1", "cd2"]),
        ("Ann\nBo\nCy\nGiven\nDi", "--first-row", {"first_row": 1}, ["Ann", "Bo", "Cy", "Given", "Di"]),
        ("Solar cells 101\nAnn\nBo", "--first-row", {"first_row": 2}, ["Ann", "Bo"]),
        ("Photovoltaics\n\nAnn\nBo", "--first-row", {"first_row": 3}, ["Ann", "Bo"]),
        (workbook(A="Name\nAnn", B="Name\nBo"), "--sheet", {"sheet": "b"}, ["Bo"]),
        ("Michał Wałęsa".encode("cp1250"), "--encoding", {"encoding": "cp1250"}, ["Michał Wałęsa"]),
        ("Анна Иванова".encode("cp1251"), "--encoding", {"encoding": "cp1251"}, ["Анна Иванова"]),
        ("José Müller".encode("mac-roman"), "--encoding", {"encoding": "mac-roman"}, ["José Müller"]),
    ],
    ids=lambda _: "",
)
def test_an_ambiguous_roster_is_refused_with_the_flag_that_settles_it(content, flag, options, expected):
    with pytest.raises(ValueError, match=flag):
        read(content)
    assert names(content, **options) == expected


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "0 students"),
        ("Name,ID\n", {}, "0 students"),
        (b"%PDF-1.7", {}, "PDF"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        ("Name,ID\nLee, Ann,17", {}, "Row 2.*quotes"),
        (TABLE, {"name_columns": ["9"]}, "from 1 to 4"),
        (TABLE, {"first_row": 0}, "from 1 to 4"),
        (TABLE, {"encoding": "klingon"}, "klingon"),
    ],
)
def test_a_bad_roster_is_refused_with_its_cause(content, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, **options)


def test_it_says_how_it_was_read():
    notes = " ".join(read(("Class\n" + TABLE + "Total: 3").replace(",", ";").encode("cp1252")).notes)
    for fact in ("cp1252", "semicolons", "'First name' + 'Last name'", "row 3 on", "Left out row 6"):
        assert fact in notes


def test_file_names_are_safe_and_distinct():
    texts = ["../../x", "C:\\y", "<b>Bo</b>", "CON", "com1", "...", "Ann", "ANN", "Ann_2", "हिन्दी", "-rf"]
    expected = ["x", "C_y", "b_Bo_b", "CON_student", "com1_student", "student", "Ann", "ANN_2", "Ann_2_2"]
    assert file_names(texts) == [*expected, "हिन्दी", "rf"]
    assert len(file_names(["𠮷" * 200])[0].encode()) < 240


def test_marks_are_no_ids_but_an_id_may_have_a_decimal_point():
    roster = read_roster(b"Name,Student ID,Rock ID quiz\nAda,41.0,9.50\nBen,42.0,7.25\n")
    assert [student.details for student in roster.students] == [
        {"Student ID": "41.0"},
        {"Student ID": "42.0"},
    ]
