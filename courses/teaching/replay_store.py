"""Storing a chunk of replays in a few queries, to the same effect as `grading.marking.record`."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import OuterRef, Subquery

from courses.models import Digest, GradeChange, Regrade, RegradeLine, Score
from courses.reports.digests import summarise
from courses.signals import grades_changed
from courses.teaching import audit
from courses.teaching.replay import Replay
from grading.models import Marking, Submission, Work
from grading.tries import Try


def store(regrade: Regrade, replays: Sequence[Replay], lines: Sequence[RegradeLine]) -> None:
    """The caller holds the lock on each work, and has replayed them under it."""
    by_rules = defaultdict(list)
    for each in replays:
        by_rules[each.work.rules_id, each.work.carried].append(each.work.pk)
    for (rules_id, carried), work_ids in by_rules.items():
        Work.objects.filter(pk__in=work_ids).update(rules=rules_id, carried=carried)
    _store_markings([each for each in replays if each.markings])
    if moved := [line for line in lines if line.before != line.after]:
        Score.objects.bulk_update([Score(pk=line.score_id, earned=line.after) for line in moved], ["earned"])
        GradeChange.objects.bulk_create(_told(regrade, line) for line in moved)
        people = sorted({line.score.enrolment_id for line in moved})
        grades_changed.send(Regrade, assignment=regrade.assignment, enrolment_ids=people)


def _store_markings(replays: Sequence[Replay]) -> None:
    markings = Marking.objects.bulk_create(marking for each in replays for marking in each.markings.values())
    newest = Marking.objects.filter(submission=OuterRef("pk")).order_by("-pk").values("pk")[:1]
    Submission.objects.filter(pk__in=[each.submission_id for each in markings]).update(
        marking=Subquery(newest)
    )
    Digest.objects.filter(work__in=[each.work for each in replays]).delete()
    Digest.objects.bulk_create(_digest(each) for each in replays)


def _digest(replay: Replay) -> Digest:
    tries = [Try(submission.received_at, marking.result) for submission, marking in replay.tries]
    return summarise(replay.work.pk, tries, replay.work.question)


def _told(regrade: Regrade, line: RegradeLine) -> GradeChange:
    score = line.score
    return audit.entry(
        GradeChange.Kind.REGRADE,
        score.item,
        "Regraded" if score.override is None else "Regraded beneath an override, which still stands",
        regrade.reason,
        regrade.by,
        regrade=regrade,
        enrolment=score.enrolment,
        before=audit.in_points(line.before, score.item),
        after=audit.in_points(line.after, score.item),
    )
