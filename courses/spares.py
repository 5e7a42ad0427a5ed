"""Variants that are drawn ahead in the background, so that opening an exercise costs no physics."""

import logging
import secrets
import threading
import time
from collections import Counter
from datetime import timedelta
from typing import Any

from celery import shared_task
from django.core.cache import caches
from django.db import transaction
from django.db.models import Count
from django.dispatch import receiver
from django.utils import timezone

from courses.models import Enrolment, Item, Role, Score, Spare
from exercises.marker import Draw, Marker, MarkerStopped, run_jobs
from exercises.models import Variant, Version
from exercises.versions import draw, frozen_text
from grading.doorbell import ring
from grading.signals import sweep
from grading.sweeper import ROUND_SECONDS

log = logging.getLogger(__name__)

AHEAD = timedelta(days=1)
# Beyond one for each student: for practice, and for staff who try it.
EXTRA = 3
SECONDS_A_ROUND = 1.0
VERSIONS_A_ROUND = 4
MOST_AT_ONCE = 200
SLOW_SECONDS = 0.1
SECONDS_OF_PATIENCE = 0.4
SECONDS_REMEMBERED = 600

# Set where the worker is a thread, whose draws would slow the others down and could not be ended.
drawer: Marker | None = None

# A web process draws for one student at a time, and for one more whose exercise is known to be slow.
_quick_lane, _slow_lane = threading.Lock(), threading.Lock()


class StillDrawing(Exception):
    """There is no spare, and others are being drawn. Ask again in a moment."""


def take(version_id: int) -> Variant | None:
    """A variant, not yet saved, in the caller's transaction."""
    spare = Spare.objects.select_for_update(skip_locked=True).filter(version=version_id).first()
    if spare is None:
        return None
    spare.delete()
    return Variant(version_id=version_id, seed=spare.seed, drawn=spare.drawn)


def draw_while_they_wait(version: Version) -> Variant:
    """For a student who finds no spare. A whole class of them must not take up every thread."""
    if version.kind != "calculation":
        return draw(version)
    memory, key = caches["process"], f"slow-to-draw-{version.pk}"
    lane, patience = (_slow_lane, 0) if memory.get(key) else (_quick_lane, SECONDS_OF_PATIENCE)
    if not lane.acquire(timeout=patience):
        if lane is _quick_lane and (slow := memory.get("in-the-quick-lane")):
            memory.set(slow, True, SECONDS_REMEMBERED)
        raise StillDrawing
    started = time.thread_time()
    try:
        if lane is _quick_lane:
            memory.set("in-the-quick-lane", key)
        return draw(version)
    finally:
        memory.set(key, time.thread_time() - started > SLOW_SECONDS, SECONDS_REMEMBERED)
        lane.release()


@receiver(sweep)
def _ring_for_draws(**_: Any) -> None:
    ring(draw_ahead)


@shared_task(expires=ROUND_SECONDS)
def draw_ahead() -> None:
    """Draw for a moment, first where there are fewest. The sweeper calls again."""
    wanted = _wanted()
    stored = Counter(dict(Spare.objects.values_list("version").annotate(Count("pk"))))
    if unwanted := stored.keys() - wanted.keys():
        Spare.objects.filter(version__in=unwanted).delete()
    lacking = [pk for pk in wanted - stored if not caches["process"].get(f"cannot-draw-{pk}")]
    chosen = sorted(lacking, key=stored.__getitem__)[:VERSIONS_A_ROUND]
    for version in Version.objects.filter(pk__in=chosen).defer("frozen"):
        count = min(wanted[version.pk] - stored[version.pk], MOST_AT_ONCE)
        _draw_some(version, count, SECONDS_A_ROUND / len(chosen))


def _wanted() -> Counter[int]:
    """How many spares each version needs, for the assignments that are open or open soon."""
    now = timezone.now()
    items = Item.objects.filter(
        assignment__published=True,
        assignment__course__archived=False,
        assignment__opens_at__lt=now + AHEAD,
        assignment__closes_at__gt=now,
        version__kind="calculation",
        voided=False,
    )
    if not (rows := list(items.values_list("pk", "version", "assignment__course"))):
        return Counter()
    students = Enrolment.objects.filter(course__in={row[2] for row in rows}, role=Role.STUDENT, dropped=False)
    class_size = dict(students.values_list("course").annotate(Count("pk")))
    served = Score.objects.filter(item__in=[row[0] for row in rows], work__isnull=False)
    have_one = dict(served.values_list("item").annotate(Count("pk")))
    wanted: Counter[int] = Counter()
    for item, version, course in rows:
        wanted[version] += max(class_size.get(course, 0) - have_one.get(item, 0), 0) + EXTRA
    return wanted


def _draw_some(version: Version, count: int, seconds: float) -> None:
    jobs = {seed: Draw(frozen_text(version), seed) for seed in (secrets.randbits(62) for _ in range(count))}
    try:
        results = drawer.run(jobs, seconds) if drawer else None
    except MarkerStopped:
        results = {}
    results = run_jobs(jobs, seconds) if results is None else results
    drawn = [Spare(version=version, seed=seed, drawn=each) for seed, each in results.items() if each]
    if not drawn:
        log.warning("Version %s of an exercise could not be drawn ahead.", version.pk)
        caches["process"].set(f"cannot-draw-{version.pk}", True, SECONDS_REMEMBERED)
    with transaction.atomic():
        Spare.objects.bulk_create(drawn)
