"""Practice gives nothing away."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import quizzes
from courses.handout import hand_out, start_practice
from exercises.versions import publish_from_library
from grading import intake, marking
from tests.support.exercises import edited
from tests.support.student import SCRIPT, form
from tests.support.teaching import FIXED_WALL

SOLUTION = "Worked solution"


@pytest.fixture
def closed(make, course):
    yesterday = timezone.now() - timedelta(days=1)
    return make.assignment(course, due_at=yesterday, solutions_at=yesterday, allows_practice=True).items.get()


@pytest.fixture
def page(client_of, student):
    client = client_of(student)
    return lambda work: client.get(reverse("student:work", args=[student.course_id, work.pk])).text


def attempt(work, entries=None):
    entries = entries or work.question().model_entries()
    marking.mark_waiting(intake.receive(work, entries, str(work.submissions.count()), timezone.now()).pk)
    return work


def test_practice_from_a_closed_assignment_shows_its_solution_once_solved_or_after_three_tries(
    closed, student, page
):
    work = start_practice(student, closed.version, closed)
    for guess in "123":
        assert SOLUTION not in page(work)
        assert "after 3 tries" in page(work)
        attempt(work, {"Nu": guess})
    assert SOLUTION in page(work)
    assert SOLUTION in page(attempt(start_practice(student, closed.version, closed)))


@pytest.mark.parametrize("renamed", [False, True])
def test_no_page_shows_the_solution_of_an_exercise_in_ones_running_quiz(
    make, course, closed, student, page, client_of, renamed
):
    works = [attempt(start_practice(student, closed.version, closed)), hand_out(closed, student)]
    source = edited("warm-wall", ("A warm wall", "Question 1")) if renamed else None
    quiz = make.quiz(course, [make.version(course, source=source)])
    assert all(SOLUTION in page(work) for work in works)
    quizzes.start(quiz, student, timezone.now())
    assert not any(SOLUTION in page(work) for work in works)
    address = reverse("student:work", args=[course.pk, works[0].pk])
    probe = client_of(student).post(address, form({"Nu": "1"}) | {"key": "after-1"}, headers=SCRIPT)
    assert "paused while your quiz runs" in probe.json()["html"]
    quizzes.finish(quiz, student, timezone.now())
    assert all(SOLUTION in page(work) for work in works)


def test_a_running_quiz_on_something_else_hides_nothing(make, course, closed, student, page):
    quizzes.start(make.quiz(course, ["cold-window"]), student, timezone.now())
    assert SOLUTION in page(hand_out(closed, student))


def test_practice_from_the_library_loses_its_solution_when_the_course_sets_that_exercise(
    make, course, student, page
):
    work = attempt(start_practice(student, publish_from_library("warm-wall", None)))
    assert SOLUTION in page(work)
    make.quiz(course)
    assert SOLUTION not in page(work)


def test_practice_that_was_begun_on_fixed_givens_takes_no_more_tries(make, course, student, page):
    item = make.assignment(
        course, [make.version(course, source=FIXED_WALL)], allows_practice=True
    ).items.get()
    assert "no other numbers to practise on" in page(start_practice(student, item.version, item))
