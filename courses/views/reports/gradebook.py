"""The gradebook, one assignment's scores, and one student's."""

from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from courses import names
from courses.access import course_view, received_at
from courses.models import Digest, Enrolment, Role
from courses.reports.gradebook import Gradebook, by_assignment, by_items
from courses.reports.own_mistakes import own_mistakes
from courses.reports.scope import ITEM, opened_assignments, with_items
from courses.scores import full_marks
from courses.views.reports.filters import Filters

STUDENTS_PER_PAGE = 100


@dataclass(frozen=True)
class Heading:
    title: str
    # What a click sorts by, and the `aria-sort` of the present order.
    sort: str
    order: str


@require_safe
@course_view(Role.STAFF)
def gradebook(request: HttpRequest, member: Enrolment) -> HttpResponse:
    filters = Filters(request, member.course, "q", "section")
    assignments = opened_assignments(member.course, received_at(request))
    context = _table(request, member, filters, by_assignment(member.course, assignments, _found(filters)))
    return render(
        request, "reports/gradebook.html", context | {"possible": round(sum(map(full_marks, assignments)), 6)}
    )


@require_safe
@course_view(Role.STAFF)
def assignment(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    shown = get_object_or_404(with_items(member.course), pk=assignment_id)
    filters = Filters(request, member.course, "q", "section")
    context = _table(request, member, filters, by_items([shown], _found(filters))[0], of_items=True)
    return render(
        request, "reports/gradebook.html", context | {"assignment": shown, "possible": full_marks(shown)}
    )


@require_safe
@course_view(Role.STAFF)
def student(request: HttpRequest, member: Enrolment, enrolment_id: int) -> HttpResponse:
    """Dropped students have this page too: their work is kept."""
    shown = get_object_or_404(member.course.enrolments.select_related("user"), pk=enrolment_id)
    now = received_at(request)
    assignments = opened_assignments(member.course, now)
    tries = dict(Digest.objects.filter(work__score__enrolment=shown).values_list(ITEM, "tries"))
    overall = by_assignment(member.course, assignments, [shown]).rows[0]
    parts = []
    for each, book in zip(assignments, by_items(assignments, [shown]), strict=True):
        cells = zip(book.columns, book.rows[0].cells, strict=True)
        lines = [(column, cell, tries.get(column.pk)) for column, cell in cells if cell.given]
        parts.append((each, book.rows[0].total, lines))
    context = {
        "course": member.course,
        "student": shown,
        "overall": overall,
        "parts": parts[::-1],
        "mistakes": own_mistakes(shown, now, for_staff=True),
    }
    return render(request, "reports/student.html", context)


def _found(filters: Filters) -> list[Enrolment]:
    return list(names.search(filters.scope.students(), filters.search).select_related("user"))


def _table(
    request: HttpRequest, member: Enrolment, filters: Filters, book: Gradebook, of_items: bool = False
) -> dict[str, Any]:
    sort = request.GET.get("sort", "name")

    def heading(title: str, key: str) -> Heading:
        order = {key: "ascending", f"-{key}": "descending"}.get(sort, "")
        return Heading(title, f"-{key}" if sort == key else key, order)

    page = Paginator(book.ordered(sort), STUDENTS_PER_PAGE).get_page(request.GET.get("page"))
    rows = []
    for row in page:
        address = reverse("reports:student", args=[member.course_id, row.student.pk])
        links = [
            reverse("teaching:score", args=[member.course_id, column.pk, row.student.pk])
            if of_items
            else f"{address}#assignment-{column.pk}"
            for column in book.columns
        ]
        rows.append((row, address, list(zip(row.cells, links, strict=True))))
    return {
        "course": member.course,
        "filters": filters,
        "page": page,
        "rows": rows,
        "scaled": any(cell.points.unscaled for row in page for cell in (*row.cells, row.total)),
        "means": book.means(),
        "by_name": heading("Student", "name"),
        "by_section": heading("Section", "section") if "section" in filters.fields else None,
        "by_total": heading("Total", "total"),
        "columns": [(column, heading(column.title, str(column.pk))) for column in book.columns],
    }
