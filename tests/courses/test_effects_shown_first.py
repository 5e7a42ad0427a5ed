"""A change of dates that lowers a score, or reopens work whose solutions were showing, asks first."""

import re
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.utils import timezone

from courses import quizzes
from courses.deadlines import schedule_for
from courses.models import Extension, GradeChange, Regrade
from courses.teaching import extensions
from tests.support.teaching import address, form_data, run, share, text_of

DUE = datetime(2027, 3, 12, 22, 59, tzinfo=UTC)
REOPENS = "“Week 1” opens again for {}, until {}. Its solutions were showing."


@pytest.fixture(autouse=True)
def _three_days_late():
    with time_machine.travel(DUE + timedelta(days=3), tick=False):
        yield


@pytest.fixture
def homework(make, course):
    closes_at = DUE + timedelta(hours=48)
    late = {"closes_at": closes_at, "solutions_at": closes_at, "late_steps": [{"hours": 48, "credit": 0.5}]}
    return make.assignment(course, ["film-temperature"], due_at=DUE, **late)


@pytest.fixture
def send(instructor, client_of):
    """Sends a form as from the page before, which is fetched if it is an address."""
    client = client_of(instructor)

    def from_page(page, to=None, **data):
        page = client.get(page) if isinstance(page, str) else page
        agreed = re.search(r'name="agreed" value="(\w+)"', page.content.decode())
        data = form_data(page, **data) if to is None else data
        data |= {"agreed": agreed[1]} if agreed else {}
        return client.post(to or page.wsgi_request.path, data, follow=True)

    return from_page


@pytest.fixture
def extended(make, homework, student, staff):
    """The student's work came five hours late, and an extension covers it."""
    make.submission(homework.items.get(), student, at=DUE + timedelta(hours=5))
    extensions.grant(homework, [student], extensions.Grant(DUE + timedelta(hours=6)), "", staff.user)
    return student


def test_a_withdrawal_shows_the_score_that_it_lowers_before_it_does(course, homework, extended, send):
    withdraw = address("withdraw_extension", course, homework, extended)
    asked = send(address("extensions", course, homework), withdraw)
    assert f"{extended}: “Week 1” falls from 10 to 5 points." in text_of(asked)
    assert (share(homework.items.get(), extended), GradeChange.objects.count()) == (1, 1)

    done = send(asked, withdraw, reason="Granted in error")
    assert "falls from 10 to 5 points" in text_of(done)
    assert (share(homework.items.get(), extended), Extension.objects.count()) == (0.5, 0)
    assert GradeChange.objects.first().reason == "Granted in error"
    assert "has no extension here" in text_of(send(asked, withdraw))


def test_agreeing_to_one_withdrawal_does_not_take_an_extension_granted_since(
    course, homework, extended, staff, send
):
    withdraw = address("withdraw_extension", course, homework, extended)
    asked = send(address("extensions", course, homework), withdraw)
    extensions.grant(homework, [extended], extensions.Grant(DUE + timedelta(days=7)), "", staff.user)
    assert f"“Week 1” closes at once for {extended}." in text_of(send(asked, withdraw))
    assert Extension.objects.exists()


def test_a_withdrawal_says_that_it_shortens_a_running_quiz(make, course, student, staff, send):
    quiz = make.quiz(course, ["film-temperature"])
    extensions.grant(quiz, [student], extensions.Grant(extra_minutes=15), "", staff.user)
    quizzes.start(quiz, student, timezone.now())
    asked = send(address("extensions", course, quiz), address("withdraw_extension", course, quiz, student))
    assert f"{student} is sitting “Quiz” now, and loses 15 minutes." in text_of(asked)


def test_standing_days_say_which_homework_they_reopen(course, homework, student, send):
    asked = send(address("accommodations", course), students=[student.pk], extra_days=2)
    assert REOPENS.format(student, "Tue 16 Mar, 23:59 CET") in text_of(asked)
    student.refresh_from_db()
    assert schedule_for(homework, student).shows_solutions(timezone.now())
    send(asked)
    student.refresh_from_db()
    assert schedule_for(homework, student).accepts(timezone.now())


def test_ending_standing_days_shows_the_score_that_falls(make, course, homework, send):
    student = make.member(course, extra_days=1)
    make.submission(homework.items.get(), student, at=DUE + timedelta(hours=5))
    asked = send(address("accommodations", course), students=[student.pk], extra_days=0)
    assert "falls from 10 to 5 points" in text_of(asked)
    assert share(homework.items.get(), student) == 1


def test_an_extension_asks_only_if_it_reopens_what_was_showing(make, course, homework, student, send):
    wish = {"students": [student.pk], "due_at": "2027-03-23T12:00"}
    asked = send(address("extensions", course, homework), **wish)
    assert REOPENS.format(student, "Thu 25 Mar, 12:00 CET") in text_of(asked)
    assert not Extension.objects.exists()
    held_back = make.assignment(course, ["film-temperature"], due_at=DUE)
    assert "Granted to 1 student" in text_of(send(address("extensions", course, held_back), **wish))


def test_a_later_close_of_a_quiz_says_that_its_feedback_was_showing(make, course, student, send):
    quiz = make.quiz(course, ["film-temperature"], closes_at=DUE)
    quizzes.start(quiz, student, DUE - timedelta(hours=1))
    asked = send(address("extensions", course, quiz), everyone=True, due_at="2027-03-23T12:00", restart=True)
    assert "Its feedback was showing." in text_of(asked)


def test_a_later_due_date_says_that_it_reopens_shown_solutions(course, homework, student, send):
    asked = send(address("edit_assignment", course, homework), due_at="2027-03-23T12:00", title="Plates")
    assert REOPENS.format(student, "Thu 25 Mar, 12:00 CET") in text_of(asked)
    assert course.assignments.values_list("title", "due_at").get() == ("Week 1", DUE)
    send(asked)
    assert course.assignments.get().due_at.day == 23


def test_so_does_the_preview_of_one_that_moves_scores(make, course, homework, student, send):
    make.submission(homework.items.get(), student, at=DUE + timedelta(hours=5))
    preview = send(address("edit_assignment", course, homework), due_at="2027-03-23T12:00")
    run(Regrade.objects.get())
    shown = text_of(preview.client.get(preview.wsgi_request.path))
    assert REOPENS.format(student, "Thu 25 Mar, 12:00 CET") in shown
