"""A student asks for a review, and reads the answer."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from courses.access import course_view, received_at
from courses.desk import Desk, open_desk
from courses.models import Enrolment, Review, Role
from courses.teaching import reviews
from courses.teaching.forms.grades import QuestionForm, UndeliveredForm
from courses.views.teaching.shared import posted, telling_refusal
from exercises.answer_sheet import answer_sheet, entries_from
from grading.models import Submission

SENT = "Your request is with the course staff. Their answer will appear here, and under My courses."


@course_view(Role.STUDENT)
def ask(request: HttpRequest, member: Enrolment, submission_id: int) -> HttpResponse:
    own = Submission.objects.filter(work__score__enrolment=member).select_related("marking")
    submission = get_object_or_404(own, pk=submission_id)
    desk = open_desk(member, submission.work_id, received_at(request))
    asked = desk.review_of(submission)
    if not asked and (not desk.shows_feedback or submission.state == Submission.State.WAITING):
        raise Http404
    form = QuestionForm(posted(request))
    if form.is_valid():
        with telling_refusal(request, form):
            reviews.ask(submission, form.cleaned_data["question"], desk.now)
            messages.success(request, SENT)
            return redirect(request.path)
    return _page(request, desk, asked or Review(submission=submission), form)


@require_POST
@course_view(Role.STUDENT)
def undelivered(request: HttpRequest, member: Enrolment, work_id: int) -> HttpResponse:
    desk = open_desk(member, work_id, received_at(request))
    entries, form = entries_from(desk.question, request.POST), UndeliveredForm(request.POST)
    if not (desk.takes_undelivered and entries):
        messages.error(request, "No request was sent: it is only for entries that missed the end.")
    elif not form.is_valid():
        messages.error(request, f"No request was sent. {form.errors['question'][0]}")
    else:
        with telling_refusal(request):
            asked = reviews.ask_about_undelivered(desk.work, entries, form.cleaned_data["question"], desk.now)
            messages.success(request, SENT)
            return redirect("student:review", member.course_id, asked.pk)
    return redirect("student:work", member.course_id, work_id)


@course_view(Role.STUDENT)
def review(request: HttpRequest, member: Enrolment, review_id: int) -> HttpResponse:
    """A POST says that the answer has been read, unless it has changed since the page showed it."""
    own = Review.objects.filter(pk=review_id, work__score__enrolment=member)
    found = get_object_or_404(own.select_related("submission__marking", "answered_by"))
    if request.method != "POST":
        return _page(request, open_desk(member, found.work_id, received_at(request)), found, QuestionForm())
    if found.answered_at and request.POST.get("read") == found.answered_at.isoformat():
        own.filter(answered_at=found.answered_at).update(answer_read=True)
    back = request.POST.get("next", "")
    return redirect(
        back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else request.path
    )


def _page(request: HttpRequest, desk: Desk, shown: Review, form: QuestionForm) -> HttpResponse:
    submission = shown.submission
    marking = submission.marking if submission and desk.shows_feedback else None
    entries = submission.entries if submission else shown.undelivered
    context = {
        "member": desk.member,
        "desk": desk,
        "number": desk.submissions.index(submission) + 1 if submission else None,
        "marking": marking,
        "sheet": answer_sheet(desk.question, entries, marking.result if marking else None),
        "review": shown if shown.pk else None,
        "form": form,
    }
    return render(request, "student/review.html", context)
