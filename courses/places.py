"""Places kept for people who have not come yet, and handing them over.

A place is an enrolment whose user is a placeholder. It goes to whoever opens its link, or to an account that
has proved the place's e-mail address. A username or address that somebody merely typed earns nothing.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import ManyToOneRel, QuerySet
from django.dispatch import receiver

from accounts import identity, mail
from accounts.links import Purpose
from accounts.models import Mail, User
from accounts.search import folded
from accounts.signals import email_confirmed, invitation_wanted
from courses import belongings, membership, scores
from courses.membership import Refused
from courses.models import Course, Enrolment, Role
from courses.rosters.vocabulary import squeeze
from grading.models import Work

_IDS = ("listed_username", "student_id")
LISTED = ("listed_name", "listed_email", "lms_cells", *_IDS)


def waiting() -> QuerySet[Enrolment]:
    return Enrolment.objects.filter(
        user__is_placeholder=True, dropped=False, course__archived=False
    ).select_related("user", "course")


def within_reach(member: Enrolment) -> QuerySet[Enrolment]:
    """The places whose links this member may see: never one with a role above what they could grant."""
    places = waiting().filter(course=member.course)
    return places if member.is_instructor else places.filter(role=Role.STUDENT)


def announce(enrolment: Enrolment, site: str) -> None:
    """Mail someone their invitation or, if they have an account, the news that they were added."""
    if enrolment.user.is_placeholder:
        mail.send(enrolment.user, "invitation", site, Purpose.INVITATION, course=enrolment.course)
    else:
        mail.send(enrolment.user, "enrolled", site, course=enrolment.course)


def invite_again(kept: Sequence[Enrolment], site: str) -> Enrolment | None:
    """Mail each a new invitation, in place of any that has not left yet. Gives the first, if there is one."""
    Mail.objects.filter(user__in=[place.user for place in kept]).delete()
    for place in kept:
        announce(place, site)
    return kept[0] if kept else None


def obstacle(place: Enrolment, user: User, vouched: bool = False) -> str:
    """Why the account may not have the place, if it is in the course as somebody else.

    An instructor may vouch that the two are one person.
    """
    own = place.course.enrolments.filter(user=user).select_related("user").first()
    if own is None or (own.dropped and not own.is_listed):
        return ""
    if own.role > place.role and not own.dropped:
        return "This place is someone else’s: you have a higher role in the course already."
    if any((mine := getattr(own, name)) and getattr(place, name) not in ("", mine) for name in _IDS):
        return "This place is someone else’s: the account has another place in the course."
    if vouched or _is_one_person(place, own):
        return ""
    return (
        f"This place is someone else’s: the course has this account as {own}. "
        "If both are you, ask the instructor to join them."
    )


def _is_one_person(place: Enrolment, own: Enrolment) -> bool:
    if own.user.email_confirmed and own.user.email.lower() == place.email.lower():
        return True
    if own.is_listed and own.role == place.role:
        # Two rows of a roster are two people, even with one name.
        return any(getattr(own, name) == getattr(place, name) != "" for name in (*_IDS, "listed_email"))
    mine, theirs = ({*folded(" ".join(each.names)).replace("-", " ").split()} for each in (own, place))
    return mine <= theirs or theirs <= mine or not set(_likenesses(own)).isdisjoint(_likenesses(place))


@transaction.atomic
def take_place(place: Enrolment, user: User, vouched: bool = False) -> Enrolment:
    """Give a place to an account, with the extensions, overrides and printed variants that it has."""
    membership.lock_people(place.course)
    current = waiting().filter(pk=place.pk).first()
    if current is None or user.is_placeholder:
        raise Refused("That place is no longer waiting.")
    if reason := obstacle(current, user, vouched):
        raise Refused(reason)
    placeholder = current.user
    if own := place.course.enrolments.filter(user=user).first():
        _absorb(current, own)
    else:
        own = current
        own.user = user
        own.first_name, own.last_name = own.names
        own.save(update_fields=["user", "first_name", "last_name"])
    Work.objects.filter(student=placeholder).update(student=user)
    placeholder.delete()
    membership.announce_grades(own)
    return own


@transaction.atomic
def reopen_place(enrolment: Enrolment) -> Enrolment:
    """The wrong person has this place: drop them with their work, and keep it for the listed one."""
    membership.lock_people(enrolment.course)
    enrolment.refresh_from_db()
    if enrolment.user.is_placeholder or not enrolment.is_listed:
        raise Refused("This account holds nobody’s place.")
    membership.drop(enrolment)
    first_name, last_name = enrolment.names if enrolment.listed_name else ("", "")
    details = {"username": enrolment.listed_username, "email": enrolment.listed_email}
    wished = User(first_name=first_name, last_name=last_name, is_placeholder=True, **details)
    place = membership.enrol(enrolment.course, identity.make_users([wished])[0], Role(enrolment.role))
    for name in LISTED:
        setattr(place, name, getattr(enrolment, name))
        setattr(enrolment, name, type(getattr(enrolment, name))())
    place.sections.set(enrolment.sections.all())
    enrolment.first_name, enrolment.last_name = enrolment.user.first_name, enrolment.user.last_name
    place.save()
    enrolment.save()
    belongings.hand_back(enrolment, place)
    scores.refresh_student(enrolment)
    return place


def unlisted(course: Course) -> QuerySet[Enrolment]:
    """The students who came by the join link or an LMS, and whom no roster names."""
    here = course.students().filter(user__is_placeholder=False)
    return here.filter(listed_name="", listed_username="", listed_email="").select_related("user")


def lookalikes(course: Course) -> list[tuple[Enrolment, Enrolment]]:
    """(place, student) where someone who came by the join link or an LMS may be the one it is kept for."""
    came = {key: student for student in unlisted(course) for key in _likenesses(student)}
    pairs = []
    for place in waiting().filter(course=course, role=Role.STUDENT) if came else ():
        if student := next((came[key] for key in _likenesses(place) if key in came), None):
            pairs.append((place, student))
    return pairs


def _likenesses(enrolment: Enrolment) -> Iterable[str]:
    name = squeeze(" ".join(enrolment.names))
    keys = (enrolment.email, enrolment.username, enrolment.student_id, name and f"name {name}")
    return [key.lower() for key in keys if key]


def _absorb(place: Enrolment, own: Enrolment) -> None:
    if place.listed_name:
        own.first_name, own.last_name = place.names
    for name in LISTED:
        setattr(own, name, getattr(place, name) or getattr(own, name))
    own.role, own.dropped = place.role, False
    own.save()
    belongings.move_allowances(place, own)
    if sections := list(place.sections.all()):
        own.sections.set(sections)
    for item, override in place.scores.exclude(override=None).values_list("item", "override"):
        own.scores.filter(item=item, override=None).update(override=override)
    _move_records(place, own)
    # What stays behind is a second variant of an exercise that the account had already opened.
    unused = list(place.scores.values_list("work", flat=True))
    place.delete()
    Work.objects.filter(pk__in=unused).delete()
    scores.refresh_student(own)


def _move_records(place: Enrolment, own: Enrolment) -> None:
    """Whatever points at the place now points at the account's enrolment, unless that has its own."""
    for relation in Enrolment._meta.get_fields(include_hidden=True):
        if isinstance(relation, ManyToOneRel) and not relation.field.model._meta.auto_created:
            records = relation.field.model._base_manager.filter(**{relation.field.name: place})
            for key in list(records.values_list("pk", flat=True)):
                with suppress(IntegrityError), transaction.atomic():
                    records.filter(pk=key).update(**{relation.field.name: own})


@receiver(email_confirmed)
def _collect_places(user: User, **_: Any) -> None:
    for place in waiting().filter(user__in=identity.with_email(user.email)).order_by("course"):
        with suppress(Refused):
            take_place(place, user)


@receiver(invitation_wanted)
def _invite_on_request(placeholder: User, site: str, **_: Any) -> None:
    for place in waiting().filter(user=placeholder):
        announce(place, site)
