from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.urls import reverse
from django.utils import timezone

from courses import quizzes
from courses.deadlines import schedule_for
from courses.models import Extension, GradeChange
from courses.signals import grades_changed
from tests.support.teaching import address, share, text_of

DUE = datetime(2027, 3, 26, 22, 59, tzinfo=UTC)


@pytest.fixture(autouse=True)
def two_days_late():
    with time_machine.travel(DUE + timedelta(days=2), tick=False) as clock:
        yield clock


@pytest.fixture
def homework(make, course):
    late = {"closes_at": DUE + timedelta(hours=47), "late_steps": [{"hours": 48, "credit": 0.5}]}
    return make.assignment(course, ["film-temperature"], due_at=DUE, max_tries=2, **late)


@pytest.fixture
def grant(course, staff, client_of):
    return lambda assignment, **data: client_of(staff).post(
        address("extensions", course, assignment), data, follow=True
    )


def test_an_extension_rescores_at_once_and_so_does_its_withdrawal(
    make, course, homework, student, staff, grant, client_of
):
    item, other = homework.items.get(), make.member(course)
    for each in (student, other):
        make.submission(item, each, at=DUE + timedelta(hours=5))
    grant(homework, students=[student.pk], due_at="2027-03-27T12:00", reason="Ill")
    assert (share(item, student), share(item, other)) == (1, 0.5)
    change = GradeChange.objects.get()
    assert (change.enrolment, change.by, change.reason) == (student, staff.user, "Ill")
    assert (change.what, change.before, change.after) == ("Granted time until Sat 27 Mar, 12:00 CET", 5, 10)
    client_of(staff).post(address("withdraw_extension", course, homework, student))
    assert share(item, student) == 0.5
    assert GradeChange.objects.values_list("before", "after").first() == (10, 5)


def test_many_at_once_by_section_and_by_name_and_nobody_loses_what_they_had(make, course, homework, grant):
    section = course.sections.create(name="Tuesday")
    in_section, has_more, named, left_out = (make.member(course) for _ in range(4))
    section.enrolments.add(in_section, has_more, make.member(course, dropped=True))
    grant(homework, students=[has_more.pk], due_at="2027-04-09T23:59", extra_tries=3)
    response = grant(
        homework, sections=[section.pk], students=[named.pk, in_section.pk], due_at="2027-04-02T23:59"
    )
    assert "Granted to 2 students" in text_of(response)
    assert "1 student had as much already" in text_of(response)
    dates = [schedule_for(homework, each) for each in (in_section, named, has_more, left_out)]
    assert [(each.due_at.day, each.max_tries) for each in dates] == [(2, 2), (2, 2), (9, 5), (26, 2)]
    assert Extension.objects.count() == 3


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"everyone": "on"}, "Say what to grant"),
        ({"due_at": "2027-04-02T23:59"}, "Choose at least one student"),
        ({"everyone": "on", "due_at": "2027-03-20T23:59"}, "after the class’s own, Fri 26 Mar, 23:59 CET"),
        ({"everyone": "on", "due_at": "2027-03-28T02:15"}, "There is no 02:15"),
        ({"students": ["999999"], "extra_tries": 1}, "no longer in the course"),
    ],
)
def test_a_grant_that_makes_no_sense_is_explained(homework, student, grant, data, message):
    assert message in text_of(grant(homework, **data))
    assert not Extension.objects.exists()


def test_time_granted_during_a_quiz_reaches_its_clock(make, course, student, grant, client_of):
    quiz = make.quiz(course, ["film-temperature"], closes_at=timezone.now() + timedelta(minutes=20))
    quizzes.start(quiz, student, timezone.now())
    clock = reverse("student:clock", args=[course.pk, quiz.pk])
    assert client_of(student).get(clock).json()["seconds"] == 20 * 60
    grant(quiz, everyone="on", extra_minutes=10)
    assert client_of(student).get(clock).json()["seconds"] == 30 * 60


def test_a_quiz_that_ended_can_be_restarted_with_a_later_close(make, course, student, grant, two_days_late):
    quiz = make.quiz(course, ["film-temperature"], closes_at=timezone.now() + timedelta(hours=1))
    quizzes.start(quiz, student, timezone.now())
    make.submission(quiz.items.get(), student)
    two_days_late.shift(timedelta(days=1))
    assert "give a later close" in text_of(grant(quiz, students=[student.pk], restart="on", extra_minutes=5))
    assert not Extension.objects.exists()
    grant(quiz, students=[student.pk], restart="on", due_at="2027-04-02T12:00")
    assert schedule_for(quiz, student).ends_at == timezone.now() + timedelta(minutes=45)
    assert share(quiz.items.get(), student) == 1


def test_a_standing_accommodation_holds_for_past_and_future_assignments(
    make, course, homework, student, staff, client_of
):
    item, page = homework.items.get(), address("accommodations", course)
    make.submission(item, student, at=DUE + timedelta(hours=30))
    client_of(staff).post(page, {"students": [student.pk], "extra_days": 2, "reason": "Letter"})
    assert share(item, student) == 1
    client_of(staff).post(page, {"students": [student.pk], "extra_time_percent": 50})
    student.refresh_from_db()
    assert schedule_for(homework, student).due_at == datetime(2027, 3, 28, 21, 59, tzinfo=UTC)
    assert schedule_for(make.quiz(course, (), time_limit_minutes=40), student).time_limit == timedelta(
        hours=1
    )
    client_of(staff).post(page, {"students": [student.pk], "extra_days": 0, "extra_time_percent": 0})
    assert share(item, student) == 0.5
    assert list(GradeChange.objects.values_list("subject", "before", "after")) == [
        ("Week 1", 10, 5),
        ("The whole course", None, None),
        ("Week 1", 5, 10),
    ]


def test_an_extension_is_announced_even_if_no_score_moves(homework, student, grant):
    heard = []

    def listen(assignment, enrolment_ids, **_):
        heard.append((assignment, enrolment_ids))

    grades_changed.connect(listen)
    grant(homework, students=[student.pk], extra_tries=1)
    grades_changed.disconnect(listen)
    assert heard == [(homework, [student.pk])]
