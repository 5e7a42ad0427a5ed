from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from courses import quizzes
from courses.models import Extension, Practice, Score
from courses.reports.own_mistakes import own_mistakes, practice_for
from exercises import library
from grading import intake, marking
from tests.support.reports import address, choosing, work_through
from tests.support.teaching import text_of

TARGETING = [entry.name for entry in library.entries() if "wrong_regime" in entry.targets]


@pytest.fixture
def wall(course, make):
    return make.assignment(course).items.get()


def offered(student):
    now = timezone.now()
    entry = practice_for(student, own_mistakes(student, now), now).get("wrong_regime")
    return entry and entry.name


def test_a_student_sees_only_their_own_mistakes_the_recurring_one_first(
    course, wall, student, make, client_of
):
    work_through(wall, student, "wrong_regime", "grashof_as_rayleigh")
    work_through(make.assignment(course).items.get(), student, "wrong_regime", None)
    work_through(wall, make.member(course), "no_film_temperature")

    page = client_of(student).get(address("my_mistakes", course))
    shown = [(own.mistake.name, own.recurs, own.fixed) for own, _ in page.context["rows"]]
    assert shown == [("wrong_regime", True, True), ("grashof_as_rayleigh", False, False)]
    assert all(own.feedback for own, _ in page.context["rows"])


def test_a_quiz_tells_nothing_until_the_students_own_close(course, student, make, client_of):
    quiz = make.quiz(course)
    quizzes.start(quiz, student, timezone.now())
    work_through(quiz.items.get(), student, "wrong_regime")
    Extension.objects.create(assignment=quiz, enrolment=student, extra_minutes=30)

    with time_machine.travel(quiz.closes_at + timedelta(minutes=29)):
        client = client_of(student)
        assert "Wrong regime" not in client.get(address("my_mistakes", course)).text
        client.post(address("practise", course, "wrong_regime"))
        assert not Practice.objects.exists()
    with time_machine.travel(quiz.closes_at + timedelta(minutes=31)):
        assert "Wrong regime" in client.get(address("my_mistakes", course)).text


def test_practice_targets_the_mistake_counts_for_nothing_and_can_clear_it(course, wall, student, client_of):
    work_through(wall, student, "wrong_regime", at=timezone.now() - timedelta(hours=1))
    earned, client = Score.objects.get().earned, client_of(student)
    opened = client.post(address("practise", course, "wrong_regime"), follow=True)
    client.post(address("practise", course, "wrong_regime"))

    work = Practice.objects.get().work
    assert opened.context["desk"].work == work
    assert "wrong_regime" in work.rules.frozen["targets"]
    assert work.rules.exercise.name != "warm-wall"
    assert not own_mistakes(student, timezone.now())[0].fixed

    marking.mark_waiting(intake.receive(work, work.question().model_entries(), "key", timezone.now()).pk)
    assert own_mistakes(student, timezone.now())[0].fixed
    assert Score.objects.get().earned == earned
    assert offered(student) != work.rules.exercise.name


def test_practice_never_gives_away_an_exercise_whose_solution_is_withheld(course, wall, student, make):
    work_through(wall, student, "wrong_regime")
    renamed, drafted, *others = (name for name in TARGETING if name != "warm-wall")
    copy = library.read(renamed).replace('title = "', 'title = "Our own ', 1)
    make.assignment(course, [make.version(course, source=copy)])
    yesterday = timezone.now() - timedelta(days=1)
    make.assignment(course, [drafted], published=False, due_at=yesterday, solutions_at=yesterday)
    released = make.assignment(course, others, due_at=yesterday, solutions_at=yesterday)
    assert offered(student) in others

    Extension.objects.create(assignment=released, enrolment=student, due_at=yesterday + timedelta(days=2))
    assert offered(student) is None


def test_mistakes_in_formulas_and_concepts_are_listed_with_what_was_said(course, student, make, client_of):
    formula, concept = make.assignment(course, ["h-from-nusselt", "meaning-of-biot"]).items.all()
    told = [
        work_through(item, student, each).marking.result["findings"][0]["message"]
        for item, each in (
            (formula, "formula_1"),
            (formula, {"answer": "Nu*k"}),
            (concept, choosing(concept, student, "Its centre", seed=1)),
        )
    ]
    work_through(formula, student, None)
    page = client_of(student).get(address("my_mistakes", course))
    assert "No mistake has been named" not in page.text
    assert {(own.feedback, own.fixed) for own, _ in page.context["rows"]} == set(
        zip(told, [True, True, False], strict=True)
    )
    assert "Chose a wrong option" in page.text and "A wrong formula" in page.text


def test_a_wrong_set_of_ticks_is_listed_without_giving_the_set_away(course, student, make, client_of):
    item = make.assignment(course, ["no-slip"]).items.get()
    work_through(item, student, choosing(item, student, "It is at", seed=1))
    page = text_of(client_of(student).get(address("my_mistakes", course)))
    assert "Not the right set of options" in page
    assert "conduction" not in page and "free stream" not in page


def test_a_quizs_wrong_formula_is_not_listed_before_it_closes(course, student, make, client_of):
    quiz = make.quiz(course, ["h-from-nusselt"])
    quizzes.start(quiz, student, timezone.now())
    work_through(quiz.items.get(), student, "formula_1")
    assert not client_of(student).get(address("my_mistakes", course)).context["rows"]
