"""Replaying one student's stored submissions under a regrade: for its preview, and then for real."""

import copy
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from courses.deadlines import Schedule
from courses.models import Regrade, RegradeLine, Score
from courses.scores import earned_share, refresh
from courses.teaching.version_fit import obstacle, shortfall
from grading.marking import follows_rules, judge, record
from grading.models import Marking, Submission, Work

log = logging.getLogger(__name__)

FAILED = "Marking this work again failed, so it keeps its marks."
_KEPT_IN_PREVIEW = ("rules_id", "carried", "score", "result", "unread")


@dataclass(frozen=True)
class Replay:
    """The work under its new rules, and the markings that it lacks under them. Nothing is saved."""

    work: Work
    markings: list[Marking]
    note: str = ""


def replay(
    regrade: Regrade, work: Work, submissions: Sequence[Submission], known: Mapping[str, Any]
) -> Replay:
    """`known` holds the preview's markings, which are used again if they follow the same rules."""
    ruled, note = copy.copy(work), ""
    ruled.carried = regrade.terms.get("carried", regrade.assignment.carried)
    if version := regrade.version:
        if reason := obstacle(work.variant.version, version):
            note = f"Version {version.number} can’t mark this student’s problem: {reason}."
        else:
            ruled.rules = version
    stale = [each for each in submissions if each.marking and not follows_rules(each.marking, ruled)]
    if not stale and ruled.rules_id == work.rules_id:
        return Replay(ruled, [], note)
    try:
        question = ruled.question()
        markings = [_reused(each, known, ruled) or judge(each, ruled, question) for each in stale]
    except Exception:
        log.exception("Regrading work %s failed.", work.pk)
        return Replay(work, [], FAILED)
    return Replay(ruled, markings, note or shortfall(question, ruled.rules))


def preview(
    score: Score, submissions: Sequence[Submission], replayed: Replay, dates: Schedule
) -> RegradeLine:
    again = {marking.submission_id: marking for marking in replayed.markings}
    tries = [
        (each.received_at, again.get(each.pk, each.marking).score) for each in submissions if each.marking
    ]
    kept = {str(key): {name: getattr(each, name) for name in _KEPT_IN_PREVIEW} for key, each in again.items()}
    return RegradeLine(
        score=score, before=score.earned, after=earned_share(tries, dates), markings=kept, note=replayed.note
    )


def apply(score: Score, replayed: Replay, dates: Schedule) -> RegradeLine:
    """The caller holds the lock on the work, and has read the score under it."""
    before, work, ruled = score.earned, score.work, replayed.work
    if work and (work.rules_id, work.carried) != (ruled.rules_id, ruled.carried):
        ruled.save(update_fields=["rules", "carried"])
    if replayed.markings:
        record(ruled, replayed.markings)
        score.refresh_from_db(fields=["earned"])
    else:
        refresh(score, dates)
    return RegradeLine(score=score, before=before, after=score.earned, note=replayed.note)


def _reused(submission: Submission, known: Mapping[str, Any], work: Work) -> Marking | None:
    if kept := known.get(str(submission.pk)):
        marking = Marking(submission=submission, **kept)
        return marking if follows_rules(marking, work) else None
    return None
