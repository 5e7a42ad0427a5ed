"""Shows a question: the same tags serve the student's page, the editor's preview, staff review and print."""

from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

from convection.working import worked_steps
from exercises.kinds.calculation import CalculationQuestion
from exercises.kinds.concept import ConceptQuestion
from exercises.presentation.correlations import on_the_sheet, sheet_entry
from exercises.presentation.figure import Scene, draw_figure
from exercises.presentation.markdown import render, render_inline
from exercises.presentation.properties import fluid_name, student_sheet
from exercises.presentation.worked import Worked
from exercises.questions import Question
from tutor.formulas import symbol_mathml

register = template.Library()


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


@register.inclusion_tag("exercises/_reference.html")
def reference(question: Question, unfolded: bool = False) -> dict[str, Any]:
    """`unfolded` is for paper, where nothing can be clicked open."""
    if not isinstance(question, CalculationQuestion):
        return {}
    given = question.problem
    accepted = on_the_sheet(given.outline.accepted, given.outline.candidates)
    context: dict[str, Any] = {"unfolded": unfolded, "correlations": [sheet_entry(each) for each in accepted]}
    context["mixed"] = given.situation.mixed
    steps = worked_steps(question.task.solution, question.task.ask)
    if given.table and any(step.kind == "table" for step in steps):
        context["sheet"] = student_sheet(given, given.table, question.units == "US")
        context["fluid"], context["gas"] = fluid_name(given.table), given.table.gas
    return context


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


@register.filter
def markdown(text: str) -> SafeString:
    return mark_safe(render(str(text)))


@register.filter
def markdown_inline(text: str) -> SafeString:
    return mark_safe(render_inline(str(text)))


@register.filter
def symbol(name: str) -> SafeString:
    return mark_safe(symbol_mathml(str(name)))
