"""Who gets an item's new version, among those who have a variant already."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cache

from django.db.models import Exists, OuterRef

from courses.models import Item, Role, Score
from courses.teaching.variant_fit import fitting, same_key
from courses.teaching.wording import count
from exercises.models import Variant, Version
from grading.models import Draft, Submission, Work


class Reach(Enum):
    """Which of those who have started see the new text, if it fits their variant."""

    NOBODY = "nobody"
    # A text that speaks of another key must not be marked by the old one.
    SAME_KEY = "same key"
    REGRADED = "regraded"


@dataclass
class Handover:
    version: Version
    # Of those who have only a printed sheet.
    reprinted: list[Score] = field(default_factory=list)
    redrawn: list[Score] = field(default_factory=list)
    # Of those who have started.
    reworded: list[Score] = field(default_factory=list)
    left: list[Score] = field(default_factory=list)

    def on_paper(self) -> list[str]:
        sentences = []
        if number := students_in(self.reprinted):
            sentences.append(
                f"{count(number, 'student')} with a printed sheet {_verb(number, 'keep')} the same numbers. "
                "Print again if the paper should have the new text."
            )
        if number := students_in(self.redrawn):
            sentences.append(
                f"{count(number, 'student')} with a printed sheet {_verb(number, 'get')} another problem: "
                "print again, both the sheets and the key."
            )
        return sentences

    def started(self) -> list[str]:
        sentences = []
        if number := students_in(self.reworded):
            sentences.append(
                f"{_started(number)} {_verb(number, 'see')} its text, and {_verb(number, 'keep')} their "
                "numbers and their work."
            )
        if number := students_in(self.left):
            sentences.append(f"{_started(number)} {_verb(number, 'keep')} an earlier version’s text.")
        return sentences


def plan(item: Item, version: Version, reach: Reach) -> Handover:
    typed = Exists(Draft.objects.filter(work=OuterRef("work"))) | Exists(
        Submission.objects.filter(work=OuterRef("work"))
    )
    scores = item.scores.filter(work__isnull=False).exclude(work__variant__version=version)
    by_version = defaultdict(list)
    for score in scores.select_related("enrolment", "work__variant").annotate(typed=typed):
        by_version[_work(score).variant.version_id].append(score)
    versions = cache(lambda key: Version.objects.get(pk=key))
    keeps_key = cache(lambda seen, rules: same_key(versions(seen), versions(rules), version))
    handover = Handover(version)
    for seen, group in by_version.items():
        fit = fitting(versions(seen), version, [_work(score).variant for score in group])
        for score in group:
            fits = _work(score).variant_id in fit
            # Points given by hand mean that the sheet has been worked.
            if score.only_printed and score.override is None and not score.typed:
                (handover.reprinted if fits else handover.redrawn).append(score)
                continue
            fits = fits and reach != Reach.NOBODY
            fits = fits and (reach == Reach.REGRADED or keeps_key(seen, _work(score).rules_id))
            (handover.reworded if fits else handover.left).append(score)
    return handover


def hand_over(item: Item, version: Version, reach: Reach) -> Handover:
    """Draw from this version from now on, and bring it to those it reaches. Call it in a transaction."""
    # The item's lock holds off new draws, and the scores' a student who opens a printed problem.
    Item.objects.filter(pk=item.pk).update(version=version)
    list(item.scores.filter(only_printed=True).select_for_update(no_key=True).order_by("pk").only("pk"))
    handover = plan(item, version, reach)
    Variant.objects.filter(pk__in=_variants(handover.reprinted + handover.reworded)).update(version=version)
    Work.objects.filter(variant__in=_variants(handover.reprinted)).update(rules=version)
    Score.objects.filter(pk__in=[each.pk for each in handover.redrawn]).update(work=None, only_printed=False)
    Work.objects.filter(variant__in=_variants(handover.redrawn)).delete()
    Variant.objects.filter(pk__in=_variants(handover.redrawn)).delete()
    return handover


def students_in(scores: Sequence[Score]) -> int:
    """Staff who tried the exercise and dropped students are treated alike, but not counted."""
    return sum(each.enrolment.role == Role.STUDENT and not each.enrolment.dropped for each in scores)


def _work(score: Score) -> Work:
    assert score.work
    return score.work


def _variants(scores: Sequence[Score]) -> list[int]:
    return [_work(score).variant_id for score in scores]


def _started(number: int) -> str:
    return count(number, "student who has", "students who have") + " started"


def _verb(number: int, verb: str) -> str:
    return verb + "s" * (number == 1)
