"""Points that staff give by hand, and exercises that count for nobody."""

from django.db import transaction

from accounts.models import User
from courses.models import Enrolment, GradeChange, Item, Score
from courses.signals import grades_changed
from courses.teaching import Refused, audit
from courses.templatetags.course_tags import worth


@transaction.atomic
def override(item: Item, enrolment: Enrolment, points: float | None, reason: str, by: User) -> None:
    """Set a student's points, whatever is marked later. None gives the marked score back."""
    if not reason.strip():
        raise Refused("Give a reason. It goes into the audit trail.")
    if points is not None and not item.points:
        raise Refused("This exercise carries no points.")
    if points is not None and not 0 <= points <= item.points:
        raise Refused(f"Give between 0 and {worth(item.points)}.")
    score, _ = Score.objects.select_for_update(no_key=True).get_or_create(item=item, enrolment=enrolment)
    share = None if points is None else points / item.points
    if share == score.override:
        return
    before = audit.in_points(score.share, item)
    score.override = share
    score.save(update_fields=["override"])
    what = "Took the override back" if share is None else "Set the points by hand"
    after = audit.in_points(score.share, item)
    audit.entry(
        GradeChange.Kind.OVERRIDE, item, what, reason, by, enrolment=enrolment, before=before, after=after
    ).save()
    grades_changed.send(Score, assignment=item.assignment, enrolment_ids=[enrolment.pk])


@transaction.atomic
def set_voided(item: Item, voided: bool, reason: str, by: User) -> None:
    if Item.objects.filter(pk=item.pk, voided=not voided).update(voided=voided):
        what = "Voided the exercise" if voided else "Restored the exercise"
        audit.entry(GradeChange.Kind.VOID, item, what, reason, by).save()
        grades_changed.send(Item, assignment=item.assignment, enrolment_ids=None)
    item.voided = voided
