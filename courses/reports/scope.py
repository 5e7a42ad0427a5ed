"""Whose work a report is about. Staff, dropped students and practice are never part of it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db.models import Prefetch, Q, QuerySet
from django.utils import timezone

from courses.deadlines import Schedule, schedules
from courses.models import Assignment, Course, Digest, Enrolment, Extension, Item, Section

# The way from a digest to its student and its item.
STUDENT = "work__score__enrolment"
ITEM = "work__score__item"


@dataclass(frozen=True)
class Scope:
    course: Course
    section: Section | None = None
    assignment: Assignment | None = None

    def students(self) -> QuerySet[Enrolment]:
        students = self.course.students()
        return students.filter(sections=self.section) if self.section else students

    @cached_property
    def items(self) -> dict[int, Item]:
        """By id, in the order of the course: those that count in the gradebook."""
        items = Item.objects.filter(
            assignment__in=_opened(self.course.assignments.all(), timezone.now()), voided=False
        )
        if self.assignment:
            items = items.filter(assignment=self.assignment)
        items = items.select_related("assignment", "version").defer("version__frozen")
        return {
            item.pk: item for item in items.order_by("assignment__due_at", "assignment", "position", "pk")
        }

    @cached_property
    def own_dates(self) -> dict[tuple[int, int], Schedule]:
        """By (assignment id, enrolment id), for the few students whose homework is not on the usual terms."""
        homework = {item.assignment for item in self.items.values() if not item.assignment.is_quiz}
        for each in homework:
            each.course = self.course
        extended = Extension.objects.filter(assignment__in=homework).values("enrolment")
        return schedules(homework, self.students().filter(Q(extra_days__gt=0) | Q(pk__in=extended)))

    def digests(self, *only: Item | None) -> QuerySet[Digest]:
        """Of the items given, or else of all."""
        items = [item.pk for item in only if item] or list(self.items)
        return Digest.objects.filter(work__score__item__in=items, work__score__enrolment__in=self.students())

    def people(self) -> dict[int, Enrolment]:
        """The students by enrolment id, with their names."""
        return {each.pk: each for each in self.students().select_related("user")}


def opened_assignments(course: Course, now: datetime) -> list[Assignment]:
    """Those that students have been given so far, with their items."""
    return list(_opened(with_items(course), now))


def _opened(assignments: QuerySet[Assignment], now: datetime) -> QuerySet[Assignment]:
    return assignments.filter(published=True, opens_at__lte=now)


def with_items(course: Course) -> QuerySet[Assignment]:
    items = Prefetch("items", Item.objects.select_related("version").defer("version__frozen"))
    return course.assignments.prefetch_related(items)
