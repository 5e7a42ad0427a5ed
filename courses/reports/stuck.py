"""Who is stuck: students who keep trying a homework exercise without getting it right."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.db.models import F, Q

from courses.models import Assignment, Digest, Enrolment, Item
from courses.reports.answer_mistakes import told_in
from courses.reports.mistakes import described
from courses.reports.scope import ITEM, STUDENT, Scope

STUCK_AFTER_TRIES = 3


@dataclass(frozen=True)
class Struggle:
    item: Item
    tries: int
    best_score: float
    last_at: datetime
    # The titles of the mistakes that are still in it.
    unfixed: list[str]
    is_open: bool


@dataclass(frozen=True)
class Stuck:
    student: Enrolment
    # Open exercises first, then the latest.
    struggles: list[Struggle]


class Effort(NamedTuple):
    """One student's tries in vain at one exercise."""

    work: int
    item: Item
    last_at: datetime
    is_open: bool


def stuck_students(scope: Scope, now: datetime) -> list[int]:
    """Enrolment ids. First come those who can still be helped with open homework, then the most stuck."""
    efforts = _efforts(scope, now)

    def urgency(student: int) -> tuple[bool, int, datetime, int]:
        own = efforts[student]
        return any(each.is_open for each in own), len(own), max(each.last_at for each in own), student

    return sorted(efforts, key=urgency, reverse=True)


def details(scope: Scope, students: Iterable[int], now: datetime) -> list[Stuck]:
    """What these few are stuck on, in the order given."""
    students = list(students)
    efforts = _efforts(scope, now, Q(work__score__enrolment__in=students))
    by_work = {each.work: each for own in efforts.values() for each in own}
    digests = Digest.objects.in_bulk(by_work)
    kinds = ((work, each.item.version.kind) for work, each in by_work.items())
    answers = told_in(pair for pair in kinds if pair[1] != "calculation")

    def struggle(effort: Effort) -> Struggle:
        digest = digests[effort.work]
        slips = digest.slips or [each.slip for each in answers.get(effort.work, ())]
        unfixed = {described(slip["name"], slip["title"]).title: None for slip in slips if not slip["fixed"]}
        return Struggle(
            effort.item, digest.tries, digest.best_score, effort.last_at, list(unfixed), effort.is_open
        )

    people = scope.students().select_related("user").in_bulk(students)
    return [
        Stuck(
            people[pk],
            sorted(map(struggle, efforts[pk]), key=lambda each: (each.is_open, each.last_at), reverse=True),
        )
        for pk in students
        if pk in efforts and pk in people
    ]


def _efforts(scope: Scope, now: datetime, *only: Q) -> dict[int, list[Effort]]:
    """By enrolment id, and by each student's own close and number of tries."""
    spent_the_usual = Q(tries__gte=2) & Q(tries__gte=F(f"{ITEM}__assignment__max_tries"))
    candidates = scope.digests().filter(
        Q(tries__gte=STUCK_AFTER_TRIES) | spent_the_usual,
        *only,
        best_score__lt=1,
        work__score__override=None,
        work__score__item__assignment__kind=Assignment.Kind.HOMEWORK,
    )
    dates, found = scope.own_dates, defaultdict(list)
    for student, work, pk, tries, last_at in candidates.values_list(
        STUDENT, "work", ITEM, "tries", "last_at"
    ):
        item = scope.items[pk]
        terms = dates.get((item.assignment_id, student)) or item.assignment
        if tries >= min(STUCK_AFTER_TRIES, terms.max_tries or STUCK_AFTER_TRIES):
            found[student].append(Effort(work, item, last_at, now <= terms.closes_at))
    return found
