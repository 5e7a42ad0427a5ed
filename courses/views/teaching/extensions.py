"""Granting extensions and standing accommodations."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from courses.access import course_view
from courses.deadlines import schedules
from courses.models import Enrolment, Role
from courses.teaching import extensions
from courses.teaching.forms.extensions import AccommodationForm, ExtensionForm
from courses.teaching.printing import by_name
from courses.teaching.wording import count
from courses.views.teaching.shared import assignment_of, page_of, posted, telling_refusal

_ACCOMMODATED = Q(extra_time_percent__gt=0) | Q(extra_days__gt=0)


@course_view(Role.STAFF)
def grant(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment = assignment_of(member, assignment_id)
    form = ExtensionForm(assignment, posted(request), initial={"students": request.GET.getlist("student")})
    if form.is_valid():
        with telling_refusal(request, form):
            changed = extensions.grant(
                assignment, form.chosen, form.grant(), form.cleaned_data["reason"], member.user
            )
            _report(request, "Granted to", changed, len(form.chosen), "had as much already")
            return redirect(request.path)
    held = {extension.enrolment_id: extension for extension in assignment.extensions.all()}
    extended = Q(pk__in=assignment.extensions.values("enrolment"))
    page = page_of(request, by_name(member.course).filter(extended | _ACCOMMODATED))
    dates = schedules([assignment], page)
    rows = [(student, held.get(student.pk), dates[assignment.pk, student.pk]) for student in page]
    context = {"member": member, "assignment": assignment, "form": form, "rows": rows, "page": page}
    return render(request, "teaching/extensions.html", context)


@require_POST
@course_view(Role.STAFF)
def withdraw(request: HttpRequest, member: Enrolment, assignment_id: int, enrolment_id: int) -> HttpResponse:
    student = get_object_or_404(member.course.enrolments, pk=enrolment_id)
    if extension := assignment_of(member, assignment_id).extensions.filter(enrolment=student).first():
        extensions.withdraw(extension, "", member.user)
    messages.success(request, f"{student} no longer has an extension here.")
    return redirect("teaching:extensions", member.course_id, assignment_id)


@course_view(Role.STAFF)
def accommodations(request: HttpRequest, member: Enrolment) -> HttpResponse:
    form = AccommodationForm(
        member.course, posted(request), initial={"students": request.GET.getlist("student")}
    )
    if form.is_valid():
        data = form.cleaned_data
        changed = extensions.accommodate(
            member.course,
            form.chosen,
            data["extra_time_percent"],
            data["extra_days"],
            data["reason"],
            member.user,
        )
        _report(request, "Changed for", changed, len(form.chosen), "had this already")
        return redirect(request.path)
    context = {
        "member": member,
        "form": form,
        "page": page_of(request, by_name(member.course).filter(_ACCOMMODATED)),
    }
    return render(request, "teaching/accommodations.html", context)


def _report(request: HttpRequest, done: str, changed: int, chosen: int, why_not: str) -> None:
    sentences = [f"{done} {count(changed, 'student')}. Their scores are up to date."] if changed else []
    if chosen > changed:
        sentences.append(f"{count(chosen - changed, 'student')} {why_not}.")
    messages.success(request, " ".join(sentences))
