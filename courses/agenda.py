"""A student's assignments: what is due, and what they have earned."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, Prefetch, Q

from courses.deadlines import Schedule, schedules
from courses.models import Assignment, Enrolment, Item, Score, Sitting
from courses.scores import Total, items_given, total
from grading.models import Submission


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
        return self.dates.accepts(self.now)

    @property
    def is_late(self) -> bool:
        return self.is_running and self.now > self.dates.due_at

    @property
    def may_start(self) -> bool:
        return self.dates.may_start(self.now)

    @property
    def time_left(self) -> timedelta:
        """In a quiz: what is left, or what the student would have on starting now."""
        left = self.dates.ends_at - self.now
        return min(left, self.dates.time_limit or left)

    @property
    def shows_items(self) -> bool:
        return not self.is_upcoming and (not self.dates.is_quiz or self.dates.started_at is not None)

    @property
    def shows_feedback(self) -> bool:
        return self.dates.shows_feedback(self.now)

    @property
    def shows_solutions(self) -> bool:
        return self.dates.shows_solutions(self.now)


def agenda(member: Enrolment, now: datetime, only: int | None = None) -> list[Entry]:
    """The published assignments, soonest due first, or the one whose id is `only`."""
    items = Prefetch("items", Item.objects.select_related("version").defer("version__frozen"))
    published = member.course.assignments.filter(published=True).prefetch_related(items)
    assignments = list(published if only is None else published.filter(pk=only))
    dates = schedules(assignments, [member])
    picks = dict(Sitting.objects.filter(enrolment=member).values_list("assignment", "picked"))
    standing = ~Q(work__submissions__state=Submission.State.SET_ASIDE)
    scores = Score.objects.filter(enrolment=member, item__assignment__in=assignments).annotate(
        submissions=Count("work__submissions", filter=standing)
    )
    by_item = {score.item_id: (score.submissions, score.share) for score in scores}
    entries = [
        _entry(
            assignment,
            dates[assignment.pk, member.pk],
            now,
            items_given(assignment, list(assignment.items.all()), picks.get(assignment.pk)),
            by_item,
        )
        for assignment in assignments
    ]
    return sorted(entries, key=lambda entry: entry.dates.due_at)


def _entry(
    assignment: Assignment,
    dates: Schedule,
    now: datetime,
    items: Iterable[Item],
    by_item: dict[int, tuple[int, float | None]],
) -> Entry:
    lines = []
    for item in items:
        submissions, share = by_item.get(item.pk, (0, None))
        lines.append(Line(item, submissions, share if dates.shows_feedback(now) else None))
    shares = {line.item.pk: line.share for line in lines}
    return Entry(assignment, dates, now, lines, total((line.item for line in lines), shares))
