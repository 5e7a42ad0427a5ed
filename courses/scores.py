"""Scores follow from markings, dates and overrides."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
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


def items_given(assignment: Assignment, items: Sequence[Item], picked: Sequence[int] | None) -> list[Item]:
    """A student's items. Before they start a quiz, the first of the pool stand in for their picks."""
    if not (assignment.is_quiz and assignment.picks):
        return list(items)
    if picked is None:
        picked = [item.pk for item in items if item.pooled and not item.voided][: assignment.picks]
    return [item for item in items if not item.pooled or item.pk in picked]


def total(items: Iterable[Item], shares: Mapping[int, float | None]) -> Total:
    """The total over a student's items, from their shares by item id."""
    counted = [item for item in items if not item.voided]
    earned = [item.points * share for item in counted if (share := shares.get(item.pk)) is not None]
    return Total(round(sum(earned), 6) if earned else None, sum(item.points for item in counted))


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
            items_given(assignment, items[assignment.pk], picks.get((assignment.pk, person))),
            shares.get(person, {}),
        )
        for assignment in assignments
        for person in people
    }
