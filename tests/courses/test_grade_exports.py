"""The LMS exports here are constructed in each system's layout, with invented names."""

import io
from datetime import timedelta

import openpyxl
import pytest
import time_machine
from django.utils import timezone

from courses.models import Extension
from courses.rosters.applying import apply
from courses.rosters.planning import plan_for
from courses.rosters.sheets import load
from courses.rosters.students import read_students
from tests.support.reports import address, give, named, rows_of

EXPORTS = {
    "canvas": """\
Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (5101),Lab (5102),Current Score,Final Score
    Points Possible,,,,,10.00,5.00,(read only),(read only)
"Abara, Nkem",4101,00731001,NAbara,ME 320-01,1.00,5.00,40.00,40.00
"Brühl, Tomás",4102,,tbruhl,ME 320-01 and ME 320-L2,,,,
"Tan, Wen Jie",4104,00731004,wtan,ME 320-02,,,,
"Student, Test",4199,,5f0c9d2e7b,ME 320-01,,,,0.00
""",
    "moodle": """\
"First name","Last name","ID number",Institution,Department,"Email address","Assignment: HW 1 (Real)",\
"Assignment: HW 1 (Percentage)","Course total (Real)","Last downloaded from this course"
Nkem,Abara,00731001,,,NAbara@example.edu,1.00,10.00 %,1.00,1790000000
Tomás,Brühl,,,,tbruhl@example.edu,-,-,-,1790000000
"Wen Jie",Tan,00731004,,,wtan@example.edu,-,-,-,1790000000
""",
    "blackboard": """\
"Last Name","First Name","Username","Student ID","Last Access","Availability",\
"Total [Total Pts: up to 1,000 Score] |88100","HW 1 [Total Pts: 1,000 Score] |88101"
"Abara","Nkem","NAbara","00731001","2026-09-14 10:02:11","Yes","9.50","9.50"
"Brühl","Tomás","tbruhl","","2026-09-13 21:40:05","Yes","","Needs Grading"
"Tan","Wen Jie","wtan","00731004","2026-09-12 08:15:30","Yes","0.00","0.00"
""",
    "brightspace": """\
OrgDefinedId,Username,Last Name,First Name,Email,HW 1 Points Grade <Numeric MaxPoints:20 Weight:5>,\
End-of-Line Indicator
#00731001,#NAbara,Abara,Nkem,nabara@example.edu,9.5,#
#00731002,#tbruhl,Brühl,Tomás,tbruhl@example.edu,,#
#00731004,#wtan,Tan,Wen Jie,wtan@example.edu,0,#
""",
}
# Abara has 95% in "HW 1", which the LMS knows, and 100% in a new "HW 2". Brühl has not started. Tan has zero.
IMPORTS = {
    "canvas": """\
Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (5101),HW 2
    Points Possible,,,,,,10.00
"Abara, Nkem",4101,00731001,NAbara,ME 320-01,9.50,10.00
"Brühl, Tomás",4102,,tbruhl,ME 320-01 and ME 320-L2,,
"Tan, Wen Jie",4104,00731004,wtan,ME 320-02,0.00,
""",
    "moodle": """\
First name,Last name,ID number,Email address,Assignment: HW 1 (Real),HW 2
Nkem,Abara,00731001,NAbara@example.edu,9.50,10.00
Tomás,Brühl,,tbruhl@example.edu,,
Wen Jie,Tan,00731004,wtan@example.edu,0.00,
""",
    "blackboard": """\
\ufeff"Last Name","First Name","Username","Student ID","HW 1 [Total Pts: 1,000 Score] |88101","HW 2"
"Abara","Nkem","NAbara","00731001","950.00","10.00"
"Brühl","Tomás","tbruhl","","",""
"Tan","Wen Jie","wtan","00731004","0.00",""
""",
    "brightspace": """\
OrgDefinedId,Username,HW 1 Points Grade <Numeric MaxPoints:20 Weight:5>,\
HW 2 Points Grade,End-of-Line Indicator
#00731001,#NAbara,19.00,10.00,#
#00731002,#tbruhl,,,#
#00731004,#wtan,0.00,,#
""",
}


@pytest.fixture
def get(course, staff, client_of):
    return lambda name, kind, **query: client_of(staff).get(address(name, course, kind), query)


@pytest.fixture
def homework(course, make):
    return lambda title, **terms: make.assignment(course, ["no-slip"], title=title, **terms).items.get()


def upload(course, system):
    apply(course, plan_for(course, read_students(*load(EXPORTS[system].encode()))))
    return [course.students().get(user__last_name=name) for name in ("Abara", "Brühl", "Tan")]


@pytest.mark.parametrize("system", EXPORTS)
def test_an_lms_gets_its_own_cells_and_headers_back(course, get, homework, system):
    abara, _, tan = upload(course, system)
    first, second = homework("hw  1"), homework("HW 2")
    give(first, abara, earned=0.5, override=0.95)
    give(second, abara, 1.0)
    give(first, tan, 0.0)
    give(first, named(course, "Late", "Comer", student_id="1", listed_email="late@example.edu"), 1.0)

    assert get("download", system).content == IMPORTS[system].replace("\n", "\r\n").encode()
    page = get("lms_export", system).text
    assert "Late Comer" in page
    assert "export that was uploaded." in page
    assert "Do this first" not in page


def test_columns_can_be_chosen_but_not_shared(course, get, homework):
    upload(course, "canvas")
    first, second = (f"column-{homework(title).assignment_id}" for title in ("HW 1", "Week 2"))
    assert rows_of(get("download", "canvas", **{first: "-", second: "Lab (5102)"}))[0][5:] == ["Lab (5102)"]
    assert "Points Possible" not in get("download", "canvas", **{second: "Lab (5102)"}).text

    for choice, complaint in (
        ({second: "HW 1 (5101)"}, "already goes into this column"),
        ({second: "Invented (1)"}, "Select a valid choice"),
        ({first: "-", second: "-"}, "no assignment to send"),
    ):
        refused = get("download", "canvas", **choice)
        assert (refused.status_code, complaint in refused.text) == (400, True)


def test_titles_that_an_lms_would_misread_are_changed(student, get, homework):
    for title in ("Final Score prep", "Exam (2026)", "Twice", "twice", "Section", "A |7", "=2+3"):
        homework(title)
    assert rows_of(get("download", "canvas"))[0][5:] == [
        *["Final-Score prep", "Exam [2026]", "Twice", "twice no. 2", "Section assignment", "A |7", "'=2+3"]
    ]
    assert "A -7" in rows_of(get("download", "blackboard"))[0]
    assert "2 3 Points Grade" in rows_of(get("download", "brightspace"))[0]


def test_without_an_export_only_students_with_a_sound_key_are_sent(course, get, homework):
    homework("HW 1")
    for name, email in (
        ("A", "a@x.edu"),
        ("B", "b@x.edu"),
        ("C", ""),
        ("D", "same@x.edu"),
        ("E", "Same@x.edu"),
    ):
        named(course, "S", name, listed_email=email, listed_username="-dash" if name == "C" else "")
    assert [row[3] for row in rows_of(get("download", "moodle"))[1:]] == ["a@x.edu", "b@x.edu"]
    page = get("lms_export", "moodle")
    assert "Do this first" in page.text
    assert [reason.split()[0] for _, reason in page.context["matching"].left_out] == [
        "Nothing",
        "Another",
        "Another",
    ]

    blackboard = get("lms_export", "blackboard").context["matching"]
    assert not blackboard.identities
    assert "formula" in blackboard.left_out[2][1]


def test_moodle_is_matched_on_id_numbers_when_the_roster_gave_no_addresses(course, get, homework):
    homework("HW 1")
    upload(course, "canvas")
    course.students().filter(student_id="").update(student_id="00731002")
    assert "<b>ID number</b>" in get("lms_export", "moodle").text
    assert [row[2] for row in rows_of(get("download", "moodle"))[1:]] == ["00731001", "00731002", "00731004"]


def test_zeros_are_sent_only_after_the_students_own_close(course, get, homework, make):
    item = homework("HW 1", due_at=timezone.now() - timedelta(hours=1))
    _, extended, waiting = (named(course, "S", name) for name in "ABC")
    Extension.objects.create(
        assignment=item.assignment, enrolment=extended, due_at=timezone.now() + timedelta(days=1)
    )
    make.submission(item, waiting, marked=False)
    assert [row[-1] for row in rows_of(get("download", "blackboard"))[1:]] == ["", "", ""]
    assert [row[-1] for row in rows_of(get("download", "blackboard", zeros="on"))[1:]] == ["0.00", "", ""]


def test_a_quiz_score_reaches_the_lms_only_once_its_student_may_see_it(course, get, homework, make):
    homework("HW 1")
    quiz = make.quiz(course, ["no-slip"])
    for name, extra in (("A", 0), ("B", 50)):
        give(quiz.items.get(), named(course, "S", name, extra_time_percent=extra), 0.8)
    assert "Quiz" not in rows_of(get("download", "blackboard"))[0]
    with time_machine.travel(quiz.closes_at + timedelta(minutes=1)):
        assert [row[-1] for row in rows_of(get("download", "blackboard"))] == ["Quiz", "8.00", ""]


def test_our_own_files_keep_text_as_text_and_numbers_as_numbers(course, make, get, homework):
    item = homework("@Week")
    formula = make.member(
        course, person=make.user("ann", first_name="Änn", last_name="=2+3"), student_id="007"
    )
    give(item, formula, override=-0.25)
    give(item, make.member(course, person=make.user("bo", last_name="Zero")), 0.0)
    make.member(course, person=make.user("cy", last_name="Zzz"))

    response = get("download", "csv")
    assert response.content.startswith(b"\xef\xbb\xbf")
    assert rows_of(response) == [
        [
            "Last name",
            "First name",
            "Username",
            "Student ID",
            "E-mail",
            "Section",
            "'@Week (out of 10)",
            "Total",
            "Possible",
        ],
        ["'=2+3", "Änn", "ann", "007", "", "", "-2.5", "-2.5", "10"],
        ["Zero", "", "bo", "", "", "", "0", "0", "10"],
        ["Zzz", "", "cy", "", "", "", "", "", "10"],
    ]
    book = openpyxl.load_workbook(io.BytesIO(get("download", "xlsx").content))
    assert book.sheetnames == ["Assignments", "Exercises"]
    for sheet in book:
        assert [(sheet[at].value, sheet[at].data_type) for at in ("A2", "D2", "G2", "G3", "G4")] == [
            *[("=2+3", "s"), ("007", "s"), (-2.5, "n"), (0, "n"), (None, "n")]
        ]


def test_an_export_can_be_of_one_section_and_a_wrong_section_gives_no_file(course, get, homework):
    homework("HW 1")
    section = course.sections.create(name="Lab")
    named(course, "S", "In").sections.add(section)
    named(course, "S", "Out")
    for kind in ("csv", "blackboard"):
        assert [row[0] for row in rows_of(get("download", kind, section=section.pk))[1:]] == ["In"]
        assert get("download", kind, section=section.pk + 1).status_code == 404


@pytest.mark.parametrize("title", ['../"x"\r\nSet-Cookie: a=b', "Wärme 熱" * 17, "???"])
def test_a_courses_title_stays_text_in_the_file_name(course, get, title):
    course.title = title
    course.save()
    header = get("download", "csv")["Content-Disposition"]
    assert header.isascii()
    assert header.rstrip('"').endswith(f"grades-{timezone.localdate(timezone=course.zone)}.csv")
    assert not any(part in header for part in ("..", "/", "\n", "a=b", '"x"'))


def test_an_unknown_format_is_not_found(get):
    assert get("download", "pdf").status_code == 404
    assert get("lms_export", "csv").status_code == 404
