"""The end of a quiz never costs marks without a word."""

from datetime import timedelta

import pytest
import time_machine
from django.urls import reverse
from django.utils import timezone

from courses import quizzes
from courses.handout import hand_out
from courses.models import Extension, Review, Score
from grading import backlog, line, marking
from grading.models import Submission
from tests.support.student import FORM, SCRIPT, Tab, form
from tests.support.teaching import FIXED_WALL, RIGHT, address, text_of

MINUTE = timedelta(minutes=1)
FORMULA = {"answer": "g*beta*dT*L^3/(nu*alpha)"}


@pytest.fixture
def quiz(make, course, clock):
    closes_at = timezone.now() + 120 * MINUTE
    exercises = [make.version(course, source=FIXED_WALL), "rayleigh-from-properties", "what-h-depends-on"]
    return make.quiz(course, exercises, closes_at=closes_at, solutions_at=closes_at, max_tries=3)


@pytest.fixture
def client(client_of, student):
    return client_of(student)


@pytest.fixture
def tabs(client, quiz):
    client.post(route("start_quiz", quiz))
    return [Tab(client, item) for item in quiz.items.all()]


@pytest.fixture
def wall(tabs):
    return tabs[0]


def route(name, quiz):
    return reverse(f"student:{name}", args=[quiz.course_id, quiz.pk])


def time_runs_out(clock):
    clock.shift(46 * MINUTE)
    quizzes.collect_ended()
    while front := line.front():
        marking.mark_waiting(*front)


def submit_and_type_on(tab, submitted, typed, clock):
    tab.submit(submitted)
    clock.shift(MINUTE / 60)
    tab.reload()
    assert tab.save(typed).status_code == 200


def earned(tab):
    return Score.objects.get(work=tab.work).earned


def submit_from_the_page(tab, entries, **more):
    return tab.client.post(tab.url, form(entries) | {"key": tab.key, "asks": 1} | more, headers=SCRIPT)


@pytest.mark.parametrize("typed", [{"answer": "g*beta*dT*L^3/(nu*"}, {}, {"answer": "?"}])
def test_an_unreadable_or_emptied_draft_does_not_displace_a_submitted_formula(tabs, clock, typed):
    submit_and_type_on(formula := tabs[1], FORMULA, typed, clock)
    time_runs_out(clock)
    assert (earned(formula), formula.work.submissions.count()) == (1, 1)
    assert "What you submitted earlier stands" in formula.reload()


@pytest.mark.parametrize("h", ["4.3 W/m2", ""])
def test_each_field_keeps_its_submitted_entry_or_takes_its_readable_edit(wall, clock, h):
    submit_and_type_on(wall, RIGHT | {"Nu": "900"}, RIGHT | {"h": h}, clock)
    time_runs_out(clock)
    assert (wall.work.submissions.last().entries, earned(wall)) == (RIGHT, 1)


def test_a_readable_edit_is_the_last_answer_even_if_it_is_worse(tabs, clock):
    submit_and_type_on(formula := tabs[1], FORMULA, {"answer": "g*beta*dT*L^3/nu^2"}, clock)
    time_runs_out(clock)
    assert earned(formula) == 0


def test_a_submission_that_is_stored_after_the_collection_is_not_displaced_either(tabs, clock):
    formula, sent = tabs[1], timezone.now()
    clock.shift(MINUTE)
    formula.save({"answer": "g*beta*dT*L^3/(nu*"})
    time_runs_out(clock)
    with time_machine.travel(sent):
        assert formula.submit(FORMULA).status_code == 202
    time_runs_out(clock)
    assert earned(formula) == 1


def test_collection_waits_while_a_web_process_is_behind_but_not_for_ever(wall, clock):
    wall.save(RIGHT)
    for minutes, collected in ((46, 0), (2, 1)):
        clock.shift(minutes * MINUTE)
        backlog.report()
        quizzes.collect_ended()
        assert Submission.objects.count() == collected


@pytest.mark.parametrize("kind", ["quiz", "assignment"])
def test_a_last_try_with_blanks_says_which_and_asks(make, course, client, kind):
    assignment = getattr(make, kind)(course, [make.version(course, source=FIXED_WALL)], max_tries=1)
    client.post(route("start_quiz", assignment))
    tab = Tab(client, assignment.items.get())
    asked = submit_from_the_page(tab, {"Nu": "640"})
    assert asked.status_code == 422
    for words in ("last try, so it is final", "1 field is blank", 'href="#answer-h"'):
        assert words in asked.json()["html"]
    assert submit_from_the_page(tab, {"h": "4.3"}, leave_blank="h").status_code == 422
    assert not Submission.objects.exists()
    assert submit_from_the_page(tab, {"Nu": "640"}, leave_blank="h").status_code == 202


def test_it_asks_before_a_blank_replaces_a_submitted_entry_and_not_otherwise(wall):
    wall.key = submit_from_the_page(wall, {"Nu": "640"}).json()["key"]
    assert "takes the place of what you submitted" in submit_from_the_page(wall, {"h": "4"}).json()["html"]
    assert submit_from_the_page(wall, {"Nu": "641"}).status_code == 202


def test_without_javascript_what_is_handed_back_is_saved_and_collected(wall, clock):
    typed = form(RIGHT | {"h": "4.3 W/m2"}) | {"key": wall.key, "revision": wall.revision}
    assert wall.client.post(wall.url, typed, headers=FORM).status_code == 422
    time_runs_out(clock)
    assert earned(wall) == 0.5
    assert "couldn’t be read, and count as blank" in wall.reload()


def test_handing_in_gives_an_unreadable_entry_back(client, quiz, wall):
    wall.save(RIGHT | {"h": "40.6 W/m2"})
    page = text_of(client.post(route("finish_quiz", quiz), follow=True))
    assert "Not handed in" in page
    assert "40.6 W/m2" in page
    assert client.get(route("clock", quiz)).json()["running"]
    assert not Submission.objects.exists()
    wall.save(RIGHT)
    client.post(route("finish_quiz", quiz))
    assert Submission.objects.get().entries == RIGHT


def test_the_quizs_page_shows_what_will_go_in_for_each_exercise(client, quiz, tabs, clock):
    wall, formula, _ = tabs
    wall.save({"Nu": "640.1"})
    formula.submit(FORMULA)
    page = text_of(client.get(route("assignment", quiz)))
    assert "A fixed wall Your draft goes in 10 points What goes in: 1 of 2 answered" in page
    assert "640.1" in page
    assert "Ra from the properties Submitted" in page
    assert page.count("Nothing entered") == 1
    submit_and_type_on(formula, FORMULA, {"answer": "g*L"}, clock)
    assert "Changed: the draft goes in" in text_of(client.get(route("assignment", quiz)))


def test_a_page_loaded_before_the_collection_says_so_and_later_says_that_the_draft_was_taken(
    client, quiz, wall, clock
):
    wall.save(RIGHT)
    clock.shift(45 * MINUTE + MINUTE / 60)
    for page in (wall.reload(), client.get(route("assignment", quiz)).text):
        assert "being submitted for you" in page
        assert "data-clock" in page
    assert client.get(route("clock", quiz)).json()["collected"] is False
    time_runs_out(clock)
    assert client.get(route("clock", quiz)).json()["collected"] is True
    for _ in ("before the close", "after it"):
        assert "were submitted for you" in wall.reload()
        assert "data-clock" not in wall.reload()
        clock.shift(60 * MINUTE)


def test_a_missed_quiz_shows_its_solutions_on_numbers_that_a_later_sitting_does_not_get(
    make, course, student, client, clock
):
    closes_at = timezone.now() + MINUTE
    quiz = make.quiz(course, closes_at=closes_at, solutions_at=closes_at + 10 * MINUTE)
    link = reverse("student:item", args=[course.pk, (item := quiz.items.get()).pk])
    clock.shift(2 * MINUTE)
    assert client.get(link).status_code == 404
    clock.shift(10 * MINUTE)
    assert link in client.get(route("assignment", quiz)).text
    read = Tab(client, item)
    assert "Worked solution" in read.reload()
    assert read.submit(read.answers()).status_code == 422
    assert not Score.objects.exists()

    Extension.objects.create(assignment=quiz, enrolment=student, due_at=timezone.now() + 60 * MINUTE)
    assert client.get(read.url).status_code == 404
    client.post(route("start_quiz", quiz))
    assert Tab(client, item).work.variant.seed != read.work.variant.seed
    assert "Worked solution" not in client.get(read.url).text


def test_whoever_sat_it_on_paper_reads_the_solution_of_their_own_sheet(client, quiz, student, clock):
    printed = hand_out(item := quiz.items.first(), student, on_paper=True)
    clock.shift(121 * MINUTE)
    assert (tab := Tab(client, item)).work == printed
    assert "Worked solution" in tab.reload()


def test_entries_that_never_arrived_go_to_staff_once_and_earn_nothing_by_themselves(
    course, wall, staff, client_of, clock
):
    def send():
        fields = form(RIGHT) | {"question": "The wifi <b>died</b>"}
        return text_of(wall.client.post(f"{wall.url}undelivered/", fields, follow=True))

    assert "No request was sent" in send()
    time_runs_out(clock)
    assert "Your request is with the course staff" in send()
    assert "Correct" not in send()
    review = Review.objects.get()
    assert (review.undelivered, earned(wall)) == (RIGHT, None)

    marker, page = client_of(staff), address("answer_review", course, review)
    assert page in marker.get(address("reviews", course)).text
    shown = text_of(marker.get(page))
    assert "These would earn10" in shown
    assert "The wifi <b>died</b>" in shown
    assert "could see" not in shown
    marker.post(page, {"answer": "Accepted."})
    assert "Accepted." in wall.reload()


def test_submitting_the_same_entries_again_replaces_a_draft_typed_in_between(wall, clock):
    submit_and_type_on(wall, RIGHT, {"Nu": "1", "h": "1"}, clock)
    assert wall.submit(RIGHT).json()["repeated"]
    time_runs_out(clock)
    assert earned(wall) == 1


def test_a_draft_that_was_taken_counts_even_if_the_end_comes_forward(quiz, student, wall, clock):
    extension = Extension.objects.create(assignment=quiz, enrolment=student, extra_minutes=10)
    clock.shift(50 * MINUTE)
    wall.save(RIGHT)
    extension.delete()
    time_runs_out(clock)
    assert earned(wall) == 1


def test_a_save_that_was_overtaken_by_its_undoing_changes_nothing(wall, clock):
    wall.save(RIGHT)
    for wall.saves, entries in ((2, RIGHT), (1, {"Nu": "1"})):
        wall.save(entries)
    time_runs_out(clock)
    assert earned(wall) == 1


def test_without_javascript_a_form_that_comes_too_late_stays_in_view_and_can_be_sent(wall, clock):
    wall.save({"Nu": "6"})
    clock.shift(46 * MINUTE)
    page = wall.submit(RIGHT, script=False).text
    assert 'http-equiv="refresh"' not in page
    offer = page[page.index('id="undelivered"') :].partition("</form>")[0]
    assert " hidden" not in offer
    assert f'name="answer-h" value="{RIGHT["h"]}"' in offer
