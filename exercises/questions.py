"""All that the site knows of a question: freeze a version, draw a variant of it, and load that variant."""

import math
from collections.abc import Mapping

from exercises import seeds
from exercises.calculations import blueprint_of, frozen_parts, load_calculation
from exercises.files import parse_exercise, parse_published, tidy
from exercises.kinds import Echo, Field, Json, Question
from exercises.kinds.concept import ConceptQuestion
from exercises.kinds.symbolic import SymbolicQuestion
from exercises.schema import FORMAT, CalculationFile, ConceptFile, SymbolicFile

__all__ = ["Echo", "Field", "Question", "draw_variant", "draws_differ", "freeze", "load_question"]

# Each echo, draft, submission and poll wants the student's question, so a process keeps this many solved.
OPEN_QUESTIONS = 500
# Among so few sets of givens, the conditions may leave only one.
_FEW_SETS = 16


def freeze(text: str, tables: Mapping[str, str] | None = None) -> Json:
    """Everything that a published version needs, as plain JSON. Raises `InvalidExercise`."""
    file = parse_exercise(text, tables)
    frozen: Json = {"format": FORMAT, "kind": file.kind, "title": file.title, "source": tidy(text)}
    if isinstance(file, CalculationFile):
        return frozen | frozen_parts(file, tables or {})
    return frozen | {"situation": "", "targets": [], "table": None}


def draw_variant(frozen: Json, seed: int) -> Json:
    """The givens as displayed, or the order of the options. Raises `CannotDraw`."""
    file = parse_published(frozen["source"])
    if isinstance(file, CalculationFile):
        from exercises.drawing import draw_givens, rules_of

        return {"given": draw_givens(rules_of(blueprint_of(frozen)), seed)}
    if isinstance(file, ConceptFile):
        return {"order": seeds.shuffled(len(file.options), seed)}
    return {}


def draws_differ(frozen: Json) -> bool:
    """Whether two draws can have different givens."""
    if frozen["kind"] != "calculation":
        return False
    blueprint = blueprint_of(frozen)
    sets = math.prod(len(pool) for pool in blueprint.pools.values())
    if not 1 < sets <= _FEW_SETS:
        return sets > 1
    from exercises.drawing import draw_groups, rules_of

    accepted = {
        tuple(indices.values())
        for group in draw_groups(rules_of(blueprint), "sweep", range(12 * sets))
        for indices, is_accepted in zip(group.draws.values(), group.accepted, strict=True)
        if is_accepted
    }
    return len(accepted) > 1


def load_question(frozen: Json, variant: Json, rules: Json | None = None) -> Question:
    """The question that a variant shows. `rules` is a later version whose marking rules apply instead."""
    file = parse_published(frozen["source"])
    later = parse_published(rules["source"]) if rules else None
    if isinstance(file, CalculationFile):
        return load_calculation(
            frozen, variant["given"], later if isinstance(later, CalculationFile) else None
        )
    if isinstance(file, ConceptFile):
        return ConceptQuestion(file, variant["order"], later if isinstance(later, ConceptFile) else None)
    return SymbolicQuestion(file, later if isinstance(later, SymbolicFile) else None)
