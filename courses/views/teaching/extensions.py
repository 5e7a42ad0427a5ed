"""Granting extensions and standing accommodations."""

from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from courses.access import course_view
from courses.deadlines import schedules
from courses.models import Enrolment, Role
from courses.names import in_order
from courses.teaching import extensions
from courses.teaching.forms.extensions import ACCOMMODATED, AccommodationForm, ExtensionForm, WithdrawalForm
from courses.teaching.wording import count
from courses.views.teaching.shared import (
    asking_first,
    assignment_of,
    page_of,
    posted,
    taking_turns,
    telling_refusal,
)


@course_view(Role.STAFF)
def grant(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    assignment = assignment_of(member, assignment_id)
    form = ExtensionForm(assignment, posted(request), initial=_ticked(request))
    context = {"member": member, "assignment": assignment, "form": form}
    if form.is_valid():
        with telling_refusal(request, form), asking_first(request, context) as agreed:
            reason = form.cleaned_data["reason"]
            change = extensions.grant(assignment, form.chosen, form.grant(), reason, member.user, agreed)
            _report(request, "Granted to", change, len(form.chosen), "had as much already")
            return redirect(request.path)
    held = {extension.enrolment_id: extension for extension in assignment.extensions.all()}
    extended = Q(pk__in=assignment.extensions.values("enrolment"))
    page = page_of(request, in_order(member.course.students().filter(extended | ACCOMMODATED)))
    dates = schedules([assignment], page)
    rows = [(student, held.get(student.pk), dates[assignment.pk, student.pk]) for student in page]
    return render(request, "teaching/extensions.html", context | {"rows": rows, "page": page})


@require_POST
@course_view(Role.STAFF)
def withdraw(request: HttpRequest, member: Enrolment, assignment_id: int, enrolment_id: int) -> HttpResponse:
    assignment, form = assignment_of(member, assignment_id), WithdrawalForm(request.POST)
    student = get_object_or_404(member.course.enrolments, pk=enrolment_id)
    context = {"member": member, "assignment": assignment, "student": student, "form": form}
    if not (extension := assignment.extensions.filter(enrolment=student).first()):
        messages.info(request, f"{student} has no extension here.")
        return redirect("teaching:extensions", member.course_id, assignment_id)
    if form.is_valid():
        with asking_first(request, context) as agreed:
            change = extensions.withdraw(extension, form.cleaned_data["reason"], member.user, agreed)
            messages.success(request, " ".join(change.effects) or f"{student} has no extension here.")
            return redirect("teaching:extensions", member.course_id, assignment_id)
    return render(request, "teaching/withdraw.html", context)


@course_view(Role.STAFF)
def accommodations(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course = member.course
    form = AccommodationForm(course, posted(request), initial=_ticked(request))
    context = {"member": member, "form": form}
    with taking_turns(request, member), asking_first(request, context) as agreed:
        if form.is_valid():
            percent, days, reason = map(form.cleaned_data.get, ("extra_time_percent", "extra_days", "reason"))
            change = extensions.accommodate(
                course, form.chosen, percent, days, reason or "", member.user, agreed
            )
            _report(request, "Changed for", change, len(form.chosen), "had this already")
            return redirect(request.path)
    page = page_of(request, in_order(course.students().filter(ACCOMMODATED)))
    return render(request, "teaching/accommodations.html", context | {"page": page})


def _ticked(request: HttpRequest) -> dict[str, Any]:
    return {"students": request.GET.getlist("student")}


def _report(request: HttpRequest, done: str, change: extensions.Change, chosen: int, why_not: str) -> None:
    changed = len(change.told)
    sentences = [f"{done} {count(changed, 'student')}. Their scores are up to date."] if changed else []
    if chosen > changed:
        sentences.append(f"{count(chosen - changed, 'student')} {why_not}.")
    messages.success(request, " ".join(sentences))
    if change.effects and "agreed" not in request.POST:
        messages.warning(request, " ".join(change.effects))
