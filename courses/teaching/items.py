"""An assignment's exercises: their choice, order and points, and a quiz's pool."""

import copy
from collections.abc import Iterable, Mapping, Sequence

from django.db import transaction
from django.db.models import Q, QuerySet

from accounts.models import User
from courses.models import Assignment, GradeChange, Item, Practice, Role, Score
from courses.signals import grades_changed
from courses.teaching import Refused, audit
from courses.teaching.handover import Handover, Reach, hand_over
from courses.teaching.regrades import lock_assignment, make_way
from courses.teaching.wording import count
from courses.templatetags.course_tags import points as show_points
from courses.templatetags.course_tags import worth
from exercises.models import Variant, Version
from grading.models import Work

MAX_ITEMS = 100
CALCULATION_POINTS = 10
ONE_ANSWER_POINTS = 2


@transaction.atomic
def add(assignment: Assignment, versions: Iterable[Version], by: User) -> list[Item]:
    """Add these at the end, but for those already there. A quiz with a pool takes them into it."""
    assignment = lock_assignment(assignment)
    present = list(assignment.items.select_related("version"))
    had = {item.version.exercise_id for item in present}
    new = [*{each.exercise_id: each for each in versions if each.exercise_id not in had}.values()]
    if len(present) + len(new) > MAX_ITEMS:
        raise Refused(f"An assignment holds at most {MAX_ITEMS} exercises.")
    pooled = bool(assignment.picks)
    pool_points = next(
        (item.points for item in present if item.pooled and not item.voided), CALCULATION_POINTS
    )
    added = [
        assignment.items.create(
            version=version,
            position=position,
            pooled=pooled,
            points=pool_points if pooled else _usual_points(version),
        )
        for position, version in enumerate(new, start=present[-1].position + 1 if present else 0)
    ]
    if added and have_student_work(assignment.items.all()):
        for item in added:
            audit.entry(GradeChange.Kind.POINTS, item, f"Added, for {worth(item.points)}", "", by).save()
    grades_changed.send(Item, assignment=assignment, enrolment_ids=None)
    return added


@transaction.atomic
def move(item: Item, places: int) -> None:
    order = list(lock_assignment(item.assignment).items.all())
    place = order.index(item)
    order.insert(max(place + places, 0), order.pop(place))
    for position, each in enumerate(order):
        each.position = position
    Item.objects.bulk_update(order, ["position"])


@transaction.atomic
def weigh(
    assignment: Assignment, wishes: Mapping[int, tuple[float, bool]], picks: int | None, reason: str, by: User
) -> None:
    """Set each item's (points, pooled) by its id, and how many of the pool a student gets."""
    assignment = lock_assignment(assignment)
    before = list(assignment.items.select_related("version"))
    after = [copy.copy(item) for item in before]
    for item in after:
        item.points, item.pooled = wishes.get(item.pk, (item.points, item.pooled))
    if picks != assignment.picks or [item.pooled for item in before] != [item.pooled for item in after]:
        if pool_is_fixed(assignment):
            raise Refused("Students have started this quiz, so the pool and the number picked can’t change.")
        check_pool(picks, after)
        assignment.sittings.all().delete()
    _check_equal_points(after)
    Item.objects.bulk_update(after, ["points", "pooled"])
    assignment.picks = picks
    assignment.save(update_fields=["picks"])
    for old, new in zip(before, after, strict=True):
        if old.points != new.points and (assignment.published or have_student_work(assignment.items.all())):
            what = f"Worth {show_points(old.points)} → {worth(new.points)}"
            audit.entry(GradeChange.Kind.POINTS, new, what, reason, by).save()
    grades_changed.send(Item, assignment=assignment, enrolment_ids=None)


def pool_is_fixed(quiz: Assignment) -> bool:
    started = quiz.sittings.filter(enrolment__role=Role.STUDENT, started_at__isnull=False)
    return started.exists() or have_student_work(quiz.items.all())


def check_pool(picks: int | None, items: Sequence[Item]) -> None:
    pool = [item for item in items if item.pooled and not item.voided]
    if pool and not picks:
        raise Refused("Say how many exercises each student gets from the pool.")
    if picks and picks > len(pool):
        raise Refused(f"The pool has {count(len(pool), 'exercise')}, so a student can’t get {picks} from it.")
    _check_equal_points(items)


def _check_equal_points(items: Sequence[Item]) -> None:
    if len({item.points for item in items if item.pooled}) > 1:
        raise Refused(
            "Give all exercises in the pool the same points, so that every student can earn as many."
        )


@transaction.atomic
def use_version(item: Item, version: Version, reach: Reach, by: User) -> Handover:
    """Change the version without a regrade: whoever has started is marked as before."""
    make_way(lock_assignment(item.assignment))
    changed = version != item.version
    handover = hand_over(item, version, reach)
    item.version = version
    if handover.reworded or (changed and have_student_work(item.assignment.items.filter(pk=item.pk))):
        what = [f"Students who haven’t started get version {version.number}.", *handover.started()]
        audit.entry(GradeChange.Kind.SETTINGS, item, " ".join(what), "", by).save()
    return handover


@transaction.atomic
def remove(item: Item, by: User) -> None:
    assignment = lock_assignment(item.assignment)
    others = assignment.items.exclude(pk=item.pk)
    if item.pooled and assignment.picks:
        if pool_is_fixed(assignment):
            raise Refused(
                "Students have started this quiz, so its pool can’t shrink. Void the exercise instead."
            )
        assignment.sittings.all().delete()
        assignment.picks = min(assignment.picks, others.filter(pooled=True, voided=False).count()) or None
        assignment.save(update_fields=["picks"])
    if have_student_work(others):
        audit.entry(GradeChange.Kind.POINTS, item, "Removed from the assignment", "", by).save()
    delete_unworked(assignment.items.filter(pk=item.pk))
    grades_changed.send(Item, assignment=assignment, enrolment_ids=None)


def have_student_work(items: QuerySet[Item]) -> bool:
    """Anything that a student typed, or points given by hand. Dropped students count, and staff don't."""
    theirs = Q(item__in=items, enrolment__role=Role.STUDENT)
    typed = Q(work__submissions__isnull=False) | Q(work__draft__isnull=False)
    return (
        Score.objects.filter(theirs, typed | Q(override__isnull=False)).exists()
        or Practice.objects.filter(theirs, typed).exists()
    )


def delete_unworked(items: QuerySet[Item]) -> None:
    """Delete items and their variants, in the caller's transaction, unless a student has worked on them."""
    list(items.select_for_update())
    held = [holder.objects.filter(item__in=items).values("work") for holder in (Score, Practice)]
    works = Work.objects.filter(Q(pk__in=held[0]) | Q(pk__in=held[1]))
    variants = list(works.select_for_update().order_by("pk").values_list("variant", flat=True))
    if have_student_work(items):
        raise Refused("Students have worked on this, so it can’t be deleted.")
    works.delete()
    Variant.objects.filter(pk__in=variants).delete()
    items.delete()


def _usual_points(version: Version) -> int:
    return CALCULATION_POINTS if version.kind == "calculation" else ONE_ANSWER_POINTS
