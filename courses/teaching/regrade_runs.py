"""Running a regrade, a small chunk at a turn. Its place is in the database, so it outlives any worker."""

import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import cache

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from courses.deadlines import schedules
from courses.models import Regrade, RegradeLine
from courses.teaching.outcome import outcome
from courses.teaching.replay import Replay, pass_over, replay
from courses.teaching.replay_store import store
from courses.teaching.terms import under
from exercises.models import Version
from grading import backlog
from grading.line import CLAIM
from grading.models import Submission, Work

CHUNK = 30
CHUNK_SECONDS = 0.5
# A turn that has lost this many workers takes one work alone, and after as many again passes it over.
MAX_CLAIMS = 2
# A submission that has waited longer than this is held up by something else than a regrade.
LIVE = timedelta(minutes=1)

State = Regrade.State


def unclaimed() -> QuerySet[Regrade]:
    free = Q(claimed_until=None) | Q(claimed_until__lt=timezone.now())
    return Regrade.objects.filter(free, state__in=Regrade.RUNNING)


def students_are_waiting() -> bool:
    live = Submission.objects.filter(state=Submission.State.WAITING, received_at__gt=timezone.now() - LIVE)
    return backlog.is_reported() or live.exists()


def take_turn(regrade_id: int, turn: int) -> Regrade | None:
    """Do one chunk, and give the regrade as it then stands. None if this turn is over, or someone else's."""
    own = unclaimed().filter(pk=regrade_id, turn=turn)
    if not own.update(claims=F("claims") + 1, claimed_until=timezone.now() + CLAIM):
        return None
    regrades = Regrade.objects.select_related("assignment__course", "version", "by")
    if (regrade := regrades.filter(pk=regrade_id, turn=turn).first()) is None:
        return None
    size = CHUNK if regrade.claims <= MAX_CLAIMS else 1
    work_ids = list(regrade.scores().filter(work__gt=regrade.cursor).values_list("work", flat=True)[:size])
    # A preview changes nothing, so its slow part needs no lock.
    replays = list(_replays(regrade, work_ids)) if regrade.state == State.PREVIEWING else []
    with transaction.atomic():
        if not Regrade.objects.filter(pk=regrade_id, turn=turn).update(turn=turn + 1):
            return None
        if regrade.state == State.APPLYING:
            list(
                Work.objects.select_for_update(no_key=True).filter(pk__in=work_ids).order_by("pk").only("pk")
            )
            replays = list(_replays(regrade, work_ids))
        assignment = under(regrade.assignment, regrade.terms)
        dates = schedules([assignment], {each.score.enrolment for each in replays})
        lines = [each.line(regrade, dates[assignment.pk, each.score.enrolment_id]) for each in replays]
        if regrade.state == State.APPLYING:
            store(regrade, replays, lines)
        _keep(regrade, lines, work_ids)
    return regrade


def _replays(regrade: Regrade, work_ids: list[int]) -> Iterator[Replay]:
    """Each work in turn, until the chunk's time is up."""
    chunk = _as_stored(regrade, work_ids)
    previewed = {
        line.score_id: line for line in regrade.lines.filter(score__in=[each.score for each in chunk])
    }
    stop_at = time.monotonic() + CHUNK_SECONDS
    for stored in chunk:
        if regrade.claims > 2 * MAX_CLAIMS:
            yield pass_over(stored)
        else:
            yield replay(regrade, stored, previewed.get(stored.score.pk))
        if time.monotonic() > stop_at:
            return


def _as_stored(regrade: Regrade, work_ids: list[int]) -> list[Replay]:
    scores = regrade.scores().filter(work__in=work_ids).select_related("enrolment", "work__variant")
    submissions = defaultdict(list)
    for each in Submission.objects.filter(work__in=work_ids).select_related("marking"):
        submissions[each.work_id].append(each)
    items = regrade.assignment.items.select_related("version").defer("version__frozen").in_bulk()
    version = cache(lambda key: Version.objects.get(pk=key))
    chunk = []
    for score in scores:
        if work := score.work:
            score.item = items[score.item_id]
            work.rules, work.variant.version = version(work.rules_id), version(work.variant.version_id)
            chunk.append(Replay(score, work, submissions[work.pk]))
    return chunk


def _keep(regrade: Regrade, lines: list[RegradeLine], work_ids: list[int]) -> None:
    """Store a chunk's lines in the place of the preview's, and move on."""
    regrade.lines.filter(score__in=[line.score for line in lines]).delete()
    RegradeLine.objects.bulk_create(
        line for line in lines if line.markings or line.note or line.before != line.after
    )
    if lines:
        regrade.cursor = lines[-1].score.work_id or regrade.cursor
    if not work_ids and regrade.state == State.APPLYING:
        result = outcome(regrade)
        regrade.state = State.APPLIED
        regrade.tally = {"students": result.students, "gain": result.gain, "lose": result.lose}
    elif not work_ids:
        regrade.state = State.PREVIEWED
    regrade.done += len(lines)
    regrade.total = max(regrade.total, regrade.done)
    regrade.turn, regrade.claims, regrade.claimed_until = regrade.turn + 1, 0, None
    regrade.save(
        update_fields=["state", "tally", "cursor", "done", "total", "turn", "claims", "claimed_until"]
    )
