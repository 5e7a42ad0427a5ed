"""What waits for staff: students' requests for a review, and submissions that marking could not finish."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import User
from courses.models import Course, Review
from courses.teaching import Refused
from grading.models import Submission


def ask(submission: Submission, question: str, at: datetime) -> Review:
    """A submission is reviewed once. The same question sent twice is one request."""
    review, _ = Review.objects.get_or_create(
        submission=submission, defaults={"work_id": submission.work_id, "question": question, "asked_at": at}
    )
    if review.question != question:
        raise Refused("You have already asked about this try, so this text was not sent.")
    return review


@transaction.atomic
def answer(review: Review, text: str, by: User, replacing: str = "") -> None:
    """`replacing` is the answer that the writer saw, so that nobody overwrites a colleague unawares."""
    current = Review.objects.select_for_update().get(pk=review.pk)
    if current.answer == text:
        return
    if current.answer != replacing:
        raise Refused(
            f"{current.answered_by or 'Someone'} answered meanwhile. Send yours again to replace that."
        )
    review.answer, review.answered_by, review.answered_at = text, by, timezone.now()
    review.save()


def of_course(course: Course) -> QuerySet[Review]:
    return Review.objects.filter(submission__work__score__item__assignment__course=course)


def waiting(course: Course) -> QuerySet[Review]:
    return of_course(course).filter(answered_at=None)


def submissions_of(course: Course) -> QuerySet[Submission]:
    return Submission.objects.filter(
        Q(work__score__enrolment__course=course) | Q(work__practice__enrolment__course=course)
    )


def set_aside(course: Course) -> QuerySet[Submission]:
    """Those that crashed the marker, until staff put them back, give points by hand, or dismiss them."""
    return submissions_of(course).filter(
        state=Submission.State.SET_ASIDE, dismissal=None, work__score__override=None
    )


def partly_unread(course: Course) -> QuerySet[Submission]:
    """Drafts that were handed in when a quiz ended, with entries that counted as blank."""
    return Submission.objects.filter(
        work__score__item__assignment__in=course.assignments.filter(kind="quiz"),
        work__score__override=None,
        automatic=True,
        marking__isnull=False,
        dismissal=None,
    ).exclude(marking__unread=[])
