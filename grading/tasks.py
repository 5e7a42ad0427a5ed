from datetime import datetime, timedelta

from celery import shared_task
from django.utils import timezone

from grading.doorbell import ring
from grading.marking import CLAIM, mark_waiting, unclaimed
from grading.models import Pulse, Submission

# A submission is stored and announced well within this time of its receipt.
ANNOUNCED_WITHIN = timedelta(seconds=1)
BATCH = 300


@shared_task(time_limit=CLAIM.total_seconds() - 2)
def mark(submission_id: int) -> None:
    mark_waiting(submission_id)


@shared_task(expires=30)
def pulse(sent_at: str) -> None:
    """Show that a worker is alive, and announce again whatever the broker has lost.

    The queue is first in, first out, so a submission that is older than this message and still unclaimed
    is not on its way. One that merely waits in a long queue is not announced twice.
    """
    note_pulse()
    for submission_id in waiting_since(datetime.fromisoformat(sent_at) - ANNOUNCED_WITHIN):
        if not ring(mark, submission_id):
            return


def note_pulse() -> None:
    Pulse.objects.bulk_create(
        [Pulse(pk=1, at=timezone.now())], update_conflicts=True, unique_fields=["id"], update_fields=["at"]
    )


def waiting_since(moment: datetime) -> list[int]:
    lost = Submission.objects.filter(unclaimed(), received_at__lte=moment)
    return list(lost.values_list("pk", flat=True)[:BATCH])
