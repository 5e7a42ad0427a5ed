from datetime import UTC, datetime, timedelta
from importlib import import_module

from django.apps import apps
from django.utils import timezone

from courses.copying import copy_course
from courses.teaching import overrides
from tests.support.teaching import address, form_data


def copied(course, instructor):
    return copy_course(course, instructor.user, "Next", "", timedelta(weeks=52)).assignments.get()


def test_a_voided_exercise_counts_again_in_a_copy(make, course, instructor):
    item = make.assignment(course, ["film-temperature"]).items.get()
    overrides.set_voided(item, True, "The projector failed", instructor.user)
    assert not copied(course, instructor).items.get().voided
    assert course.assignments.get().items.get().voided


def test_solutions_released_by_hand_are_held_back_in_a_copy(make, course, instructor, client_of):
    homework = make.assignment(course, (), due_at=timezone.now() - timedelta(days=1))
    client, page = client_of(instructor), address("edit_assignment", course, homework)
    client.post(address("release_solutions", course, homework))
    client.post(page, form_data(client.get(page), title="Renamed"))
    assert copied(course, instructor).solutions_at is None

    client.post(page, form_data(client.get(page), solutions="close"))
    twin = copied(course, instructor)
    assert twin.solutions_at == twin.closes_at


def test_releasing_what_is_released_already_leaves_it_automatic(make, course, instructor, client_of):
    closed = timezone.now() - timedelta(days=1)
    homework = make.assignment(course, (), due_at=closed, solutions_at=closed)
    client_of(instructor).post(address("release_solutions", course, homework))
    twin = copied(course, instructor)
    assert twin.solutions_at == twin.closes_at


def test_a_release_by_hand_under_an_earlier_release_is_known_by_its_seconds(make, course):
    due_at = datetime(2026, 3, 1, 23, 59, tzinfo=UTC)
    for later in (timedelta(), timedelta(days=1), timedelta(days=1, seconds=7.2)):
        make.assignment(course, (), due_at=due_at, solutions_at=due_at + later)
    import_module("courses.migrations.0006_regrade_history").find_releases_by_hand(apps, None)
    assert [each.released_by_hand for each in course.assignments.all()] == [False, False, True]
