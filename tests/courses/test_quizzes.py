from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import quizzes
from courses.models import Extension, Score, Sitting
from courses.scores import totals
from grading import marking
from grading.models import Submission
from tests.support.student import Tab

MINUTE = timedelta(minutes=1)


@pytest.fixture
def quiz(make, course, clock):
    return make.quiz(course, closes_at=timezone.now() + 120 * MINUTE)


@pytest.fixture
def tab(client_of, student, quiz):
    client = client_of(student)
    client.post(route("start_quiz", quiz))
    return Tab(client, quiz.items.get())


def route(name, quiz):
    return reverse(f"student:{name}", args=[quiz.course_id, quiz.pk])


def sweep():
    quizzes.collect_ended()
    for waiting in Submission.objects.filter(state="waiting"):
        marking.mark_waiting(waiting.pk)


def test_the_exercises_stay_shut_until_the_quiz_is_started(client_of, student, quiz):
    client = client_of(student)
    assert "warm wall" not in client.get(route("assignment", quiz)).text
    assert client.get(reverse("student:item", args=[quiz.course_id, quiz.items.get().pk])).status_code == 404


def test_45_minutes_started_20_before_the_close_show_20(client_of, student, quiz, clock):
    clock.shift(100 * MINUTE)
    client = client_of(student)
    assert "you have 20 minutes" in client.get(route("assignment", quiz)).text
    client.post(route("start_quiz", quiz))
    assert client.get(route("clock", quiz)).json() == {"running": True, "seconds": 1200}


def test_starting_again_does_not_reset_the_clock(tab, quiz, clock):
    clock.shift(10 * MINUTE)
    tab.client.post(route("start_quiz", quiz))
    assert tab.client.get(route("clock", quiz)).json()["seconds"] == 35 * 60


def test_a_closed_quiz_cannot_be_started(client_of, student, quiz, clock):
    clock.shift(121 * MINUTE)
    client_of(student).post(route("start_quiz", quiz))
    assert not Sitting.objects.exists()


def test_feedback_and_marks_are_held_until_the_close(tab, quiz, clock):
    poll = tab.submit(tab.answers("wrong_regime")).json()["poll"]
    sweep()

    def everything():
        urls = (tab.url, poll, poll.removesuffix("result/"), route("assignment", quiz))
        return "".join(tab.client.get(url).text for url in urls)

    clock.shift(60 * MINUTE)
    for sign in ("wrong_regime", "verdict correct", "on this try", "Earned"):
        assert sign not in everything()
    clock.shift(61 * MINUTE)
    for sign in ("wrong_regime", "verdict correct", "on this try", "Earned"):
        assert sign in everything()


def test_the_draft_is_submitted_when_time_runs_out(tab, clock):
    tab.save(tab.answers())
    clock.shift(44 * MINUTE)
    sweep()
    assert not Submission.objects.exists()
    clock.shift(2 * MINUTE)
    assert tab.save({"Nu": "1"}).status_code == 423
    sweep()
    sweep()
    assert Submission.objects.get().automatic
    assert Score.objects.get().earned == 1


def test_a_draft_that_was_submitted_is_not_submitted_again(tab, clock):
    tab.submit(tab.answers())
    clock.shift(46 * MINUTE)
    sweep()
    assert Submission.objects.count() == 1


def test_an_unreadable_entry_in_a_draft_counts_as_blank_and_is_noted_for_staff(tab, clock):
    tab.save(tab.answers() | {"Q": "41,322"})
    clock.shift(46 * MINUTE)
    sweep()
    marked = Submission.objects.get().marking
    assert (marked.unread, marked.result["steps"]["Q"]["verdict"]) == (["Q"], "blank")
    assert 0.8 < marked.score < 1


def test_time_granted_after_the_end_reopens_the_quiz(tab, quiz, student, clock):
    tab.save({"Nu": "1"})
    clock.shift(46 * MINUTE)
    sweep()
    Extension.objects.create(assignment=quiz, enrolment=student, extra_minutes=10)
    assert tab.client.get(route("clock", quiz)).json() == {"running": True, "seconds": 9 * 60}
    tab.save(tab.answers())
    clock.shift(10 * MINUTE)
    sweep()
    assert Score.objects.get().earned == 1


def test_handing_in_submits_the_draft_and_ends_the_sitting(tab, quiz, clock):
    tab.save(tab.answers())
    tab.client.post(route("finish_quiz", quiz))
    clock.shift(MINUTE)
    assert tab.submit({"Nu": "1"}).status_code == 422
    assert Submission.objects.get().entries == tab.answers()


def test_each_student_gets_their_picks_and_no_other(make, course, client_of):
    quiz = make.quiz(course, ["warm-wall"] * 6, picks=2)
    fixed, *pool = quiz.items.all()
    quiz.items.exclude(pk=fixed.pk).update(pooled=True)
    seen = set()
    for student in [make.member(course) for _ in range(8)]:
        client = client_of(student)
        client.post(route("start_quiz", quiz))
        urls = {item.pk: reverse("student:item", args=[course.pk, item.pk]) for item in [fixed, *pool]}
        opened = {pk for pk, url in urls.items() if client.get(url).status_code == 302}
        assert len(opened) == 3
        assert fixed.pk in opened
        assert totals([quiz], [student])[quiz.pk, student.pk].possible == 30
        seen.add(frozenset(opened))
    assert len(seen) > 1
