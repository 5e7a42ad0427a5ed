import contextlib
from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from django.db import DatabaseError, connection, transaction
from django.utils import timezone

from courses.handout import hand_out
from grading import intake, line, marking, sweeper, tasks
from grading.models import Marking, Submission
from grading.status import queue_status
from tests.support.student import Tab


@pytest.fixture
def item(make, course):
    return make.assignment(course).items.get()


@pytest.fixture
def waiting(make, item, student):
    return make.submission(item, student, marked=False)


def later(seconds):
    return time_machine.travel(timezone.now() + timedelta(seconds=seconds))


def test_marking_twice_has_the_effect_of_once(waiting):
    tasks.mark(waiting.pk)
    tasks.mark(waiting.pk)
    waiting.refresh_from_db()
    assert waiting.marking == Marking.objects.get()


def test_a_task_for_a_submission_that_is_not_there_does_nothing(db):
    tasks.mark(12345)
    assert not Marking.objects.exists()


def test_the_broker_hears_of_a_submission_only_after_the_commit(
    item, student, django_capture_on_commit_callbacks
):
    work = hand_out(item, student)
    with django_capture_on_commit_callbacks() as rings:
        with transaction.atomic():
            intake.receive(work, {"Nu": "1"}, "rolled-back", timezone.now())
            transaction.set_rollback(True)
        kept = intake.receive(work, {"Nu": "2"}, "kept", timezone.now())
    assert not Marking.objects.exists()
    for ring in rings:
        ring()
    assert Marking.objects.get().submission == kept


def test_a_failing_broker_loses_nothing(item, student, django_capture_on_commit_callbacks):
    work = hand_out(item, student)
    broken = mock.patch.object(tasks.mark, "delay", side_effect=ConnectionError)
    with broken, django_capture_on_commit_callbacks(execute=True):
        stored = intake.receive(work, {"Nu": "1"}, "key", timezone.now())
    assert queue_status().waiting == 1
    with later(5):
        sweeper.sweep()
    assert Marking.objects.get().submission.received_at == stored.received_at


def test_a_dead_workers_submission_is_taken_up_when_its_claim_runs_out(waiting):
    with mock.patch.object(marking, "judge", side_effect=SystemExit), pytest.raises(SystemExit):
        marking.mark_waiting(waiting.pk)
    with later(5):
        sweeper.sweep()
    assert not Marking.objects.exists()
    with later(20):
        sweeper.sweep()
    assert Marking.objects.count() == 1


@pytest.mark.parametrize("crash", [ZeroDivisionError, SystemExit])
def test_a_submission_that_always_crashes_is_set_aside_and_can_be_put_back(waiting, crash):
    with mock.patch.object(marking, "judge", side_effect=crash):
        for turn in range(5):
            with later(20 * turn), contextlib.suppress(SystemExit):
                marking.mark_waiting(waiting.pk)
    waiting.refresh_from_db()
    assert (waiting.state, waiting.spends_try) == (Submission.State.SET_ASIDE, False)
    assert waiting.fault
    line.put_back(waiting)
    with later(5):
        sweeper.sweep()
    assert Marking.objects.get().score == 1


def test_healthz_fails_without_a_worker_and_when_marking_stalls(client, waiting):
    assert client.get("/healthz").status_code == 503
    tasks.note_pulse()
    assert client.get("/healthz").status_code == 200
    with later(90):
        tasks.note_pulse()
        assert client.get("/healthz").json()["reason"] == "marking has stalled"
        sweeper.sweep()
        assert client.get("/healthz").status_code == 200


def refusing_submissions(run, sql, *rest):
    if sql.startswith('INSERT INTO "grading_submission"'):
        raise DatabaseError("could not extend file: No space left on device")
    return run(sql, *rest)


def test_healthz_fails_while_no_submission_could_be_stored_and_leaves_nothing_behind(client, course):
    tasks.note_pulse()
    with connection.execute_wrapper(refusing_submissions):
        failing = client.get("/healthz")
    assert (failing.status_code, failing.json()["reason"]) == (503, "submissions cannot be stored")
    assert client.get("/healthz").status_code == 200
    assert not Submission.objects.exists()


def test_healthz_fails_from_a_failed_submission_until_one_is_stored(client, client_of, item, student):
    tasks.note_pulse()
    tab = Tab(client_of(student), item)
    with connection.execute_wrapper(refusing_submissions), pytest.raises(DatabaseError):
        tab.submit({"Nu": "1"})
    assert client.get("/healthz").status_code == 503
    tab.submit({"Nu": "1"})
    assert client.get("/healthz").status_code == 200
