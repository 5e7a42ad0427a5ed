"""Who gains and who loses by a regrade."""

from collections import Counter
from dataclasses import dataclass, field

from django.db.models import F

from courses.models import Enrolment, Item, Regrade, RegradeLine
from courses.teaching.regrade_runs import scores_of


@dataclass(frozen=True)
class Move:
    """One student's marked points on one exercise."""

    enrolment: Enrolment
    item: Item
    before: float
    after: float
    # Why the student's total doesn't follow, if it doesn't.
    held_by: str
    note: str

    @property
    def change(self) -> float:
        return 0.0 if self.held_by else round(self.after - self.before, 6)

    @property
    def size(self) -> float:
        return abs(self.change)


@dataclass(frozen=True)
class Outcome:
    students: int
    # The greatest loss comes first, then the greatest gain, then the rest.
    moves: list[Move]
    gain: int
    lose: int
    notes: list[tuple[str, int]] = field(default_factory=list)

    @property
    def unchanged(self) -> int:
        return self.students - self.gain - self.lose


def outcome(regrade: Regrade) -> Outcome:
    """Of the students who count. Dropped students and staff are regraded too, but not listed."""
    counted = regrade.assignment.course.students()
    items = regrade.assignment.items.select_related("version").defer("version__frozen").in_bulk()
    lines = (
        regrade.lines.filter(score__enrolment__in=counted)
        .exclude(before=F("after"), note="")
        .select_related("score__enrolment__user")
        .defer("markings")
    )
    moves = [_move(line, items[line.score.item_id]) for line in lines]
    moves.sort(key=lambda move: (move.change >= 0, -move.size, move.enrolment.user.last_name.casefold()))
    net: dict[int, float] = {}
    for move in moves:
        net[move.enrolment.pk] = round(net.get(move.enrolment.pk, 0.0) + move.change, 6)
    submitted = scores_of(regrade).filter(enrolment__in=counted, earned__isnull=False)
    return Outcome(
        students=submitted.order_by().values("enrolment").distinct().count(),
        moves=moves,
        gain=sum(change > 0 for change in net.values()),
        lose=sum(change < 0 for change in net.values()),
        notes=Counter(move.note for move in moves if move.note).most_common(),
    )


def _move(line: RegradeLine, item: Item) -> Move:
    held_by = "Voided" if item.voided else "Override stands" if line.score.override is not None else ""
    before, after = ((share or 0.0) * item.points for share in (line.before, line.after))
    return Move(line.score.enrolment, item, before, after, held_by, line.note)
