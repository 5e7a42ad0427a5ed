"""Giving each student their own variant."""

from django.db import transaction

from courses.models import Enrolment, Item, Practice, Score
from exercises.models import Variant, Version
from exercises.versions import draw
from grading.models import Work


def hand_out(item: Item, enrolment: Enrolment, seed: int | None = None, on_paper: bool = False) -> Work:
    """The student's work on an item. The variant is drawn the first time, and is theirs from then on."""
    score = Score.objects.select_related("work").filter(item=item, enrolment=enrolment).first()
    if score and score.work:
        if score.only_printed and not on_paper:
            Score.objects.filter(pk=score.pk).update(only_printed=False)
        return score.work
    variant = draw(item.version, seed)
    with transaction.atomic():
        # The item's lock keeps two tabs from drawing twice, and makes this wait for a regrade's new rules.
        current = (
            Item.objects.select_for_update(no_key=True, of=["self"])
            .select_related("assignment")
            .get(pk=item.pk)
        )
        score, _ = Score.objects.get_or_create(item=item, enrolment=enrolment)
        if score.work is None:
            if current.version_id != variant.version_id:
                variant = draw(current.version, seed)
            score.work = _start(enrolment, variant, current.version_id, current.assignment.carried)
            score.only_printed = on_paper
            score.save(update_fields=["work", "only_printed"])
        return score.work


def start_practice(enrolment: Enrolment, version: Version, item: Item | None = None) -> Work:
    """Work on a fresh variant. One that is still untried is given again, so clicking stores nothing new."""
    untried = Work.objects.filter(
        practice__enrolment=enrolment, practice__item=item, rules=version, submissions=None
    )
    if work := untried.first():
        return work
    variant = draw(version)
    with transaction.atomic():
        work = _start(enrolment, variant, version.pk, item.assignment.carried if item else 1.0)
        Practice.objects.create(enrolment=enrolment, item=item, work=work)
    return work


def _start(enrolment: Enrolment, variant: Variant, rules_id: int, carried: float) -> Work:
    variant.save()
    return Work.objects.create(
        student_id=enrolment.user_id, variant=variant, rules_id=rules_id, carried=carried
    )
