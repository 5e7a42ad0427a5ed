"""Bringing scores in line with new dates, without touching the many that the dates don't reach."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from courses.deadlines import Schedule, schedules
from courses.models import Assignment, Enrolment
from courses.scores import refresh
from grading.models import Submission

Schedules = Mapping[tuple[int, int], Schedule]

# Longer than any request takes from receiving a submission to storing it.
IN_FLIGHT = timedelta(minutes=2)


def works_reached(before: Schedules, after: Schedules, since: datetime | None = None) -> list[int]:
    """The works with a submission that earns another credit under the new dates, in the order of locking."""
    changed = {pair for pair in after if after[pair] != before[pair]}
    if not changed:
        return []
    in_time_either_way = min(
        min(dates[pair].due_at, dates[pair].ends_at) for dates in (before, after) for pair in changed
    )
    late = Submission.objects.filter(
        work__score__item__assignment__in={assignment for assignment, _ in changed},
        received_at__gt=max(in_time_either_way, since or in_time_either_way),
    ).values_list("work", "work__score__item__assignment", "work__score__enrolment", "received_at")
    return sorted(
        {
            work
            for work, assignment, enrolment, at in late
            if (pair := (assignment, enrolment)) in changed
            and before[pair].credit(at) != after[pair].credit(at)
        }
    )


@contextmanager
def rescoring(assignments: Sequence[Assignment], enrolments: Sequence[Enrolment]) -> Iterator[None]:
    """A transaction in which these people's dates change. Their scores have followed when it ends."""
    began = timezone.now()
    with transaction.atomic():
        before = schedules(assignments, enrolments)
        yield
        after = schedules(assignments, enrolments)
        refresh(works_reached(before, after))
        # What arrives meanwhile is hidden from this transaction, and may be scored by the old dates.
        transaction.on_commit(lambda: refresh(works_reached(before, after, since=began - IN_FLIGHT)))
