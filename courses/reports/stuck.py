"""Who is stuck: students who keep trying a homework exercise without getting it right."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from django.db.models import F, Q

from courses.models import Assignment, Enrolment, Item
from courses.reports.digests import Slip
from courses.reports.mistakes import described
from courses.reports.scope import ITEM, STUDENT, Scope

STUCK_AFTER_TRIES = 3


@dataclass(frozen=True)
class Struggle:
    item: Item
    tries: int
    best_score: float
    last_at: datetime
    slips: list[Slip] | None
    is_open: bool

    @property
    def unfixed(self) -> list[str]:
        return [
            described(slip["name"], slip["title"]).title for slip in self.slips or () if not slip["fixed"]
        ]


@dataclass(frozen=True)
class Stuck:
    student: Enrolment
    # Open exercises first, then the latest.
    struggles: list[Struggle]


def stuck_students(scope: Scope, now: datetime) -> list[Stuck]:
    """Those who can still be helped with open homework come first, then those stuck on most exercises."""
    spent_all = Q(tries__gte=2) & Q(tries__gte=F(f"{ITEM}__assignment__max_tries"))
    digests = scope.digests().filter(
        Q(tries__gte=STUCK_AFTER_TRIES) | spent_all,
        best_score__lt=1,
        work__score__override=None,
        work__score__item__assignment__kind=Assignment.Kind.HOMEWORK,
    )
    found: dict[int, list[Struggle]] = defaultdict(list)
    for student, pk, tries, best, last_at, slips in digests.values_list(
        STUDENT, ITEM, "tries", "best_score", "last_at", "slips"
    ):
        item = scope.items[pk]
        found[student].append(Struggle(item, tries, best, last_at, slips, now <= item.assignment.closes_at))
    stuck = [
        Stuck(student, sorted(found[pk], key=lambda each: (each.is_open, each.last_at), reverse=True))
        for pk, student in scope.people().items()
        if pk in found
    ]
    return sorted(stuck, key=_urgency, reverse=True)


def _urgency(stuck: Stuck) -> tuple[bool, int, datetime]:
    return stuck.struggles[0].is_open, len(stuck.struggles), stuck.struggles[0].last_at
