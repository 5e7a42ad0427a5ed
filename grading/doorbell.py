"""Telling Celery that there is work. The database already holds it, so a failure here loses nothing."""

import logging
from typing import Any

from django.db import transaction

log = logging.getLogger(__name__)


def ring(task: Any, *arguments: int | str) -> bool:
    try:
        task.delay(*arguments)
    except Exception as error:  # Kombu and Redis raise many kinds, and each means the same here.
        log.warning("The broker did not take %s (%s); the sweeper will.", task.name, type(error).__name__)
        return False
    return True


def ring_after_commit(task: Any, *arguments: int | str) -> None:
    transaction.on_commit(lambda: ring(task, *arguments))
