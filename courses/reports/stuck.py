"""Who is stuck: students who keep trying a homework exercise without getting it right."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, F, Max, Q, QuerySet

from courses.models import Assignment, Digest, Enrolment, Item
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


def stuck_students(scope: Scope, now: datetime) -> list[int]:
    """Enrolment ids. First come those who can still be helped with open homework, then the most stuck."""
    still_open = Q(work__score__item__assignment__closes_at__gte=now)
    rows = (
        _struggles(scope)
        .values_list(STUDENT)
        .annotate(open=Count("pk", filter=still_open), exercises=Count("pk"), latest=Max("last_at"))
    )
    return [row[0] for row in sorted(rows, key=lambda row: (row[1] > 0, *row[2:], row[0]), reverse=True)]


def details(scope: Scope, students: Iterable[int], now: datetime) -> list[Stuck]:
    """What these few are stuck on, in the order given."""
    students = list(students)
    found: dict[int, list[Struggle]] = defaultdict(list)
    rows = _struggles(scope).filter(work__score__enrolment__in=students)
    for student, pk, tries, best, last_at, slips in rows.values_list(
        STUDENT, ITEM, "tries", "best_score", "last_at", "slips"
    ):
        item = scope.items[pk]
        unfixed = [described(slip["name"], slip["title"]).title for slip in slips or () if not slip["fixed"]]
        found[student].append(Struggle(item, tries, best, last_at, unfixed, now <= item.assignment.closes_at))
    people = scope.students().select_related("user").in_bulk(students)
    return [
        Stuck(people[pk], sorted(found[pk], key=lambda each: (each.is_open, each.last_at), reverse=True))
        for pk in students
        if pk in found and pk in people
    ]


def _struggles(scope: Scope) -> QuerySet[Digest]:
    spent_all = Q(tries__gte=2) & Q(tries__gte=F(f"{ITEM}__assignment__max_tries"))
    return scope.digests().filter(
        Q(tries__gte=STUCK_AFTER_TRIES) | spent_all,
        best_score__lt=1,
        work__score__override=None,
        work__score__item__assignment__kind=Assignment.Kind.HOMEWORK,
    )
