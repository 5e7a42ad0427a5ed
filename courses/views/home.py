"""My courses, each with what is due next."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.access import user_of
from courses.access import received_at
from courses.deadlines import Schedule, schedules
from courses.models import Assignment, Enrolment
from courses.teaching import reviews


@dataclass(frozen=True)
class Next:
    assignment: Assignment
    label: str
    at: datetime
    rank: int = 0


@require_safe
@never_cache
def my_courses(request: HttpRequest) -> HttpResponse:
    members = user_of(request).enrolments.filter(dropped=False).select_related("course")
    cards: list[dict[str, Any]] = [
        {
            "member": member,
            "address": front_page(member),
            "next": None if member.course.archived else _next_up(member, received_at(request)),
            "answers": reviews.unread_answers(member),
        }
        for member in members.order_by("-course__created_at")
    ]
    cards.sort(key=lambda card: card["next"] is None)
    archived = [card for card in cards if card["member"].course.archived]
    return render(
        request,
        "courses/my_courses.html",
        {"cards": [card for card in cards if card not in archived], "archived": archived},
    )


def front_page(member: Enrolment) -> str:
    return reverse("teaching:assignments" if member.is_staff else "student:course", args=[member.course_id])


def _next_up(member: Enrolment, now: datetime) -> Next | None:
    """By the member's own dates: the nearest deadline, else a late window, else the next opening."""
    assignments = list(member.course.assignments.filter(published=True))
    dates = schedules(assignments, [member])
    events = [_event(each, dates[each.pk, member.pk], now) for each in assignments]
    return min(filter(None, events), key=lambda event: (event.rank, event.at), default=None)


def _event(assignment: Assignment, dates: Schedule, now: datetime) -> Next | None:
    if now < dates.opens_at:
        return Next(assignment, "Opens", dates.opens_at, rank=2)
    if now > dates.ends_at:
        return None
    if dates.is_quiz:
        return Next(assignment, "Ends" if dates.started_at else "Closes", dates.ends_at)
    if now <= dates.due_at:
        return Next(assignment, "Due", dates.due_at)
    return Next(assignment, "Late work is taken until", dates.ends_at, rank=1)
