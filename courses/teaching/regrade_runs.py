"""Running a regrade, a small chunk at a turn. Its place is in the database, so it outlives any worker."""

import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from courses.deadlines import schedules
from courses.models import GradeChange, Regrade, RegradeLine, Score
from courses.teaching import audit, replay
from courses.teaching.terms import under
from exercises.models import Version
from grading.marking import CLAIM
from grading.models import Submission, Work

CHUNK = 40
CHUNK_SECONDS = 0.5
# A turn that has lost this many workers takes one work alone, and after as many again passes it over.
MAX_CLAIMS = 2
# A submission that has waited longer than this is held up by something else than a regrade.
LIVE = timedelta(minutes=1)

State = Regrade.State


def scores_of(regrade: Regrade) -> QuerySet[Score]:
    scope = {"item": regrade.item_id} if regrade.item_id else {"item__assignment": regrade.assignment_id}
    return Score.objects.filter(work__isnull=False, **scope).order_by("work_id")


def unclaimed() -> QuerySet[Regrade]:
    free = Q(claimed_until=None) | Q(claimed_until__lt=timezone.now())
    return Regrade.objects.filter(free, state__in=Regrade.RUNNING)


def students_are_waiting() -> bool:
    live = Submission.objects.filter(state=Submission.State.WAITING, received_at__gt=timezone.now() - LIVE)
    return live.exists()


def take_turn(regrade_id: int, turn: int) -> Regrade | None:
    """Do one chunk, and give the regrade as it then stands. None if this turn is over, or someone else's."""
    own = unclaimed().filter(pk=regrade_id, turn=turn)
    if not own.update(claims=F("claims") + 1, claimed_until=timezone.now() + CLAIM):
        return None
    regrades = Regrade.objects.select_related("assignment__course", "version", "by")
    if (regrade := regrades.filter(pk=regrade_id, turn=turn).first()) is None:
        return None
    size = CHUNK if regrade.claims <= MAX_CLAIMS else 1
    work_ids = list(scores_of(regrade).filter(work__gt=regrade.cursor).values_list("work", flat=True)[:size])
    # A preview changes nothing, so its slow part needs no lock.
    lines = list(_lines(regrade, work_ids)) if regrade.state == State.PREVIEWING else []
    with transaction.atomic():
        if not Regrade.objects.filter(pk=regrade_id, turn=turn).update(turn=turn + 1):
            return None
        if regrade.state == State.APPLYING:
            list(
                Work.objects.select_for_update(no_key=True).filter(pk__in=work_ids).order_by("pk").only("pk")
            )
            lines = list(_lines(regrade, work_ids))
            GradeChange.objects.bulk_create(
                _told(regrade, line) for line in lines if line.before != line.after
            )
        _keep(regrade, lines, work_ids)
    return regrade


def _lines(regrade: Regrade, work_ids: list[int]) -> Iterator[RegradeLine]:
    """A line for each work in turn, until the chunk's time is up."""
    applying, stop_at = regrade.state == State.APPLYING, time.monotonic() + CHUNK_SECONDS
    scores = scores_of(regrade).filter(work__in=work_ids)
    chunk = list(
        scores.select_related("enrolment", "item__version", "work__variant").defer("item__version__frozen")
    )
    works = [score.work for score in chunk if score.work]
    versions = Version.objects.in_bulk(
        {key for work in works for key in (work.rules_id, work.variant.version_id)}
    )
    submissions = defaultdict(list)
    for each in (
        Submission.objects.filter(work__in=work_ids).select_related("marking").defer("marking__result")
    ):
        submissions[each.work_id].append(each)
    known = dict(regrade.lines.filter(score__in=chunk).values_list("score", "markings")) if applying else {}
    assignment = under(regrade.assignment, regrade.terms)
    dates = schedules([assignment], {score.enrolment for score in chunk})
    for score, work in zip(chunk, works, strict=True):
        score.item.assignment = assignment
        work.rules, work.variant.version = versions[work.rules_id], versions[work.variant.version_id]
        tries, own_dates = submissions[work.pk], dates[assignment.pk, score.enrolment_id]
        if regrade.claims > 2 * MAX_CLAIMS:
            replayed = replay.Replay(work, [], replay.FAILED)
        else:
            replayed = replay.replay(regrade, work, tries, known.get(score.pk, {}))
        yield (
            replay.apply(score, replayed, own_dates)
            if applying
            else replay.preview(score, tries, replayed, own_dates)
        )
        if time.monotonic() > stop_at:
            return


def _keep(regrade: Regrade, lines: list[RegradeLine], work_ids: list[int]) -> None:
    """Store a chunk's lines in the place of the preview's, and move on."""
    regrade.lines.filter(score__in=[line.score for line in lines]).delete()
    for line in lines:
        line.regrade = regrade
    RegradeLine.objects.bulk_create(
        line for line in lines if line.markings or line.note or line.before != line.after
    )
    if lines:
        regrade.cursor = lines[-1].score.work_id or regrade.cursor
    if not work_ids:
        regrade.state = State.APPLIED if regrade.state == State.APPLYING else State.PREVIEWED
    regrade.done += len(lines)
    regrade.total = max(regrade.total, regrade.done)
    regrade.turn, regrade.claims, regrade.claimed_until = regrade.turn + 1, 0, None
    regrade.save(update_fields=["state", "cursor", "done", "total", "turn", "claims", "claimed_until"])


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
