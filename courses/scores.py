"""Scores follow from markings, dates and overrides."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver

from courses import signals
from courses.deadlines import Schedule, schedule_for
from courses.models import Assignment, Enrolment, Item, Score, Sitting
from grading.locks import lock
from grading.models import Submission, Work
from grading.signals import marked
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


def refresh(score: Score, dates: Schedule | None = None) -> None:
    """Work a score out again from its effective markings. The caller holds the lock on its work."""
    assignment = score.item.assignment
    tries = _marked_tries(score.work_id) if score.work_id else []
    earned = earned_share(tries, dates or schedule_for(assignment, score.enrolment))
    if earned != score.earned:
        score.earned = earned
        writing.update(score, "earned")
        signals.grades_changed.send(Score, assignment=assignment, enrolment_ids=[score.enrolment_id])


def refresh_student(enrolment: Enrolment, assignment: Assignment | None = None) -> None:
    """After a student's dates have changed, in one assignment or in all."""
    works = enrolment.scores.filter(work__isnull=False).order_by("work_id")
    if assignment:
        works = works.filter(item__assignment=assignment)
    with transaction.atomic():
        for work_id in works.values_list("work_id", flat=True):
            _refresh_work(lock(work_id))


@receiver(marked)
def _refresh_work(work: Work, **_: Any) -> None:
    if score := _score_of.first(work.pk):
        refresh(score)


@compiled
def _score_of(work_id: int) -> QuerySet[Score]:
    return Score.objects.select_related("item__assignment__course", "enrolment").filter(work=work_id)


@compiled
def _marked_tries(work_id: int) -> QuerySet[Submission, tuple[datetime, Any]]:
    tries = Submission.objects.filter(work=work_id, marking__isnull=False)
    return tries.values_list("received_at", "marking__score")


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
