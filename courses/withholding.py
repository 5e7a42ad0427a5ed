"""Exercises whose solutions a student may not see just now, wherever else they meet them."""

import tomllib
from datetime import datetime
from functools import lru_cache

from courses.deadlines import schedules, sittings_of
from courses.models import Assignment, Enrolment, Item
from exercises.models import Version


def marks_of(identity: str, source: str) -> set[str]:
    """What an exercise is known by: a copy keeps at least one of them."""
    return {identity, _statement(source)}


def not_released(student: Enrolment, now: datetime) -> set[str]:
    """The marks of all that is set for the student, or will be, and has no solutions out yet."""
    assignments = list(student.course.assignments.all())
    dates = schedules(assignments, [student])
    out = [each for each in assignments if each.published and dates[each.pk, student.pk].shows_solutions(now)]
    return _marks_in([each for each in assignments if each not in out])


def is_not_released(version: Version, student: Enrolment, now: datetime) -> bool:
    return _is_among(not_released(student, now), version)


def is_in_running_quiz(version: Version, student: Enrolment, now: datetime) -> bool:
    started = [sitting.assignment_id for sitting in sittings_of([student.pk]) if sitting.started_at]
    quizzes = list(student.course.assignments.filter(pk__in=started, published=True)) if started else []
    dates = schedules(quizzes, [student]) if quizzes else {}
    return _is_among(
        _marks_in([each for each in quizzes if dates[each.pk, student.pk].accepts(now)]), version
    )


def _marks_in(assignments: list[Assignment]) -> set[str]:
    used = Item.objects.filter(assignment__in=assignments).values_list(
        "version__exercise__identity", "version__title", "version__frozen__source"
    )
    return {mark for identity, title, source in used for mark in (title, *marks_of(identity, source))}


def _is_among(marks: set[str], version: Version) -> bool:
    return bool(marks) and not marks.isdisjoint(marks_of(version.exercise.identity, version.frozen["source"]))


@lru_cache(maxsize=512)
def _statement(source: str) -> str:
    return " ".join(tomllib.loads(source)["statement"].split())
