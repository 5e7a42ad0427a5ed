"""Publishing exercises, and storing and opening their variants."""

import json
import secrets
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from django.db import transaction
from django.db.models import OuterRef, Subquery

from accounts.models import User
from exercises import library
from exercises.files import parse_published
from exercises.kinds import Json
from exercises.models import FROM_LIBRARY, Bank, Exercise, Variant, Version
from exercises.questions import OPEN_QUESTIONS, Question, draw_variant, draws_differ, freeze, load_question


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
    source, identity = library.read(name), FROM_LIBRARY + name
    exercise = Exercise.objects.filter(bank=bank, identity=identity).first()
    if exercise is None:
        with transaction.atomic():
            fields = {"name": bank.free_name(name) if bank else name, "title": library.entry(name).title}
            exercise, _ = Exercise.objects.get_or_create(
                bank=bank, identity=identity, defaults=fields | {"source": source}
            )
    if bank is None and exercise.source != source:
        exercise.source = source
        exercise.save()
        return publish(exercise)
    return exercise.versions.last() or publish(exercise, by)


def library_copies(bank: Bank) -> dict[str, Exercise]:
    """The bank's copy of each library exercise that it has, by the library's name for it."""
    return {each.library_name: each for each in bank.exercises.filter(identity__startswith=FROM_LIBRARY)}


def with_replaced_table(bank: Bank, only: Exercise | None = None) -> dict[int, Version]:
    """Each newest version whose property table has been replaced since, by its exercise's id."""
    tables = tables_of(bank)
    newest = Version.objects.filter(exercise=OuterRef("exercise")).order_by("-number").values("pk")[:1]
    versions = Version.objects.filter(exercise__bank=bank, pk=Subquery(newest)).defer("frozen")
    versions = versions.filter(exercise=only) if only else versions
    outdated = {}
    for version in versions.filter(kind="calculation") if tables else ():
        frozen = _frozen(_Edition.of(version))
        name = getattr(parse_published(frozen["source"]), "table", None)
        if name in tables and frozen["table"]["csv"] != tables[name]:
            outdated[version.exercise_id] = version
    return outdated


def draw(version: Version, seed: int | None = None) -> Variant:
    """A variant, not yet saved. The seed is secret, so nobody can draw a student's problem ahead of them."""
    seed = secrets.randbits(62) if seed is None else seed
    return Variant(version=version, seed=seed, drawn=draw_variant(_frozen(_Edition.of(version)), seed))


def question_of(variant: Variant, rules: Version | None = None) -> Question:
    """The question is shared between requests and threads, so it must not be changed."""
    return _question(_Edition.of(variant.version), json.dumps(variant.drawn), _later(variant, rules))


def makings_of(variant: Variant, rules: Version | None = None) -> tuple[str, str, str]:
    """The arguments of `load_question` as JSON, for a process that has no database."""
    version, later = _Edition.of(variant.version), _later(variant, rules)
    return _frozen_text(version), json.dumps(variant.drawn), _frozen_text(later) if later else "null"


def frozen_text(version: Version) -> str:
    """The version as JSON, for a process that has no database."""
    return _frozen_text(_Edition.of(version))


def has_fresh_variants(version: Version) -> bool:
    """Whether another draw can be another problem. Options in another order are not."""
    return _has_fresh_variants(_Edition.of(version))


class _Edition(NamedTuple):
    """Names a version, which never changes. It has the time, as a rollback or a restore may reuse an id."""

    pk: int
    published_at: datetime

    @classmethod
    def of(cls, version: Version) -> "_Edition":
        return cls(version.pk, version.published_at)


def _later(variant: Variant, rules: Version | None) -> _Edition | None:
    return _Edition.of(rules) if rules and rules.pk != variant.version_id else None


@lru_cache(maxsize=OPEN_QUESTIONS)
def _question(version: _Edition, drawn: str, rules: _Edition | None) -> Question:
    return load_question(_frozen(version), json.loads(drawn), _frozen(rules) if rules else None)


@lru_cache(maxsize=256)
def _frozen(version: _Edition) -> Json:
    """Queries leave `frozen` out, as it holds a whole property table."""
    return Version.objects.get(pk=version.pk).frozen


@lru_cache(maxsize=64)
def _frozen_text(version: _Edition) -> str:
    return json.dumps(_frozen(version))


@lru_cache(maxsize=1024)
def _has_fresh_variants(version: _Edition) -> bool:
    return draws_differ(_frozen(version))
