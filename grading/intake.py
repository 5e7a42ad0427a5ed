"""Receiving a submission."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from grading import drafts, tasks
from grading.locks import hold
from grading.models import Submission, Work
from storage import writing
from storage.reading import compiled


class Refused(Exception):
    """The submission was not stored. The message is for the student."""


def receive(
    work: Work,
    entries: dict[str, str],
    key: str,
    received_at: datetime,
    admit: Callable[[int], None] = lambda tries_spent: None,
    automatic: bool = False,
) -> Submission:
    """Store the entries, and send them to be marked once that is committed.

    `admit` is called under the lock with the number of tries spent, and raises Refused to say no. A form that
    is sent twice, or the same entries from a second tab, gives the first submission again.
    """
    with transaction.atomic():
        hold(work.pk)
        earlier = submissions_of([work.pk])
        standing = [each for each in earlier if each.state != Submission.State.SET_ASIDE]
        if standing and standing[-1].entries == entries:
            if not automatic:
                with suppress(Refused):  # They are the student's last word, while there is time for one.
                    admit(0)
                    drafts.supersede(work, entries, received_at)
            return standing[-1]
        if same_form := next((each for each in earlier if each.key == key), None):
            if same_form.entries == entries:
                return same_form
            raise Refused("This form was already sent once. Check your entries, and submit them again.")
        admit(sum(each.spends_try for each in earlier))
        submission = Submission(
            work=work, key=key, entries=entries, received_at=received_at, automatic=automatic
        )
        writing.insert(submission)
        if not automatic:
            drafts.supersede(work, entries, received_at)
        transaction.on_commit(lambda: tasks.announce(submission.pk), robust=True)
    return submission


@compiled
def submissions_of(work_ids: list[int]) -> QuerySet[Submission]:
    return Submission.objects.filter(work__in=work_ids)
