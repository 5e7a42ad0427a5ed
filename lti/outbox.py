"""The outbox: which cells of an LMS's gradebook need another look."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils import timezone

from courses.models import Assignment, Course, Enrolment, Score
from courses.signals import grades_changed
from lti.models import Change, Column, CourseLink, Delivery, Member
from storage.reading import compiled

BATCH = 2000


@receiver(grades_changed)
def _note_if_linked(assignment: Assignment, enrolment_ids: Iterable[int] | None, **_: Any) -> None:
    if _links(assignment.course_id):
        note(assignment, enrolment_ids)


@compiled
def _links(course_id: int) -> QuerySet[CourseLink, tuple[int]]:
    return CourseLink.objects.filter(course=course_id).values_list("id")


def note(assignment: Assignment, enrolment_ids: Iterable[int] | None = None, *, again: bool = False) -> None:
    whose: list[int | None] = [None] if enrolment_ids is None else [*enrolment_ids]
    Change.objects.bulk_create(Change(assignment=assignment, enrolment_id=pk, again=again) for pk in whose)


def note_student(enrolment: Enrolment) -> None:
    """The LMS has come to know this student, and is owed their work so far."""
    worked_on = enrolment.scores.values_list("item__assignment", flat=True).distinct()
    Change.objects.bulk_create(Change(assignment_id=pk, enrolment=enrolment) for pk in worked_on)


@transaction.atomic
def send_failed_again(course: Course) -> int:
    unsent = Delivery.objects.filter(
        column__link__course=course, state__in=[Delivery.State.FAILED, Delivery.State.WAITING]
    )
    Column.objects.filter(link__course=course, url="").update(search_at=timezone.now(), searches=0)
    return unsent.update(state=Delivery.State.WAITING, due_at=timezone.now(), attempts=0)


def take_changes(platform_id: int) -> None:
    """Turn the notes for a platform's courses into deliveries that are due."""
    theirs = Course.objects.filter(lms_links__platform=platform_id)
    changes = list(Change.objects.filter(assignment__course__in=theirs).order_by("pk")[:BATCH])
    grouped: dict[tuple[int, bool], list[Change]] = {}
    for change in changes:
        grouped.setdefault((change.assignment_id, change.again), []).append(change)
    for (assignment_id, again), group in grouped.items():
        with transaction.atomic():
            for column in Column.objects.select_related("link").filter(assignment=assignment_id):
                _make_due(column, {change.enrolment_id for change in group}, again)
            # By id: a note that commits late has a lower one than some that were read.
            Change.objects.filter(pk__in=[change.pk for change in group]).delete()


def _make_due(column: Column, enrolment_ids: set[int | None], again: bool) -> None:
    students = column.link.course.students()
    if None not in enrolment_ids:
        students = students.filter(pk__in=enrolment_ids)
    affected = Member.objects.filter(link=column.link_id, identity__user__in=students.values("user"))
    due = {"state": Delivery.State.WAITING, "due_at": timezone.now(), "attempts": 0, "reason": ""}
    column.deliveries.filter(member__in=affected).update(**due, **({"confirmed": False} if again else {}))
    started = Score.objects.filter(item__assignment=column.assignment_id).values("enrolment__user")
    new = affected.filter(identity__user__in=started).exclude(deliveries__column=column)
    Delivery.objects.bulk_create(
        [Delivery(column=column, member_id=pk, **due) for pk in new.values_list("pk", flat=True)],
        ignore_conflicts=True,
    )
