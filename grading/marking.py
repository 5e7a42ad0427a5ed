"""Marking stored submissions. Doing it twice has the effect of once."""

import logging
from collections.abc import Iterable
from datetime import timedelta

from django.db import Error, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from exercises.questions import Question
from grading import signals
from grading.locks import lock
from grading.models import Marking, Submission, Work
from storage import statements, writing
from storage.reading import compiled

log = logging.getLogger(__name__)

# A worker that has not finished in this time is taken for dead, and another may have the submission.
CLAIM = timedelta(seconds=15)
MAX_CLAIMS = 3


def mark_waiting(submission_id: int) -> None:
    if not (_claim(submission_id) and (submission := _with_its_question.first(submission_id))):
        return
    if submission.claims > MAX_CLAIMS:
        _set_aside(submission, "The worker stopped each time that it took this submission.")
        return
    try:
        marking = judge(submission, submission.work, submission.work.question())
        with transaction.atomic():
            work = lock(submission.work_id)
            if not _unmarked(submission_id):
                return
            if not follows_rules(marking, work):  # A regrade began while we were marking.
                marking = judge(submission, work, work.question())
            record(work, [marking])
    except Error:
        raise  # The database's fault, not the submission's: the claim runs out and the sweeper rings again.
    except Exception as error:
        log.exception("Marking submission %s failed.", submission_id)
        if submission.claims >= MAX_CLAIMS:
            _set_aside(submission, f"{type(error).__name__}: {error}"[:500])
        else:
            Submission.objects.filter(pk=submission_id).update(claimed_until=None)


def judge(submission: Submission, work: Work, question: Question) -> Marking:
    """A marking by the work's present rules, not yet saved."""
    result = question.mark(submission.entries, carried=work.carried, unreadable_as_blank=True)
    return Marking(
        submission=submission,
        rules_id=work.rules_id,
        carried=work.carried,
        score=result["score"],
        result=result,
        unread=sorted(question.unreadable(submission.entries)) if submission.automatic else [],
    )


def follows_rules(marking: Marking, work: Work) -> bool:
    return (marking.rules_id, marking.carried) == (work.rules_id, work.carried)


def record(work: Work, markings: Iterable[Marking]) -> None:
    """Make these the effective markings of their submissions. The caller holds the work's lock."""
    for marking in markings:
        writing.insert(marking)
        marked = Submission(pk=marking.submission_id, marking=marking, state=Submission.State.MARKED)
        writing.update(marked, "marking", "state", "claimed_until", "fault")
    signals.marked.send(Work, work=work)


def put_back(submission: Submission) -> None:
    """Give a submission that was set aside another chance. The sweeper finds it."""
    Submission.objects.filter(pk=submission.pk, state=Submission.State.SET_ASIDE).update(
        state=Submission.State.WAITING, claims=0, claimed_until=None
    )


def unclaimed() -> Q:
    return Q(state=Submission.State.WAITING) & (Q(claimed_until=None) | Q(claimed_until__lt=timezone.now()))


def _claim(submission_id: int) -> bool:
    """Counted before the work is done, so that a submission that kills its worker is counted too."""
    # The condition is that of `unclaimed`, written out because `compiled` makes only SELECTs.
    now = timezone.now()
    claim = """
        UPDATE grading_submission SET claims = claims + 1, claimed_until = %s
        WHERE id = %s AND state = 'waiting' AND (claimed_until IS NULL OR claimed_until < %s) RETURNING 1"""
    return bool(statements.run(claim, [now + CLAIM, submission_id, now]))


@compiled
def _with_its_question(submission_id: int) -> QuerySet[Submission]:
    found = Submission.objects.filter(pk=submission_id).select_related(
        "work__variant__version", "work__rules"
    )
    return found.defer("work__variant__version__frozen", "work__rules__frozen")


@compiled
def _unmarked(submission_id: int) -> QuerySet[Submission, tuple[int]]:
    return Submission.objects.filter(pk=submission_id, marking=None).values_list("id")


def _set_aside(submission: Submission, fault: str) -> None:
    Submission.objects.filter(pk=submission.pk, state=Submission.State.WAITING).update(
        state=Submission.State.SET_ASIDE, fault=fault, claimed_until=None
    )
