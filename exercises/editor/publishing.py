"""Nothing is published that can't give every student a variant."""

import json
from collections.abc import Iterable
from functools import lru_cache

from accounts.models import User
from exercises.faults import InvalidExercise
from exercises.kinds import Json
from exercises.models import Exercise, Version
from exercises.questions import freeze
from exercises.sweep import Sweep, sweep
from exercises.versions import publish, tables_of

# Enough to tell whether an exercise draws, and quick enough for a zip of a whole course.
_DRAWS_IN_BULK = 200


class CannotPublish(ValueError):
    """Its text says what to change."""


def check(frozen: Json, draws: int = 1000) -> Sweep:
    """The sweep, remembered, since the author who has just read it usually publishes next."""
    return _swept(json.dumps(frozen), draws)


@lru_cache(maxsize=16)
def _swept(frozen: str, draws: int) -> Sweep:
    return sweep(json.loads(frozen), draws)


def check_and_publish(exercise: Exercise, by: User, draws: int = 1000) -> Version:
    try:
        frozen = freeze(exercise.source, tables_of(exercise.bank))
    except InvalidExercise as invalid:
        raise CannotPublish("Fix what is marked first.") from invalid
    latest = exercise.versions.last()
    if latest and latest.frozen == frozen:
        return latest
    if errors := check(frozen, draws).errors:
        raise CannotPublish(" ".join(errors))
    return publish(exercise, by)


def publish_all(exercises: Iterable[Exercise], by: User) -> dict[int, str]:
    """Publish those that can be, and say of each other one, by its id, why not."""
    refusals = {}
    for exercise in exercises:
        try:
            check_and_publish(exercise, by, _DRAWS_IN_BULK)
        except CannotPublish as refusal:
            refusals[exercise.pk] = str(refusal)
    return refusals
