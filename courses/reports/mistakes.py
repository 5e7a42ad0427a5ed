"""What the class misunderstands: who made each mistake, when, and whether they fixed it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import Count, TextField
from django.db.models.functions import Cast
from pydantic_core import from_json

from convection.mistakes import MISTAKES
from courses.models import Item
from courses.reports.digests import Slip
from courses.reports.scope import ITEM, STUDENT, Scope
from grading.models import Submission

MAX_WEEKS = 20


class Occasion(NamedTuple):
    """A mistake in one student's work on one exercise."""

    # When it was last made there, in seconds since 1970.
    at: int
    fixed: bool
    work: int
    item: int | None


@dataclass
class Mistake:
    name: str
    title: str
    reteach: str = ""
    topic: str = ""
    # By enrolment id, oldest first.
    occasions: dict[int, list[Occasion]] = field(default_factory=lambda: defaultdict(list))
    # By enrolment id: every try that had it.
    times: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))

    @property
    def made(self) -> int:
        return len(self.occasions)

    @cached_property
    def fixed(self) -> int:
        """A student has fixed it if they did so the last time that they made it."""
        return sum(each[-1].fixed for each in self.occasions.values())

    @property
    def unfixed(self) -> int:
        return self.made - self.fixed


@dataclass(frozen=True)
class Weeks:
    """Calendar weeks in the course's zone, by their Mondays."""

    mondays: list[date]
    zone: ZoneInfo

    def students(self, mistake: Mistake) -> list[int]:
        """How many students made the mistake in each week."""
        starts = [datetime.combine(monday, time(), self.zone).timestamp() for monday in self.mondays]
        # The first place takes what came before the first week.
        counts = [0] * (len(starts) + 1)
        for times in mistake.times.values():
            for place in {bisect_right(starts, at) for at in times}:
                counts[place] += 1
        return counts[1:]


@dataclass(frozen=True)
class PopularAnswer:
    """A wrong first answer to a concept or symbolic question."""

    item: Item
    kind: str
    text: str
    gave: int
    fixed: int
    answered: int


def class_mistakes(scope: Scope, item: Item | None = None) -> list[Mistake]:
    digests = scope.digests(item).filter(slips__isnull=False)
    # Parsed a row at a time: holding a large class's slips all at once costs more than reading them.
    rows = digests.values_list(STUDENT, "work", ITEM, Cast("slips", TextField()))
    return rank((student, work, pk, from_json(slips)) for student, work, pk, slips in rows)


def rank(rows: Iterable[tuple[int, int, int | None, list[Slip] | None]]) -> list[Mistake]:
    """From (enrolment, work, item, slips): the mistake that most students made comes first."""
    mistakes: dict[str, Mistake] = {}
    for student, work, item, slips in rows:
        for slip in slips or ():
            if (mistake := mistakes.get(slip["name"])) is None:
                mistake = mistakes[slip["name"]] = described(slip["name"], slip["title"])
            mistake.occasions[student].append(Occasion(slip["at"][-1], slip["fixed"], work, item))
            mistake.times[student] += slip["at"]
    for mistake in mistakes.values():
        for occasions in mistake.occasions.values():
            occasions.sort()
    return sorted(mistakes.values(), key=lambda each: (-each.made, each.fixed, each.title))


def described(name: str, title: str = "") -> Mistake:
    """With the catalogue's words. An author's own mistake has only the title that its finding gave."""
    if known := MISTAKES.get(name):
        return Mistake(name, known.title, known.reteach, known.topic)
    return Mistake(name, title or name)


def weeks_of(mistakes: Sequence[Mistake], zone: ZoneInfo) -> Weeks:
    """From the first week with a mistake to the last, or the latest `MAX_WEEKS` of them."""
    times = [at for mistake in mistakes for each in mistake.times.values() for at in each]
    if not times:
        return Weeks([], zone)
    first, last = (datetime.fromtimestamp(at, zone).date() for at in (min(times), max(times)))
    last -= timedelta(days=last.weekday())
    count = min((last - first + timedelta(days=13)).days // 7, MAX_WEEKS)
    return Weeks([last - timedelta(weeks=back) for back in reversed(range(count))], zone)


def by_exercise(mistake: Mistake, scope: Scope) -> list[tuple[Item, int, int]]:
    """Where it was made: each item, how many students made it there, and how many of them fixed it."""
    outcomes: dict[int | None, list[bool]] = defaultdict(list)
    for occasions in mistake.occasions.values():
        for each in occasions:
            outcomes[each.item].append(each.fixed)
    return [
        (item, len(outcomes[pk]), sum(outcomes[pk])) for pk, item in scope.items.items() if pk in outcomes
    ]


def feedback_given(works: Iterable[int]) -> dict[tuple[int, str], str]:
    """What the student was last told about each mistake, by (work id, mistake)."""
    marked = Submission.objects.filter(work__in=list(works), marking__isnull=False)
    return {
        (work, finding["mistake"]): finding["message"]
        for work, result in marked.values_list("work", "marking__result")
        for finding in result["findings"]
        if finding["certain"]
    }


def popular_answers(scope: Scope, item: Item | None = None) -> list[PopularAnswer]:
    """Most often given first. Only first answers count: later ones are mostly found by elimination."""
    digests = scope.digests(item)
    outcomes: dict[tuple[int, str, str], list[bool]] = defaultdict(list)
    for pk, answers, best in digests.filter(wrong_answers__isnull=False).values_list(
        ITEM, "wrong_answers", "best_score"
    ):
        for answer in answers or ():
            outcomes[pk, answer["kind"], answer["text"]].append(best >= 1)
    asked = digests.filter(work__score__item__in={pk for pk, _, _ in outcomes})
    answered = dict(asked.values_list(ITEM).annotate(Count("pk")))
    popular = [
        PopularAnswer(item or scope.items[pk], kind, text, len(fixed), sum(fixed), answered[pk])
        for (pk, kind, text), fixed in outcomes.items()
    ]
    return sorted(popular, key=lambda each: (-each.gave, each.item.pk, each.kind, each.text))


def students_marked(scope: Scope) -> int:
    """How many have had any work marked: those who could have shown a mistake."""
    marked = scope.students().filter(scores__item__in=list(scope.items), scores__earned__isnull=False)
    return marked.values("pk").distinct().count()
