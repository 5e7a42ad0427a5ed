"""A student's assignments: what is due, and what they have earned."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Count, Q, QuerySet

from courses.deadlines import Schedule, schedules, sittings_of
from courses.models import Assignment, Enrolment, Item, Score
from courses.scores import Total, items_given, total
from grading.models import Submission
from storage.reading import compiled


@dataclass(frozen=True)
class Line:
    """One exercise. `share` is None until there is a score that the student may see."""

    item: Item
    submissions: int
    share: float | None

    @property
    def points(self) -> float | None:
        return None if self.share is None else self.share * self.item.points


@dataclass(frozen=True)
class Entry:
    assignment: Assignment
    dates: Schedule
    now: datetime
    lines: list[Line]
    total: Total

    @property
    def is_upcoming(self) -> bool:
        return self.now < self.dates.opens_at

    @property
    def is_past(self) -> bool:
        return self.now > self.dates.closes_at

    @property
    def is_running(self) -> bool:
        return self.dates.accepts(self.now) and not self.assignment.course.archived

    @property
    def is_late(self) -> bool:
        return self.is_running and self.now > self.dates.due_at

    @property
    def may_start(self) -> bool:
        return self.dates.may_start(self.now) and not self.assignment.course.archived

    @property
    def time_left(self) -> timedelta:
        """In a quiz: what is left, or what the student would have on starting now."""
        left = self.dates.ends_at - self.now
        return min(left, self.dates.time_limit or left)

    @property
    def shows_items(self) -> bool:
        """A quiz keeps its exercises from whoever has not started it, until its solutions are released."""
        hidden = self.dates.is_quiz and self.dates.started_at is None and not self.shows_solutions
        return not (self.is_upcoming or hidden)

    @property
    def shows_feedback(self) -> bool:
        return self.dates.shows_feedback(self.now)

    @property
    def shows_solutions(self) -> bool:
        return self.dates.shows_solutions(self.now)


def agenda(member: Enrolment, now: datetime, only: int | None = None) -> list[Entry]:
    """The published assignments, soonest due first, or the one whose id is `only`."""
    assignments = {each.pk: each for each in published(member.course_id, only)}
    for assignment in assignments.values():
        assignment.course = member.course
    items: dict[int, list[Item]] = {pk: [] for pk in assignments}
    for item in _items(member.course_id, only):
        if item.assignment_id in assignments:
            item.assignment = assignments[item.assignment_id]
            items[item.assignment_id].append(item)
    dates = schedules(assignments.values(), [member])
    picks = {sitting.assignment_id: sitting.picked for sitting in sittings_of([member.pk])}
    by_item = {score.item_id: (score.submissions, score.share) for score in _standings(member.pk, only)}
    entries = [
        _entry(each, dates[pk, member.pk], now, items[pk], picks.get(pk), by_item)
        for pk, each in assignments.items()
    ]
    return sorted(entries, key=lambda entry: entry.dates.due_at)


@compiled
def published(course_id: int, only: int | None) -> QuerySet[Assignment]:
    shown = Assignment.objects.filter(course=course_id, published=True)
    return shown if only is None else shown.filter(pk=only)


@compiled
def _items(course_id: int, only: int | None) -> QuerySet[Item]:
    items = Item.objects.select_related("version").defer("version__frozen")
    return items.filter(assignment__course=course_id) if only is None else items.filter(assignment=only)


@compiled
def _standings(enrolment_id: int, only: int | None) -> QuerySet[Score, Any]:
    scores = Score.objects.filter(enrolment=enrolment_id)
    standing = ~Q(work__submissions__state=Submission.State.SET_ASIDE)
    wanted = scores if only is None else scores.filter(item__assignment=only)
    return wanted.annotate(submissions=Count("work__submissions", filter=standing))


def _entry(
    assignment: Assignment,
    dates: Schedule,
    now: datetime,
    items: list[Item],
    picked: list[int] | None,
    by_item: dict[int, tuple[int, float | None]],
) -> Entry:
    lines = []
    for item in items_given(assignment, items, picked):
        submissions, share = by_item.get(item.pk, (0, None))
        lines.append(Line(item, submissions, share if dates.shows_feedback(now) else None))
    shares = {line.item.pk: line.share for line in lines}
    return Entry(assignment, dates, now, lines, total(assignment, items, picked, shares))
