"""What staff are told about a course's link to an LMS."""

from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet

from courses.models import Assignment, Course, Enrolment, Role
from lti.models import Column, CourseLink, Delivery, Member

State = Delivery.State


@dataclass(frozen=True)
class Row:
    """An assignment and one of its columns, which has a count for each state of a delivery."""

    assignment: Assignment
    column: Column | None


def rows(link: CourseLink) -> list[Row]:
    counts = {state: Count("deliveries", filter=Q(deliveries__state=state)) for state in State.values}
    by_assignment: dict[int, list[Column | None]] = {}
    for column in link.columns.annotate(**counts).order_by("pk"):
        by_assignment.setdefault(column.assignment_id, []).append(column)
    return [
        Row(assignment, column)
        for assignment in link.course.assignments.all()
        for column in by_assignment.get(assignment.pk, [None])
    ]


def unsent(course: Course) -> QuerySet[Delivery]:
    """Those that failed come first."""
    deliveries = Delivery.objects.filter(column__link__course=course).exclude(state=State.SENT)
    related = deliveries.select_related(
        "column__assignment", "column__link__platform", "member__identity__user"
    )
    return related.order_by("state", "column", "member__identity__user__last_name", "pk")


def unknown_to_lms(course: Course) -> QuerySet[Enrolment]:
    """Students whose grades have nowhere to go."""
    known = Member.objects.filter(link__course=course, active=True, role=Role.STUDENT).values(
        "identity__user"
    )
    return course.students().exclude(user__in=known).select_related("user").order_by("user__last_name", "pk")
