"""The marked tries of a work, from which its score and its digest follow."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import QuerySet

from grading.models import Submission
from storage.reading import compiled


class Try(NamedTuple):
    at: datetime
    result: Mapping[str, Any]


# By the work's id, oldest first.
Tries = Mapping[int, list[Try]]


def marked_tries(work_ids: Iterable[int]) -> Tries:
    tries: dict[int, list[Try]] = {work_id: [] for work_id in work_ids}
    for work_id, at, result in _marked(list(tries)):
        tries[work_id].append(Try(at, result))
    return tries


@compiled
def _marked(work_ids: list[int]) -> QuerySet[Submission, Any]:
    marked = Submission.objects.filter(work__in=work_ids, marking__isnull=False)
    return marked.values_list("work", "received_at", "marking__result")
