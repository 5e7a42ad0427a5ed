"""Publishing exercises, and storing and opening their variants."""

import secrets
from datetime import datetime
from functools import lru_cache

from django.db import transaction

from accounts.models import User
from exercises import library
from exercises.kinds import Json
from exercises.models import Bank, Exercise, Variant, Version
from exercises.questions import Question, draw_variant, freeze, load_question


def tables_of(bank: Bank | None) -> dict[str, str]:
    return dict(bank.tables.values_list("name", "csv")) if bank else {}


def publish(exercise: Exercise, by: User | None = None) -> Version:
    """Freeze the exercise's text. Publishing it unchanged gives the same version again."""
    frozen = freeze(exercise.source, tables_of(exercise.bank))
    with transaction.atomic():
        Exercise.objects.select_for_update().get(pk=exercise.pk)
        latest = exercise.versions.last()
        if latest and latest.frozen == frozen:
            return latest
        return exercise.versions.create(
            number=latest.number + 1 if latest else 1,
            title=frozen["title"],
            kind=frozen["kind"],
            frozen=frozen,
            published_by=by,
        )


def publish_from_library(name: str, bank: Bank | None, by: User | None = None) -> Version:
    """The bank's copy of a library exercise, published. A copy that the bank already has is left as it is."""
    source = library.read(name)
    exercise, created = Exercise.objects.get_or_create(
        bank=bank, name=name, defaults={"source": source, "title": lambda: freeze(source)["title"]}
    )
    if bank is None and not created and exercise.source != source:
        exercise.source = source
        exercise.save()
        return publish(exercise)
    return exercise.versions.last() or publish(exercise, by)


def draw(version: Version, seed: int | None = None) -> Variant:
    """A variant, not yet saved. The seed is secret, so nobody can draw a student's problem ahead of them."""
    seed = secrets.randbits(62) if seed is None else seed
    return Variant(version=version, seed=seed, drawn=draw_variant(_frozen_of(version), seed))


def question_of(variant: Variant, rules: Version | None = None) -> Question:
    later = _frozen_of(rules) if rules and rules.pk != variant.version_id else None
    return load_question(_frozen_of(variant.version), variant.drawn, later)


def _frozen_of(version: Version) -> Json:
    """For a version that was read without its `frozen`, which holds a whole property table."""
    return version.frozen if "frozen" in vars(version) else _stored(version.pk, version.published_at)


@lru_cache(maxsize=256)
def _stored(version_id: int, published_at: datetime) -> Json:
    """A version never changes. The time is in the key because a rollback or a restore may reuse an id."""
    return Version.objects.get(pk=version_id).frozen
