"""Marking stored submissions. Doing it twice has the effect of once."""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import Error, transaction
from django.db.models import OuterRef, QuerySet, Subquery

from exercises.kinds import Json
from exercises.marker import Mark, Marker, MarkerStopped
from exercises.questions import Question
from exercises.versions import makings_of
from grading import line, signals
from grading.locks import lock, lock_the_free
from grading.models import Marking, Submission, Work
from grading.tries import marked_tries
from storage import writing
from storage.reading import compiled

log = logging.getLogger(__name__)

# Set where the worker is a thread. A department's worker is a process that Celery itself watches.
marker: Marker | None = None


def mark_waiting(*submission_ids: int) -> None:
    mark_claimed(line.claim(list(submission_ids)))


def mark_claimed(submission_ids: list[int], seconds: float = math.inf) -> bool:
    """Mark a batch. It is stored in one transaction, but a fault counts only against its own submission.

    Those that there was no time for go back into the line, and it says whether there were any.
    """
    batch = []
    for submission in _with_their_questions(submission_ids):
        if submission.claims > line.MAX_CLAIMS:
            line.set_aside(submission, "The worker stopped each time that it took this submission.")
        else:
            batch.append(submission)
    markings, untouched = _judge_all(batch, seconds)
    line.hand_back(untouched)
    for marking in _store_together(markings) if len(markings) > 1 else markings:
        with _answering_for_faults(marking.submission), transaction.atomic():
            _store([lock(marking.submission.work_id)], [marking])
    return bool(untouched)


def judge(submission: Submission, work: Work, question: Question) -> Marking:
    """A marking by the work's present rules, not yet saved."""
    result = question.mark(submission.entries, carried=work.carried, unreadable_as_blank=True)
    return _marking(submission, work, result)


def follows_rules(marking: Marking, work: Work) -> bool:
    return (marking.rules_id, marking.carried) == (work.rules_id, work.carried)


def record(markings: Sequence[Marking]) -> None:
    """Make these the effective markings of their submissions. The caller holds the locks on their works."""
    writing.insert_all(markings)
    _point_at_newest([marking.submission_id for marking in markings])
    signals.marked.send(Work, tries=marked_tries({marking.submission.work_id for marking in markings}))


def _judge_all(batch: list[Submission], seconds: float) -> tuple[list[Marking], list[Submission]]:
    stop_at = time.monotonic() + seconds
    try:
        results = marker.run({each.pk: _job(each, each.work) for each in batch}, seconds) if marker else None
    except MarkerStopped as stop:
        log.error("%s It had submissions %s.", stop, [each.pk for each in batch])
        for submission in batch:
            _count_fault(submission, str(stop))
        return [], []
    markings: list[Marking] = []
    for place, submission in enumerate(batch):
        if place and (time.monotonic() > stop_at if results is None else submission.pk not in results):
            return markings, batch[place:]
        # One that failed in the child is marked again here, which shows its error.
        work, result = submission.work, (results or {}).get(submission.pk)
        with _answering_for_faults(submission):
            markings.append(
                _marking(submission, work, result) if result else judge(submission, work, work.question())
            )
    return markings, []


def _job(submission: Submission, work: Work) -> Mark:
    return Mark(makings_of(work.variant, work.rules), submission.entries, work.carried)


def _marking(submission: Submission, work: Work, result: Json) -> Marking:
    return Marking(
        submission=submission,
        rules_id=work.rules_id,
        carried=work.carried,
        score=result["score"],
        result=result,
        unread=sorted(work.question().unreadable(submission.entries)) if submission.automatic else [],
    )


@contextmanager
def _answering_for_faults(submission: Submission) -> Iterator[None]:
    try:
        yield
    except Error:
        # The database's fault, not the submission's: the claim runs out and the sweeper rings again.
        log.exception("The database failed while marking submission %s.", submission.pk)
    except Exception as error:
        log.exception("Marking submission %s failed.", submission.pk)
        _count_fault(submission, f"{type(error).__name__}: {error}"[:500])


def _count_fault(submission: Submission, fault: str) -> None:
    if submission.claims >= line.MAX_CLAIMS:
        line.set_aside(submission, fault)
    else:
        line.release(submission)


def _store_together(markings: list[Marking]) -> list[Marking]:
    """Gives back those that are still to be stored, one by one."""
    try:
        with transaction.atomic():
            works = lock_the_free([marking.submission.work_id for marking in markings])
            _store(works, markings)
    except Exception as error:
        log.warning("A batch was not stored (%s); trying each alone.", type(error).__name__)
        return markings
    held = {work.pk for work in works}
    return [marking for marking in markings if marking.submission.work_id not in held]


def _store(locked: Sequence[Work], markings: Sequence[Marking]) -> None:
    works = {work.pk: work for work in locked}
    unmarked = {pk for (pk,) in _unmarked([marking.submission_id for marking in markings])}
    wanted = []
    for marking in markings:
        submission = marking.submission
        if submission.pk in unmarked and (work := works.get(submission.work_id)):
            # A regrade may have begun while we were marking.
            wanted.append(
                marking if follows_rules(marking, work) else judge(submission, work, work.question())
            )
    record(wanted)


@compiled
def _with_their_questions(submission_ids: list[int]) -> QuerySet[Submission]:
    found = Submission.objects.filter(pk__in=submission_ids).select_related(
        "work__variant__version", "work__rules"
    )
    return found.defer("work__variant__version__frozen", "work__rules__frozen")


@compiled
def _unmarked(submission_ids: list[int]) -> QuerySet[Submission, tuple[int]]:
    return Submission.objects.filter(pk__in=submission_ids, marking=None).values_list("id")


@writing.compiled_update
def _point_at_newest(submission_ids: list[int]) -> writing.Update:
    newest = Marking.objects.filter(submission=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    changes = {
        "marking": Subquery(newest),
        "state": Submission.State.MARKED,
        "claimed_until": None,
        "fault": "",
    }
    return Submission.objects.filter(pk__in=submission_ids), changes
