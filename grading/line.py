"""The line of submissions that wait to be marked, and the workers' claims on them."""

import time
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from grading.models import Submission
from storage.reading import compiled
from storage.writing import Update, compiled_update

# A worker that has not finished in this time is taken for dead, and another may have the submission.
CLAIM = timedelta(seconds=15)
SECONDS_TO_MARK = CLAIM.total_seconds() - 2
MAX_CLAIMS = 3
BATCH = 32
SECONDS_TO_FILL = 0.1
MOST_RETRIES_AT_ONCE = 300


def front() -> list[int]:
    """The next batch, oldest first. What was claimed before is in none: it may have crashed a marker."""
    return [pk for (pk,) in _front()]


def first() -> list[int]:
    """The head of the next batch, if there is one."""
    return [pk for (pk,) in _first()]


def batch_with(submission_id: int) -> list[int]:
    """Several waiting at once are the sign of a rush, so their batch gets a moment to fill."""
    batch = front()
    if submission_id not in batch:
        return [submission_id]
    if 1 < len(batch) < BATCH:
        time.sleep(SECONDS_TO_FILL)
        return front()
    return batch


def to_retry() -> list[int]:
    """Those whose marking failed, or whose worker died. Each is taken alone."""
    failed = Submission.objects.filter(_unclaimed(timezone.now()), claims__gt=0)
    return list(failed.values_list("pk", flat=True)[:MOST_RETRIES_AT_ONCE])


def claim(submission_ids: list[int]) -> list[int]:
    """Those that nobody else has. Counted before the work, so one that kills its worker is counted too."""
    now = timezone.now()
    with transaction.atomic():  # On SQLite, only a transaction has its place in the queue for the lock.
        return _claim(submission_ids, now, now + CLAIM)


def release(submission: Submission) -> None:
    Submission.objects.filter(pk=submission.pk).update(claimed_until=None)


def set_aside(submission: Submission, fault: str) -> None:
    Submission.objects.filter(pk=submission.pk, state=Submission.State.WAITING).update(
        state=Submission.State.SET_ASIDE, fault=fault, claimed_until=None
    )


def put_back(submission: Submission) -> None:
    """Give a submission that was set aside another chance. The sweeper finds it."""
    Submission.objects.filter(pk=submission.pk, state=Submission.State.SET_ASIDE).update(
        state=Submission.State.WAITING, claims=0, claimed_until=None
    )


def _unclaimed(now: datetime) -> Q:
    return Q(state=Submission.State.WAITING) & (Q(claimed_until=None) | Q(claimed_until__lt=now))


def _untouched() -> QuerySet[Submission, tuple[int]]:
    return Submission.objects.filter(state=Submission.State.WAITING, claims=0).values_list("id")


_front = compiled(lambda: _untouched()[:BATCH])
_first = compiled(lambda: _untouched()[:1])


@compiled_update
def _claim(submission_ids: list[int], now: datetime, until: datetime) -> Update:
    free = Submission.objects.filter(_unclaimed(now), pk__in=submission_ids).order_by()
    locked = free.select_for_update(no_key=True, skip_locked=True).values("pk")
    return Submission.objects.filter(pk__in=locked), {"claims": F("claims") + 1, "claimed_until": until}
