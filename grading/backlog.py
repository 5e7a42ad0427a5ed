"""Whether work that has reached the site still waits to be stored. The web processes tell the sweeper."""

from datetime import datetime, timedelta

from django.core.cache import cache

SECONDS_BEHIND = 1.0
SECONDS_BETWEEN_REPORTS = 0.5
# By then, what has been received is either stored or reported.
UNREPORTED = timedelta(seconds=2)
# A request that never ends must not hold every quiz open.
LONGEST_WAIT = timedelta(minutes=2)


def report() -> None:
    cache.set("backlog", True, timeout=3)


def stored_until(now: datetime) -> datetime:
    """All that reached the site before this time is in the database."""
    return now - (LONGEST_WAIT if cache.get("backlog") else UNREPORTED)
