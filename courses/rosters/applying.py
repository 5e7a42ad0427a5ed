"""Carrying out a roster's plan."""

from collections.abc import Sequence

from django.db import transaction

from accounts import identity
from accounts.models import User
from courses import membership
from courses.models import Course, Enrolment, Role
from courses.rosters.planning import Line, Plan


@transaction.atomic
def apply(course: Course, plan: Plan, role: Role = Role.STUDENT) -> list[Enrolment]:
    """The new enrolments. The caller has held the lock on the course's people since before the plan."""
    added = _add(course, plan.added, role)
    changed = [_change(line, line.enrolment) for line in plan.changed if line.enrolment]
    lines = list(zip([*plan.added, *plan.changed], [*added, *changed], strict=True))
    _set_sections(course, [(enrolment, line.sections) for line, enrolment in lines if line.sections])
    if plan.columns is not None:
        course.refresh_from_db(fields=["lms_columns"])
        course.lms_columns |= {plan.system: plan.columns}
        course.save(update_fields=["lms_columns"])
    return added


def _add(course: Course, lines: Sequence[Line], role: Role) -> list[Enrolment]:
    users = [line.match.user if line.match else _placeholder(line) for line in lines]
    identity.make_users([user for user in users if user.pk is None])
    added = [
        Enrolment(course=course, user=user, role=role, **line.values)
        for line, user in zip(lines, users, strict=True)
    ]
    for enrolment in added:
        enrolment.first_name, enrolment.last_name = enrolment.names
    return Enrolment.objects.bulk_create(added)


def _placeholder(line: Line) -> User:
    student = line.student
    user = User(first_name=student.first_name, last_name=student.last_name, email=student.email)
    user.username = student.username or ("" if student.name or student.email else student.student_id)
    user.is_placeholder = True
    return user


def _change(line: Line, enrolment: Enrolment) -> Enrolment:
    for name, value in line.values.items():
        setattr(enrolment, name, value)
    enrolment.save(update_fields=list(line.values))
    if "dropped" in line.values:
        membership.announce_grades(enrolment)
    # An account is its owner's. Only a placeholder follows the roster.
    if enrolment.user.is_placeholder and line.values.keys() & {"listed_name", "listed_email"}:
        details = {"email": enrolment.listed_email}
        details["first_name"], details["last_name"] = enrolment.names
        identity.change_details(enrolment.user, details)
    return enrolment


def _set_sections(course: Course, wanted: Sequence[tuple[Enrolment, list[str]]]) -> None:
    sections = membership.sections_named(course, (name for _, names in wanted for name in names))
    seats = Enrolment.sections.through
    seats.objects.filter(enrolment__in=[enrolment for enrolment, _ in wanted]).delete()
    seats.objects.bulk_create(
        seats(enrolment=enrolment, section=section)
        for enrolment, names in wanted
        for section in {sections[name] for name in names}
    )
