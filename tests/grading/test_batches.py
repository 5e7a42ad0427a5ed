"""What waits is marked in batches, with the results of marking each alone."""

import contextlib
from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from django.db import DataError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from courses.handout import hand_out
from courses.models import Digest, Extension, Score
from grading import intake, line, marking, signals, sweeper, tasks
from grading.models import Marking, Submission

HOUR = timedelta(hours=1)


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    monkeypatch.setattr(line, "SECONDS_A_TURN", 600)


@pytest.fixture
def item(make, course):
    return make.assignment(course).items.get()


@pytest.fixture
def queue(make, course, item):
    return lambda length: [make.submission(item, make.member(course), marked=False) for _ in range(length)]


@pytest.fixture
def bells():
    """The messages that a broker would hold."""
    held = []
    with mock.patch.object(tasks.mark, "delay", held.append):
        yield held


def states(submissions):
    return [Submission.objects.get(pk=each.pk).state for each in submissions]


def sweep_for_two_minutes():
    with time_machine.travel(timezone.now()) as clock:
        for _ in range(12):
            with contextlib.suppress(SystemExit):
                sweeper.sweep()
            clock.shift(10)


def test_a_batch_stores_what_marking_one_by_one_stores(make, course, item):
    now = timezone.now()
    dates = {"due_at": now - HOUR, "closes_at": now + HOUR, "late_steps": [{"hours": 2, "credit": 0.5}]}
    overdue = make.assignment(course, **dates).items.get()
    prompt, late, extended = (make.member(course) for _ in range(3))
    Extension.objects.create(assignment=overdue.assignment, enrolment=extended, due_at=now + HOUR / 2)
    tries = [
        (item, prompt, "wrong_regime"),
        (overdue, late, None),
        (item, prompt, None),
        (overdue, extended, None),
        (item, prompt, "grashof_as_rayleigh"),
    ]
    ids = [make.submission(*each, marked=False).pk for each in tries]

    def stored_after(batches):
        with transaction.atomic():
            for batch in batches:
                marking.mark_waiting(*batch)
            found = (
                list(Submission.objects.values_list("id", "state", "claims", "marking__result")),
                list(Digest.objects.order_by("pk").values()),
                dict(Score.objects.values_list("enrolment", "earned")),
            )
            transaction.set_rollback(True)
        return found

    together = stored_after([ids])
    assert together == stored_after([[pk] for pk in ids])
    assert together[2] == {prompt.pk: 1, late.pk: 0.5, extended.pk: 1}


def test_a_longer_batch_takes_no_more_statements(queue):
    counts = []
    for length in (2, line.BATCH) * 2:
        ids = [each.pk for each in queue(length)]
        with CaptureQueriesContext(connection) as statements:
            marking.mark_waiting(*ids)
        counts.append(len(statements))
    assert counts[-1] == counts[-2]  # The first two calls also compile.
    assert not Submission.objects.filter(marking=None).exists()


def test_the_first_in_line_rings_and_each_worker_rings_for_the_next(
    make, course, item, bells, django_capture_on_commit_callbacks
):
    ids = []
    for _ in range(line.BATCH + 2):
        with django_capture_on_commit_callbacks(execute=True):
            ids.append(
                intake.receive(hand_out(item, make.member(course)), {"Nu": "1"}, "k", timezone.now()).pk
            )
    assert bells == [ids[0]]
    tasks.mark(bells.pop())
    assert (Marking.objects.count(), bells) == (line.BATCH, [ids[line.BATCH]])
    tasks.mark(ids[0])
    assert (Marking.objects.count(), bells) == (line.BATCH, [ids[line.BATCH]])
    tasks.mark(bells.pop())
    assert (Marking.objects.count(), bells) == (len(ids), [])


def test_a_slow_exercise_takes_turns_with_the_others(make, course, queue, bells, monkeypatch):
    monkeypatch.setattr(line, "SECONDS_A_TURN", 0)  # So that each submission takes longer than a turn.
    slow = queue(10)
    other = make.assignment(make.course()).items.get()
    latest = make.submission(other, make.member(other.assignment.course), marked=False)
    bells.append(slow[0].pk)
    while bells:
        tasks.mark(bells.pop(0))
    in_order = list(Marking.objects.order_by("pk").values_list("submission", flat=True))
    assert in_order.index(latest.pk) <= 1
    assert [pk for pk in in_order if pk != latest.pk] == [each.pk for each in slow]
    assert set(Submission.objects.values_list("claims", flat=True)) == {1}


def test_the_pulse_rings_again_for_a_line_whose_message_was_lost(queue, bells):
    first, _ = queue(2)
    tasks.pulse()
    assert bells == [first.pk]


@pytest.mark.parametrize("place", [0, 1, 2])
@pytest.mark.parametrize("crash", [ZeroDivisionError, SystemExit])
def test_only_the_one_that_crashes_the_marker_is_set_aside(queue, place, crash):
    others = queue(3)
    ids, poison, sound = [each.pk for each in others], others.pop(place), marking.judge

    def judge(submission, *rest):
        if submission.pk == poison.pk:
            raise crash
        return sound(submission, *rest)

    # A message is a task of its own, so the death of one does not end the pulse that sent it.
    def deliver(submission_id):
        with contextlib.suppress(SystemExit):
            tasks.mark(submission_id)

    with mock.patch.object(marking, "judge", judge), mock.patch.object(tasks.mark, "delay", deliver):
        deliver(ids[0])
        assert states(others) == ["waiting" if crash is SystemExit else "marked"] * 2
        newcomer = queue(1)
        deliver(newcomer[0].pk)
        assert states(newcomer) == ["marked"]
        sweep_for_two_minutes()
    assert states([poison, *others]) == ["set_aside", "marked", "marked"]
    assert Marking.objects.count() == 3


@pytest.mark.parametrize("fault", [KeyError, DataError])
def test_one_that_cannot_be_stored_holds_no_other_back(queue, fault):
    before, poison, after = queue(3)

    def refuse(tries, **_):
        if poison.work_id in tries:
            raise fault

    signals.marked.connect(refuse)
    try:
        tasks.mark(before.pk)
        assert states([before, poison, after]) == ["marked", "waiting", "marked"]
        sweep_for_two_minutes()
    finally:
        signals.marked.disconnect(refuse)
    assert states([poison]) == ["set_aside"]
    assert Marking.objects.count() == Digest.objects.count() == 2
