"""Whether a submission could be stored just now. On a full disk, reading and small updates still work."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.cache import caches
from django.db import Error, transaction
from django.utils import timezone

from grading.models import Submission

SECONDS_REMEMBERED = 30
# As much as PostgreSQL keeps in the table itself, so that the trial needs more room than a real one.
TRIAL_BYTES = 800


@contextmanager
def watching() -> Iterator[None]:
    """Around the storing of a student's submission, with its commit."""
    try:
        yield
    except Error:
        caches["process"].set("storing-failed", True, SECONDS_REMEMBERED)
        raise
    caches["process"].delete("storing-failed")


def can_store() -> bool:
    """The last real submission of this process did not fail, and a trial one goes in."""
    if caches["process"].get("storing-failed"):
        return False
    try:
        with transaction.atomic():
            # It has no work, which only a commit would notice.
            trial = {"entries": {"trial": secrets.token_hex(TRIAL_BYTES)}, "key": secrets.token_hex(8)}
            Submission.objects.create(work_id=0, received_at=timezone.now(), **trial)
            transaction.set_rollback(True)
    except Error:
        return False
    return True
