"""What a submission does to the draft."""

from datetime import timedelta

import pytest
from django.utils import timezone

from courses.handout import hand_out
from grading import drafts, intake

SUBMITTED, TYPED = {"Nu": "1", "h": "2 W/(m²·K)"}, {"Nu": "3"}


@pytest.mark.parametrize(
    ("typed", "seconds_later", "expected"),
    [
        (None, 0, (SUBMITTED, 1, "")),
        (TYPED, -1, (SUBMITTED, 2, "")),
        (TYPED, 0, (SUBMITTED, 2, "")),
        (TYPED, 1e-6, (TYPED, 1, "tab")),
        (SUBMITTED, -1, (SUBMITTED, 1, "tab")),
    ],
    ids=["no draft", "older", "as old", "newer", "the same entries"],
)
def test_submitted_entries_replace_a_draft_that_differs_and_is_no_newer(
    make, course, student, typed, seconds_later, expected
):
    work, now = hand_out(make.assignment(course).items.get(), student), timezone.now()
    if typed:
        drafts.save(work, typed, now + timedelta(seconds=seconds_later), seen=0, tab="tab", sequence=1)
    intake.receive(work, SUBMITTED, "key", now)
    draft = drafts.current(work)
    assert (draft.entries, draft.revision, draft.tab) == expected
