"""Making a course, and who is in it."""

import secrets
from collections.abc import Iterable

from django.db import transaction

from accounts.identity import tidy_name
from accounts.models import Link, User
from courses import signals
from courses.models import Course, Enrolment, Role, Section
from exercises.models import Bank

MAX_SECTION_NAME = 100


class Refused(ValueError):
    """A change to a course's people that can't be made. Its message is for the user."""


@transaction.atomic
def create_course(title: str, instructor: User, *, term: str = "", time_zone: str = "UTC") -> Course:
    course = Course.objects.create(
        title=tidy_name(title)[:120],
        term=tidy_name(term)[:60],
        time_zone=time_zone,
        bank=Bank.objects.create(),
    )
    enrol(course, instructor, Role.INSTRUCTOR)
    return course


def enrol(course: Course, user: User, role: Role = Role.STUDENT) -> Enrolment:
    """The user's enrolment. One that exists is left as it is, even if dropped."""
    if user.is_placeholder and user.enrolments.exclude(course=course).exists():
        raise Refused("That place belongs to another course.")
    return Enrolment.objects.get_or_create(course=course, user=user, defaults={"role": role})[0]


def join(course: Course, user: User, section: Section | None) -> Enrolment:
    """Someone comes by the course's join link."""
    enrolment, is_new = course.enrolments.get_or_create(user=user, defaults={"joined_by_link": True})
    if enrolment.dropped:
        raise Refused("You were dropped from this course. Ask its instructor to restore you.")
    if is_new and section:
        enrolment.sections.add(section)
    return enrolment


def set_join_link(course: Course, is_open: bool, renew: bool = False) -> None:
    if renew or not course.join_code:
        course.join_code = secrets.token_hex(10)
    course.join_open = is_open
    course.save(update_fields=["join_code", "join_open"])


@transaction.atomic
def set_role(enrolment: Enrolment, role: Role) -> None:
    lock_people(enrolment.course)
    enrolment.refresh_from_db(fields=["role"])
    if role != Role.INSTRUCTOR:
        _keep_an_instructor(enrolment)
    if role != enrolment.role:
        enrolment.role = role
        enrolment.save(update_fields=["role"])
        _revoke_invitations(enrolment)
        announce_grades(enrolment)


@transaction.atomic
def drop(enrolment: Enrolment) -> None:
    lock_people(enrolment.course)
    _keep_an_instructor(enrolment)
    enrolment.dropped = True
    enrolment.save(update_fields=["dropped"])
    _revoke_invitations(enrolment)


def drop_students(course: Course, students: Iterable[Enrolment]) -> None:
    """A whole class may go at once. The caller holds the lock on the course's people."""
    leaving = course.students().filter(pk__in=[each.pk for each in students])
    Link.objects.filter(user__is_placeholder=True, user__enrolments__in=leaving).delete()
    leaving.update(dropped=True)


@transaction.atomic
def restore(enrolment: Enrolment) -> None:
    enrolment.dropped = False
    enrolment.save(update_fields=["dropped"])
    announce_grades(enrolment)


def announce_grades(enrolment: Enrolment) -> None:
    """After scores have come to count for this person without being marked again."""
    for assignment in enrolment.course.assignments.filter(items__scores__enrolment=enrolment).distinct():
        signals.grades_changed.send(Enrolment, assignment=assignment, enrolment_ids=[enrolment.pk])


def sections_named(course: Course, names: Iterable[str]) -> dict[str, Section]:
    """The course's sections by these names, in any letter case. Those it lacks are made."""
    known = {section.name.casefold(): section for section in course.sections.all()}
    found = {}
    for name in names:
        short = name[:MAX_SECTION_NAME]
        if short.casefold() not in known:
            known[short.casefold()] = course.sections.create(name=short)
        found[name] = known[short.casefold()]
    return found


def lock_people(course: Course) -> None:
    """Changes to one course's people take turns, until the transaction ends."""
    Course.objects.select_for_update(no_key=True).get(pk=course.pk)


def _keep_an_instructor(leaving: Enrolment) -> None:
    instructors = leaving.course.enrolments.filter(
        role=Role.INSTRUCTOR, dropped=False, user__is_placeholder=False, user__is_active=True
    )
    if list(instructors.values_list("pk", flat=True)) == [leaving.pk]:
        raise Refused(f"{leaving} is the course’s only instructor. Make someone else an instructor first.")


def _revoke_invitations(enrolment: Enrolment) -> None:
    """Staff may hold a student's link, which must not become the link to a higher role."""
    if enrolment.user.is_placeholder:
        enrolment.user.links.all().delete()
