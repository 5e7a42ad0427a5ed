"""Who may open what. To an outsider a course does not exist; a member without the role is told so."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from courses.models import Enrolment, Role

View = Callable[..., HttpResponseBase]


def course_view(role: Role) -> Callable[[View], View]:
    """For a route with a `course_id`: calls `view(request, member, ...)` in the course's time zone."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, course_id: int, **arguments: Any) -> HttpResponseBase:
            member = _admit(request, role, course=course_id)
            return _in_course(member, lambda: view(request, member, **arguments))

        return guarded

    return decorate


def for_authors(patterns: Iterable[URLPattern]) -> list[URLPattern]:
    """Guard the editor's routes, which know nothing of courses: calls `view(request, bank, ...)`."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, bank_id: int, **arguments: Any) -> HttpResponseBase:
            member = _admit(request, Role.INSTRUCTOR, course__bank=bank_id)
            return _in_course(member, lambda: view(request, member.course.bank, **arguments))

        return guarded

    return [URLPattern(each.pattern, guard(each.callback), each.default_args, each.name) for each in patterns]


def received_at(request: HttpRequest) -> datetime:
    stamp: datetime = request.received_at  # type: ignore[attr-defined]
    return stamp


def _admit(request: HttpRequest, role: Role, **course: int) -> Enrolment:
    enrolments = Enrolment.objects.select_related("course", "user")
    member = get_object_or_404(enrolments, user=request.user.pk, dropped=False, **course)
    if member.role < role:
        raise PermissionDenied
    request.member = member  # type: ignore[attr-defined]
    return member


def _in_course(member: Enrolment, respond: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    with timezone.override(member.course.zone):
        response = respond()
    # On a shared computer, Back must not show the last person's work.
    add_never_cache_headers(response)
    return response
