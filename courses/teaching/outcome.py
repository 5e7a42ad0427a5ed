"""Who gains and who loses by a regrade: in a preview as things stand, and afterwards as they stood."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import F

from courses.models import Enrolment, Item, Regrade, RegradeLine
from courses.names import by_name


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
    items = regrade.assignment.items.select_related("version").defer("version__frozen").in_bulk()
    lines = regrade.lines.exclude(before=F("after"), note="").select_related("score__enrolment__user")
    moves = []
    for line in lines.defer("markings"):
        line.score.item = items[line.score.item_id]
        if regrade.state in Regrade.UNDECIDED:
            line.note_circumstances()
        if line.listed:
            moves.append(_move(line))
    moves.sort(key=lambda move: (move.change >= 0, -move.size, by_name(move.enrolment)))
    notes = Counter(move.note for move in moves if move.note).most_common()
    return Outcome(moves=moves, notes=notes, **(regrade.tally or _tally(regrade, moves)))


def _tally(regrade: Regrade, moves: Iterable[Move]) -> dict[str, int]:
    net: dict[int, float] = defaultdict(float)
    for move in moves:
        net[move.enrolment.pk] = round(net[move.enrolment.pk] + move.change, 6)
    counted = regrade.assignment.course.students()
    submitted = regrade.scores().filter(enrolment__in=counted, earned__isnull=False)
    return {
        "students": len({*submitted.values_list("enrolment", flat=True), *filter(net.get, net)}),
        "gain": sum(change > 0 for change in net.values()),
        "lose": sum(change < 0 for change in net.values()),
    }


def _move(line: RegradeLine) -> Move:
    before, after = ((share or 0.0) * line.points for share in (line.before, line.after))
    return Move(line.score.enrolment, line.score.item, before, after, line.held_by, line.note)
