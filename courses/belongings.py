"""What staff have given to a place, which follows the place from one account to another."""

from dataclasses import dataclass

from django.db.models import Q

from courses.models import Enrolment, Extension, GradeChange, Score
from grading.models import Work


@dataclass(frozen=True)
class Belongings:
    extensions: list[Extension]
    # Points given by hand where the account has submitted nothing. Other points are for the account's work.
    given: list[Score]
    # Variants on a printed sheet, which the account has not opened.
    printed: list[Score]


def belongings_of(holder: Enrolment) -> Belongings:
    unworked = list(
        holder.scores.filter(work__submissions=None).select_related("item__assignment", "item__version")
    )
    return Belongings(
        list(holder.extensions.select_related("assignment")),
        [score for score in unworked if score.override is not None],
        [score for score in unworked if score.only_printed],
    )


def hand_back(holder: Enrolment, place: Enrolment) -> None:
    """Move all that is the place's to a new enrolment, with its entries in the audit trail."""
    own = belongings_of(holder)
    move_allowances(holder, place)
    Score.objects.filter(pk__in=[score.pk for score in own.printed]).update(enrolment=place)
    Work.objects.filter(score__enrolment=place).update(student=place.user)
    holder.sittings.filter(started_at=None).update(enrolment=place)
    for score in own.given:
        place.scores.update_or_create(item=score.item, defaults={"override": score.override})
    given = Q(item__in=[score.item_id for score in own.given])
    holder.scores.filter(given).update(override=None)
    holder.grade_changes.filter(given, kind=GradeChange.Kind.OVERRIDE).update(enrolment=place)


def move_allowances(source: Enrolment, target: Enrolment) -> None:
    """Extensions and standing accommodations. Where both have one, the more generous of each part stays."""
    for name in ("extra_time_percent", "extra_days"):
        setattr(target, name, max(getattr(source, name), getattr(target, name)))
        setattr(source, name, 0)
    Enrolment.objects.bulk_update([source, target], ["extra_time_percent", "extra_days"])
    for granted in source.extensions.all():
        kept, _ = target.extensions.get_or_create(assignment_id=granted.assignment_id)
        kept.due_at = max(filter(None, [kept.due_at, granted.due_at]), default=None)
        kept.extra_minutes = max(kept.extra_minutes, granted.extra_minutes)
        kept.extra_tries = max(kept.extra_tries, granted.extra_tries)
        kept.save()
        granted.delete()
    source.grade_changes.filter(kind=GradeChange.Kind.EXTENSION).update(enrolment=target)
