"""Copying a course to another term: its exercises, tables and assignments, without people or work."""

from copy import copy
from datetime import date, timedelta
from typing import Any, TypeVar

from django.db import models, transaction

from accounts.models import User
from courses.deadlines import on_the_clock
from courses.membership import create_course
from courses.models import Course, Item
from exercises.models import Version

Row = TypeVar("Row", bound=models.Model)
DATES = ("opens_at", "due_at", "closes_at", "solutions_at")


def first_day(course: Course) -> date | None:
    """The day on which the first assignment opens."""
    opens_at = course.assignments.aggregate(first=models.Min("opens_at"))["first"]
    return opens_at.astimezone(course.zone).date() if opens_at else None


@transaction.atomic
def copy_course(course: Course, instructor: User, title: str, term: str, shift: timedelta) -> Course:
    new = create_course(title, instructor, term=term, time_zone=course.time_zone)
    for table in course.bank.tables.all():
        _duplicate(table, bank=new.bank)
    versions: dict[int, Version] = {}
    for exercise in course.bank.exercises.all():
        twin = _duplicate(exercise, bank=new.bank)
        versions |= {version.pk: _duplicate(version, exercise=twin) for version in exercise.versions.all()}
    for assignment in course.assignments.all():
        moments = {name: getattr(assignment, name) for name in DATES}
        dates = {
            name: moment and on_the_clock(moment, shift, course.zone) for name, moment in moments.items()
        }
        # A time in the hour that the clocks skip moves forward, and may pass the one that followed it.
        dates["due_at"] = max(dates["due_at"], dates["opens_at"])
        dates["closes_at"] = max(dates["closes_at"], dates["due_at"])
        # A release by hand and a void were decisions about one class.
        if assignment.released_by_hand:
            dates["solutions_at"] = None
        shifted = _duplicate(assignment, course=new, released_by_hand=False, **dates)
        for item in Item.objects.filter(assignment=assignment):
            version = versions.get(item.version_id) or item.version
            _duplicate(item, assignment=shifted, version=version, voided=False)
    return new


def _duplicate(row: Row, **changes: Any) -> Row:
    twin = copy(row)
    twin.pk, twin._state.adding = None, True
    for name, value in changes.items():
        setattr(twin, name, value)
    twin.save()
    return twin
