"""Receiving a submission."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime

from django.db import Error, transaction
from django.db.models import QuerySet

from grading import drafts, storability, tasks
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
    admit: Callable[[int], None] | None = None,
    automatic: bool = False,
) -> Submission:
    """Store the entries, and send them to be marked once that is committed.

    `admit` is called under the lock with the number of tries spent, and raises Refused to say no. A form that
    is sent twice, or the same entries from a second tab, gives the first submission again.
    """
    with _noting_the_outcome(), transaction.atomic():
        hold(work.pk)
        earlier = _submissions(work.pk)
        standing = [each for each in earlier if each.state != Submission.State.SET_ASIDE]
        if standing and standing[-1].entries == entries:
            return standing[-1]
        if same_form := next((each for each in earlier if each.key == key), None):
            if same_form.entries == entries:
                return same_form
            raise Refused("This form was already sent once. Check your entries, and submit them again.")
        if admit:
            admit(sum(each.spends_try for each in earlier))
        submission = Submission(
            work=work, key=key, entries=entries, received_at=received_at, automatic=automatic
        )
        writing.insert(submission)
        if not automatic:
            drafts.supersede(work, entries, received_at)
        transaction.on_commit(lambda: tasks.announce(submission.pk), robust=True)
    return submission


@contextmanager
def _noting_the_outcome() -> Iterator[None]:
    try:
        yield
    except Error:
        storability.note_stored(False)
        raise
    storability.note_stored(True)


@compiled
def _submissions(work_id: int) -> QuerySet[Submission]:
    return Submission.objects.filter(work=work_id)
