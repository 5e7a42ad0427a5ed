"""The staff's queue of reviews, and their answers."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from accounts import links
from courses.access import course_view
from courses.deadlines import schedule_for
from courses.models import Dismissal, Enrolment, Role
from courses.teaching import reviews
from courses.teaching.audit import in_points
from courses.teaching.forms.grades import AnswerForm
from courses.views.teaching.scores import score_page
from courses.views.teaching.shared import PAGE_SIZE, page_of, telling_refusal
from exercises.answer_sheet import answer_sheet
from grading import line
from grading.models import Submission
from grading.status import queue_status

_WHOSE = ("work__score__enrolment__user", "work__score__item__assignment", "work__score__item__version")


@require_safe
@course_view(Role.STAFF)
def queue(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course, answered = member.course, "answered" in request.GET
    listed = reviews.of_course(course).exclude(answered_at=None).order_by("-answered_at")
    listed = (listed if answered else reviews.waiting(course)).select_related(
        "answered_by", "submission", *_WHOSE
    )
    context = {
        "member": member,
        "answered": answered,
        "page": page_of(request, listed),
        "set_aside": _oldest(reviews.set_aside(course)),
        "partly_unread": _oldest(reviews.partly_unread(course)),
        "status": queue_status(),
    }
    return render(request, "teaching/reviews.html", context)


def _oldest(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    return submissions.select_related("marking", "work__practice__enrolment__user", "work__rules", *_WHOSE)[
        :PAGE_SIZE
    ]


@course_view(Role.STAFF)
def answer(request: HttpRequest, member: Enrolment, review_id: int) -> HttpResponse:
    review = get_object_or_404(reviews.of_course(member.course), pk=review_id)
    initial = {"answer": review.answer, "replacing": review.answer}
    data = request.POST.copy() if request.method == "POST" else None
    form = AnswerForm(data, initial=initial, auto_id=f"review-{review.pk}-%s")
    if form.is_valid():
        with telling_refusal(request, form):
            text, replacing = form.cleaned_data["answer"], form.cleaned_data["replacing"]
            reviews.answer(review, text, member.user, replacing, links.absolute(request))
            messages.success(request, "Your answer is with the student.")
            return redirect("teaching:reviews", member.course_id)
    form.data["replacing"] = review.answer  # type: ignore[index]
    score = review.work.score
    if review.submission_id:
        return score_page(request, member, score.item, score.enrolment, answering={review.pk: form})
    question, dates = review.work.question(), schedule_for(score.item.assignment, score.enrolment)
    result = question.mark(review.undelivered, carried=review.work.carried, unreadable_as_blank=True)
    context = {
        "member": member,
        "assignment": score.item.assignment,
        "score": score,
        "review": review,
        "form": form,
        "question": question,
        "dates": dates,
        "had_feedback": dates.shows_feedback(review.asked_at),
        "had_solution": dates.shows_solutions(review.asked_at),
        "counted": in_points(score.share, score.item),
        "would_earn": in_points(result["score"], score.item),
        "sheet": answer_sheet(question, review.undelivered, result),
    }
    return render(request, "teaching/undelivered.html", context)


@require_POST
@course_view(Role.STAFF)
def put_back(request: HttpRequest, member: Enrolment, submission_id: int) -> HttpResponse:
    line.put_back(get_object_or_404(reviews.submissions_of(member.course), pk=submission_id))
    messages.success(request, "It is back in the marking queue. If it fails again, it returns here.")
    return redirect("teaching:reviews", member.course_id)


@require_POST
@course_view(Role.STAFF)
def dismiss(request: HttpRequest, member: Enrolment, submission_id: int) -> HttpResponse:
    submission = get_object_or_404(reviews.submissions_of(member.course), pk=submission_id)
    Dismissal.objects.get_or_create(submission=submission)
    messages.success(request, "Taken off the list. It is still on the student’s page.")
    return redirect("teaching:reviews", member.course_id)
