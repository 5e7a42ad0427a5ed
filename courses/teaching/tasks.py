import time
from typing import Any

from celery import shared_task
from django.db import connection
from django.dispatch import receiver

from courses.models import Regrade
from courses.teaching.regrade_runs import students_are_waiting, take_turn, unclaimed
from grading import backlog
from grading.doorbell import ring
from grading.signals import sweep

# SQLite has one writer, and those who wait for it try again every 100 ms at the longest.
SQLITE_PAUSE_SECONDS = 0.11


@shared_task(expires=60)
def advance_regrade(regrade_id: int, turn: int) -> None:
    regrade = take_turn(regrade_id, turn)
    if regrade is None or not regrade.is_running:
        return
    if connection.vendor == "sqlite" and regrade.state == Regrade.State.APPLYING:
        time.sleep(SQLITE_PAUSE_SECONDS)
    # While students wait for their pages or marks, the regrade goes only at the sweeper's pace.
    if not students_are_waiting():
        ring(advance_regrade, regrade.pk, regrade.turn)


@receiver(sweep)
def resume_regrades(**_: Any) -> None:
    if backlog.is_reported():
        return
    for regrade_id, turn in unclaimed().values_list("pk", "turn"):
        ring(advance_regrade, regrade_id, turn)
