"""One student's submissions beside their key, and the audit trail."""

from typing import Any

from django.contrib import messages
from django.db.models import Prefetch, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from courses.access import course_view
from courses.deadlines import Schedule, schedule_for
from courses.models import Enrolment, GradeChange, Item, Role, Score
from courses.names import search
from courses.scores import items_given
from courses.teaching import overrides
from courses.teaching.audit import in_points
from courses.teaching.forms.grades import AnswerForm
from courses.teaching.forms.overrides import OverrideForm
from courses.teaching.keys import key_of
from courses.views.teaching.shared import item_of, number_in, page_of, posted, taking_turns, telling_refusal
from exercises.answer_sheet import answer_sheet
from exercises.questions import Question
from grading.models import Marking, Work


@course_view(Role.STAFF)
def score(request: HttpRequest, member: Enrolment, item_id: int, enrolment_id: int) -> HttpResponse:
    with taking_turns(request, member):
        item = item_of(member, item_id)
        student = get_object_or_404(member.course.enrolments.select_related("user"), pk=enrolment_id)
        form = OverrideForm(item, student, posted(request))
        if form.is_valid():
            with telling_refusal(request, form):
                points = form.cleaned_data["points"]
                overrides.override(item, student, points, form.cleaned_data["reason"], member.user)
                messages.success(
                    request, "The marked score counts again." if points is None else "The points are set."
                )
                return redirect(request.path)
    return score_page(request, member, item, student, form)


def score_page(
    request: HttpRequest,
    member: Enrolment,
    item: Item,
    student: Enrolment,
    form: OverrideForm | None = None,
    answering: dict[int, AnswerForm] | None = None,
) -> HttpResponse:
    """`answering` holds an answer that is handed back, by its review's id."""
    assignment = item.assignment
    scores = Score.objects.select_related("work__variant__version", "work__rules")
    found = scores.filter(item=item, enrolment=student).first() or Score()
    picked = assignment.sittings.filter(enrolment=student).values_list("picked", flat=True).first()
    context: dict[str, Any] = {
        "member": member,
        "assignment": assignment,
        "item": item,
        "student": student,
        "score": found,
        "marked": in_points(found.earned, item),
        "counted": in_points(found.share, item),
        "dates": schedule_for(assignment, student),
        "given": items_given(assignment, list(assignment.items.select_related("version")), picked),
        "form": form or OverrideForm(item, student),
        "trail": _trail(member, student.pk, assignment.pk).filter(Q(item=item) | Q(item=None))[:20],
    }
    if found.work:
        question = found.work.question()
        tries = _tries(found.work, question, context["dates"], answering or {})
        context |= {"question": question, "key": key_of(question), "tries": tries}
    return render(request, "teaching/score.html", context)


def _tries(
    work: Work, question: Question, dates: Schedule, answering: dict[int, AnswerForm]
) -> list[dict[str, Any]]:
    """The newest first, each with its earlier markings and its review."""
    markings = Prefetch(
        "markings", Marking.objects.select_related("rules").defer("rules__frozen").order_by("-pk")
    )
    submissions = work.submissions.select_related("marking", "review__answered_by").prefetch_related(markings)
    tries = []
    for number, submission in enumerate(submissions, start=1):
        marking, review = submission.marking, getattr(submission, "review", None)
        shown = {
            "number": number,
            "submission": submission,
            "credit": dates.credit(submission.received_at),
            "sheet": answer_sheet(question, submission.entries, marking.result if marking else None),
            "earlier": [
                (each, answer_sheet(question, submission.entries, each.result))
                for each in submission.markings.all()
                if each != marking
            ],
        }
        if review:
            initial = {"answer": review.answer, "replacing": review.answer}
            blank = AnswerForm(initial=initial, auto_id=f"review-{review.pk}-%s")
            shown |= {"review": review, "form": answering.get(review.pk, blank)}
        tries.append(shown)
    return tries[::-1]


@require_safe
@course_view(Role.STAFF)
def audit(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course = member.course
    student_id, assignment_id = number_in(request.GET, "student"), number_in(request.GET, "assignment")
    student = get_object_or_404(course.enrolments, pk=student_id) if student_id else None
    trail = _trail(member, student_id, assignment_id)
    if (kind := request.GET.get("kind", "")) in GradeChange.Kind.values:
        trail = trail.filter(kind=kind)
    if name := request.GET.get("name", "").strip():
        trail = trail.filter(enrolment__in=search(course.enrolments.all(), name))
    elif not student:
        # A regrade stands as one entry, which links to all the scores that it changed.
        trail = trail.exclude(regrade__isnull=False, enrolment__isnull=False)
    context = {
        "member": member,
        "student": student,
        "assignment_id": assignment_id,
        "kinds": GradeChange.Kind.choices,
        "page": page_of(request, trail),
    }
    return render(request, "teaching/audit.html", context)


def _trail(member: Enrolment, student_id: int | None, assignment_id: int | None) -> QuerySet[GradeChange]:
    trail = member.course.grade_changes.select_related("by", "enrolment__user")
    if student_id:
        trail = trail.filter(Q(enrolment=student_id) | Q(enrolment=None))
    return (
        trail.filter(Q(assignment=assignment_id) | Q(assignment=None, enrolment__isnull=False))
        if assignment_id
        else trail
    )
