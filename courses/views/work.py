"""The exercise page. Its form works alone; with JavaScript the same routes answer in JSON."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from courses.access import course_view, received_at
from courses.agenda import agenda
from courses.deadlines import Schedule, schedule_for
from courses.desk import Desk, item_in, key_after, may_open, open_desk, own_submission
from courses.handout import hand_out, start_practice
from courses.models import Enrolment, Item, Role
from exercises.answer_sheet import answer_sheet, echo_response, entries_from, label_of
from exercises.faults import CannotDraw
from exercises.questions import Field
from grading import drafts
from grading.intake import Refused
from grading.models import Draft, Submission, Work

FORM_KEY = re.compile(r"after-[0-9]{1,18}")


@require_safe
@course_view(Role.STUDENT)
def item(request: HttpRequest, member: Enrolment, item_id: int) -> HttpResponse:
    opened, dates = _open_item(member, item_id, received_at(request))
    missed = dates.is_quiz and dates.started_at is None
    if missed and not opened.scores.filter(enrolment=member, work__isnull=False).exists():
        # Numbers to read the solution by, which are not those of a later sitting.
        return _go_to(request, member, opened, lambda: start_practice(member, opened.version, opened))
    return _go_to(request, member, opened, lambda: hand_out(opened, member))


@require_POST
@course_view(Role.STUDENT)
def practise(request: HttpRequest, member: Enrolment, item_id: int) -> HttpResponse:
    opened, _ = _open_item(member, item_id, received_at(request))
    if not opened.can_be_practised:
        raise Http404
    return _go_to(request, member, opened, lambda: start_practice(member, opened.version, opened))


@require_http_methods(["GET", "HEAD", "POST"])
@course_view(Role.STUDENT)
def work(request: HttpRequest, member: Enrolment, work_id: int) -> HttpResponse:
    desk = open_desk(member, work_id, received_at(request))
    return _submit(request, desk) if request.method == "POST" else _page(request, desk)


@require_safe
@course_view(Role.STUDENT)
def result(request: HttpRequest, member: Enrolment, work_id: int, submission_id: int) -> HttpResponse:
    """What the page polls: 202 while the submission waits, then the parts of the page that have changed."""
    if not (submission := own_submission.first(submission_id, work_id, member.user_id)):
        raise Http404
    if submission.state == Submission.State.WAITING:
        return JsonResponse({"state": "waiting"}, status=202)
    desk = open_desk(member, work_id, received_at(request))
    return _parts(request, desk, "done", _feedback(desk, desk.latest.entries if desk.latest else {}))


@require_safe
@course_view(Role.STUDENT)
def earlier_try(request: HttpRequest, member: Enrolment, work_id: int, submission_id: int) -> HttpResponse:
    desk = open_desk(member, work_id, received_at(request))
    submission = get_object_or_404(desk.work.submissions.select_related("marking"), pk=submission_id)
    marking = submission.marking if desk.shows_feedback else None
    context = {
        "member": member,
        "desk": desk,
        "submission": submission,
        "number": desk.submissions.index(submission) + 1,
        "marking": marking,
        "review": desk.review_of(submission),
        "sheet": answer_sheet(desk.question, submission.entries, marking.result if marking else None),
    }
    return render(request, "student/try.html", context)


@require_POST
@course_view(Role.STUDENT)
def echo(request: HttpRequest, member: Enrolment, work_id: int) -> HttpResponse:
    return echo_response(open_desk(member, work_id, received_at(request)).question, request.POST)


@require_POST
@course_view(Role.STUDENT)
def draft(request: HttpRequest, member: Enrolment, work_id: int) -> HttpResponse:
    desk = open_desk(member, work_id, received_at(request))
    entries = entries_from(desk.question, request.POST)
    try:
        saved = _save_draft(request, desk, entries)
    except Refused as refusal:
        return JsonResponse({"error": str(refusal)}, status=423)
    except drafts.NewerDraft as newer:
        return JsonResponse({"revision": newer.draft.revision, "entries": newer.draft.entries}, status=409)
    return JsonResponse({"revision": saved.revision})


def _submit(request: HttpRequest, desk: Desk) -> HttpResponse:
    entries = entries_from(desk.question, request.POST)
    if "save" in request.POST:
        return _save_without_script(request, desk, entries)
    if unreadable := desk.question.unreadable(entries):
        advice = "We couldn’t read every entry, so nothing was submitted and no try was used."
        return _hand_back(request, desk, entries, advice, unreadable)
    if not any(desk.question.marked_by_name[name] for name in entries):
        return _hand_back(request, desk, entries, "Enter at least one answer first. No try was used.")
    key = request.POST.get("key", "")
    if not FORM_KEY.fullmatch(key):
        return _hand_back(request, desk, entries, "This form was incomplete. Please submit it again.")
    # Only our own page can put the question, and says so. A program's form is taken as it is.
    blanks = desk.blanks_that_cost(entries) if "asks" in request.POST else []
    if not {field.name for field in blanks} <= set(request.POST.get("leave_blank", "").split(",")):
        return _hand_back(request, desk, entries, "Nothing is submitted yet.", blanks=blanks)
    try:
        submission = desk.submit(entries, key)
    except Refused as refusal:
        return _hand_back(request, desk, entries, f"{refusal} Nothing was submitted.")
    if not _from_script(request):
        return redirect(f"{request.path}#outcome")
    return JsonResponse(
        {
            "state": "waiting",
            "poll": reverse("student:result", args=[desk.member.course_id, desk.work.pk, submission.pk]),
            "key": key_after(submission),
            "repeated": submission.received_at != desk.now,
        },
        status=202,
    )


def _save_without_script(request: HttpRequest, desk: Desk, entries: dict[str, str]) -> HttpResponse:
    try:
        _save_draft(request, desk, entries)
    except Refused as refusal:
        return _hand_back(request, desk, entries, f"{refusal} Nothing was saved.")
    except drafts.NewerDraft:
        return _hand_back(
            request, desk, entries, "A newer draft was saved elsewhere. Save again to replace it."
        )
    messages.success(request, "Your draft is saved.")
    return redirect(request.path)


def _save_draft(request: HttpRequest, desk: Desk, entries: dict[str, str]) -> Draft:
    def number(name: str) -> int:
        text = request.POST.get(name, "")
        return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else 0

    tab = re.sub(r"[^a-zA-Z0-9]", "", request.POST.get("tab", ""))[:40]
    return desk.save_draft(entries, seen=number("revision"), tab=tab, sequence=number("sequence"))


def _hand_back(
    request: HttpRequest,
    desk: Desk,
    entries: dict[str, str],
    advice: str,
    unreadable: dict[str, str] | None = None,
    blanks: Sequence[Field] = (),
) -> HttpResponse:
    if (unreadable or blanks) and not _from_script(request):
        with suppress(Refused, drafts.NewerDraft):  # Nothing else saves them, and time may run out.
            _save_draft(request, desk, entries)
    shown: dict[str, Any] = _feedback(desk, entries) | {"handed_back": advice}
    shown["too_late"] = [row for row in shown["sheet"].rows if row.text and desk.has_ended]
    shown["blanks"] = {field.name: label_of(field) for field in blanks}
    if unreadable:
        shown["sheet"] = answer_sheet(desk.question, entries, unreadable=unreadable)
    response = (
        _parts(request, desk, "handed_back", shown) if _from_script(request) else _page(request, desk, shown)
    )
    response.status_code = 422
    return response


def _page(request: HttpRequest, desk: Desk, shown: dict[str, Any] | None = None) -> HttpResponse:
    entries = desk.draft.entries
    if desk.awaits_collection and desk.hand_in:
        entries = desk.hand_in.entries
    elif desk.closed_because and desk.latest:
        entries = desk.latest.entries  # This is what counts, and not what was typed after it.
    context = (shown or _feedback(desk, entries)) | {"draft": desk.draft}
    if desk.item and (desk.score or desk.was_missed):
        entry = agenda(desk.member, desk.now, only=desk.item.assignment_id)[0]
        items = [line.item for line in entry.lines]
        place = items.index(desk.item) if desk.item in items else 0
        context |= {
            "entry": entry,
            "place": place + 1,
            "previous": items[place - 1] if place else None,
            "next": items[place + 1] if place + 1 < len(items) else None,
        }
    return render(request, "student/work.html", context)


def _parts(request: HttpRequest, desk: Desk, state: str, shown: dict[str, Any]) -> HttpResponse:
    return JsonResponse(
        {
            "state": state,
            "key": desk.form_key,
            "closed": bool(desk.closed_because),
            "html": render_to_string("student/_parts.html", shown),
        }
    )


def _feedback(desk: Desk, entries: dict[str, str]) -> dict[str, Any]:
    latest = desk.latest
    marking = latest.marking if latest and desk.shows_feedback and not desk.awaits_collection else None
    sheet = answer_sheet(
        desk.question, entries, marking.result if marking else None, judged=latest.entries if latest else None
    )
    return {"member": desk.member, "desk": desk, "sheet": sheet, "marking": marking}


def _go_to(request: HttpRequest, member: Enrolment, opened: Item, work: Callable[[], Work]) -> HttpResponse:
    try:
        return redirect("student:work", member.course_id, work().pk)
    except CannotDraw:
        messages.error(request, "No problem could be drawn for you. Try again, and tell your instructor.")
        return redirect("student:assignment", member.course_id, opened.assignment_id)


def _open_item(member: Enrolment, item_id: int, now: datetime) -> tuple[Item, Schedule]:
    if not (found := item_in.first(item_id, member.course_id)):
        raise Http404
    found.assignment.course = member.course
    if not may_open(found, member, dates := schedule_for(found.assignment, member), now):
        raise Http404
    return found, dates


def _from_script(request: HttpRequest) -> bool:
    return request.headers.get("X-Requested-With") == "fetch"
