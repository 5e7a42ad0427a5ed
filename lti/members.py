"""Keeping a course's enrolments in step with what its LMS says."""

import contextlib
from collections.abc import Iterable
from enum import StrEnum

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.identity import tidy_name, usable_email
from courses import membership
from courses.models import Enrolment, Role
from courses.places import take_place
from lti import identities, outbox
from lti.claims import Person
from lti.models import CourseLink, Identity, Member

MAX_STUDENT_ID = 60


class Outcome(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    UNCHANGED = "unchanged"


@transaction.atomic
def admit(link: CourseLink, person: Person, role: Role) -> tuple[Enrolment, Outcome]:
    """Enrol the person. A role that staff set here, or a drop, stands until the LMS says something new."""
    membership.lock_people(link.course)
    identity = identities.identify(link.platform.issuer, person)
    before = link.members.filter(identity=identity).first()
    enrolment = link.course.enrolments.filter(user=identity.user).first()
    if enrolment is None:
        enrolment, outcome = _enrol(link, identity, person, role), Outcome.ADDED
    else:
        was = (enrolment.role, enrolment.dropped)
        _follow(enrolment, before, role)
        outcome = Outcome.UNCHANGED if was == (enrolment.role, enrolment.dropped) else Outcome.CHANGED
    if person.student_id and not enrolment.student_id:
        enrolment.student_id = person.student_id[:MAX_STUDENT_ID]
        enrolment.save(update_fields=["student_id"])
    names = tidy_name(person.names[0]), tidy_name(person.names[1])
    if any(names) and not enrolment.listed_name and names != (enrolment.first_name, enrolment.last_name):
        enrolment.first_name, enrolment.last_name = names
        enrolment.save(update_fields=["first_name", "last_name"])
    said = {"role": role, "active": True, "seen_at": timezone.now()}
    link.members.update_or_create(identity=identity, defaults=said)
    if before is None or (before.role, before.active) != (role, True) or outcome != Outcome.UNCHANGED:
        outbox.note_student(enrolment)
    return enrolment, outcome


def _enrol(link: CourseLink, identity: Identity, person: Person, role: Role) -> Enrolment:
    """A student takes the place that a roster file keeps for them, if there is no doubt which."""
    waiting = link.course.students().filter(user__is_placeholder=True)
    places = list(resembling(waiting, person)) if role == Role.STUDENT else []
    if len(places) == 1 and _agrees(places[0], person):
        return take_place(places[0], identity.user)
    return membership.enrol(link.course, identity.user, role)


def resembling(enrolments: QuerySet[Enrolment], person: Person) -> QuerySet[Enrolment]:
    alike = Q(pk__in=[])
    if email := usable_email(person.email):
        alike |= Q(listed_email__iexact=email) | Q(user__email__iexact=email)
    if person.student_id:
        alike |= Q(student_id=person.student_id)
    return enrolments.filter(alike).select_related("user")


def _agrees(place: Enrolment, person: Person) -> bool:
    pairs = [(place.email.lower(), usable_email(person.email)), (place.student_id, person.student_id)]
    return all(ours == theirs for ours, theirs in pairs if ours and theirs)


def _follow(enrolment: Enrolment, before: Member | None, role: Role) -> None:
    if enrolment.dropped and before and not before.active:
        membership.restore(enrolment)
    if role != before.role if before else role > enrolment.role:
        with contextlib.suppress(membership.Refused):  # The only instructor stays one.
            membership.set_role(enrolment, role)


def remove(leavers: Iterable[Member]) -> int:
    """Drop those who have left the LMS's course, and say how many. Their work is kept."""
    dropped = 0
    for member in leavers:
        course, user_id = member.link.course, member.identity.user_id
        with transaction.atomic(), contextlib.suppress(membership.Refused):
            Member.objects.filter(pk=member.pk).update(active=False)
            elsewhere = Member.objects.filter(link__course=course, identity__user=user_id, active=True)
            enrolment = course.enrolments.filter(user=user_id, dropped=False).first()
            if enrolment and not elsewhere.exists():
                membership.drop(enrolment)
                dropped += 1
    return dropped
