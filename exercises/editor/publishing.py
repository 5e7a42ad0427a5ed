"""Nothing is published that can't give every student a variant."""

import json
from collections.abc import Iterable
from functools import lru_cache

from accounts.models import User
from exercises.calculations import blueprint_of
from exercises.drawing import draw_groups, rules_of
from exercises.faults import InvalidExercise
from exercises.kinds import Json
from exercises.models import Exercise, Version
from exercises.questions import freeze
from exercises.sweep import Sweep, sweep
from exercises.versions import publish, tables_of

# An exercise that keeps this many of a few draws is far from being refused, and needs no full sweep.
_FEW_DRAWS, _PLENTY = 100, 20


class CannotPublish(ValueError):
    """Its text says what to change."""


def check(frozen: Json) -> Sweep:
    """The sweep, remembered: the editor shows it again on each request until the text changes."""
    return _swept(json.dumps(frozen))


@lru_cache(maxsize=16)
def _swept(frozen: str) -> Sweep:
    return sweep(json.loads(frozen))


def check_and_publish(exercise: Exercise, by: User) -> Version:
    try:
        frozen = freeze(exercise.source, tables_of(exercise.bank))
    except InvalidExercise as invalid:
        raise CannotPublish("Fix what is marked first.") from invalid
    if not _draws_easily(frozen) and (errors := check(frozen).errors):
        raise CannotPublish(" ".join(errors))
    return publish(exercise, by)


def _draws_easily(frozen: Json) -> bool:
    if frozen["kind"] != "calculation":
        return True
    groups = draw_groups(rules_of(blueprint_of(frozen)), "sweep", range(_FEW_DRAWS))
    return sum(int(group.accepted.sum()) for group in groups) >= _PLENTY


def publish_all(exercises: Iterable[Exercise], by: User) -> dict[int, str]:
    """Publish those that can be, and say of each other one, by its id, why not."""
    refusals = {}
    for exercise in exercises:
        try:
            check_and_publish(exercise, by)
        except CannotPublish as refusal:
            refusals[exercise.pk] = str(refusal)
    return refusals
