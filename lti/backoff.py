from datetime import datetime, timedelta

from django.utils import timezone


def next_try(failures: int, first: timedelta, longest: timedelta) -> datetime:
    """The wait is `first` after one failure, and doubles with each further one."""
    return timezone.now() + min(first * 2 ** min(failures - 1, 20), longest)
