"""What waits for staff: students' requests for a review, and submissions that marking could not finish."""

from datetime import datetime

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from accounts import mail
from accounts.models import User
from courses.models import Course, Enrolment, Review
from courses.teaching import Refused
from grading.locks import hold
from grading.models import Submission, Work
from storage.reading import compiled

# Each time that a quiz is reopened, the network may fail again.
MOST_UNDELIVERED = 3


def ask(submission: Submission, question: str, at: datetime) -> Review:
    """A submission is reviewed once. The same question sent twice is one request."""
    review, _ = Review.objects.get_or_create(
        submission=submission, defaults={"work_id": submission.work_id, "question": question, "asked_at": at}
    )
    if review.question != question:
        raise Refused("You have already asked about this try, so this text was not sent.")
    return review


@transaction.atomic
def ask_about_undelivered(work: Work, entries: dict[str, str], question: str, at: datetime) -> Review:
    """Entries that were still in the browser when time ran out. They earn nothing by themselves."""
    hold(work.pk)
    earlier = list(work.reviews.filter(submission=None))
    if same := next((each for each in earlier if each.undelivered == entries), None):
        return same
    if len(earlier) >= MOST_UNDELIVERED:
        raise Refused("The course staff have several such requests from you here, so this one was not sent.")
    return work.reviews.create(undelivered=entries, question=question, asked_at=at)


@transaction.atomic
def answer(review: Review, text: str, by: User, replacing: str = "", site: str = "") -> None:
    """`replacing` is the answer that the writer saw, so that nobody overwrites a colleague unawares."""
    current = Review.objects.select_for_update().get(pk=review.pk)
    if current.answer == text:
        return
    if current.answer != replacing:
        raise Refused(
            f"{current.answered_by or 'Someone'} answered meanwhile. Send yours again to replace that."
        )
    review.answer, review.answered_by, review.answered_at = text, by, timezone.now()
    review.answer_read = False
    review.save()
    score = review.work.score
    link = site + reverse("student:review", args=[score.enrolment.course_id, review.pk])
    mail.send(score.enrolment.user, "review_answered", site, review=review, score=score, address=link)


def unread_answers(student: Enrolment) -> list[Review]:
    return [review for review in answered_for(student.pk) if not review.answer_read]


@compiled
def answered_for(enrolment_id: int) -> QuerySet[Review]:
    """The newest first."""
    own = Review.objects.filter(
        work__score__enrolment=enrolment_id, work__score__item__assignment__published=True
    )
    joined = own.exclude(answered_at=None).select_related("work__score__item__version")
    return joined.defer("work__score__item__version__frozen").order_by("-answered_at")


def of_course(course: Course) -> QuerySet[Review]:
    return Review.objects.filter(work__score__item__assignment__course=course)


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
