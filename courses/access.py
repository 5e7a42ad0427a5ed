"""Who may open what. To an outsider a course does not exist; a member without the role is told so."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import URLPattern
from django.utils import timezone
from django.utils.cache import add_never_cache_headers

from accounts.access import user_of
from courses.models import Enrolment, Role
from storage.reading import compiled

View = Callable[..., HttpResponseBase]


def course_view(role: Role) -> Callable[[View], View]:
    """For a route with a `course_id`: calls `view(request, member, ...)` in the course's time zone."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, course_id: int, **arguments: Any) -> HttpResponseBase:
            member = _admit(request, role, _in_the_course.first(user_of(request).pk, course_id))
            return _in_course(member, lambda: view(request, member, **arguments))

        return guarded

    return decorate


def for_authors(patterns: Iterable[URLPattern]) -> list[URLPattern]:
    """Guard the editor's routes, which know nothing of courses: calls `view(request, bank, ...)`."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, bank_id: int, **arguments: Any) -> HttpResponseBase:
            member = _admit(request, Role.INSTRUCTOR, _at_the_bank.first(user_of(request).pk, bank_id))
            return _in_course(member, lambda: view(request, member.course.bank, **arguments))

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


def _in_course(member: Enrolment, respond: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    with timezone.override(member.course.zone):
        response = respond()
    # On a shared computer, Back must not show the last person's work.
    add_never_cache_headers(response)
    return response
