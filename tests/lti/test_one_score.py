"""Every page, every file and the LMS give a student the same total."""

import io
import re
from datetime import timedelta

import openpyxl
import pytest
from django.urls import reverse
from django.utils import timezone

from courses import quizzes
from courses.models import Assignment, Item, Sitting
from courses.teaching import overrides
from tests.lti.driver import Browser, sweep
from tests.lti.history import History
from tests.support.reports import address, choosing, rows_of, work_through
from tests.support.teaching import text_of

FIGURE = r"([\d.]+|–)"
# In an LMS's file, what follows the title of a new column.
SYSTEMS = {"canvas": "", "moodle": "", "blackboard": "", "brightspace": " Points Grade"}


@pytest.fixture
def begin(lms, instructor, clock):
    def history_of(seed, names=("ann", "bo", "cy")):
        history, course = History(instructor, seed), instructor.course
        history.columns = {ledger.pk: lms.add_column() for ledger in history.ledgers}
        for name in names:
            browser, claims = Browser(lms), {"name": f"A {name}", "email": f"{name}@example.edu"}
            for assignment in course.assignments.all():
                browser.launch(
                    name, assignment=assignment, column=history.columns[assignment.pk], claims=claims
                )
            history.students.append(course.enrolments.get(user=browser.user))
        return history

    return history_of


def figure(shown):
    """A number as any page or file has it. Whatever stands for no score is None."""
    found = re.search(r"\d[\d.]*", re.sub(r"<[^>]*>", "", str(shown)))
    return float(found[0]) if found else None


def near(*figures):
    return pytest.approx([None if each is None else float(each) for each in figures], abs=0.00501)


def table_rows(page):
    rows = re.findall(r"<tr>(.*?)</tr>", page.text.partition("<tbody>")[2].partition("</tbody>")[0], re.S)
    return [[figure(cell) for cell in re.findall(r'<td class="num.*?</td>', row, re.S)] for row in rows]


def check_staffs_pages_and_spreadsheets(history, client):
    course, shown = history.teacher.course, [each for each in history.ledgers if not each.hidden]
    book = client.get(address("gradebook", course))
    text = rows_of(client.get(address("download", course, "csv")))
    workbook = openpyxl.load_workbook(io.BytesIO(client.get(address("download", course, "xlsx")).content))
    sheet = list(workbook["Assignments"].values)
    headings = [f"{each.title} (out of {float(each.total()[1]):g})" for each in shown]
    assert text[0][6:-2] == list(sheet[0][6:-2]) == headings
    assert list(map(figure, re.findall(r"out of [\d.]+", book.text)[:-1])) == near(
        *(e.total()[1] for e in shown)
    )
    by_exercise = [table_rows(client.get(address("assignment", course, each.pk))) for each in shown]
    for place, student in enumerate(history.students):
        totals = [each.total(student) for each in shown]
        earned, possible = [each[0] for each in totals], sum(each[1] for each in totals)
        overall = sum(filter(None, earned)) if any(each is not None for each in earned) else None
        assert table_rows(book)[place][: len(shown)] == near(*earned)
        assert [rows[place][-2] for rows in by_exercise] == near(*earned)
        for rows in (text, sheet):
            assert list(map(figure, rows[place + 1][6:])) == near(*earned, overall, possible)
        page = client.get(address("student", course, student))
        found = re.search(f"Total so far ?{FIGURE} of {FIGURE}", text_of(page))
        assert list(map(figure, found.groups())) == near(overall, possible)
        for ledger, total in zip(shown, totals, strict=True):
            found = re.search(f"<h2>{ledger.title}</h2>(.*) of (.*)", page.text)
            assert list(map(figure, found.groups())) == near(*total)


def check_what_students_and_the_lms_get(history, client, client_of, lms):
    course, shown = history.teacher.course, [each for each in history.ledgers if not each.hidden]
    every_column = {f"column-{each.pk}": "+" for each in shown}
    for system, ending in SYSTEMS.items() if shown else ():
        heading, *rows = rows_of(client.get(address("download", course, system), every_column))
        for student, row in zip(history.students, rows[-len(history.students) :], strict=True):
            sent = [figure(row[heading.index(each.title + ending)]) for each in shown]
            assert sent == near(*(e.total(student)[0] if e.shows_score(student) else None for e in shown))
    sweep()
    for student in history.students:
        own = client_of(student)
        front = text_of(own.get(reverse("student:course", args=[course.pk])))
        for ledger in (each for each in history.ledgers if each.shows_score(student)):
            earned, possible = ledger.total(student)
            page = text_of(own.get(reverse("student:assignment", args=[course.pk, ledger.pk])))
            for found in (
                re.search(f"Earned ?{FIGURE} of {FIGURE}", page),
                re.search(f"{ledger.title}.*?{FIGURE} (?:of|/) {FIGURE}", front),
            ):
                assert list(map(figure, found.groups())) == near(earned, possible)
            path = history.columns[ledger.pk].removeprefix(lms.url) + "/scores"
            sent = [call.json for call in lms.calls if call.path == path]
            last = next((each for each in reversed(sent) if each["userId"] == student.user.last_name), {})
            passed_back = [last.get("scoreGiven"), last.get("scoreMaximum")]
            assert passed_back == near(earned, None if earned is None else possible)


def check(history, client_of, lms):
    client = client_of(history.teacher)
    check_staffs_pages_and_spreadsheets(history, client)
    check_what_students_and_the_lms_get(history, client, client_of, lms)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_history_gives_the_same_totals_everywhere(begin, seed, clock, client_of, lms):
    history = begin(seed)
    for _ in range(3):
        for _ in range(20):
            clock.shift(timedelta(minutes=history.random.randint(1, 240), seconds=1))
            history.step()
        check(history, client_of, lms)


def sit(history, ledger, coins):
    """Ann draws these, and gets them all right."""
    ann, quiz = history.students[0], Assignment.objects.get(pk=ledger.pk)
    Sitting.objects.create(assignment=quiz, enrolment=ann, picked=[coin.pk for coin in coins if coin.pooled])
    quizzes.start(quiz, ann, timezone.now())
    for item in Item.objects.filter(pk__in=[coin.pk for coin in coins]):
        work_through(item, ann, choosing(item, ann, "Heads", seed=1))
    return ann


def test_a_perfect_student_who_drew_a_voided_exercise_has_full_marks(
    begin, clock, client_of, lms, instructor
):
    history = begin(0, ["ann"])
    ledger, course = history.ledgers[1], instructor.course
    ann = sit(history, ledger, ledger.coins[:3])
    overrides.set_voided(Item.objects.get(pk=ledger.coins[1].pk), True, "Ambiguous", instructor.user)
    clock.shift(timedelta(days=3))
    sweep()
    client = client_of(instructor)
    heading, row = rows_of(client.get(address("download", course, "csv")))
    assert row[heading.index("Long quiz (out of 25)")] == "25"
    assert (lms.scores[-1]["scoreGiven"], lms.scores[-1]["scoreMaximum"]) == (25, 25)
    assert "25 of 25" in text_of(
        client_of(ann).get(reverse("student:assignment", args=[course.pk, ledger.pk]))
    )
    assert "15 of 15 counts as 25 of 25" in text_of(client.get(address("student", course, ann)))


def test_a_student_whose_only_exercise_is_voided_is_excused_and_gets_no_zero(
    begin, clock, client_of, instructor
):
    history = begin(0, ["ann"])
    ledger, course = history.ledgers[2], instructor.course
    sit(history, ledger, ledger.coins[:1])
    overrides.set_voided(Item.objects.get(pk=ledger.coins[0].pk), True, "Ambiguous", instructor.user)
    clock.shift(timedelta(days=3))
    client = client_of(instructor)
    heading, row = rows_of(client.get(address("download", course, "moodle"), {"zeros": "on"}))
    assert (row[heading.index("Long quiz")], row[heading.index("Short quiz")]) == ("0.00", "")
    assert (
        "excused"
        in client.get(address("gradebook", course)).text.partition("<tbody>")[2].partition("</tbody>")[0]
    )


def test_points_given_before_a_draw_follow_it_to_the_lms(begin, clock, lms, instructor, monkeypatch):
    history = begin(0, ["ann"])
    ledger, ann = history.ledgers[2], history.students[0]
    first, second = (Item.objects.get(pk=coin.pk) for coin in ledger.coins)
    overrides.override(first, ann, 7, "Sat on paper", instructor.user)
    clock.shift(timedelta(days=3))
    sweep()
    assert lms.share("ann") == 1
    Sitting.objects.create(assignment=first.assignment, enrolment=ann, picked=[second.pk])
    sweep()
    assert lms.share("ann") is None
