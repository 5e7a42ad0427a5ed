"""Giving each student their own variant."""

from django.db import transaction
from django.db.models import QuerySet

from courses import spares
from courses.models import Enrolment, Item, Practice, Score
from exercises.models import Variant, Version
from exercises.versions import draw
from grading.models import Work
from storage.reading import compiled


def hand_out(item: Item, enrolment: Enrolment, seed: int | None = None, on_paper: bool = False) -> Work:
    """The student's work on an item. The variant is theirs from the first time on.

    Raises `CannotDraw`, or for a student who waits at the page, `StillDrawing`.
    """
    score = _score.first(item.pk, enrolment.pk)
    if score and score.work and _keeps(score, on_paper):
        return score.work
    variant = None
    while True:
        with transaction.atomic():
            # The lock keeps two tabs from getting one each, and makes this wait for a regrade's new rules.
            locked = Item.objects.select_for_update(no_key=True, of=["self"])
            version_id, carried = locked.values_list("version", "assignment__carried").get(pk=item.pk)
            if (score := _score.first(item.pk, enrolment.pk)) and score.work and _keeps(score, on_paper):
                return score.work
            if variant is None or variant.version_id != version_id:
                variant = spares.take(version_id) if seed is None else None
            if variant:
                work = _start(enrolment, variant, carried)
                handed = Score(item=item, enrolment=enrolment, work=work, only_printed=on_paper)
                # Staff may be giving points by hand at this moment.
                Score.objects.bulk_create(
                    [handed],
                    update_conflicts=True,
                    unique_fields=["item", "enrolment"],
                    update_fields=["work", "only_printed"],
                )
                return work
        version = Version.objects.defer("frozen").get(pk=version_id)
        waits = seed is None and not on_paper
        variant = spares.draw_while_they_wait(version) if waits else draw(version, seed)


def start_practice(enrolment: Enrolment, version: Version, item: Item | None = None) -> Work:
    """Work on a fresh variant. One that is still untried is given again, so clicking stores nothing new."""
    untried = Work.objects.filter(
        practice__enrolment=enrolment, practice__item=item, rules=version, submissions=None
    )
    if work := untried.first():
        return work
    with transaction.atomic():
        spare = spares.take(version.pk)
    variant = spare or spares.draw_while_they_wait(version)
    with transaction.atomic():
        work = _start(enrolment, variant, item.assignment.carried if item else 1.0)
        Practice.objects.create(enrolment=enrolment, item=item, work=work)
    return work


@compiled
def _score(item_id: int, enrolment_id: int) -> QuerySet[Score]:
    return Score.objects.select_related("work").filter(item=item_id, enrolment=enrolment_id)


def _keeps(score: Score, on_paper: bool) -> bool:
    """Opening a printed variant makes it theirs, unless a new version has replaced it just now."""
    if on_paper or not score.only_printed:
        return True
    return bool(Score.objects.filter(pk=score.pk, work=score.work_id).update(only_printed=False))


def _start(enrolment: Enrolment, variant: Variant, carried: float) -> Work:
    variant.save()
    return Work.objects.create(
        student_id=enrolment.user_id, variant=variant, rules_id=variant.version_id, carried=carried
    )
