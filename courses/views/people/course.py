"""Making a course, its settings, and copying, archiving or deleting it."""

from contextlib import suppress

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from accounts.access import posted, user_of
from accounts.once import once
from courses import archiving, copying, membership
from courses.access import course_view, in_turn, received_at
from courses.forms.course import CopyForm, CourseForm, DeleteForm, SettingsForm
from courses.models import Course, Enrolment, Role
from courses.teaching import reviews

# In the session: the course that was last deleted from it.
DELETED = "deleted_course"


def create(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not user.can_create_courses:
        raise PermissionDenied
    form = CourseForm(posted(request))
    if not form.is_valid():
        return render(request, "people/create_course.html", {"form": form})
    course, is_new = once(request, lambda: membership.create_course(instructor=user, **form.cleaned_data))
    if is_new:
        messages.success(request, "The course is made. Add assignments here, and students under People.")
    return redirect("teaching:assignments", course.pk)


@course_view(Role.INSTRUCTOR)
@in_turn
def settings(request: HttpRequest, member: Enrolment) -> HttpResponse:
    # A copy of its own, so that a rejected title doesn't show in the page's heading.
    form = SettingsForm(posted(request), instance=Course.objects.get(pk=member.course_id))
    if not form.is_valid():
        return render(request, "people/settings.html", {"form": form, "course": member.course})
    form.instance.save(update_fields=form.cleaned_data)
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
    course, is_new = once(
        request, lambda: copying.copy_course(member.course, member.user, title, term, form.shift)
    )
    if is_new:
        messages.success(request, "This is the copy. Check its dates against holidays, then add people.")
    return redirect("teaching:assignments", course.pk)


@course_view(Role.INSTRUCTOR)
def archive(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course, now = member.course, received_at(request)
    if "restore" in request.POST:
        archiving.bring_back(course)
        messages.success(request, "The course is in use again.")
        return redirect("people:settings", course.pk)
    if request.method == "POST":
        with suppress(membership.Refused):  # The page below says why.
            archiving.archive(course, now)
            return redirect("people:settings", course.pk)
    context = {
        "course": course,
        "sitting": archiving.quiz_being_sat(course, now),
        "open": archiving.still_open(course, now),
        "reviews": reviews.waiting(course).count(),
    }
    return render(request, "people/archive.html", context)


def delete(request: HttpRequest, course_id: int) -> HttpResponseBase:
    """The second of two clicks finds no course, and must not end on an error."""
    if request.session.get(DELETED) == course_id:
        return redirect("home")
    return _delete(request, course_id)


@course_view(Role.INSTRUCTOR)
@in_turn
def _delete(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course = member.course
    form = DeleteForm(course, posted(request))
    if form.is_valid():
        with suppress(membership.Refused):  # The page below says why.
            archiving.delete(course)
            request.session[DELETED] = course.pk
            messages.success(request, f"“{course}” is deleted.")
            return redirect("home")
    return render(
        request, "people/delete.html", {"course": course, "form": form, "used": archiving.is_used(course)}
    )
