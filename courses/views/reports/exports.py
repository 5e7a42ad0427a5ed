"""Taking the grades away: as a spreadsheet, or as the file that an LMS imports."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from courses.access import course_view, received_at
from courses.exports import lms, workbook
from courses.exports.download import attachment
from courses.exports.matching import column_for, columns_of, match_students
from courses.exports.systems import SYSTEMS, System
from courses.models import Assignment, Enrolment, Role
from courses.names import by_name
from courses.reports.gradebook import by_assignment
from courses.reports.scope import opened_assignments
from courses.scores import full_marks
from courses.views.reports.filters import Filters

NEW, LEAVE_OUT = "+", "-"


class Columns(forms.Form):
    """The LMS's column for each assignment. What the address doesn't say takes its default."""

    def __init__(
        self, request: HttpRequest, system: System, assignments: Sequence[Assignment], headers: Sequence[str]
    ) -> None:
        self.assignments = {f"column-{each.pk}": each for each in assignments}
        defaults: dict[str, str] = {}
        for name, each in self.assignments.items():
            free = [header for header in headers if header not in defaults.values()]
            running = each.is_quiz and received_at(request) <= each.closes_at
            wanted = not running and full_marks(each) > 0
            defaults[name] = (column_for(system, each.title, free) or NEW) if wanted else LEAVE_OUT
        super().__init__(defaults | request.GET.dict())
        choices = [*((each, each) for each in headers), (NEW, "A new column"), (LEAVE_OUT, "Leave it out")]
        for name, each in self.assignments.items():
            label = f"{each.title} ({full_marks(each):g} points)"
            self.fields[name] = forms.ChoiceField(label=label, choices=choices)
        self.fields["zeros"] = forms.BooleanField(
            label="Send 0 where a student submitted nothing by their own close",
            help_text="Otherwise that cell is left empty.",
            required=False,
        )

    def clean(self) -> dict[str, Any]:
        used: dict[str, Assignment] = {}
        for name, each in self.assignments.items():
            header = self.cleaned_data.get(name, NEW)
            if header not in (NEW, LEAVE_OUT) and used.setdefault(header, each) != each:
                self.add_error(name, f"“{used[header].title}” already goes into this column.")
        if not self.errors and not self.chosen():
            raise forms.ValidationError("There is no assignment to send. Choose a column for at least one.")
        return self.cleaned_data

    def chosen(self) -> dict[Assignment, str | None]:
        headers = {each: self.cleaned_data[name] for name, each in self.assignments.items()}
        return {
            each: None if header == NEW else header for each, header in headers.items() if header != LEAVE_OUT
        }


@require_safe
@course_view(Role.STAFF)
def exports(request: HttpRequest, member: Enrolment) -> HttpResponse:
    filters = Filters(request, member.course, "section")
    context = {"course": member.course, "filters": filters, "systems": SYSTEMS.values()}
    return render(request, "reports/exports.html", context)


@require_safe
@course_view(Role.STAFF)
def lms_export(request: HttpRequest, member: Enrolment, system: str) -> HttpResponse:
    return _for_lms(request, member, system, download=False)


@require_safe
@course_view(Role.STAFF)
def download(request: HttpRequest, member: Enrolment, kind: str) -> HttpResponse:
    if kind not in ("csv", "xlsx"):
        return _for_lms(request, member, kind, download=True)
    filters, now = _section(request, member), received_at(request)
    assignments = opened_assignments(member.course, now)
    book = by_assignment(member.course, assignments, filters.scope.people().values())
    data = workbook.as_csv(book) if kind == "csv" else workbook.as_xlsx(book, assignments)
    return attachment(data, _file_name(filters, "grades", now), kind)


def _for_lms(request: HttpRequest, member: Enrolment, name: str, download: bool) -> HttpResponse:
    if not (system := SYSTEMS.get(name)):
        raise Http404
    course, now = member.course, received_at(request)
    filters = _section(request, member)
    students = sorted(filters.scope.people().values(), key=by_name)
    matching = match_students(system, students)
    form = Columns(request, system, opened_assignments(course, now), columns_of(system, course))
    if download and form.is_valid():
        columns = lms.targets(system, form.chosen())
        scores = lms.grades(course, columns, students, now, form.cleaned_data["zeros"])
        return attachment(
            lms.write(system, matching, columns, scores), _file_name(filters, system.title, now), "csv"
        )
    context = {"course": course, "filters": filters, "system": system, "matching": matching, "form": form}
    return render(request, "reports/lms.html", context, status=400 if download else 200)


def _section(request: HttpRequest, member: Enrolment) -> Filters:
    """A section that no longer exists must not turn into a file of the whole class."""
    filters = Filters(request, member.course, "section")
    if request.GET.get("section") and not filters.scope.section:
        raise Http404
    return filters


def _file_name(filters: Filters, what: str, now: datetime) -> str:
    scope = filters.scope
    return f"{scope.course.title[:40]} {str(scope.section or '')[:20]} {what} {timezone.localdate(now)}"
