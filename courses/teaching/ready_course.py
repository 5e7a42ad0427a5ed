"""Copying the library's ready course into a real one."""

from datetime import UTC, date, datetime, time, timedelta

from django.db import transaction

from accounts.models import User
from courses.deadlines import on_the_clock
from courses.membership import lock_people
from courses.models import Assignment, Course
from courses.teaching import items
from exercises import library
from exercises.versions import publish_from_library

LATE_HOURS = 48
LATE_CREDIT = 0.5


def copy_ready_course(course: Course, start: date, by: User, publish: bool = True) -> list[Assignment]:
    """A week to each assignment, from `start`. Those that the course has already, by title, are left out."""
    ready = library.course().assignments
    versions = {
        name: publish_from_library(name, course.bank, by) for each in ready for name in each.exercises
    }
    made = []
    with transaction.atomic():
        lock_people(course)  # A double click must not copy it twice.
        present = set(course.assignments.values_list("title", flat=True))
        for each in ready:
            if each.title not in present:
                assignment = _assignment(course, each, start + timedelta(weeks=each.week - 1), publish)
                items.add(assignment, [versions[name] for name in each.exercises], by)
                made.append(assignment)
    return made


def _assignment(course: Course, ready: library.ReadyAssignment, first_day: date, publish: bool) -> Assignment:
    homework = ready.kind == Assignment.Kind.HOMEWORK
    due_at = datetime.combine(first_day + timedelta(days=6), time(23, 59), course.zone).astimezone(UTC)
    closes_at = on_the_clock(due_at, timedelta(hours=LATE_HOURS), course.zone) if homework else due_at
    return course.assignments.create(
        title=ready.title,
        instructions=ready.description,
        kind=ready.kind,
        published=publish,
        opens_at=datetime.combine(first_day, time.min, course.zone).astimezone(UTC),
        due_at=due_at,
        closes_at=closes_at,
        late_steps=[{"hours": LATE_HOURS, "credit": LATE_CREDIT}] if homework else [],
        solutions_at=closes_at,
        max_tries=ready.tries,
        allows_practice=homework,
        time_limit_minutes=ready.minutes,
        picks=ready.pick,
    )
