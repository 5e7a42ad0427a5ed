"""Starting a quiz, and handing its drafts in when it ends."""

import secrets
from datetime import datetime
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone

from courses.deadlines import schedule_for, schedules
from courses.models import Assignment, Enrolment, Sitting
from grading.intake import Refused, receive
from grading.models import Draft, Submission
from grading.signals import sweep


def start(quiz: Assignment, enrolment: Enrolment, at: datetime) -> None:
    dates = schedule_for(quiz, enrolment)
    if dates.started_at:
        return
    if not dates.may_start(at):
        raise Refused("This quiz is not open.")
    reserve(quiz, enrolment)
    Sitting.objects.filter(assignment=quiz, enrolment=enrolment, started_at=None).update(started_at=at)


def reserve(quiz: Assignment, enrolment: Enrolment) -> list[int]:
    """The student's picks from the pool, made the first time that they are needed. It starts no clock."""
    sitting, _ = Sitting.objects.get_or_create(
        assignment=quiz, enrolment=enrolment, defaults={"picked": lambda: _pick(quiz)}
    )
    picked: list[int] = sitting.picked
    return picked


def _pick(quiz: Assignment) -> list[int]:
    pool = list(quiz.items.filter(pooled=True, voided=False).values_list("pk", flat=True))
    return secrets.SystemRandom().sample(pool, min(quiz.picks or len(pool), len(pool)))


def finish(quiz: Assignment, enrolment: Enrolment, at: datetime) -> None:
    """Hand the quiz in early."""
    if schedule_for(quiz, enrolment).accepts(at):
        sitting = Sitting.objects.get(assignment=quiz, enrolment=enrolment)
        Sitting.objects.filter(pk=sitting.pk, finished_at=None).update(finished_at=at)
        collect(sitting)


def note_typing(quiz: Assignment, enrolment: Enrolment) -> None:
    """Call before a draft is saved, in its transaction: it must be collected even if the quiz just ended."""
    Sitting.objects.filter(assignment=quiz, enrolment=enrolment).update(collected=False)


def collect(sitting: Sitting) -> None:
    """Submit each draft that differs from what the student submitted, dated when it was saved."""
    with transaction.atomic():
        if not Sitting.objects.filter(pk=sitting.pk, collected=False).update(collected=True):
            return
        limit = schedule_for(sitting.assignment, sitting.enrolment).max_tries
        drafts = Draft.objects.select_related("work").filter(
            work__score__enrolment=sitting.enrolment_id, work__score__item__assignment=sitting.assignment_id
        )
        for draft in drafts.order_by("pk"):
            earlier = list(Submission.objects.filter(work=draft.work))
            out_of_tries = limit is not None and sum(each.spends_try for each in earlier) >= limit
            if any(draft.entries.values()) and not out_of_tries:
                receive(draft.work, draft.entries, f"draft-{draft.revision}", draft.saved_at, automatic=True)


@receiver(sweep)
def collect_ended(**_: Any) -> None:
    now = timezone.now()
    started = Sitting.objects.filter(collected=False, started_at__isnull=False)
    running = list(started.select_related("assignment__course", "enrolment"))
    for quiz in {sitting.assignment for sitting in running}:
        sittings = [sitting for sitting in running if sitting.assignment_id == quiz.pk]
        dates = schedules([quiz], [sitting.enrolment for sitting in sittings])
        for sitting in sittings:
            if now > dates[quiz.pk, sitting.enrolment_id].ends_at:
                collect(sitting)
