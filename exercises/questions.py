"""All that the site knows of a question: freeze a version, draw a variant of it, and load that variant."""

from collections.abc import Mapping

from exercises import seeds
from exercises.calculations import blueprint_of, frozen_parts, load_calculation
from exercises.files import parse_exercise, parse_published, tidy
from exercises.kinds import Echo, Field, Json, Question
from exercises.kinds.concept import ConceptQuestion
from exercises.kinds.symbolic import SymbolicQuestion
from exercises.schema import FORMAT, CalculationFile, ConceptFile, SymbolicFile

__all__ = ["Echo", "Field", "Question", "draw_variant", "freeze", "load_question"]

# Each echo, draft, submission and poll wants the student's question, so a process keeps this many solved.
OPEN_QUESTIONS = 500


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
