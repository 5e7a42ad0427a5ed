"""Reading rosters. The files in tests/data/rosters are constructed, with invented names."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from courses.rosters import lms
from courses.rosters.sheets import load
from courses.rosters.students import read_students
from tutor.files import BadFile

FILES = Path(__file__).parents[1] / "data" / "rosters"
NAMES = ["Nkem Abara", "Tomás Brühl", "Mira Okafor-Lund", "Wen Jie Tan"]
LOGINS = ["nabara", "tbruhl", "mokafor", "wtan"]
EMAILS = [f"{login}@example.edu" for login in LOGINS]
N, T = EMAILS[:2]
FRENCH_CANVAS = """Étudiant,ID,ID utilisateur SIS,ID de connexion SIS,Section,Devoir (12)
    Points possibles,,,,,10
"Abara, Nkem",4101,007,nabara,A,1
"étudiant, Test",4199,,5f0c9d2e7b,A,"""


def read(data):
    return read_students(*load(data))


def column(roster, name):
    return [getattr(student, name) for student in roster.students]


@pytest.mark.parametrize(
    ("file", "count", "usernames", "emails", "ids", "items"),
    [
        ("canvas.csv", 3, True, False, [1, 2, 3], ["HW 1 (5101)"]),
        ("moodle.csv", 4, False, True, [1, 0, 3, 4], ["Assignment: HW 1 (Real)"]),
        ("blackboard.csv", 4, True, False, [1, 2, 0, 4], ["HW 1 [Total Pts: 10 Score] |88101"]),
        ("blackboard.xls", 4, True, False, [1, 2, 0, 4], ["HW 1 [Total Pts: 10 Score] |88101"]),
        ("brightspace.csv", 4, True, True, [1, 2, 3, 4], ["HW 1 Points Grade <Numeric MaxPoints:10>"]),
        ("typed.csv", 2, False, True, [1, 2], []),
    ],
)
def test_each_export_gives_its_students(file, count, usernames, emails, ids, items):
    roster = read((FILES / file).read_bytes())
    assert column(roster, "name") == NAMES[:count]
    assert column(roster, "username") == (LOGINS[:count] if usernames else [""] * count)
    assert column(roster, "email") == (EMAILS[:count] if emails else [""] * count)
    assert column(roster, "student_id") == [f"0073100{digit}" if digit else "" for digit in ids]
    assert roster.layout.sure
    assert roster.layout.system == file.split(".")[0].replace("typed", "")
    assert lms.grade_headings(roster.layout.system, roster.layout.headings) == items


@pytest.mark.parametrize(
    "text",
    [
        f"Nkem Abara <{N}>\nTomás Brühl <{T}>",
        f"Nkem Abara <{N}>, Tomás Brühl <{T}>",
        f'"Abara, Nkem" <{N}>; "Brühl, Tomás" <{T}>;',
        f"Abara, Nkem <{N}>\nBrühl, Tomás <{T}>",
        f"Heat transfer, autumn\n\n1. Nkem Abara - {N}\n2. Tomás Brühl ({T})",
        f"Nkem Abara {N}\n{T} Tomás Brühl",
        f"Students\nNkem Abara <{N}>\nTomás Brühl <{T}>",
        f"Nkem Abara,{N}\nTomás Brühl,{T}",
        f"Nkem Abara, {N}\nBrühl, Tomás, {T}",
        f"Abara\tNkem\t{N}\nBrühl\tTomás\t{T}",
        f"{N};Nkem;Abara\n{T};Tomás;Brühl",
        f"Class list 2026\n1,Abara,Nkem,{N}\n2,Brühl,Tomás,{T}",
        f"E_MAIL ADDRESS,Student's Name\n{N.upper()},Nkem Abara\nmailto:{T},Tomás Brühl",
        f"Name;Vorname;E-Mail-Adresse\nAbara;Nkem;{N}\nBrühl;Tomás;{T}",
        f"Nom,Prénom,Adresse de courriel\nAbara,Nkem,{N}\nBrühl,Tomás,{T}",
        f"Nombre,Apellido(s),Dirección de correo\nNkem,Abara,{N}\nTomás,Brühl,{T}",
        f"Фамилия;Имя;Почта\nAbara;Nkem;{N}\nBrühl;Tomás;{T}",
        f"Cyfenw,Enw cyntaf,E-bost\nAbara,Nkem,{N}\nBrühl,Tomás,{T}",
        f"Frist name,Lastname,Email adress\nNkem,Abara,{N}\nTomás,Brühl,{T}",
        f'"First name":"Last name":"Email address"\nNkem:Abara:{N}\nTomás:Brühl:{T}',
        f"| Name | Email |\n|---|---|\n| Nkem Abara | {N} |\n| Tomás Brühl | {T} |",
        f"Name          Email\nNkem Abara    {N}\nTomás Brühl   {T}",
        f"Course,ME 320\nTeacher,prof@example.edu\n\nName,Email\nNkem Abara,{N}\nTomás Brühl,{T}\nTotal,2",
        f"No.,Name,Email\n1,Nkem Abara,{N}\nNo.,Name,Email\n2,Tomás Brühl,{T}\n3,Nkem Abara,{N}",
        f"# my class\n# name,email\nNkem Abara,{N}\n# one more\nTomás Brühl,{T}",
        f"Name,Email\nAbara, Nkem,{N}\nTomás Brühl,{T}\nN. Abara,{N}",
        f"Timestamp,Email Address,What is your name?\n1/9 10:00,{N},Nkem Abara\n1/9 10:05,{T},Tomás Brühl",
        f"#,Name,Email\n1,Nkem Abara,{N}\n2,Tomás Brühl,{T}",
        f"Name,Email,Role\nNkem Abara,{N},Student\nAda Prof,p@example.edu,Teacher\nTomás Brühl,{T},Student",
        f"Name,Email,Advisor email\nNkem Abara,{N},a@example.edu\nTomás Brühl,{T},a@example.edu",
    ],
)
def test_typed_lists_give_names_and_addresses(text):
    roster = read(text)
    assert (column(roster, "name"), column(roster, "email")) == (NAMES[:2], [N, T])
    assert not any(column(roster, "student_id") + column(roster, "section"))


@pytest.mark.parametrize("separator", ["\n", ", ", "; ", " ", "\t", ",\n", "\r\n\r\n"])
@pytest.mark.parametrize("title", ["", "Email\n", "Heat transfer, autumn\n\n", "E-Post-Adress\n"])
def test_a_bare_list_of_addresses(title, separator):
    roster = read((title + separator.join(EMAILS)).encode())
    assert (column(roster, "email"), column(roster, "name")) == (EMAILS, [""] * 4)


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("\n".join(LOGINS), "username", LOGINS),
        ("\n".join(["Username", *LOGINS]), "username", LOGINS),
        ("\n".join(NAMES), "name", NAMES),
        ("Abara, Nkem\nBrühl, Tomás", "name", NAMES[:2]),
        ("Name\nAbara, Nkem\nBrühl, Tomás", "name", NAMES[:2]),
        ("ME 320\n\nName\nNkem Abara\nTomás Brühl", "name", NAMES[:2]),
        (f"{N},nkem,abara\n{T},tomas,bruhl", "name", ["nkem abara", "tomas bruhl"]),
        (f"Nkem Abara;{N};1001\nTomás Brühl;{T};1002", "student_id", ["1001", "1002"]),
        (f"Name,Email,Phone,Wildcat no\nNkem Abara,{N},5550123,00731001", "student_id", ["00731001"]),
        (FRENCH_CANVAS, "username", ["nabara"]),
        (FRENCH_CANVAS, "student_id", ["007"]),
        ("This is not a roster at all.\nIt is just some prose, with commas.", "name", []),
        ("00731001\n00731002", "student_id", ["00731001", "00731002"]),
        ("00731001 Nkem Abara\n00731002 Tomás Brühl", "student_id", ["00731001", "00731002"]),
        ("Student,ID,Section\nNkem Abara,007,A", "student_id", ["007"]),
        ("Name,Student #\nNkem Abara,'007\nTomás Brühl,8.0", "student_id", ["007", "8"]),
        (f"Abara;Nkem;{N};00731001;A\nBrühl;Tomás;{T};00731002;B", "section", ["A", "B"]),
        (f"nabara,{N},Nkem Abara,00731001,L1\ntbruhl,{T},Tomás Brühl,00731002,L2", "username", LOGINS[:2]),
        (f"Nkem Abara,{N}\nTomás Brühl,\nWen Jie Tan,{T}", "email", [N, T]),
        (f"Tomás Brühl,,00731002\nNkem Abara,{N},00731001", "name", NAMES[1::-1]),
        ("Name,Email\nSean O'Neil,sean.o'neil@example.edu", "email", ["sean.o'neil@example.edu"]),
        (
            'Name,Username\nJan van der Berg,jb\n"King, Martin, Jr.",mk',
            "last_name",
            ["van der Berg", "King Jr."],
        ),
        (
            "Last Name,First Name,Username\nLee_PreviewUser,Ann,alee_previewuser\nNull,Na,nn",
            "name",
            ["Na Null"],
        ),
    ],
)
def test_other_shapes(text, field, expected):
    assert column(read(text), field) == expected


def test_canvas_with_split_names_semicolons_and_several_sections():
    roster = read(
        "LastName;FirstName;ID;SIS Login ID;Section;HW (7)\n;;;;;Muted\n    Points Possible;;;;;10,00\n"
        "Abara;Nkem;4101;NAbara;A 1, B 2, and C 3;9,50\nTan;Wen Jie;4104;wtan;Heat and Mass 01;\n"
        "Student;Test;4199;5f0c;A 1;"
    )
    assert column(roster, "sections") == [["A 1", "B 2", "C 3"], ["Heat and Mass 01"]]
    assert roster.students[0].lms_cells == {
        "Student": "Abara, Nkem",
        "ID": "4101",
        "SIS Login ID": "NAbara",
        "Section": "A 1, B 2, and C 3",
    }


def test_a_workbook_keeps_the_zeros_that_it_shows():
    book = Workbook()
    for row in (["ME 320"], [], ["Student no.", "Name"], [731001, "Nkem Abara"], ["00731002", "Tomás Brühl"]):
        book.active.append(row)
    book.active["A4"].number_format = "00000000"
    book.save(data := io.BytesIO())
    assert column(read(data.getvalue()), "student_id") == ["00731001", "00731002"]


def test_what_cannot_be_read_is_named_with_its_row():
    roster = read(f"Name,Email,Student ID\nNkem Abara,nabara@,7.31E+05\nTomás Brühl,{T},1\nWen Tan,{T},2")
    assert (column(roster, "email"), column(roster, "student_id")) == (["", T, ""], ["", "1", "2"])
    first, second, third = roster.notes
    assert "Row 2" in first and "nabara@" in first and "7.31E+05" in second
    assert "Row 4" in third and "same e-mail address" in third


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*',;\t\n\n"<>@#: ', N, T, "Name", "ID", "Email", "Ann Lee", "00731", "x"])))
def test_any_text_is_read_or_refused(pieces):
    try:
        roster = read("".join(pieces))
    except BadFile as error:
        assert str(error)
    else:
        assert all(student.label for student in roster.students)


def run_command(text):
    broken = os.environ | {"DATABASE_URL": "nonsense", "DJANGO_SETTINGS_MODULE": "none"}
    command = [sys.executable, "-m", "convecta", "roster", "-"]
    return subprocess.run(command, input=text, env=broken, capture_output=True, encoding="utf-8")


def test_the_command_needs_no_site_and_writes_formulas_as_text():
    done = run_command(f"Name,Email,Student ID,Group\n=2+3,{N},007,A\n")
    assert done.stdout == f"username,email,name,student_id,section\n,{N},'=2+3,007,A\n"
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("text", ["", "Name,Email\n", "T,rho\n300,1.16\n350,0.99\n"])
def test_the_command_refuses_what_is_no_roster(text):
    done = run_command(text)
    assert (done.returncode, done.stdout) == (1, "")
    assert "No students were found" in done.stderr
