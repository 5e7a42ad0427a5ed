"""A student's request for a review, and the staff's queue."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from courses.access import course_view, received_at
from courses.desk import open_desk
from courses.models import Dismissal, Enrolment, Review, Role
from courses.teaching import reviews
from courses.teaching.forms.grades import AnswerForm, OverrideForm, QuestionForm
from courses.views.teaching.scores import score_page
from courses.views.teaching.shared import PAGE_SIZE, page_of, posted, telling_refusal
from exercises.answer_sheet import answer_sheet
from grading import line
from grading.models import Submission
from grading.status import queue_status

_WHOSE = ("work__score__enrolment__user", "work__score__item__assignment", "work__score__item__version")


@course_view(Role.STUDENT)
def ask(request: HttpRequest, member: Enrolment, submission_id: int) -> HttpResponse:
    own = Submission.objects.filter(work__score__enrolment=member).select_related("marking")
    submission = get_object_or_404(own, pk=submission_id)
    desk = open_desk(member, submission.work_id, received_at(request))
    review = Review.objects.filter(submission=submission).select_related("answered_by").first()
    if not desk.shows_feedback or (submission.state == Submission.State.WAITING and not review):
        raise Http404
    form = QuestionForm(posted(request))
    if form.is_valid():
        with telling_refusal(request, form):
            reviews.ask(submission, form.cleaned_data["question"], desk.now)
            messages.success(request, "Your request is with the course staff. Their answer will appear here.")
            return redirect(request.path)
    result = submission.marking.result if submission.marking else None
    context = {
        "member": member,
        "desk": desk,
        "submission": submission,
        "number": desk.submissions.index(submission) + 1,
        "sheet": answer_sheet(desk.question, submission.entries, result),
        "review": review,
        "form": form,
    }
    return render(request, "teaching/ask_review.html", context)


@require_safe
@course_view(Role.STAFF)
def queue(request: HttpRequest, member: Enrolment) -> HttpResponse:
    course, answered = member.course, "answered" in request.GET
    listed = reviews.of_course(course).exclude(answered_at=None).order_by("-answered_at")
    listed = (listed if answered else reviews.waiting(course)).select_related(
        "answered_by", *(f"submission__{path}" for path in _WHOSE)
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
    return submissions.select_related("marking", "work__student", "work__rules", *_WHOSE)[:PAGE_SIZE]


@require_POST
@course_view(Role.STAFF)
def answer(request: HttpRequest, member: Enrolment, review_id: int) -> HttpResponse:
    review = get_object_or_404(reviews.of_course(member.course), pk=review_id)
    form = AnswerForm(request.POST.copy(), auto_id=f"review-{review.pk}-%s")
    if form.is_valid():
        with telling_refusal(request, form):
            reviews.answer(review, form.cleaned_data["answer"], member.user, form.cleaned_data["replacing"])
            messages.success(request, "Your answer is with the student.")
            return redirect("teaching:reviews", member.course_id)
    form.data["replacing"] = review.answer  # type: ignore[index]
    score = review.submission.work.score
    return score_page(request, member, score.item, score.enrolment, OverrideForm(), {review.pk: form})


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
