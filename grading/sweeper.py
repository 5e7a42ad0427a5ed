"""The sweeper sees to whatever has waited too long: after a lost message, a dead worker or a restart."""

import logging
import time
from collections.abc import Callable
from typing import NoReturn

from django.db import close_old_connections

from grading import line, signals, tasks
from grading.doorbell import ring
from grading.marking import mark_claimed, mark_waiting

log = logging.getLogger(__name__)

ROUND_SECONDS = 2.0
STAND_IN_SECONDS = 0.2


def sweep() -> bool:
    """One round. It says whether the broker is there."""
    reached = ring(tasks.pulse)
    signals.sweep.send_robust(None)
    return reached


def stand_in() -> None:
    """With no broker, mark here, so that students still get their feedback."""
    tasks.note_pulse()
    next_round = time.monotonic() + ROUND_SECONDS
    while time.monotonic() < next_round:
        for submission_id in line.to_retry():
            mark_waiting(submission_id)
        mark_claimed(line.claim(line.front()), line.SECONDS_A_TURN)
        if not line.first():
            time.sleep(STAND_IN_SECONDS)


def run_forever(after_round: Callable[[], None] | None = None) -> NoReturn:
    while True:
        try:
            close_old_connections()
            if sweep():
                time.sleep(ROUND_SECONDS)
            else:
                stand_in()
            if after_round:
                after_round()
        except Exception:
            log.exception("The sweep failed; trying again.")
            time.sleep(ROUND_SECONDS)
