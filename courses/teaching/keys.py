"""A question's key for staff: each right answer with its tolerance, by every accepted correlation."""

from dataclasses import dataclass
from html import escape
from math import isclose

from convection.solving import Solution
from exercises.kinds.calculation import CalculationQuestion
from exercises.kinds.symbolic import SymbolicQuestion
from exercises.questions import Field, Question
from tutor.tasks import Task
from tutor.units import from_si, show_number


@dataclass(frozen=True)
class Answer:
    field: Field
    html: str
    tolerance: str = ""


@dataclass(frozen=True)
class Way:
    """The answers by one correlation. Of a further one, only those that differ from the first's."""

    correlation: str
    answers: list[Answer]


def key_of(question: Question) -> list[Way]:
    if isinstance(question, CalculationQuestion):
        return _ways(question)
    [field] = question.fields
    if isinstance(question, SymbolicQuestion):
        return [Way("", [Answer(field, question.answer_mathml, "or any equal form")])]
    right = question.model_entries()[field.name].split(",")
    chosen = " ".join(f"({key}) {label}" for key, label in field.options if key in right)
    return [Way("", [Answer(field, chosen)])]


def _ways(question: CalculationQuestion) -> list[Way]:
    task, ways = question.task, list[Way]()
    for attempt in task.solution.fitting:
        solution = Solution(task.problem, (attempt,))
        asked = [field for field in question.fields if not field.optional and field.name in solution.steps]
        answers = [_answer(task, solution, field) for field in asked]
        if own := [answer for answer in answers if not ways or answer not in ways[0].answers]:
            ways.append(Way(" and ".join(each.title for each in attempt.plan.method.correlations), own))
    return ways


def _answer(task: Task, solution: Solution, field: Field) -> Answer:
    step, quantity = field.name, task.quantity(field.name)
    if field.options:
        return Answer(field, dict(field.options)[solution.choice(step) or ""])
    value, share = solution.working[step], task.tolerances.relative(step)
    number = from_si(value, field.unit, difference=quantity.difference)
    width = task.tolerances.allowed(step, solution.working)
    if not quantity.is_temperature and isclose(width, share * abs(value), rel_tol=1e-6):
        tolerance = f"{share * 100:.4g}%"
    else:
        unit = "K" if field.unit == "°C" else field.unit
        tolerance = f"{show_number(from_si(width, field.unit, difference=True), 2)} {unit}"
    shown = f"{show_number(number, 4 if share >= 0.005 else 8)} {field.unit}"
    return Answer(field, escape(shown.strip()), f"± {tolerance}".strip())
