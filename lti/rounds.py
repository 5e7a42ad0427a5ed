"""The background worker's turn with one LMS: a few seconds of rosters, columns and scores."""

import logging
import time
from datetime import timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from lti import columns, grades, outbox, roster, transport
from lti.backoff import next_try
from lti.errors import Outage
from lti.models import Change, Column, Delivery, Platform, RosterSync
from lti.services import Connector

log = logging.getLogger(__name__)

# A platform's id, or an OuterRef to one.
PlatformKey = Any

ROUND_SECONDS = 3
# How long a dead worker, or a message that the broker lost, can hold a platform up.
LEASE = timedelta(minutes=2)
QUEUE_PATIENCE = timedelta(seconds=20)
FIRST_WAIT = timedelta(seconds=30)
LONGEST_WAIT = timedelta(minutes=15)
# One score can meet a fault in the LMS. This many in a row mean that the LMS is down.
FAULTS_IN_A_ROW = 3


def claim_due() -> list[int]:
    """The platforms that need a round and have none on its way."""
    here = OuterRef("pk")
    calls = Exists(_syncs(here)) | Exists(_searches(here)) | Exists(_deliveries(here))
    notes = Exists(Change.objects.filter(assignment__course__lms_links__platform=here))
    idle = Platform.objects.filter(_past("busy_until"), _past("queued_until"))
    due = list(
        idle.filter(notes | (Q(enabled=True) & _past("retry_at") & calls)).values_list("pk", flat=True)
    )
    if due:
        Platform.objects.filter(pk__in=due).update(queued_until=timezone.now() + QUEUE_PATIENCE)
    return due


def run(platform_id: int) -> None:
    row = Platform.objects.filter(pk=platform_id)
    if not row.filter(_past("busy_until")).update(busy_until=timezone.now() + LEASE, queued_until=None):
        return
    try:
        outbox.take_changes(platform_id)
        if platform := row.filter(_past("retry_at"), enabled=True).first():
            _call(platform)
    finally:
        row.update(busy_until=None)


def try_now(platforms: QuerySet[Platform]) -> None:
    platforms.update(retry_at=None)


def _call(platform: Platform) -> None:
    row = Platform.objects.filter(pk=platform.pk)
    try:
        with transport.Session(platform.origins) as session:
            _work(Connector(platform, session), time.monotonic() + ROUND_SECONDS)
    except Outage as outage:
        asked_for = timezone.now() + min(timedelta(seconds=outage.wait_seconds), timedelta(hours=1))
        retry_at = max(next_try(platform.outages + 1, FIRST_WAIT, LONGEST_WAIT), asked_for)
        row.update(outages=platform.outages + 1, retry_at=retry_at, failure=str(outage))
    except Exception:
        # Without a wait, a fault of our own would come round again every two seconds.
        log.exception("The round for LMS platform %s failed.", platform.pk)
        row.update(
            retry_at=timezone.now() + FIRST_WAIT, failure="Convecta met a fault of its own; see its log."
        )
    else:
        if platform.failure:
            row.update(outages=0, retry_at=None, failure="")


def _work(connector: Connector, deadline: float) -> None:
    """The three kinds of work take turns, so that none starves another."""
    here, faults = connector.platform.pk, 0
    while time.monotonic() < deadline:
        if (
            delivery := _deliveries(here)
            .select_related("column__assignment__course", "member__identity")
            .first()
        ):
            failure = grades.deliver(connector, delivery)
            faults = faults + 1 if failure and (failure.status or 0) >= 500 else 0
            if faults == FAULTS_IN_A_ROW:
                raise Outage(str(failure))
        if column := _searches(here).select_related("link", "assignment").first():
            columns.search(connector, column)
        if sync := _syncs(here).select_related("link__course", "link__platform").first():
            roster.advance(sync)
        if not (delivery or column or sync):
            return


def _deliveries(platform: PlatformKey) -> QuerySet[Delivery]:
    due = Delivery.objects.filter(column__link__platform=platform, due_at__lte=timezone.now())
    return due.exclude(column__url="").order_by("due_at", "pk")


def _searches(platform: PlatformKey) -> QuerySet[Column]:
    due = Column.objects.filter(link__platform=platform, url="", search_at__lte=timezone.now())
    return due.order_by("search_at")


def _syncs(platform: PlatformKey) -> QuerySet[RosterSync]:
    return RosterSync.objects.filter(link__platform=platform, running=True)


def _past(field: str) -> Q:
    return Q(**{field: None}) | Q(**{f"{field}__lte": timezone.now()})
