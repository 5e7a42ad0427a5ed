"""Where each assignment stands, and what needs the staff's attention."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import fmean

from django.db.models import Count, F, Max, Q, QuerySet
from django.urls import reverse

from courses.models import Assignment, Course, Enrolment, Item, Regrade, Score
from courses.scores import full_marks, items_given, totals
from courses.teaching import reviews
from courses.teaching.wording import count
from grading.status import queue_status

SOON = timedelta(days=3)


@dataclass(frozen=True)
class Progress:
    assignment: Assignment
    state: str
    tone: str
    exercises: int
    possible: float
    students: int
    # How many students have a score, and the mean share of those scores.
    scored: int
    mean: float | None


@dataclass(frozen=True)
class Call:
    text: str
    address: str


def progress(course: Course, assignments: Sequence[Assignment], now: datetime) -> list[Progress]:
    students = list(course.students().only("pk", "course"))
    earned = totals(assignments, students)
    items = list(Item.objects.filter(assignment__in=assignments))
    rows = []
    for assignment in assignments:
        own = [item for item in items if item.assignment_id == assignment.pk]
        scored = [
            each for student in students if (each := earned[assignment.pk, student.pk]).earned is not None
        ]
        shares = [each.share for each in scored if each.share is not None]
        rows.append(
            Progress(
                assignment,
                *_state(assignment, now),
                exercises=sum(not item.voided for item in items_given(assignment, own, None)),
                possible=full_marks(assignment, own),
                students=len(students),
                scored=len(scored),
                mean=fmean(shares) if shares else None,
            )
        )
    return rows


def with_newest_version(items: QuerySet[Item]) -> QuerySet[Item]:
    newest = Max("version__exercise__versions__number")
    return (
        items.select_related("version")
        .defer("version__frozen")
        .annotate(newest=newest)
        .order_by("position", "pk")
    )


def scored_by_item(assignment: Assignment) -> dict[int, int]:
    scores = Score.objects.filter(
        Q(earned__isnull=False) | Q(override__isnull=False),
        item__assignment=assignment,
        enrolment__in=assignment.course.students(),
    )
    return dict(scores.values_list("item").annotate(Count("pk")))


def needs_attention(member: Enrolment, now: datetime) -> list[Call]:
    course = member.course
    queue = reverse("teaching:reviews", args=[course.pk])
    waiting = [
        (reviews.waiting(course), "request for a review to answer", "requests for a review to answer"),
        (
            reviews.set_aside(course),
            "submission that couldn’t be marked",
            "submissions that couldn’t be marked",
        ),
        (
            reviews.partly_unread(course),
            "quiz answer with unreadable entries",
            "quiz answers with unreadable entries",
        ),
    ]
    calls = [Call(count(number, one, many), queue) for rows, one, many in waiting if (number := rows.count())]
    status = queue_status()
    if status.waiting and status.fault:
        calls.insert(0, Call(f"Submissions are waiting: {status.fault}", queue))
    return calls + list(_for_instructors(course, now) if member.is_instructor else ())


def _for_instructors(course: Course, now: datetime) -> Iterator[Call]:
    def call(text: str, route: str, key: int) -> Call:
        return Call(text, reverse(f"teaching:{route}", args=[course.pk, key]))

    undecided = Regrade.objects.filter(assignment__course=course, state__in=Regrade.UNDECIDED)
    for regrade in undecided.select_related("assignment"):
        yield call(f"{regrade.assignment}: a change waits for you to apply it", "regrade", regrade.pk)
    current = course.assignments.filter(closes_at__gt=now)
    for draft in current.filter(published=False, opens_at__lt=now + SOON):
        yield call(f"{draft} is not published yet", "assignment", draft.pk)
    items = with_newest_version(Item.objects.filter(assignment__in=current, voided=False))
    for item in items.filter(version__number__lt=F("newest")).select_related("assignment"):
        yield call(f"{item.assignment}: “{item}” has a newer version", "item_version", item.pk)


def _state(assignment: Assignment, now: datetime) -> tuple[str, str]:
    if not assignment.published:
        return "Draft", "warn"
    if now < assignment.opens_at:
        return "Scheduled", "accent"
    if now <= assignment.due_at:
        return "Open", "good"
    return ("Taking late work", "warn") if now <= assignment.closes_at else ("Closed", "")
