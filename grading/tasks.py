"""The workers' tasks.

Only the first submission in line is announced. The worker that hears of it takes a batch from the line, and
announces the first that is left. Each side looks at the line after its own commit, so one always rings.
"""

from celery import shared_task
from django.utils import timezone

from grading import line
from grading.doorbell import ring
from grading.marking import mark_claimed
from grading.models import Pulse


def announce(submission_id: int) -> None:
    if line.first() == [submission_id]:
        ring(mark, submission_id)


@shared_task(time_limit=line.SECONDS_TO_MARK)
def mark(submission_id: int) -> None:
    if claimed := line.claim(line.batch_for(submission_id)):
        _ring_for(announced := line.first())
        if mark_claimed(claimed, line.SECONDS_A_TURN):
            _ring_for([pk for pk in line.first() if pk not in announced])


@shared_task(expires=30)
def pulse() -> None:
    """Show that a worker is alive, and announce again whatever the broker or a worker may have lost."""
    note_pulse()
    _ring_for([*line.first(), *line.to_retry()])


def note_pulse() -> None:
    Pulse.objects.bulk_create(
        [Pulse(pk=1, at=timezone.now())], update_conflicts=True, unique_fields=["id"], update_fields=["at"]
    )


def _ring_for(submission_ids: list[int]) -> None:
    for submission_id in submission_ids:
        if not ring(mark, submission_id):
            return
