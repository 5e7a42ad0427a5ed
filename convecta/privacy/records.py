"""A person's records are the rows that would go with their account, so a new model needs no entry here."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import CASCADE, Model, QuerySet
from django.db.models.deletion import get_candidate_relations_to_delete

from accounts.models import User
from courses.membership import Refused, drop
from courses.models import Course
from exercises.models import Variant

# What opens an account is no part of its owner's data, and must not travel with it.
CREDENTIALS = {"password", "nonce", "secret", "token", "token_secret"}
LEFT_OUT = {"lti.launch"}


def export(person: User) -> dict[str, Any]:
    tables: dict[str, dict[Any, dict[str, Any]]] = {}
    for rows in _with_dependants(User.objects.filter(pk=person.pk)):
        label = rows.model._meta.label_lower
        columns = [
            field.attname for field in rows.model._meta.concrete_fields if field.name not in CREDENTIALS
        ]
        if label not in LEFT_OUT:
            for row in rows.order_by("pk").values("pk", *columns):
                tables.setdefault(label, {})[row.pop("pk")] = row
    courses = Course.objects.filter(enrolments__user=person)
    return {
        "format": 1,
        "courses": list(courses.values("id", "title", "term")),
        "problems": list(_variants(person).values("id", "version__title", "drawn")),
        "records": {label: list(rows.values()) for label, rows in sorted(tables.items())},
    }


def erase(person: User) -> None:
    """Delete the account and all its work. What the person did as staff stays, without their name."""
    with transaction.atomic():
        if person.is_superuser:
            raise Refused("This is an administrator. Take that right away first.")
        for enrolment in person.enrolments.order_by("course"):
            drop(enrolment)  # Which refuses to leave a course with no instructor.
        variants = list(_variants(person).values_list("pk", flat=True))
        person.delete()
        Variant.objects.filter(pk__in=variants).delete()


def _variants(person: User) -> QuerySet[Variant]:
    return Variant.objects.filter(work__student=person).order_by("pk")


def _with_dependants(rows: QuerySet[Any]) -> Iterator[QuerySet[Any]]:
    yield rows
    for relation in get_candidate_relations_to_delete(rows.model._meta):
        link: Any = relation
        if link.on_delete is CASCADE:
            model: type[Model] = link.related_model
            yield from _with_dependants(model._base_manager.filter(**{f"{link.field.name}__in": rows}))
