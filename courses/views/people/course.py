"""Making a course, its settings, and copying it."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import posted, user_of
from courses import copying, membership
from courses.access import course_view
from courses.forms.course import CopyForm, CourseForm
from courses.models import Course, Enrolment, Role
from courses.views.home import front_page


def create(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not user.can_create_courses:
        raise PermissionDenied
    form = CourseForm(posted(request))
    if not form.is_valid():
        return render(request, "people/create_course.html", {"form": form})
    course = membership.create_course(instructor=user, **form.cleaned_data)
    messages.success(request, "The course is made. Add assignments here, and students under People.")
    return redirect(front_page(course.enrolments.get()))


@course_view(Role.INSTRUCTOR)
def settings(request: HttpRequest, member: Enrolment) -> HttpResponse:
    # A copy of its own, so that a rejected title doesn't show in the page's heading.
    form = CourseForm(posted(request), instance=Course.objects.get(pk=member.course_id))
    if not form.is_valid():
        return render(request, "people/settings.html", {"form": form, "course": member.course})
    form.instance.save(update_fields=form.fields)
    messages.success(request, "The settings are saved.")
    if "time_zone" in form.changed_data and member.course.assignments.exists():
        messages.warning(request, "Deadlines stay at the same moments, so their clock times have changed.")
    return redirect("people:settings", member.course_id)


@course_view(Role.INSTRUCTOR)
def copy(request: HttpRequest, member: Enrolment) -> HttpResponse:
    if request.method == "POST" and not member.user.can_create_courses:
        raise PermissionDenied
    form = CopyForm(member.course, copying.first_day(member.course), posted(request))
    if not form.is_valid():
        return render(request, "people/copy.html", {"form": form, "course": member.course})
    title, term = form.cleaned_data["title"], form.cleaned_data["term"]
    course = copying.copy_course(member.course, member.user, title, term, form.shift)
    messages.success(request, "This is the copy. Check its dates against holidays, then add people.")
    return redirect(front_page(course.enrolments.get()))
