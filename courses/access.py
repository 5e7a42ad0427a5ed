"""Who may open what. To an outsider a course does not exist; a member without the role is told so."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.urls import URLPattern
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from accounts.access import user_of
from courses.membership import lock_people
from courses.models import Enrolment, Role
from storage.reading import compiled

View = Callable[..., HttpResponseBase]
# The forms that an archived course still takes. They change nothing in it.
_WHILE_ARCHIVED = {
    *("people:archive", "people:delete", "people:copy"),
    *("lti:change_link", "lti:send_again", "lti:send_assignment"),
}


def course_view(role: Role) -> Callable[[View], View]:
    """For a route with a `course_id`: calls `view(request, member, ...)` in the course's time zone."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, course_id: int, **arguments: Any) -> HttpResponseBase:
            member = _admit(request, role, _in_the_course.first(user_of(request).pk, course_id))
            return _in_course(request, member, lambda: view(request, member, **arguments))

        return guarded

    return decorate


def in_turn(view: View) -> View:
    """Under `course_view`: a POST is checked and saved in one transaction, one at a time in each course."""

    @wraps(view)
    def locked(request: HttpRequest, member: Enrolment, **arguments: Any) -> HttpResponseBase:
        if request.method != "POST":
            return view(request, member, **arguments)
        with transaction.atomic():
            lock_people(member.course)
            return view(request, member, **arguments)

    return locked


def for_authors(patterns: Iterable[URLPattern]) -> list[URLPattern]:
    """Guard the editor's routes, which know nothing of courses: calls `view(request, bank, ...)`."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, bank_id: int, **arguments: Any) -> HttpResponseBase:
            member = _admit(request, Role.INSTRUCTOR, _at_the_bank.first(user_of(request).pk, bank_id))
            return _in_course(request, member, lambda: view(request, member.course.bank, **arguments))

        return guarded

    return [URLPattern(each.pattern, guard(each.callback), each.default_args, each.name) for each in patterns]


def received_at(request: HttpRequest) -> datetime:
    stamp: datetime = request.received_at  # type: ignore[attr-defined]
    return stamp


@compiled
def _in_the_course(user_id: int, course_id: int) -> QuerySet[Enrolment]:
    return Enrolment.objects.select_related("course").filter(user=user_id, course=course_id)


@compiled
def _at_the_bank(user_id: int, bank_id: int) -> QuerySet[Enrolment]:
    return Enrolment.objects.select_related("course").filter(user=user_id, course__bank=bank_id)


def _admit(request: HttpRequest, role: Role, member: Enrolment | None) -> Enrolment:
    if member is None or member.dropped:
        raise Http404
    if member.role < role:
        raise PermissionDenied
    member.user = user_of(request)
    request.member = member  # type: ignore[attr-defined]
    return member


def _in_course(
    request: HttpRequest, member: Enrolment, respond: Callable[[], HttpResponseBase]
) -> HttpResponseBase:
    with timezone.override(member.course.zone):
        response = _archived(request) if member.course.archived and _would_change(request) else respond()
    # On a shared computer, Back must not show the last person's work.
    add_never_cache_headers(response)
    return response


def _would_change(request: HttpRequest) -> bool:
    route = request.resolver_match.view_name if request.resolver_match else ""
    return request.method == "POST" and route not in _WHILE_ARCHIVED


def _archived(request: HttpRequest) -> HttpResponseBase:
    if request.headers.get("X-Requested-With") == "fetch":
        return JsonResponse({"error": "This course is archived, and takes no more work."}, status=423)
    return render(request, "people/archived.html", status=423)
