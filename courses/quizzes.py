"""Starting a quiz, and handing its drafts in when it ends."""

import secrets
from collections import defaultdict
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.dispatch import receiver
from django.utils import timezone

from courses.deadlines import Schedule, schedule_for, schedules
from courses.hand_in import HandIn
from courses.models import Assignment, Enrolment, Sitting
from grading import backlog
from grading.intake import Refused, receive, submissions_of
from grading.models import Draft, Work
from grading.signals import sweep
from storage.reading import compiled
from storage.writing import Update, compiled_update


def start(quiz: Assignment, enrolment: Enrolment, at: datetime) -> None:
    dates = schedule_for(quiz, enrolment)
    if dates.started_at:
        return
    if not dates.may_start(at):
        raise Refused("This quiz is not open.")
    if _sitting(quiz, enrolment, started_at=at).started_at is None:
        Sitting.objects.filter(assignment=quiz, enrolment=enrolment, started_at=None).update(started_at=at)


def reserve(quiz: Assignment, enrolment: Enrolment) -> list[int]:
    """The student's picks from the pool, made the first time that they are needed. It starts no clock."""
    picked: list[int] = _sitting(quiz, enrolment, started_at=None).picked
    return picked


def _sitting(quiz: Assignment, enrolment: Enrolment, started_at: datetime | None) -> Sitting:
    new = {"picked": lambda: _pick(quiz), "started_at": started_at}
    return Sitting.objects.get_or_create(assignment=quiz, enrolment=enrolment, defaults=new)[0]


def _pick(quiz: Assignment) -> list[int]:
    if not quiz.picks:
        return []
    pool = list(quiz.items.filter(pooled=True, voided=False).values_list("pk", flat=True))
    return secrets.SystemRandom().sample(pool, min(quiz.picks, len(pool)))


def finish(quiz: Assignment, enrolment: Enrolment, at: datetime) -> None:
    """Hand the quiz in early. An entry that can't be read is handed back, as there is time to mend it."""
    if not (dates := schedule_for(quiz, enrolment)).accepts(at):
        return
    if any(each.unreadable for each in hand_ins(quiz, enrolment, dates).values()):
        raise Refused("Not handed in: we can’t read every entry. Retype or clear those marked below.")
    sitting = Sitting.objects.get(assignment=quiz, enrolment=enrolment)
    Sitting.objects.filter(pk=sitting.pk, finished_at=None).update(finished_at=at)
    _collect(quiz, enrolment, schedule_for(quiz, enrolment))


def note_typing(quiz: Assignment, enrolment: Enrolment) -> None:
    """Call before entries are stored, in their transaction: the quiz may have been collected just now."""
    _uncollect(quiz.pk, enrolment.pk)


def is_uncollected(quiz_id: int, enrolment: Enrolment) -> bool:
    return _uncollected().filter(assignment=quiz_id, enrolment=enrolment).exists()


def count_uncollected(quiz_id: int) -> int:
    return _uncollected().filter(assignment=quiz_id).count()


def hand_ins(quiz: Assignment, enrolment: Enrolment, dates: Schedule) -> dict[int, HandIn]:
    """By the item's id, for each exercise that the student has opened."""
    works = _works(quiz.pk, enrolment.pk)
    submissions = defaultdict(list)
    for each in submissions_of([work.pk for work in works]):
        submissions[each.work_id].append(each)
    return {
        work.score.item_id: HandIn(work, _draft_of(work).entries, submissions[work.pk], dates.max_tries)
        for work in works
    }


@receiver(sweep)
def collect_ended(**_: Any) -> None:
    """A quiz is collected once all that reached the site before its end has been stored."""
    stored_until = backlog.stored_until(timezone.now())
    started = _uncollected()
    for quiz in Assignment.objects.filter(pk__in=started.values("assignment")).select_related("course"):
        sittings = started.filter(assignment=quiz)
        if quiz.closes_at >= stored_until:
            # Nobody has less time than the class, so the many who are still at work need no closer look.
            limit = quiz.time_limit_minutes
            out_of_time = Q(started_at__lt=stored_until - timedelta(minutes=limit)) if limit else Q()
            sittings = sittings.filter(out_of_time | Q(finished_at__isnull=False))
        students = list(Enrolment.objects.filter(pk__in=sittings.values("enrolment")))
        dates = schedules([quiz], students)
        for student in students:
            if (own := dates[quiz.pk, student.pk]).ends_at < stored_until:
                _collect(quiz, student, own)


@transaction.atomic
def _collect(quiz: Assignment, enrolment: Enrolment, dates: Schedule) -> None:
    """Submit what differs from the student's own last submission, dated when it was saved."""
    if Sitting.objects.filter(assignment=quiz, enrolment=enrolment, collected=False).update(collected=True):
        for each in hand_ins(quiz, enrolment, dates).values():
            if each.is_new:
                draft = _draft_of(each.work)
                key = f"draft-{draft.revision}-{len(each.submissions)}"
                # A draft was taken in time, even if the end has come forward since.
                saved_at = min(draft.saved_at, dates.ends_at)
                at = max([saved_at, *(earlier.received_at for earlier in each.submissions)])
                receive(each.work, each.entries, key, at, automatic=True)


def _uncollected() -> QuerySet[Sitting]:
    return Sitting.objects.filter(collected=False, started_at__isnull=False)


def _draft_of(work: Work) -> Draft:
    return getattr(work, "draft", None) or Draft()


@compiled_update
def _uncollect(quiz_id: int, enrolment_id: int) -> Update:
    return Sitting.objects.filter(assignment=quiz_id, enrolment=enrolment_id), {"collected": False}


@compiled
def _works(quiz_id: int, enrolment_id: int) -> QuerySet[Work]:
    works = Work.objects.filter(score__item__assignment=quiz_id, score__enrolment=enrolment_id)
    joined = works.select_related("score", "draft", "variant__version", "rules")
    return joined.defer("variant__version__frozen", "rules__frozen").order_by("pk")
