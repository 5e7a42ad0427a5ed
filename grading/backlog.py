"""Whether requests that have reached the site are kept waiting. The web processes tell the background."""

from datetime import datetime, timedelta

from django.core.cache import cache

SECONDS_BEHIND = 0.25
SECONDS_BETWEEN_REPORTS = 0.25
# By then, what has been received is either stored or reported.
UNREPORTED = timedelta(seconds=2)
# A request that never ends must not hold every quiz open.
LONGEST_WAIT = timedelta(minutes=2)


def report() -> None:
    cache.set("backlog", True, timeout=3)


def is_reported() -> bool:
    return bool(cache.get("backlog"))


def stored_until(now: datetime) -> datetime:
    """All that reached the site before this time is in the database."""
    return now - (LONGEST_WAIT if is_reported() else UNREPORTED)
