"""The sweeper picks up whatever has waited too long: a lost message, a dead worker, a restart."""

import logging
import time
from datetime import timedelta
from typing import NoReturn

from django.db import close_old_connections
from django.utils import timezone

from grading import signals, tasks
from grading.doorbell import ring
from grading.marking import unclaimed
from grading.models import Submission

log = logging.getLogger(__name__)

ROUND_SECONDS = 2
PATIENCE = timedelta(seconds=2)
BATCH = 200


def sweep() -> None:
    if ring(tasks.pulse):
        overdue = Submission.objects.filter(unclaimed(), received_at__lt=timezone.now() - PATIENCE)
        for submission_id in overdue.values_list("pk", flat=True)[:BATCH]:
            if not ring(tasks.mark, submission_id):
                break
    signals.sweep.send_robust(None)


def run_forever() -> NoReturn:
    while True:
        try:
            close_old_connections()
            sweep()
        except Exception:
            log.exception("The sweep failed; trying again.")
        time.sleep(ROUND_SECONDS)
