"""Finding and ordering a course's people by the names that it has for them."""

from typing import Any

from django.db.models import QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from accounts import search as searching
from accounts.models import User
from courses.models import Enrolment

LISTED = ("first_name", "last_name", "listed_username", "listed_email", "student_id")
_SEARCHED = (*LISTED, *(f"user__{name}" for name in searching.ACCOUNT))


def by_name(person: Enrolment) -> tuple[str, str, str]:
    return searching.name_order(*person.names, person.user.username)


def in_order(people: QuerySet[Enrolment]) -> list[Enrolment]:
    return sorted(people.select_related("user"), key=by_name)


def search(people: QuerySet[Enrolment], query: str) -> QuerySet[Enrolment]:
    """Those with each word in a name, username, address or ID: the course's or the account's."""
    return people.filter(pk__in=searching.search(people, query, *_SEARCHED)) if query.strip() else people


@receiver(post_save, sender=User)
def _keep_first_name_given(instance: User, created: bool, update_fields: Any, **_: Any) -> None:
    """Whoever came without a name keeps the first that they give."""
    if not created and {"first_name", "last_name"} & set(update_fields or ()):
        nameless = Enrolment.objects.filter(user=instance, first_name="", last_name="")
        nameless.update(first_name=instance.first_name, last_name=instance.last_name)
