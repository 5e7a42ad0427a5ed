from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from courses import quizzes
from courses.deadlines import schedule_for
from courses.handout import hand_out
from courses.models import Assignment, GradeChange
from courses.scores import totals
from courses.teaching import overrides, reviews
from courses.teaching.ready_course import copy_ready_course
from exercises import library
from exercises.models import Variant
from grading import drafts
from tests.support.teaching import FIXED_WALL, address, form_data, republish, text_of

CONCEPTS = ("film-temperature", "newtons-law-of-cooling", "meaning-of-biot")


@pytest.fixture
def create(course, instructor, client_of):
    def post(kind="homework", **fields):
        client, page = client_of(instructor), address("new_assignment", course, kind)
        usual = {"title": "Week 9", "opens_at": "2027-01-11T08:00", "due_at": "2027-03-30T23:59"}
        return client.post(page, form_data(client.get(page), **usual | fields))

    return post


@time_machine.travel(datetime(2027, 1, 10, tzinfo=UTC))
def test_a_deadline_set_in_winter_for_summer_stays_at_2359(create, course, instructor, client_of):
    create()
    made = course.assignments.get()
    assert made.opens_at == datetime(2027, 1, 11, 7, 0, tzinfo=UTC)
    assert made.due_at == made.closes_at == made.solutions_at == datetime(2027, 3, 30, 21, 59, tzinfo=UTC)
    assert not made.published
    page = text_of(client_of(instructor).get(address("assignment", course, made)))
    assert "30 Mar, 23:59 CEST" in page
    assert "Europe/Berlin" in page


def test_late_steps_are_sorted_and_set_the_close_by_the_wall_clock(create, course):
    steps = {"late_hours_1": 48, "late_credit_1": 50, "late_hours_3": 24, "late_credit_3": 75}
    create(due_at="2027-03-27T23:59", **steps)
    made = course.assignments.get()
    assert made.late_steps == [{"hours": 24, "credit": 0.75}, {"hours": 48, "credit": 0.5}]
    assert made.closes_at == datetime(2027, 3, 29, 21, 59, tzinfo=UTC)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"due_at": "2027-03-28T02:30"}, "There is no 02:30 on 28 March 2027 in Europe/Berlin"),
        ({"due_at": "2027-10-31T02:30"}, "02:30 on 31 October 2027 comes twice in Europe/Berlin"),
        ({"due_at": "next Friday"}, "Give a date and a time"),
        ({"due_at": "2027-03-30"}, "Give a date and a time"),
        ({"due_at": "9999-12-31T23:59"}, "Give a year between"),
        ({"due_at": "2027-01-01T00:00"}, "must come after the opening"),
        ({"closes_at": "2027-03-30T12:00"}, "can’t close before it is due"),
        ({"late_hours_1": 24}, "needs both hours and credit"),
        (
            {"late_hours_1": 24, "late_credit_1": 50, "closes_at": "2027-03-31T08:00"},
            "before the last late step",
        ),
        (
            {"late_hours_1": 9, "late_credit_1": 50, "late_hours_2": 10, "late_credit_2": 60},
            "can’t earn more",
        ),
        (
            {"late_hours_1": 9, "late_credit_1": 50, "late_hours_2": 9, "late_credit_2": 40},
            "at the same time",
        ),
        ({"solutions": "time"}, "Give the time of release"),
        ({"carried": "nan"}, "Enter a number"),
        ({"kind": "quiz", "closes_at": "2027-01-11T08:00"}, "must come after the opening"),
    ],
)
def test_a_bad_setting_is_named_and_loses_nothing_typed(create, course, fields, message):
    response = create(instructions="Read chapter 7", **fields)
    assert message in text_of(response)
    assert "Read chapter 7" in text_of(response)
    assert not course.assignments.exists()


def test_a_quiz_is_due_when_it_closes(create, course):
    create("quiz", closes_at="2027-01-11T10:00", time_limit_minutes=30, solutions="held")
    quiz = course.assignments.get()
    assert quiz.due_at == quiz.closes_at == datetime(2027, 1, 11, 9, tzinfo=UTC)
    assert (quiz.is_quiz, quiz.time_limit_minutes, quiz.solutions_at) == (True, 30, None)


def test_saving_an_untouched_form_changes_nothing_even_in_the_repeated_hour(
    make, course, instructor, client_of
):
    due_at = datetime(2027, 10, 31, 1, 30, 17, tzinfo=UTC)
    steps = [{"hours": 5, "credit": 0.07}]
    homework = make.assignment(
        course, (), due_at=due_at, closes_at=due_at + timedelta(days=1), late_steps=steps, carried=0.29
    )
    before = list(Assignment.objects.values())
    client, page = client_of(instructor), address("edit_assignment", course, homework)
    assert client.post(page, form_data(client.get(page))).status_code == 302
    assert list(Assignment.objects.values()) == before
    assert not GradeChange.objects.exists()


def test_the_close_and_the_solutions_follow_a_moved_due_time(create, course, instructor, client_of):
    create(late_hours_1=24, late_credit_1=50)
    client, page = client_of(instructor), address("edit_assignment", course, course.assignments.get())
    client.post(page, form_data(client.get(page), due_at="2027-04-06T23:59"))
    moved = course.assignments.get()
    assert moved.closes_at == moved.solutions_at == datetime(2027, 4, 7, 21, 59, tzinfo=UTC)


def test_solutions_released_now_wait_for_a_running_extension(make, course, student, instructor, client_of):
    homework = make.assignment(course, CONCEPTS[:1], due_at=timezone.now() - timedelta(days=1))
    extended = make.member(course, extra_days=3)
    client_of(instructor).post(address("release_solutions", course, homework))
    homework.refresh_from_db()
    assert schedule_for(homework, student).shows_solutions(timezone.now())
    assert not schedule_for(homework, extended).shows_solutions(timezone.now())


def test_exercises_are_added_from_the_course_and_the_library_once(make, course, instructor, client_of):
    homework, client = make.assignment(course, (), published=False), client_of(instructor)
    assert "Add an exercise first" in text_of(client.post(address("publish", course, homework), follow=True))
    make.version(course, "film-temperature")
    for _ in range(2):
        client.post(
            address("add_items", course, homework), {"exercise": ["film-temperature", "warm-wall", "?"]}
        )
    assert [(str(item), item.points) for item in homework.items.all()] == [
        ("The film temperature", 2),
        ("A warm wall", 10),
    ]
    client.post(address("publish", course, homework))
    assert course.assignments.get().published


def test_moving_an_exercise_keeps_the_points_typed_and_totals_follow(
    make, course, student, instructor, client_of
):
    homework = make.assignment(course, CONCEPTS)
    first, second, third = homework.items.all()
    make.submission(first, student)
    client, page = client_of(instructor), address("items", course, homework)
    client.post(page, form_data(client.get(page), **{f"points_{first.pk}": 4}, up=third.pk, reason="Easier"))
    assert list(homework.items.all()) == [first, third, second]
    total = totals([homework], [student])[homework.pk, student.pk]
    assert (total.earned, total.possible) == (4, 24)
    change = GradeChange.objects.get()
    assert (change.what, change.reason, change.by) == ("Worth 10 → 4 points", "Easier", instructor.user)


def test_a_pool_has_equal_points_enough_exercises_and_is_fixed_once_started(
    make, course, student, instructor, client_of
):
    quiz = make.quiz(course, CONCEPTS)
    first, second, _ = quiz.items.all()
    client, page = client_of(instructor), address("items", course, quiz)
    pool = form_data(client.get(page), **{f"pooled_{first.pk}": "on", f"pooled_{second.pk}": "on"})
    assert "Say how many" in text_of(client.post(page, pool))
    assert "can’t get 3" in text_of(client.post(page, pool | {"picks": 3}))
    assert "the same points" in text_of(client.post(page, pool | {"picks": 1, f"points_{first.pk}": 5}))
    client.post(page, pool | {"picks": 1})
    quiz.refresh_from_db()
    quizzes.start(quiz, student, timezone.now())
    client.post(page, pool | {"picks": 2})
    assert "pool can’t shrink" in text_of(client.post(address("remove_item", course, first)))
    assert (course.assignments.get().picks, quiz.items.filter(pooled=True).count()) == (1, 2)


@pytest.mark.parametrize("work", ["submission", "draft", "override", "dropped"])
def test_nothing_with_student_work_can_be_deleted(make, course, student, instructor, client_of, work):
    homework = make.assignment(course, CONCEPTS[:1])
    item = homework.items.get()
    if work == "draft":
        drafts.save(hand_out(item, student), {"answer": "a"}, timezone.now(), seen=0, tab="t", sequence=1)
    elif work == "override":
        overrides.override(item, student, 3, "On paper", instructor.user)
    else:
        make.submission(item, make.member(course, dropped=work == "dropped"))
    for page in (address("delete_assignment", course, homework), address("remove_item", course, item)):
        assert "can’t be deleted" in text_of(client_of(instructor).post(page))
    assert item.scores.count() == 1


def test_an_assignment_that_only_staff_tried_is_deleted_with_its_variants(
    make, course, student, instructor, client_of
):
    homework = make.assignment(course, CONCEPTS[:1])
    make.submission(homework.items.get(), instructor)
    hand_out(homework.items.get(), student)
    client, page = client_of(instructor), address("delete_assignment", course, homework)
    client.get(page)
    assert course.assignments.exists()
    client.post(page)
    assert not course.assignments.exists()
    assert not Variant.objects.exists()
    assert course.bank.exercises.count() == 1


def test_one_click_copies_the_ready_course_across_the_change_of_clocks(course, instructor, client_of):
    client = client_of(instructor)
    assert "No assignments yet" in text_of(client.get(address("assignments", course)))
    for _ in range(2):
        client.post(address("ready_course", course), {"start": "2027-03-15", "publish": "on"})
    made = list(course.assignments.all())
    dues = [f"{each.due_at.astimezone(course.zone):%d %b %H:%M}" for each in made]
    assert dues == ["21 Mar 23:59", "28 Mar 23:59", "04 Apr 23:59", "11 Apr 23:59"]
    for assignment, ready in zip(made, library.course().assignments, strict=True):
        assert [item.version.exercise.name for item in assignment.items.all()] == ready.exercises
    assert made[-1].picks == 4
    assert set(made[-1].items.values_list("pooled", "points")) == {(True, 10)}


def test_the_ready_course_can_stay_unpublished(course, instructor):
    copy_ready_course(course, date(2027, 1, 4), instructor.user, publish=False)
    assert set(course.assignments.values_list("published", flat=True)) == {False}


def test_the_front_page_shows_progress_and_what_needs_attention(make, course, student, instructor, client_of):
    item = make.assignment(course, CONCEPTS[:1]).items.get()
    make.assignment(course, (), title="Week 2", published=False)
    make.member(course)
    make.submission(item, instructor)
    reviews.ask(make.submission(item, student), "Why?", timezone.now())
    republish(item, add='solution = "The mean."')
    page = text_of(client_of(instructor).get(address("assignments", course)))
    assert "1 of 2 submitted · mean 100%" in page
    assert "1 request for a review to answer" in page
    assert "Week 2 is not published yet" in page
    assert "“The film temperature” has a newer version" in page


@pytest.mark.parametrize("name", ["assignments", "assignment", "extensions", "reviews", "audit"])
def test_queries_do_not_grow_with_the_class(make, course, staff, client_of, name):
    homework, client = make.assignment(course, CONCEPTS[:1]), client_of(staff)
    item = homework.items.get()
    page = address(name, course, *[homework] * (name in ("assignment", "extensions")))
    counts = []
    for _ in range(2):
        for _ in range(3):
            student = make.member(course, extra_days=1)
            reviews.ask(make.submission(item, student), "Why?", timezone.now())
            overrides.override(item, student, 1, "Because", staff.user)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(page).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_staff_do_not_author_and_another_course_sees_nothing(make, course, student, staff, client_of):
    homework = make.assignment(course, CONCEPTS[:1])
    item = homework.items.get()
    elsewhere = make.member(make.course(), make.Role.INSTRUCTOR)
    by_assignment = (
        "edit_assignment",
        "delete_assignment",
        "items",
        "add_items",
        "publish",
        "release_solutions",
    )
    routes = [(name, homework) for name in by_assignment]
    routes += [(name, item) for name in ("remove_item", "void_item", "item_version")]
    for name, thing in routes:
        assert client_of(staff).post(address(name, course, thing)).status_code == 403
        assert client_of(elsewhere).post(address(name, elsewhere.course, thing)).status_code == 404
    assert client_of(staff).post(address("ready_course", course)).status_code == 403
    assert client_of(student).get(reverse("teaching:assignments", args=[course.pk])).status_code == 403


def test_fixed_givens_offer_no_practice(make, course):
    exercises = [make.version(course, source=FIXED_WALL), "warm-wall", "film-temperature"]
    homework = make.assignment(course, exercises, allows_practice=True)
    assert [item.can_be_practised for item in homework.items.all()] == [False, True, False]


def test_the_audit_search_finds_a_name_without_its_accents(make, course, staff, client_of):
    item = make.assignment(course, CONCEPTS[:1]).items.get()
    for name in ("José", "Joan"):
        overrides.override(
            item, make.member(course, person=make.user(first_name=name)), 1, "Paper", staff.user
        )
    found = text_of(client_of(staff).get(address("audit", course), {"name": "jose"}))
    assert ("José" in found, "Joan" in found) == (True, False)


def test_one_minute_is_singular(make, course, student, staff, client_of):
    quiz, client = make.quiz(course, CONCEPTS[:1], time_limit_minutes=1), client_of(staff)
    pages = [client.get(address(name, course, quiz)) for name in ("assignment", "extensions")]
    for page in [*pages, client.post(address("print", course, quiz), follow=True)]:
        assert "1 minute" in text_of(page)
        assert "1 minutes" not in text_of(page)
