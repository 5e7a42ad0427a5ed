"""Later dates, more time and more tries: on one assignment, or standing for the whole course."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from courses.deadlines import schedules
from courses.membership import lock_people
from courses.models import Assignment, Course, Enrolment, Extension, GradeChange, Sitting
from courses.names import by_name
from courses.scores import totals
from courses.signals import grades_changed
from courses.teaching import Refused, audit, effects
from courses.teaching.rescoring import rescoring
from courses.teaching.wording import count, listed, when_in

EXTENSION = GradeChange.Kind.EXTENSION


@dataclass(frozen=True)
class Grant:
    due_at: datetime | None = None
    extra_minutes: int = 0
    extra_tries: int = 0
    # For a quiz that has ended for the student: they go on where they were, with a full clock from now.
    restart: bool = False


@dataclass
class Change:
    """What was done, by enrolment id, and the effects that its maker may not have foreseen."""

    told: dict[int, str] = field(default_factory=dict)
    effects: list[str] = field(default_factory=list)


def grant(
    assignment: Assignment,
    enrolments: Sequence[Enrolment],
    wish: Grant,
    reason: str,
    by: User,
    agreed: str | None = None,
) -> Change:
    """Give each student at least this. Whoever has more keeps it."""
    with _changing(assignment, enrolments, reason, by, agreed) as change:
        told = change.told
        held = {extension.enrolment_id: extension for extension in assignment.extensions.all()}
        widened = []
        for enrolment in enrolments:
            had = held.get(enrolment.pk) or Extension()
            has = Extension(
                assignment=assignment,
                enrolment=enrolment,
                due_at=max(filter(None, [had.due_at, wish.due_at]), default=None),
                extra_minutes=max(had.extra_minutes, wish.extra_minutes),
                extra_tries=max(had.extra_tries, wish.extra_tries),
            )
            if _allowances(has) != _allowances(had):
                widened.append(has)
                told[enrolment.pk] = f"Granted {describe(has, assignment.course)}"
        Extension.objects.bulk_create(
            widened,
            update_conflicts=True,
            unique_fields=["assignment", "enrolment"],
            update_fields=["due_at", "extra_minutes", "extra_tries"],
        )
        if wish.restart:
            for person in _restart(assignment, enrolments):
                told[person] = (
                    f"{told[person]}, and restarted the clock" if person in told else "Restarted the clock"
                )
    return change


def withdraw(extension: Extension, reason: str, by: User, agreed: str | None = None) -> Change:
    assignment, student = extension.assignment, extension.enrolment
    with _changing(assignment, [student], reason, by, agreed) as change:
        if held := Extension.objects.filter(pk=extension.pk).first():
            granted = describe(held, assignment.course)
            held.delete()
            change.told[student.pk] = f"Withdrew {granted}"
            change.effects.append(f"{student} no longer has {granted}.")
    return change


def accommodate(
    course: Course,
    enrolments: Sequence[Enrolment],
    extra_time_percent: int | None,
    extra_days: int | None,
    reason: str,
    by: User,
    agreed: str | None = None,
) -> Change:
    """Set standing accommodations. None leaves that one as it is."""
    with _changing(course, enrolments, reason, by, agreed) as change:
        for person in enrolments:
            had = (person.extra_time_percent, person.extra_days)
            if extra_time_percent is not None:
                person.extra_time_percent = extra_time_percent
            if extra_days is not None:
                person.extra_days = extra_days
            if (person.extra_time_percent, person.extra_days) != had:
                granted = describe_standing(person)
                change.told[person.pk] = (
                    f"Standing accommodation: {granted}" if granted else "Ended the standing accommodation"
                )
        Enrolment.objects.bulk_update(enrolments, ["extra_time_percent", "extra_days"], batch_size=200)
    return change


def describe(extension: Extension, course: Course) -> str:
    parts = [
        f"time until {when_in(course, extension.due_at)}" if extension.due_at else "",
        count(extension.extra_minutes, "extra minute") if extension.extra_minutes else "",
        count(extension.extra_tries, "extra try", "extra tries") if extension.extra_tries else "",
    ]
    return listed([part for part in parts if part])


def describe_standing(person: Enrolment) -> str:
    parts = [
        f"{person.extra_time_percent}% more time in quizzes" if person.extra_time_percent else "",
        f"{count(person.extra_days, 'more day')} for homework" if person.extra_days else "",
    ]
    return listed([part for part in parts if part])


def _allowances(extension: Extension) -> tuple[datetime | None, int, int]:
    return extension.due_at, extension.extra_minutes, extension.extra_tries


def _restart(quiz: Assignment, enrolments: Sequence[Enrolment]) -> list[int]:
    now, dates = timezone.now(), schedules([quiz], enrolments)
    ended = [
        person
        for person in enrolments
        if (own := dates[quiz.pk, person.pk]).started_at is not None and own.ends_at < now
    ]
    if closed := [person for person in ended if dates[quiz.pk, person.pk].closes_at <= now]:
        raise Refused(
            f"The quiz has closed for {closed[0]}. To restart the clock, give a later close as well."
        )
    Sitting.objects.filter(assignment=quiz, enrolment__in=ended).update(started_at=now, finished_at=None)
    return [person.pk for person in ended]


@contextmanager
def _changing(
    scope: Assignment | Course, enrolments: Sequence[Enrolment], reason: str, by: User, agreed: str | None
) -> Iterator[Change]:
    """Yields a place to say what was done. Then rescores, asks, and writes the audit trail."""
    course = scope if isinstance(scope, Course) else scope.course
    assignments = [scope] if isinstance(scope, Assignment) else list(course.assignments.all())
    change, people = Change(), sorted(enrolments, key=by_name)
    told = change.told
    with transaction.atomic():
        lock_people(course)
        before, old_dates = totals(assignments, people), schedules(assignments, people)
        with rescoring(assignments, people):
            yield change
        after, new_dates = totals(assignments, people), schedules(assignments, people)
        for each in assignments:
            change.effects += effects.falls(each, people, before, after)
            change.effects += effects.reopenings(each, people, old_dates, new_dates)
            change.effects += effects.closings(each, people, old_dates, new_dates)
        effects.require_agreement(change.effects, agreed)
        entries = []
        for person, what in told.items():
            details: dict[str, Any] = {"what": what, "reason": reason, "by": by, "enrolment_id": person}
            totals_of = [(each, before[each.pk, person], after[each.pk, person]) for each in assignments]
            entries += [
                audit.entry(EXTENSION, each, before=was.earned, after=now.earned, **details)
                for each, was, now in totals_of
                if was != now or each is scope
            ] or [GradeChange(course=course, kind=EXTENSION, subject="The whole course", **details)]
        GradeChange.objects.bulk_create(entries)
        # New dates also change when a student may see a quiz's score.
        for assignment in assignments if told else ():
            grades_changed.send(Extension, assignment=assignment, enrolment_ids=list(told))
