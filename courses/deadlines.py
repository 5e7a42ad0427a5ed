"""Every deadline is decided here, by `schedule`, and judged by the time of receipt."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from courses.models import Assignment, Enrolment, Extension, Sitting
from grading.line import BATCH
from storage.reading import compiled


@dataclass(frozen=True)
class LateStep:
    until: datetime
    credit: float


@dataclass(frozen=True)
class Schedule:
    """One student's dates and allowances for one assignment. Each deadline includes its own instant."""

    is_quiz: bool
    opens_at: datetime
    due_at: datetime
    closes_at: datetime
    late_steps: tuple[LateStep, ...]
    solutions_at: datetime | None
    max_tries: int | None
    time_limit: timedelta | None
    started_at: datetime | None
    # When answers stop being taken: the close, or the end of a quiz's sitting.
    ends_at: datetime
    extended: bool

    def accepts(self, at: datetime) -> bool:
        begins = self.started_at if self.is_quiz else self.opens_at
        return begins is not None and begins <= at <= self.ends_at

    def may_start(self, at: datetime) -> bool:
        return self.is_quiz and self.started_at is None and self.opens_at <= at < self.closes_at

    def credit(self, at: datetime) -> float:
        """The share of its marks that work received at this time earns."""
        if at > self.ends_at:
            return 0.0
        if at <= self.due_at:
            return 1.0
        return next((step.credit for step in self.late_steps if at <= step.until), 0.0)

    def shows_feedback(self, at: datetime) -> bool:
        return not self.is_quiz or at > self.closes_at

    def shows_solutions(self, at: datetime) -> bool:
        return self.solutions_at is not None and at >= self.solutions_at and at > self.closes_at


def schedule(
    assignment: Assignment, enrolment: Enrolment, extension: Extension | None, sitting: Sitting | None
) -> Schedule:
    zone = assignment.course.zone
    time_limit = None
    late_steps: list[LateStep] = []
    granted = [extension.due_at] if extension and extension.due_at else []
    extra = timedelta(minutes=extension.extra_minutes if extension else 0)

    if assignment.is_quiz:
        # Extra time moves the close as well: otherwise it would be of no use in a quiz that fills its window.
        limit = assignment.time_limit_minutes
        length = timedelta(minutes=limit) if limit else assignment.closes_at - assignment.opens_at
        extra += timedelta(minutes=math.ceil(length.total_seconds() * enrolment.extra_time_percent / 6000))
        time_limit = length + extra if limit else None
        due_at = closes_at = max([assignment.closes_at, *granted]) + extra
    else:
        standing = on_the_clock(assignment.due_at, timedelta(days=enrolment.extra_days), zone)
        due_at = max([standing, *granted]) + extra
        closes_at = assignment.closes_at
        if due_at != assignment.due_at:
            # The late window keeps its length, and follows the student's own due time.
            window = _clock(assignment.closes_at, zone) - _clock(assignment.due_at, zone)
            closes_at = on_the_clock(due_at, window, zone)
        closes_at = max(due_at, closes_at)
        for step in sorted(assignment.late_steps, key=lambda step: step["hours"]):
            until = on_the_clock(due_at, timedelta(hours=step["hours"]), zone)
            late_steps.append(LateStep(min(until, closes_at), step["credit"]))

    ends = [closes_at]
    if sitting and sitting.started_at and time_limit:
        ends.append(sitting.started_at + time_limit)
    if sitting and sitting.finished_at:
        ends.append(sitting.finished_at)
    extra_tries = extension.extra_tries if extension else 0
    return Schedule(
        is_quiz=assignment.is_quiz,
        opens_at=assignment.opens_at,
        due_at=due_at,
        closes_at=closes_at,
        late_steps=tuple(late_steps),
        solutions_at=max(assignment.solutions_at, closes_at) if assignment.solutions_at else None,
        max_tries=assignment.max_tries + extra_tries if assignment.max_tries else None,
        time_limit=time_limit,
        started_at=sitting.started_at if sitting else None,
        ends_at=min(ends),
        extended=closes_at > assignment.closes_at,
    )


def schedule_for(assignment: Assignment, enrolment: Enrolment, has_extensions: bool = True) -> Schedule:
    """A caller who knows that the student has no extension saves homework a query."""
    if not has_extensions and not assignment.is_quiz:
        return schedule(assignment, enrolment, extension=None, sitting=None)
    return schedules([assignment], [enrolment])[assignment.pk, enrolment.pk]


def schedules(
    assignments: Iterable[Assignment], enrolments: Iterable[Enrolment]
) -> dict[tuple[int, int], Schedule]:
    """The schedule of every pair, by (assignment id, enrolment id), in two queries at most."""
    assignments, enrolments = list(assignments), list(enrolments)
    quizzes = [assignment for assignment in assignments if assignment.is_quiz]
    if len(enrolments) <= BATCH:
        people = [enrolment.pk for enrolment in enrolments]
        granted, sat = _extensions_of(people), sittings_of(people) if quizzes else []
    else:
        granted = list(Extension.objects.filter(assignment__in=assignments))
        sat = list(Sitting.objects.filter(assignment__in=quizzes))
    extensions = {(each.assignment_id, each.enrolment_id): each for each in granted}
    sittings = {(each.assignment_id, each.enrolment_id): each for each in sat}
    return {
        (pair := (assignment.pk, enrolment.pk)): schedule(
            assignment, enrolment, extensions.get(pair), sittings.get(pair)
        )
        for assignment in assignments
        for enrolment in enrolments
    }


@compiled
def _extensions_of(enrolment_ids: list[int]) -> QuerySet[Extension]:
    return Extension.objects.filter(enrolment__in=enrolment_ids)


@compiled
def sittings_of(enrolment_ids: list[int]) -> QuerySet[Sitting]:
    return Sitting.objects.filter(enrolment__in=enrolment_ids)


def on_the_clock(moment: datetime, shift: timedelta, zone: ZoneInfo) -> datetime:
    """Move a time as the wall clock does, so that 23:59 stays 23:59 across a change to summer time."""
    return (moment.astimezone(zone) + shift).astimezone(UTC) if shift else moment


def _clock(moment: datetime, zone: ZoneInfo) -> datetime:
    return moment.astimezone(zone).replace(tzinfo=None)
