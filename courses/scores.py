"""Scores follow from markings, dates and overrides."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from courses import signals
from courses.deadlines import Schedule, schedules
from courses.models import Assignment, Enrolment, Item, Score, Sitting
from grading.locks import lock
from grading.signals import marked
from grading.tries import Tries, marked_tries
from storage import writing
from storage.reading import compiled


@dataclass(frozen=True)
class Total:
    """Points in one assignment. `earned` is None while nothing is marked, which differs from zero."""

    earned: float | None
    possible: float
    # The student's own exercises, where a voided one of the pool has left them worth less than full marks.
    unscaled: "Total | None" = None

    @property
    def is_excused(self) -> bool:
        return self.unscaled is not None and not self.possible

    @property
    def share(self) -> float | None:
        return self.earned / self.possible if self.earned is not None and self.possible else None

    def out_of(self, points: float) -> float | None:
        """What is earned on another scale."""
        if self.share is None:
            return None
        return self.earned if points == self.possible else self.share * points


def earned_share(tries: Iterable[tuple[datetime, float]], dates: Schedule) -> float | None:
    """What marked tries (time of receipt, score), in order, earn together.

    In homework each gain on the best so far counts at the credit of its time, so late work never lowers a
    score. In a quiz, where no feedback comes between tries, the last one counts.
    """
    tries = list(tries)
    if not tries:
        return None
    if dates.is_quiz:
        return next((score for at, score in reversed(tries) if dates.credit(at)), 0.0)
    best = earned = 0.0
    for at, score in tries:
        earned += max(score - best, 0.0) * dates.credit(at)
        best = max(best, score)
    return round(earned, 9)


def refresh(work_ids: Sequence[int]) -> None:
    """Work scores out again from their effective markings. The ids come in order, as they are locked."""
    if work_ids:
        with transaction.atomic():
            for work_id in work_ids:
                _follow(marked_tries([lock(work_id).pk]))


def refresh_student(enrolment: Enrolment) -> None:
    """After a student's dates have changed, in one assignment or in all."""
    works = enrolment.scores.filter(work__isnull=False).order_by("work_id")
    refresh(list(works.values_list("work_id", flat=True)))


@receiver(marked)
def _follow(tries: Tries, **_: Any) -> None:
    by_assignment = defaultdict(list)
    for score in _scores_of(list(tries)):
        by_assignment[score.item.assignment].append(score)
    for assignment, scores in by_assignment.items():
        dates = schedules([assignment], [score.enrolment for score in scores])
        moved = []
        for score in scores:
            assert score.work_id
            own = ((each.at, each.result["score"]) for each in tries[score.work_id])
            if (earned := earned_share(own, dates[assignment.pk, score.enrolment_id])) != score.earned:
                score.earned = earned
                moved.append(score)
        if moved:
            writing.update_all(moved, "earned")
            people = [score.enrolment_id for score in moved]
            signals.grades_changed.send(Score, assignment=assignment, enrolment_ids=people)


@compiled
def _scores_of(work_ids: list[int]) -> QuerySet[Score]:
    return Score.objects.select_related("item__assignment__course", "enrolment").filter(work__in=work_ids)


@receiver(post_save, sender=Sitting)
def _follow_draw(instance: Sitting, created: bool, **_: Any) -> None:
    """Points given by hand before a draw may be for an exercise that the draw leaves out, or brings in."""
    given = Score.objects.filter(enrolment=instance.enrolment_id, item__assignment=instance.assignment_id)
    if created and instance.picked and given.exclude(override=None).exists():
        signals.grades_changed.send(
            Sitting, assignment=instance.assignment, enrolment_ids=[instance.enrolment_id]
        )


def items_given(assignment: Assignment, items: Sequence[Item], picked: Sequence[int] | None) -> list[Item]:
    """A student's items. Before they start a quiz, the first of the pool stand in for their picks."""
    if not (assignment.is_quiz and assignment.picks):
        return list(items)
    if picked is None:
        picked = [item.pk for item in items if item.pooled and not item.voided][: assignment.picks]
    return [item for item in items if not item.pooled or item.pk in picked]


def full_marks(assignment: Assignment, items: Sequence[Item] | None = None) -> float:
    """What the assignment is out of, for everyone. `items` are all of its items, if they are at hand."""
    everything = list(assignment.items.all()) if items is None else items
    return _added_up(items_given(assignment, everything, None), {}).possible


def total(
    assignment: Assignment,
    items: Sequence[Item],
    picked: Sequence[int] | None,
    shares: Mapping[int, float | None],
) -> Total:
    """A student's total, from all of the assignment's items, their picks, and their shares by item id.

    Every page, file and LMS takes it from here. Whoever drew a voided exercise has their others scaled up to
    full marks, so that the luck of the draw costs nothing. With no other, they are excused.
    """
    own = _added_up(items_given(assignment, items, picked), shares)
    full = full_marks(assignment, items) if picked is not None and assignment.picks else own.possible
    if math.isclose(own.possible, full):
        return own
    if not own.possible:
        return Total(None, 0.0, own)
    return Total(None if own.share is None else round(own.share * full, 6), full, own)


def _added_up(items: Iterable[Item], shares: Mapping[int, float | None]) -> Total:
    counted = [item for item in items if not item.voided]
    earned = [item.points * share for item in counted if (share := shares.get(item.pk)) is not None]
    return Total(round(sum(earned), 6) if earned else None, round(sum(item.points for item in counted), 6))


def totals(
    assignments: Iterable[Assignment], enrolments: Iterable[Enrolment]
) -> dict[tuple[int, int], Total]:
    """The total of every pair, by (assignment id, enrolment id), in three queries."""
    assignments, people = list(assignments), [enrolment.pk for enrolment in enrolments]
    whose = {"enrolment": people[0]} if len(people) == 1 else {}
    items: dict[int, list[Item]] = {assignment.pk: [] for assignment in assignments}
    for item in Item.objects.filter(assignment__in=assignments):
        items[item.assignment_id].append(item)
    shares: dict[int, dict[int, float | None]] = {}
    scores = Score.objects.filter(item__assignment__in=assignments, **whose)
    for person, item_id, earned, override in scores.values_list("enrolment", "item", "earned", "override"):
        shares.setdefault(person, {})[item_id] = earned if override is None else override
    sittings = Sitting.objects.filter(assignment__in=assignments, **whose)
    picks = {
        (quiz, person): ids for quiz, person, ids in sittings.values_list("assignment", "enrolment", "picked")
    }
    return {
        (assignment.pk, person): total(
            assignment, items[assignment.pk], picks.get((assignment.pk, person)), shares.get(person, {})
        )
        for assignment in assignments
        for person in people
    }
