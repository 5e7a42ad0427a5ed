"""Shows a question: the same tags serve the student's page, the editor's preview, staff review and print."""

from functools import lru_cache
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from exercises.answer_sheet import AnswerSheet
from exercises.kinds.calculation import CalculationQuestion
from exercises.kinds.concept import ConceptQuestion
from exercises.presentation.correlations import sheet_entry
from exercises.presentation.figure import Scene, draw_figure
from exercises.presentation.markdown import render, render_inline
from exercises.presentation.properties import fluid_name
from exercises.presentation.reference import Reference, reference_for
from exercises.presentation.worked import Worked
from exercises.questions import Question
from tutor.formulas import symbol_mathml

register = template.Library()

# A longer excerpt of a property table is typeset each time, which bounds the memory that the kept ones take.
MOST_ROWS_KEPT = 100


@register.inclusion_tag("exercises/_problem.html")
def problem(question: Question) -> dict[str, Any]:
    context: dict[str, Any] = {"statement": render(question.statement, question.placeholders)}
    if isinstance(question, CalculationQuestion):
        given = question.problem
        shown = {each.name: each.text for each in question.givens}
        fluid = question.placeholders.get("fluid") or fluid_name(given.table).lower()
        context["figure"] = draw_figure(Scene(given.situation.name, fluid, shown, given.givens))
        context["printed"] = question.printed
    return context


@register.simple_tag
def reference(question: Question, unfolded: bool = False) -> str:
    """`unfolded` is for paper, where nothing can be clicked open."""
    if not isinstance(question, CalculationQuestion):
        return ""
    shown = reference_for(question)
    too_long = shown.excerpt and len(shown.excerpt.temperatures) > MOST_ROWS_KEPT
    return (_typeset if too_long else _typeset_once)(shown, unfolded)


def _typeset(shown: Reference, unfolded: bool) -> SafeString:
    correlations = [sheet_entry(each) for each in shown.correlations]
    context: dict[str, Any] = {"unfolded": unfolded, "correlations": correlations, "mixed": shown.mixed}
    if excerpt := shown.excerpt:
        context |= {"sheet": excerpt.sheet(), "fluid": fluid_name(excerpt.table), "gas": excerpt.table.gas}
    return render_to_string("exercises/_reference.html", context)


_typeset_once = lru_cache(maxsize=256)(_typeset)


@register.inclusion_tag("exercises/_solution.html")
def solution(question: Question) -> dict[str, Any]:
    """This holds the key."""
    context: dict[str, Any] = {"remarks": render(question.solution, question.placeholders)}
    if isinstance(question, CalculationQuestion):
        asked = {step: question.unit_of(step) for step in question.task.ask}
        worked = Worked(question.task.solution, question.units == "US", asked)
        context["passages"] = worked.passages({each.name: each.text for each in question.givens})
    elif isinstance(question, ConceptQuestion):
        context["options"] = question.options
    else:
        context["answer"] = getattr(question, "answer_mathml", "")
    return context


@register.simple_tag
def sheet_fields(sheet: AnswerSheet, locked: object = False) -> SafeString:
    """The inputs, with their verdicts and feedback."""
    return _sheet("fields", sheet=sheet, locked=locked)


@register.simple_tag
def sheet_verdicts(sheet: AnswerSheet) -> SafeString:
    """The verdicts and feedback alone, for a page that has the inputs."""
    return _sheet("verdicts", sheet=sheet)


@register.simple_tag
def sheet_marked(sheet: AnswerSheet) -> SafeString:
    """A past try, which can't be edited."""
    return _sheet("marked", sheet=sheet)


def _sheet(part: str, **context: Any) -> SafeString:
    return mark_safe(render_to_string(f"sheet/{part}.html", context, using="jinja2"))


@register.filter
def markdown(text: str) -> SafeString:
    return mark_safe(render(str(text)))


@register.filter
def markdown_inline(text: str) -> SafeString:
    return mark_safe(render_inline(str(text)))


@register.filter
def symbol(name: str) -> SafeString:
    return mark_safe(symbol_mathml(str(name)))
