"""Real processes are stopped and killed while submissions keep arriving. `Crowd` checks that none is lost."""

import contextlib
import html
import os
import re
import signal
import sqlite3
from datetime import timedelta
from pathlib import Path

import psycopg
import pytest
import redis
from celery import Celery
from django.db import connection, transaction
from django.utils import timezone

from courses.handout import hand_out
from courses.models import Digest
from exercises.models import Variant
from grading.models import Marking, Pulse, Submission
from grading.status import queue_status
from tests.support.crowd import Crowd, Visitor
from tests.support.services import Postgres, Redis, wait_for
from tests.support.sites import Site


@pytest.fixture(scope="module")
def own_department(tmp_path_factory):
    with (
        Postgres() as postgres,
        Redis() as broker,
        Site(tmp_path_factory.mktemp("faults"), postgres, broker) as site,
    ):
        site.start()
        yield site


@pytest.fixture
def site(own_department, django_db_blocker):
    with django_db_blocker.unblock(), own_department.database():
        own_department.wait_until_healthy()
        yield own_department
    print(own_department.logs())


def store(make, crowd):
    """A submission that is in the database, and that no broker has heard of."""
    work = hand_out(crowd.item, make.member(crowd.item.assignment.course))
    return lambda: work.submissions.create(key="k", entries={"Nu": "1"}, received_at=timezone.now()), work


def deliver(site, submission_id):
    with Celery(broker=site.redis.url, set_as_current=False, fixups=[]) as sender:
        sender.send_task("grading.tasks.mark", [submission_id], queue="marking", ignore_result=True)


def reaches(submission, **state):
    wait_for(
        Submission.objects.filter(pk=submission.pk, **state).exists, f"a submission with {state}", seconds=60
    )


def assert_the_worker_marks_alone(site, crowd):
    """With the sweeper held still, only a worker that is really connected can mark."""
    before = timezone.now()
    wait_for(lambda: redis.from_url(site.redis.url).ping() and Pulse.objects.get().at > before, "a pulse")
    site.stop("sweeper")
    crowd.wait_for_more()
    reaches(Submission(pk=crowd.receipts[-1].submission_id), state="marked")
    site.spawn("sweeper", "sweeper")


def test_a_worker_killed_in_mid_task(site, make):
    with Crowd(site) as crowd:
        create, work = store(make, crowd)
        with psycopg.connect(site.postgres.url) as holder:
            # The worker takes the submission up, and then waits for this lock.
            holder.execute("SELECT 1 FROM grading_work WHERE id = %s FOR NO KEY UPDATE", [work.pk])
            caught = create()
            reaches(caught, claims=1)
            site.stop("worker", signal.SIGKILL)
        crowd.wait_for_more()
        site.spawn("worker", "worker")
        reaches(caught, state="marked")
    assert caught.markings.count() == 1
    assert crowd.failures == 0


def test_a_locked_work_holds_nobody_else_in_its_batch(site, make):
    with Crowd(site) as crowd:
        (create_held, work), (create_free, _) = store(make, crowd), store(make, crowd)
        with psycopg.connect(site.postgres.url) as holder:
            holder.execute("SELECT 1 FROM grading_work WHERE id = %s FOR NO KEY UPDATE", [work.pk])
            with transaction.atomic():
                held, free = create_held(), create_free()
            reaches(free, state="marked", claims=1)
            assert not held.markings.exists()
        reaches(held, state="marked")
    assert held.markings.count() == 1


def test_two_workers_share_a_backlog_and_mark_nothing_twice(site, make):
    site.spawn("second", "worker")
    try:
        with Crowd(site) as crowd:
            works = [store(make, crowd)[1] for _ in range(5)]
            # Five works only, so that the workers' batches meet on the same locks.
            backlog = Submission.objects.bulk_create(
                Submission(work=work, key=f"k{turn}", entries={"Nu": str(turn)}, received_at=timezone.now())
                for turn in range(1, 151)
                for work in works
            )
            for submission in backlog[::8]:
                deliver(site, submission.pk)
            stored = Submission.objects.filter(work__in=works)
            wait_for(lambda: not stored.filter(marking=None).exists(), "the backlog", seconds=120)
    finally:
        site.stop("second")
    assert Marking.objects.filter(submission__in=stored).count() == len(backlog)
    assert set(stored.values_list("claims", flat=True)) == {1}
    assert [each.tries for each in Digest.objects.filter(work__in=works)] == [150] * 5


def test_redis_stopped_flushed_and_restarted_three_times(site):
    worker = site.processes["worker"].pid
    with Crowd(site) as crowd:
        for _ in range(3):
            site.redis.stop()
            crowd.wait_for_more()
            reaches(Submission(pk=crowd.receipts[-1].submission_id), state="marked")
            site.redis.start()
            crowd.wait_for_more()
            redis.from_url(site.redis.url).flushall()
            crowd.wait_for_more()
        assert_the_worker_marks_alone(site, crowd)
    assert site.processes["worker"].pid == worker
    assert site.processes["worker"].poll() is None
    assert crowd.failures == 0


def test_redis_stopped_while_a_worker_is_in_mid_task(site, make):
    with Crowd(site) as crowd:
        create, work = store(make, crowd)
        with psycopg.connect(site.postgres.url) as holder:
            holder.execute("SELECT 1 FROM grading_work WHERE id = %s FOR NO KEY UPDATE", [work.pk])
            reaches(caught := create(), claims=1)
            site.redis.stop()
        reaches(caught, state="marked")
        long_enough = timezone.now() + timedelta(seconds=12)  # For the worker to give up acknowledging.
        wait_for(Pulse.objects.filter(at__gt=long_enough).exists, "the sweeper to stand in")
        site.redis.start()
        assert_the_worker_marks_alone(site, crowd)


def test_a_frozen_redis_does_not_hold_the_student(site):
    with Crowd(site) as crowd:
        site.redis.process.send_signal(signal.SIGSTOP)
        try:
            crowd.wait_for_more()
            reaches(Submission(pk=crowd.receipts[-1].submission_id), state="marked")
        finally:
            site.redis.process.send_signal(signal.SIGCONT)
    assert crowd.failures == 0


def test_postgres_restarted(site):
    with Crowd(site) as crowd:
        student = Visitor(site, crowd.item)
        connection.close()
        site.postgres.stop()
        try:
            error_page = student.post(student.url, student.form(student.answers))
            assert site.health() == 503
            wait_for(lambda: crowd.failures, "the crowd to notice")
        finally:
            site.postgres.start()
        assert error_page.status_code == 500
        kept = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', error_page.text)
        student.session.post(student.url, {name: html.unescape(value) for name, value in kept})
    resent = student.work.submissions.get()
    assert resent.entries == student.answers
    reaches(resent, marking__score=1)


def test_a_task_delivered_twice_and_transactions_that_commit_late_or_roll_back(site, make):
    with Crowd(site) as crowd:
        for receipt in list(crowd.receipts):
            deliver(site, receipt.submission_id)
            deliver(site, receipt.submission_id)
        (create_late, _), (create_doomed, _) = store(make, crowd), store(make, crowd)
        with transaction.atomic():
            doomed = create_doomed()
            deliver(site, doomed.pk)
            transaction.set_rollback(True)
        with transaction.atomic():
            late = create_late()
            deliver(site, late.pk)
            crowd.wait_for_more()
            reaches(Submission(pk=crowd.receipts[-1].submission_id), state="marked")
        reaches(late, state="marked")
    assert late.markings.count() == 1
    assert not Marking.objects.filter(submission=doomed.pk).exists()


def test_a_submission_that_always_crashes_the_marker_is_set_aside(site, make, visit):
    with Crowd(site) as crowd:
        create, work = store(make, crowd)
        Variant.objects.filter(pk=work.variant_id).update(drawn={})
        poison = create()
        reaches(poison, state="set_aside")
    poison.refresh_from_db()
    assert not poison.spends_try
    assert site.health() == 200
    course = crowd.item.assignment.course
    page = visit(make.member(course, make.Role.STAFF))
    page.goto(f"/courses/{course.pk}/reviews/")
    assert work.student.last_name in page.content()


def test_the_embedded_server_killed_with_work_queued(tmp_path, django_db_blocker):
    with Site(tmp_path) as site, django_db_blocker.unblock(), site.database():
        site.start()
        with Crowd(site) as crowd:
            with contextlib.closing(
                sqlite3.connect(connection.settings_dict["NAME"], timeout=30)
            ) as database:
                # A queue builds up while no marking can be stored.
                database.execute(
                    "CREATE TRIGGER jam BEFORE INSERT ON grading_marking BEGIN SELECT RAISE(FAIL, 'jam'); END"
                )
                crowd.wait_for_more()
                site.stop("web", signal.SIGKILL)
                database.execute("DROP TRIGGER jam")
            assert queue_status().waiting >= 4
            site.start()
        assert "database is locked" not in site.logs()


def child_processes(site):
    tasks = Path(f"/proc/{site.processes['web'].pid}/task")
    children = [int(pid) for each in tasks.glob("*/children") for pid in each.read_text().split()]
    return {pid for pid in children if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes()}


def has_ended(pid):
    try:
        return "\nState:\tZ" in Path(f"/proc/{pid}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return True


@pytest.mark.skipif(not Path("/proc/self/task").exists() and "CI" not in os.environ, reason="needs Linux")
def test_the_embedded_marking_process_killed_frozen_and_orphaned(tmp_path, django_db_blocker, make):
    with Site(tmp_path) as site, django_db_blocker.unblock(), site.database():
        site.start()
        marking = child_processes(site)
        make.assignment(make.course())
        drawing = wait_for(lambda: child_processes(site) - marking, "the drawing process")
        for fault in (signal.SIGKILL, signal.SIGSTOP):
            with Crowd(site) as crowd:
                reaches(Submission(pk=crowd.receipts[-1].submission_id), state="marked")
                [struck] = child_processes(site) - drawing
                os.kill(struck, fault)
            assert crowd.failures == 0
            assert has_ended(struck)
        assert "took more than 13 s" in site.logs()
        [last] = child_processes(site) - drawing
        assert os.sched_getaffinity(last) == os.sched_getaffinity(0)
        site.processes["web"].kill()
        wait_for(lambda: all(map(has_ended, [last, *drawing])), "both to follow the server")
