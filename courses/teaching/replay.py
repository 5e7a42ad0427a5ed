"""Replaying one student's stored submissions under a regrade. Nothing here is saved."""

import copy
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field

from courses.deadlines import Schedule
from courses.models import Regrade, RegradeLine, Score
from courses.scores import earned_share
from courses.teaching.version_fit import obstacle, shortfall
from grading.marking import follows_rules, judge
from grading.models import Marking, Submission, Work

log = logging.getLogger(__name__)

FAILED = "Marking this work again failed, so it keeps its marks."
_KEPT_IN_PREVIEW = ("rules_id", "carried", "score", "result", "unread")


@dataclass(frozen=True)
class Replay:
    score: Score
    # Under its new rules, if they can mark it.
    work: Work
    submissions: Sequence[Submission]
    # The new ones, by submission id.
    markings: dict[int, Marking] = field(default_factory=dict)
    note: str = ""

    @property
    def tries(self) -> list[tuple[Submission, Marking]]:
        """Each marked submission, with the marking that would count."""
        return [(each, self.markings.get(each.pk, each.marking)) for each in self.submissions if each.marking]

    def line(self, regrade: Regrade, dates: Schedule) -> RegradeLine:
        after = earned_share(((each.received_at, marking.score) for each, marking in self.tries), dates)
        # A problem that is only printed is drawn again if it doesn't fit.
        note = "" if self.score.only_printed else self.note
        line = RegradeLine(
            regrade=regrade, score=self.score, before=self.score.earned, after=after, note=note
        )
        line.note_circumstances()
        if regrade.state == Regrade.State.PREVIEWING:
            for key, marking in self.markings.items():
                line.markings[str(key)] = {name: getattr(marking, name) for name in _KEPT_IN_PREVIEW}
        return line


def replay(regrade: Regrade, stored: Replay, previewed: RegradeLine | None) -> Replay:
    """The preview's markings are used again, so only what has come since is marked."""
    work, note = copy.copy(stored.work), ""
    work.carried = regrade.terms.get("carried", regrade.assignment.carried)
    if version := regrade.version:
        if reason := obstacle(work.variant.version, version):
            note = f"Version {version.number} can’t mark this student’s problem: {reason}."
        else:
            work.rules = version
    stale = [each for each, marking in stored.tries if not follows_rules(marking, work)]
    markings = {each.pk: kept for each in stale if previewed and (kept := _kept(each, previewed, work))}
    if previewed and markings and len(markings) == len(stale):
        note = previewed.note
    elif stale or work.rules_id != stored.work.rules_id:
        try:
            question = work.question()
            markings |= {each.pk: judge(each, work, question) for each in stale if each.pk not in markings}
        except Exception:
            log.exception("Regrading work %s failed.", work.pk)
            return pass_over(stored)
        note = note or shortfall(question, work.rules)
    return Replay(stored.score, work, stored.submissions, markings, note)


def pass_over(stored: Replay) -> Replay:
    return Replay(stored.score, stored.work, stored.submissions, note=FAILED)


def _kept(submission: Submission, previewed: RegradeLine, work: Work) -> Marking | None:
    if kept := previewed.markings.get(str(submission.pk)):
        marking = Marking(submission=submission, **kept)
        return marking if follows_rules(marking, work) else None
    return None
