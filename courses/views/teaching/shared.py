"""What the staff's views share. Things are found through the member's course, so another's are a 404."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db import transaction
from django.http import HttpRequest, QueryDict
from django.shortcuts import get_object_or_404

from courses.membership import lock_people
from courses.models import Assignment, Enrolment, Item
from courses.teaching import Refused
from courses.teaching.effects import Unforeseen

PAGE_SIZE = 100


def assignment_of(member: Enrolment, assignment_id: int) -> Assignment:
    return get_object_or_404(member.course.assignments, pk=assignment_id)


def item_of(member: Enrolment, item_id: int) -> Item:
    items = Item.objects.select_related("assignment__course", "version")
    return get_object_or_404(items, pk=item_id, assignment__course=member.course_id)


def number_in(query: QueryDict, name: str) -> int | None:
    text = query.get(name, "")
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else None


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def telling_refusal(request: HttpRequest, form: forms.Form | None = None) -> Iterator[None]:
    """A refusal ends the block, and is shown on the form, or else at the top of the next page."""
    try:
        yield
    except Refused as refusal:
        if form:
            form.add_error(None, str(refusal))
        else:
            messages.error(request, str(refusal))


@contextmanager
def taking_turns(request: HttpRequest, member: Enrolment) -> Iterator[None]:
    """Around loading, checking and saving a form, so that of two sent at once the second sees the first."""
    if request.method != "POST":
        yield
        return
    with transaction.atomic():
        lock_people(member.course)
        yield


@contextmanager
def asking_first(request: HttpRequest, context: dict[str, Any]) -> Iterator[str | None]:
    """Yields what the form agreed to. Other effects end the block, and go into the page's context."""
    try:
        yield request.POST.get("agreed")
    except Unforeseen as unforeseen:
        context["unforeseen"] = unforeseen


def page_of(request: HttpRequest, rows: Any) -> "Page[Any]":
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
