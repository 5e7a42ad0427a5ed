"""The staff's page: the roster, the columns and the outbox."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from courses.access import course_view
from courses.models import Enrolment, Role
from lti import columns, outbox, overview, roster, rounds
from lti.models import CourseLink, Platform

PAGE = 50


@course_view(Role.STAFF)
def course(request: HttpRequest, member: Enrolment) -> HttpResponse:
    links = member.course.lms_links.select_related("platform", "sync")
    context = {
        "member": member,
        "links": [(link, overview.rows(link)) for link in links],
        "unsent": Paginator(overview.unsent(member.course), PAGE).get_page(request.GET.get("page")),
        "unknown": overview.unknown_to_lms(member.course),
    }
    return render(request, "lti/course.html", context)


@require_POST
@course_view(Role.STAFF)
def send_again(request: HttpRequest, member: Enrolment) -> HttpResponse:
    outbox.send_failed_again(member.course)
    messages.success(request, "Whatever was waiting or had failed is being sent again.")
    return _back(member)


@require_POST
@course_view(Role.STAFF)
def send_assignment(
    request: HttpRequest, member: Enrolment, link_id: int, assignment_id: int
) -> HttpResponse:
    link = get_object_or_404(member.course.lms_links, pk=link_id)
    assignment = get_object_or_404(member.course.assignments, pk=assignment_id)
    if "create" not in request.POST:
        outbox.note(assignment, again=True)
        messages.success(request, f"Every grade of “{assignment}” is being sent again.")
    elif member.is_instructor:
        columns.expect(link, assignment, may_create=True)
        messages.success(request, f"“{assignment}” is getting a column in the LMS, unless it has one.")
    else:
        raise PermissionDenied
    return _back(member)


@require_POST
@course_view(Role.INSTRUCTOR)
def change_link(request: HttpRequest, member: Enrolment, link_id: int) -> HttpResponse:
    if "unlink" in request.POST and not CourseLink.objects.filter(pk=link_id).exists():
        return _back(member)  # The second of two clicks.
    link = get_object_or_404(member.course.lms_links, pk=link_id)
    if "unlink" in request.POST:
        link.delete()
        messages.success(request, f"“{link}” no longer leads here. People and their work are kept.")
    elif member.course.archived:
        messages.error(request, "The roster of an archived course isn’t read.")
    elif "sync" in request.POST and link.members_url:
        roster.request_sync(link)
        messages.success(request, "The roster is being read. Reload this page in a moment.")
    return _back(member)


def _back(member: Enrolment) -> HttpResponse:
    """Someone who asks for a call need not sit out the wait after an outage."""
    rounds.try_now(Platform.objects.filter(links__course=member.course))
    return redirect("lti:course", member.course_id)
