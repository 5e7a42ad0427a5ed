"""All that the site knows of a question: freeze a version, draw a variant of it, and load that variant."""

from collections.abc import Mapping
from functools import lru_cache

from exercises import seeds
from exercises.files import parse_exercise, parse_published, tidy
from exercises.kinds import Echo, Field, Json, Question
from exercises.kinds.concept import ConceptQuestion
from exercises.schema import FORMAT, CalculationFile, ConceptFile, SymbolicFile

__all__ = ["Echo", "Field", "Question", "draw_variant", "freeze", "load_question"]

_published = lru_cache(maxsize=512)(parse_published)


def freeze(text: str, tables: Mapping[str, str] | None = None) -> Json:
    """Everything that a published version needs, as plain JSON. Raises `InvalidExercise`."""
    file = parse_exercise(text, tables)
    return {
        "format": FORMAT,
        "kind": file.kind,
        "title": file.title,
        "source": tidy(text),
        "situation": "",
        "targets": [],
        "table": None,
    }


def draw_variant(frozen: Json, seed: int) -> Json:
    """The givens as displayed, or the order of the options. Raises `CannotDraw`."""
    file = _published(frozen["source"])
    if isinstance(file, ConceptFile):
        return {"order": seeds.shuffled(len(file.options), seed)}
    return {}


def load_question(frozen: Json, variant: Json, rules: Json | None = None) -> Question:
    """The question that a variant shows. `rules` is a later version whose marking rules apply instead."""
    file = _published(frozen["source"])
    later = _published(rules["source"]) if rules else None
    if isinstance(file, ConceptFile):
        return ConceptQuestion(file, variant["order"], later if isinstance(later, ConceptFile) else None)
    assert not isinstance(file, CalculationFile)
    from exercises.kinds.symbolic import SymbolicQuestion

    return SymbolicQuestion(file, later if isinstance(later, SymbolicFile) else None)
