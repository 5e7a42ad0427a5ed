"""How marking is keeping up."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count, Min
from django.utils import timezone

from grading.models import Pulse, Submission

STALLED_AFTER = timedelta(seconds=30)


@dataclass(frozen=True)
class QueueStatus:
    waiting: int
    oldest_wait: timedelta | None
    worker_alive: bool

    @property
    def fault(self) -> str:
        if not self.worker_alive:
            return "no worker has answered lately"
        if self.oldest_wait and self.oldest_wait > 2 * STALLED_AFTER:
            return "marking has stalled"
        return ""


def queue_status() -> QueueStatus:
    now = timezone.now()
    queue = Submission.objects.filter(state=Submission.State.WAITING).aggregate(
        waiting=Count("pk"), oldest=Min("received_at")
    )
    return QueueStatus(
        waiting=queue["waiting"],
        oldest_wait=now - queue["oldest"] if queue["oldest"] else None,
        worker_alive=Pulse.objects.filter(at__gt=now - STALLED_AFTER).exists(),
    )
