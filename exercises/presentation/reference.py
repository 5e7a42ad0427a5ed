"""What a student may look up beside the problem. Many students share one, so it can be typeset once."""

from dataclasses import dataclass

from convection.correlations import Correlation
from convection.working import reads_table
from exercises.kinds.calculation import CalculationQuestion
from exercises.presentation.correlations import on_the_sheet
from exercises.presentation.properties import Excerpt, student_excerpt


@dataclass(frozen=True)
class Reference:
    excerpt: Excerpt | None
    correlations: tuple[Correlation, ...]
    mixed: bool


def reference_for(question: CalculationQuestion) -> Reference:
    given, excerpt = question.problem, None
    if given.table and reads_table(question.task.solution, question.task.ask):
        excerpt = student_excerpt(given, given.table, question.units == "US")
    correlations = on_the_sheet(given.outline.accepted, given.outline.candidates)
    return Reference(excerpt, tuple(correlations), given.situation.mixed)
