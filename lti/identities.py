"""Which account an LMS's user has here."""

import hashlib

from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from accounts.identity import make_account
from accounts.models import User
from courses import belongings, scores
from courses.models import Course, Enrolment, Role
from grading.models import Work
from lti import outbox
from lti.claims import Person
from lti.errors import Refusal
from lti.models import Identity


def known(issuer: str, person: Person) -> Identity | None:
    return Identity.objects.select_related("user").filter(issuer=issuer, subject=person.subject).first()


def identify(issuer: str, person: Person) -> Identity:
    """The person's identity. The first time it gets a new account, whatever their address or name."""
    first_name, last_name = person.names
    if identity := known(issuer, person):
        user = identity.user
        # An LMS that withheld names may have begun to send them.
        if (first_name or last_name) and not user.get_full_name():
            user.first_name, user.last_name = first_name, last_name
            user.save(update_fields=["first_name", "last_name"])
        return identity
    wish = "" if person.label else "lms-" + hashlib.sha256(person.subject.encode()).hexdigest()[:8]
    try:
        with transaction.atomic():
            user = make_account(wish, email=person.email, first_name=first_name, last_name=last_name)
            return Identity.objects.create(issuer=issuer, subject=person.subject, user=user)
    except IntegrityError:  # Their launch in another tab was quicker.
        return Identity.objects.get(issuer=issuer, subject=person.subject)


def unconnected(course: Course, issuer: str) -> QuerySet[Enrolment]:
    """Those in the course who have an account of their own, to which this LMS does not lead."""
    present = course.enrolments.filter(dropped=False, user__is_placeholder=False)
    return present.exclude(user__lms_identities__issuer=issuer)


def may_have_an_account(course: Course, issuer: str, person: Person) -> bool:
    """Whether to ask a newcomer, before a second account parts them from their work."""
    identity = known(issuer, person)
    if identity and identity.user.last_login:
        return False
    alike = [Role.STUDENT] if person.role == Role.STUDENT else [Role.STAFF, Role.INSTRUCTOR]
    return unconnected(course, issuer).filter(role__in=alike).exists()


def can_connect(issuer: str, person: Person, user: User) -> bool:
    """An identity in use keeps its account, and an account has one identity in each LMS."""
    identity = known(issuer, person)
    if identity and identity.user == user:
        return True
    in_use = identity is not None and identity.user.last_login is not None
    return not in_use and not user.lms_identities.filter(issuer=issuer).exists()


@transaction.atomic
def connect(issuer: str, person: Person, user: User) -> None:
    """Let this identity lead to an account that the person has just signed in to."""
    if not can_connect(issuer, person, user):
        raise Refusal(f"The account “{user.username}” can’t be connected to this user of the LMS.", 403)
    identity, _ = Identity.objects.get_or_create(
        issuer=issuer, subject=person.subject, defaults={"user": user}
    )
    if (unused := identity.user) != user:
        identity.user = user
        identity.save(update_fields=["user"])
        _absorb(unused, user)
    for enrolment in user.enrolments.all():
        outbox.note_student(enrolment)


def _absorb(unused: User, user: User) -> None:
    """Take over the places of an account that a roster sync made, and that nobody has signed in to."""
    for place in unused.enrolments.all():
        own = user.enrolments.filter(course=place.course_id).first()
        if own is None:
            place.user = user
            place.save(update_fields=["user"])
            Work.objects.filter(score__enrolment=place).update(student=user)  # Variants drawn for printing.
            continue
        belongings.move_allowances(place, own)
        scores.refresh_student(own)
        if place.scores.exists():  # Staff gave it points, which stay on record.
            place.dropped = True
            place.save(update_fields=["dropped"])
        else:
            place.delete()
    if not unused.enrolments.exists():
        unused.delete()
