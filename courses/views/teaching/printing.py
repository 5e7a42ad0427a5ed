"""Choosing whose sheets to print, and the sheets."""

from typing import Any

from django.contrib import messages
from django.core.paginator import InvalidPage
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from courses.access import course_view
from courses.models import Assignment, Enrolment, Role, Section
from courses.teaching import printing
from courses.teaching.keys import key_of
from courses.views.teaching.shared import assignment_of, number_in
from exercises.faults import CannotDraw

_OPTIONS = ("section", "batch", "key", "reference", "worked")


@course_view(Role.STAFF)
def choose(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment = assignment_of(member, assignment_id)
    if request.method == "POST":
        try:
            printing.draw_for(assignment, _batch(assignment, request.POST))
        except CannotDraw as fault:
            messages.error(request, f"A variant could not be drawn. {fault}")
            return redirect(request.path)
        options = {name: request.POST[name] for name in _OPTIONS if request.POST.get(name)}
        return redirect(reverse("teaching:sheets", args=[member.course_id, assignment.pk], query=options))
    section = _section(assignment, request.GET)
    batches = printing.batches(assignment, section)
    context = {"member": member, "assignment": assignment, "section": section, "batches": batches}
    return render(request, "teaching/print.html", context)


@require_safe
@course_view(Role.STAFF)
def sheets(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment = assignment_of(member, assignment_id)
    made = printing.sheets(assignment, _batch(assignment, request.GET))
    if made is None:
        messages.info(request, "The class or the exercises have changed. Make the sheets again.")
        return redirect("teaching:print", member.course_id, assignment.pk)
    context: dict[str, Any] = {"member": member, "assignment": assignment, "sheets": made}
    if "key" not in request.GET:
        return render(request, "teaching/sheets.html", context)
    context["keys"] = [
        (sheet, [(item, question, key_of(question)) for item, question in sheet.problems]) for sheet in made
    ]
    return render(request, "teaching/keys.html", context)


def _section(assignment: Assignment, query: QueryDict) -> Section | None:
    section_id = number_in(query, "section")
    return get_object_or_404(assignment.course.sections, pk=section_id) if section_id else None


def _batch(assignment: Assignment, query: QueryDict) -> list[Enrolment]:
    try:
        return list(
            printing.batches(assignment, _section(assignment, query)).page(number_in(query, "batch") or 1)
        )
    except InvalidPage:
        raise Http404 from None
