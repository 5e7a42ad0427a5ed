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
# How long one exercise has the marker while others may wait, and how far down the line they are looked for.
SECONDS_A_TURN = 0.15
IN_SIGHT = 2000
MOST_RETRIES_AT_ONCE = 300

# When this process last marked for each version, the longest ago first.
_last_turn: dict[int, float] = {}


def front() -> list[int]:
    """The next batch: the oldest of the exercise whose turn it is, so that a slow one starves no other.

    What was claimed before is in no batch: it may have crashed a marker.
    """
    return _take_turn(dict(_front()))


def first() -> list[int]:
    """The head of the line, if there is one."""
    return [pk for (pk,) in _first()]


def batch_for(submission_id: int) -> list[int]:
    """One in the line calls for the next batch. Any other is a retry, or is dealt with already."""
    waiting = dict(_front())
    return _take_turn(waiting) if submission_id in waiting else [submission_id]


def to_retry() -> list[int]:
    """Those whose marking failed, or whose worker died. Each is taken alone."""
    failed = Submission.objects.filter(_unclaimed(timezone.now()), claims__gt=0)
    return list(failed.values_list("pk", flat=True)[:MOST_RETRIES_AT_ONCE])


def claim(submission_ids: list[int]) -> list[int]:
    """Those that nobody else has. Counted before the work, so one that kills its worker is counted too."""
    now = timezone.now()
    with transaction.atomic():  # On SQLite, only a transaction has its place in the queue for the lock.
        return _claim(submission_ids, now, now + CLAIM)


def hand_back(submissions: list[Submission]) -> None:
    """Undo the claim on those that were never begun. They keep their places."""
    if submissions:
        with transaction.atomic():
            claimed = Submission.objects.filter(pk__in=[each.pk for each in submissions], claims__gt=0)
            claimed.update(claims=F("claims") - 1, claimed_until=None)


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


def _take_turn(version_of: dict[int, int]) -> list[int]:
    if not version_of:
        return []
    turn = min(version_of.values(), key=lambda version: _last_turn.get(version, 0.0))
    _last_turn.pop(turn, None)
    _last_turn[turn] = time.monotonic()
    if len(_last_turn) > IN_SIGHT:
        del _last_turn[next(iter(_last_turn))]
    return [pk for pk, version in version_of.items() if version == turn][:BATCH]


def _unclaimed(now: datetime) -> Q:
    return Q(state=Submission.State.WAITING) & (Q(claimed_until=None) | Q(claimed_until__lt=now))


def _untouched() -> QuerySet[Submission]:
    return Submission.objects.filter(state=Submission.State.WAITING, claims=0)


_front = compiled(lambda: _untouched().values_list("id", "work__rules")[:IN_SIGHT])
_first = compiled(lambda: _untouched().values_list("id")[:1])


@compiled_update
def _claim(submission_ids: list[int], now: datetime, until: datetime) -> Update:
    free = Submission.objects.filter(_unclaimed(now), pk__in=submission_ids).order_by()
    locked = free.select_for_update(no_key=True, skip_locked=True).values("pk")
    return Submission.objects.filter(pk__in=locked), {"claims": F("claims") + 1, "claimed_until": until}
