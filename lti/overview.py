"""What staff are told about a course's link to an LMS."""

from dataclasses import dataclass

from django.db.models import Count, Q

from courses.models import Assignment, Course, Enrolment, Role
from courses.names import by_name, in_order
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


def unsent(course: Course) -> list[tuple[Delivery, Enrolment]]:
    """Each with its student. Those that failed come first."""
    deliveries = Delivery.objects.filter(column__link__course=course).exclude(state=State.SENT)
    related = deliveries.select_related("column__assignment", "column__link__platform", "member__identity")
    people = {each.user_id: each for each in course.enrolments.select_related("user")}
    pairs = [(each, person) for each in related if (person := people.get(each.member.identity.user_id))]
    return sorted(pairs, key=lambda pair: (pair[0].state, pair[0].column_id, by_name(pair[1])))


def unknown_to_lms(course: Course) -> list[Enrolment]:
    """Students whose grades have nowhere to go."""
    known = Member.objects.filter(link__course=course, active=True, role=Role.STUDENT).values(
        "identity__user"
    )
    return in_order(course.students().exclude(user__in=known))
