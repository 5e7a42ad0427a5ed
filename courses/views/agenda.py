"""The student's course and assignment pages."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from courses import quizzes
from courses.access import course_view, received_at
from courses.agenda import agenda
from courses.deadlines import schedule_for
from courses.models import Assignment, Enrolment, Role
from grading.intake import Refused


@require_safe
@course_view(Role.STUDENT)
def course(request: HttpRequest, member: Enrolment) -> HttpResponse:
    entries = agenda(member, received_at(request))
    context = {
        "member": member,
        "current": [entry for entry in entries if not entry.is_upcoming and not entry.is_past],
        "upcoming": [entry for entry in entries if entry.is_upcoming],
        "past": [entry for entry in reversed(entries) if entry.is_past],
    }
    return render(request, "student/course.html", context)


@require_safe
@course_view(Role.STUDENT)
def assignment(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    entries = agenda(member, received_at(request), only=assignment_id)
    if not entries:
        raise Http404
    return render(request, "student/assignment.html", {"member": member, "entry": entries[0]})


@require_POST
@course_view(Role.STUDENT)
def start_quiz(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    try:
        quizzes.start(_quiz(member, assignment_id), member, received_at(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("student:assignment", member.course_id, assignment_id)


@require_POST
@course_view(Role.STUDENT)
def finish_quiz(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    quizzes.finish(_quiz(member, assignment_id), member, received_at(request))
    return redirect("student:assignment", member.course_id, assignment_id)


@require_safe
@course_view(Role.STUDENT)
def clock(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    """The server's word on a quiz's time. The page only counts down between these."""
    dates, now = schedule_for(_quiz(member, assignment_id), member), timezone.now()
    return JsonResponse(
        {"running": dates.accepts(now), "seconds": max((dates.ends_at - now).total_seconds(), 0)}
    )


def _quiz(member: Enrolment, assignment_id: int) -> Assignment:
    published = member.course.assignments.filter(published=True, kind=Assignment.Kind.QUIZ)
    return get_object_or_404(published, pk=assignment_id)
