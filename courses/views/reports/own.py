"""A student's own mistakes."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from courses.access import course_view, received_at
from courses.handout import start_practice
from courses.models import Enrolment, Role
from courses.reports.own_mistakes import own_mistakes, practice_for
from exercises.faults import CannotDraw
from exercises.versions import publish_from_library


@require_safe
@course_view(Role.STUDENT)
def my_mistakes(request: HttpRequest, member: Enrolment) -> HttpResponse:
    now = received_at(request)
    mistakes = own_mistakes(member, now)
    practice = practice_for(member, mistakes, now)
    rows = [(own, practice.get(own.mistake.name)) for own in mistakes]
    return render(request, "reports/my_mistakes.html", {"course": member.course, "rows": rows})


@require_POST
@course_view(Role.STUDENT)
def practise(request: HttpRequest, member: Enrolment, name: str) -> HttpResponse:
    now = received_at(request)
    if entry := practice_for(member, own_mistakes(member, now), now).get(name):
        try:
            work = start_practice(member, publish_from_library(entry.name, None))
        except CannotDraw:
            messages.error(request, "No problem could be drawn for you. Please try again.")
        else:
            return redirect("student:work", member.course_id, work.pk)
    else:
        messages.info(request, "There is no practice for this mistake at the moment.")
    return redirect("reports:my_mistakes", member.course_id)
