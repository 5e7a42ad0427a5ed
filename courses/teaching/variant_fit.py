"""Whether a variant could have been drawn from another version, so that its text describes it truly."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

from courses.teaching.version_fit import file_of, obstacle
from exercises.calculations import blueprint_of
from exercises.givens import Drawn, Numbers, Pool, Words
from exercises.kinds.concept import ConceptQuestion
from exercises.models import Variant, Version
from exercises.schema import CalculationFile, ConceptFile, ExerciseFile, SymbolicFile


def fitting(seen: Version, new: Version, variants: Sequence[Variant]) -> set[int]:
    """The ids of those variants of `seen` that can be shown as `new`, with every answer meaning the same."""
    old_file, new_file = file_of(seen), file_of(new)
    if obstacle(seen, new) or _frame(seen) != _frame(new) or _options_moved(old_file, new_file):
        return set()
    if not (isinstance(old_file, CalculationFile) and isinstance(new_file, CalculationFile)):
        return {variant.pk for variant in variants}
    pools = blueprint_of(new.frozen).pools
    draws = {
        each.pk: places for each in variants if (places := _places(pools, each.drawn["given"])) is not None
    }
    if (_key(old_file), old_file.constraints) == (_key(new_file), new_file.constraints):
        return set(draws)
    return _meeting_conditions(new, draws)


def same_key(seen: Version, rules: Version, new: Version) -> bool:
    """Whether what is right for a fitting variant under `rules` is what `new` holds to be right."""
    old_file, ruling, new_file = file_of(seen), file_of(rules), file_of(new)
    if (
        isinstance(old_file, ConceptFile)
        and isinstance(ruling, ConceptFile)
        and isinstance(new_file, ConceptFile)
    ):
        return _rights(old_file, ruling) == _rights(new_file, ruling) == _rights(new_file, None)
    return _key(ruling) == _key(new_file)


def marks_alike(old: Version, new: Version) -> bool:
    """Whether a regrade from one to the other would be idle, as far as can be told without one."""
    files = file_of(old), file_of(new)
    scoring = [each.model_dump(include={"tolerance", "weights"}) for each in files]
    return _frame(old) == _frame(new) and scoring[0] == scoring[1] and same_key(old, old, new)


def _frame(version: Version) -> Any:
    """What a student is given and asked, apart from the wording and the values that are drawn."""
    file = file_of(version)
    if isinstance(file, ConceptFile):
        return len(file.options), file.takes_several
    if isinstance(file, SymbolicFile):
        return file.symbols
    return (
        set(file.given),
        {name: given.difference for name, given in file.own_given.items()},
        {name: (step.unit, step.difference) for name, step in file.own_step.items()},
        (file.properties, version.frozen["table"], version.frozen["ask"], file.units),
    )


def _key(file: ExerciseFile) -> Any:
    if not isinstance(file, CalculationFile):
        return file.answer.formula if isinstance(file, SymbolicFile) else None
    return (
        file.correlations,
        {name: (own.formula, own.range, own.regime) for name, own in file.own_correlation.items()},
        {name: (own.formula, own.constants) for name, own in file.own_step.items()},
    )


def _rights(file: ConceptFile, rules: ConceptFile | None) -> list[bool]:
    return [option.right for option in ConceptQuestion(file, list(range(len(file.options))), rules).options]


def _options_moved(old: ExerciseFile, new: ExerciseFile) -> bool:
    if not (isinstance(old, ConceptFile) and isinstance(new, ConceptFile)):
        return False
    places = {option.text: place for place, option in enumerate(old.options)}
    return any(places.get(option.text, place) != place for place, option in enumerate(new.options))


def _places(pools: Mapping[str, Pool], givens: Mapping[str, Drawn]) -> dict[str, int] | None:
    """Each given's place in its pool, if all have one."""
    places = {}
    for name, pool in pools.items():
        likely = range(len(pool))
        if isinstance(pool, Numbers) and pool.count > 1:
            place = -1
            with suppress(ArithmeticError):
                place = round((Decimal(str(givens[name]).split()[0]) - pool.choices[0]) / pool.step)
            likely = range(max(place, 0), min(place + 1, len(pool)))
        if (found := next((each for each in likely if pool.drawn(each) == givens[name]), None)) is None:
            return None
        places[name] = found
    return places


def _meeting_conditions(version: Version, draws: Mapping[int, dict[str, int]]) -> set[int]:
    from exercises.drawing import Group, rules_of  # It brings in NumPy, which few requests need.

    rules = rules_of(blueprint_of(version.frozen))
    words = [name for name, pool in rules.blueprint.pools.items() if isinstance(pool, Words)]
    by_words: dict[tuple[int, ...], dict[int, dict[str, int]]] = defaultdict(dict)
    for key, places in draws.items():
        by_words[tuple(places[name] for name in words)][key] = places
    return {
        key
        for group in by_words.values()
        for key, eligible in zip(group, Group(rules, group).eligible, strict=True)
        if eligible
    }
