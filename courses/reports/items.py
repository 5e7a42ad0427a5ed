"""How each exercise went: scores, tries, difficulty, discrimination, and where the class falls off."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import correlation, fmean

from courses.models import Digest, Item, Score
from courses.reports.scope import ITEM, STUDENT, Scope
from exercises.questions import Field, Question
from grading.models import Work

# With fewer students, a correlation is noise.
FEWEST_FOR_DISCRIMINATION = 8
SCORE_BANDS = ["0–19", "20–39", "40–59", "60–79", "80–99", "100"]
TRY_COUNTS = ["1", "2", "3", "4", "5", "6+"]


@dataclass(frozen=True)
class Analysis:
    item: Item
    students: int = 0
    # The share whose first try was not fully right. Marks would hide it: follow-through makes a slip cheap.
    difficulty: float | None = None
    best_score: float | None = None
    tries: float | None = None
    discrimination: float | None = None

    @property
    def difficulty_word(self) -> str:
        if self.difficulty is None:
            return ""
        return "easy" if self.difficulty < 0.3 else "moderate" if self.difficulty < 0.7 else "hard"

    @property
    def discrimination_word(self) -> str:
        if self.discrimination is None:
            return ""
        if self.discrimination < 0:
            return "reversed"
        return "weak" if self.discrimination < 0.2 else "fair" if self.discrimination < 0.4 else "good"


@dataclass(frozen=True)
class Step:
    field: Field
    # At the first try: for how many this was the first step to go wrong, and how many are still on track.
    lost: int
    on_track: int
    missed_at_best: int


def analyse(scope: Scope, also: Item | None = None) -> dict[int, Analysis]:
    """Every item's figures, by id. `also` is taken in even if it is voided."""
    items = scope.items | ({also.pk: also} if also else {})
    tried: dict[int, list[tuple[int, bool, float, int]]] = defaultdict(list)
    rights: Counter[int] = Counter()
    started: Counter[int] = Counter()
    rows = scope.digests(*items.values()).values_list(ITEM, STUDENT, "first_score", "best_score", "tries")
    for item, student, first, best, tries in rows:
        tried[item].append((student, first >= 1, best, tries))
        rights[student] += first >= 1
        started[student] += 1

    analyses = {pk: Analysis(item) for pk, item in items.items()}
    for pk, works in tried.items():
        # The rest leaves this item out, or it would be correlated with itself.
        pairs = [
            (float(right), (rights[student] - right) / (started[student] - 1))
            for student, right, _, _ in works
            if started[student] > 1
        ]
        _, firsts, bests, counts = zip(*works, strict=True)
        difficulty = firsts.count(False) / len(works)
        analyses[pk] = Analysis(
            items[pk], len(works), difficulty, fmean(bests), fmean(counts), _correlation(pairs)
        )
    return analyses


def score_counts(scope: Scope, item: Item) -> list[int]:
    """Students in each of `SCORE_BANDS`, by the score that counts."""
    scores = Score.objects.filter(item=item, enrolment__in=scope.students())
    shares = (
        earned if given is None else given for earned, given in scores.values_list("earned", "override")
    )
    bands = Counter(max(0, min(int(share * 5 + 1e-9), 5)) for share in shares if share is not None)
    return [bands[band] for band in range(len(SCORE_BANDS))]


def try_counts(digests: Sequence[Digest]) -> list[int]:
    counts = Counter(min(each.tries, len(TRY_COUNTS)) for each in digests)
    return [counts[tries] for tries in range(1, len(TRY_COUNTS) + 1)]


def fall_off(fields: Sequence[Field], digests: Sequence[Digest]) -> list[Step]:
    """The marked steps in order. A step that only follows on from an earlier slip counts as right."""
    steps, on_track = [], list(digests)
    for field in fields:
        if not field.optional:
            staying = [each for each in on_track if field.name not in each.first_missed]
            at_best = sum(field.name in each.best_missed for each in digests)
            steps.append(Step(field, len(on_track) - len(staying), len(staying), at_best))
            on_track = staying
    return steps


def fields_of(item: Item) -> list[Field]:
    """The item's fields, with those that only an earlier version asked at the end."""
    fields: dict[str, Field] = {}
    for question in _sample_questions(item):
        for field in question.fields:
            if field.name not in fields or (fields[field.name].optional and not field.optional):
                fields[field.name] = field
    return list(fields.values())


def _sample_questions(item: Item) -> list[Question]:
    """One question of each version that has been handed out, newest first."""
    samples = dict(Work.objects.filter(score__item=item).values_list("variant__version", "pk"))
    works = Work.objects.filter(pk__in=samples.values()).select_related("variant__version", "rules")
    return [work.question() for work in works.order_by("-variant__version")]


def _correlation(pairs: Sequence[tuple[float, float]]) -> float | None:
    if len(pairs) < FEWEST_FOR_DISCRIMINATION:
        return None
    here, rest = zip(*pairs, strict=True)
    return correlation(here, rest) if all(max(each) - min(each) > 1e-9 for each in (here, rest)) else None
