"""What the text would give a student, or why it would give them nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from exercises.faults import CannotDraw, Fault, InvalidExercise
from exercises.kinds import Json
from exercises.questions import Question, draw_variant, freeze, load_question


@dataclass(frozen=True)
class Preview:
    seed: int
    frozen: Json | None = None
    question: Question | None = None
    faults: list[Fault] = field(default_factory=list)
    cannot_draw: str = ""


def preview_of(source: str, tables: Mapping[str, str], seed: int) -> Preview:
    try:
        frozen = freeze(source, tables)
    except InvalidExercise as invalid:
        return Preview(seed, faults=invalid.faults)
    try:
        return Preview(seed, frozen, load_question(frozen, draw_variant(frozen, seed)))
    except CannotDraw as refusal:
        return Preview(seed, frozen, cannot_draw=str(refusal))
