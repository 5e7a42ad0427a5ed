"""The student's course and assignment pages."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from courses import quizzes
from courses.access import course_view, received_at
from courses.agenda import Line, agenda, published
from courses.deadlines import schedule_for
from courses.hand_in import HandIn
from courses.models import Assignment, Enrolment, Role
from courses.teaching import reviews
from exercises.answer_sheet import answer_sheet
from grading.intake import Refused

# Near the end, pages learn over how long to spread their reloads, so that a class does not come all at once.
SECONDS_NEAR_THE_END = 30
RELOADS_A_SECOND = 20


@require_safe
@course_view(Role.STUDENT)
def course(request: HttpRequest, member: Enrolment) -> HttpResponse:
    entries = agenda(member, received_at(request))
    context = {
        "member": member,
        "current": [entry for entry in entries if not entry.is_upcoming and not entry.is_past],
        "upcoming": [entry for entry in entries if entry.is_upcoming],
        "answers": reviews.unread_answers(member),
        "past": [entry for entry in reversed(entries) if entry.is_past],
    }
    return render(request, "student/course.html", context)


@require_safe
@course_view(Role.STUDENT)
def assignment(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    entries = agenda(member, received_at(request), only=assignment_id)
    if not entries:
        raise Http404
    entry = entries[0]
    answers = [
        each
        for each in reviews.answered_for(member.pk)
        if each.work.score.item.assignment_id == assignment_id
    ]
    context = {"member": member, "entry": entry, "answers": answers}
    if entry.dates.started_at:
        hand_ins = quizzes.hand_ins(entry.assignment, member, entry.dates)
        has_ended = entry.now > entry.dates.ends_at and any(each.is_new for each in hand_ins.values())
        awaits_collection = has_ended and quizzes.is_uncollected(assignment_id, member)
        context |= {
            "awaits_collection": awaits_collection,
            "shows_hand_ins": awaits_collection or not entry.shows_feedback,
            "rows": [_row(line, hand_ins.get(line.item.pk)) for line in entry.lines],
        }
    return render(request, "student/assignment.html", context)


def _row(line: Line, hand_in: HandIn | None) -> dict[str, object]:
    sheet = answer_sheet(hand_in.question, hand_in.entries) if hand_in and hand_in.entries else None
    return {"item": line.item, "hand_in": hand_in, "sheet": sheet}


@require_POST
@course_view(Role.STUDENT)
def start_quiz(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    try:
        quizzes.start(_quiz(member, assignment_id), member, received_at(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("student:assignment", member.course_id, assignment_id)


@require_POST
@course_view(Role.STUDENT)
def finish_quiz(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    try:
        quizzes.finish(_quiz(member, assignment_id), member, received_at(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("student:assignment", member.course_id, assignment_id)


@require_safe
@course_view(Role.STUDENT)
def clock(request: HttpRequest, member: Enrolment, assignment_id: int) -> HttpResponse:
    """The server's word on a quiz's time. The page only counts down between these."""
    dates, now = schedule_for(_quiz(member, assignment_id), member), received_at(request)
    seconds = max((dates.ends_at - now).total_seconds(), 0)
    word: dict[str, float] = {"running": dates.accepts(now), "seconds": seconds}
    if not word["running"]:
        word["collected"] = not quizzes.is_uncollected(assignment_id, member)
    elif seconds < SECONDS_NEAR_THE_END:
        word["spread"] = quizzes.count_uncollected(assignment_id) / RELOADS_A_SECOND
    return JsonResponse(word)


def _quiz(member: Enrolment, assignment_id: int) -> Assignment:
    quiz = published.first(member.course_id, assignment_id)
    if not (quiz and quiz.is_quiz):
        raise Http404
    quiz.course = member.course
    return quiz
