"""How long a regrade of one exercise takes in a large class, on a running site with real Celery workers.

    python -m benchmarks.regrade [--students 1000] [--submissions 100000] [--only sqlite|postgresql]

Each simulated student has a variant of their own and three tries at it. The exercise gets a wider tolerance,
which is previewed and applied. Meanwhile a student of another course submits every second, to show what the
regrade costs them. It makes its own databases, and throws them away. The second size needs the server
programs of PostgreSQL and Redis.
"""

import argparse
import contextlib
import itertools
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

import psutil

from tests.support.services import Postgres, Redis
from tests.support.sites import Site

if TYPE_CHECKING:
    from benchmarks.support.filler import Filled
    from courses.models import Item, Regrade

LIMIT_SECONDS = 30
TRIES = 3


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--students", type=int, default=1000)
    parser.add_argument("--submissions", type=int, default=100_000)
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    options = parser.parse_args()
    if not options.only:  # Django's settings are read once in a process.
        command = [sys.executable, "-m", "benchmarks.regrade", *sys.argv[1:], "--only"]
        return max(abs(subprocess.run([*command, size]).returncode) for size in ("sqlite", "postgresql"))
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        for name in [
            name for name in os.environ if name.startswith(("CONVECTA_", "DATABASE_URL", "REDIS_URL"))
        ]:
            del os.environ[name]
        services = [stack.enter_context(each()) for each in (Postgres, Redis) if options.only == "postgresql"]
        site = stack.enter_context(Site(folder, *services))
        os.environ.update(site.environment)
        return measure(site, options.students, options.submissions)


def measure(site: Site, students: int, submissions: int) -> int:
    from convecta import startup

    startup.load_site()
    startup.migrate()

    from django.db import connection

    from benchmarks.support.filler import fill
    from courses.teaching import regrades
    from courses.teaching.outcome import outcome
    from exercises.versions import publish
    from grading.models import Marking

    filled = fill(students, submissions - TRIES * students)
    item, by = _worked_by_all(filled), filled.instructor.user
    exercise = item.version.exercise
    exercise.source = f"tolerance = 0.05\n{exercise.source}"
    exercise.save()
    wider = publish(exercise)
    site.start()

    live = _live_submissions(site)
    next(live)  # The first one has the site compile that exercise's formulas.
    start, cpu_before = time.perf_counter(), _cpu_seconds(site)
    regrade = regrades.propose_version(item, wider, by)
    waits = _wait_for(regrade, live)
    previewed = time.perf_counter()
    regrades.apply(regrade, "Benchmark", by)
    waits += _wait_for(regrade, live)
    applied, cpu = time.perf_counter(), _cpu_seconds(site) - cpu_before

    regraded, changed = Marking.objects.filter(rules=wider).count(), len(outcome(regrade).moves)
    print(f"\n{connection.display_name}: {students:,} students, {submissions:,} stored submissions\n")
    print(
        "| regraded | scores changed | preview | apply | both | site's CPU | live marking: median | slowest |"
    )
    print("|--:|--:|--:|--:|--:|--:|--:|--:|")
    print(
        f"| {regraded:,} | {changed} | {previewed - start:.1f} s | {applied - previewed:.1f} s "
        f"| {applied - start:.1f} s | {cpu:.1f} s | {statistics.median(waits):.2f} s | {max(waits):.2f} s |"
    )
    return int(applied - start > LIMIT_SECONDS)


def _cpu_seconds(site: Site) -> float:
    """Of the web server and the workers. Unlike the time on the clock, it holds on a busy machine."""
    started = [psutil.Process(process.pid) for process in site.processes.values()]
    return sum(sum(each.cpu_times()[:2]) for parent in started for each in (parent, *parent.children(True)))


def _wait_for(regrade: "Regrade", live: Iterator[float]) -> list[float]:
    waits, next_at = [], 0.0
    while regrade.is_running:
        if time.monotonic() > next_at:
            waits.append(next(live))
            next_at = time.monotonic() + 1
        time.sleep(0.05)
        regrade.refresh_from_db()
    return waits


def _live_submissions(site: Site) -> Iterator[float]:
    """Each step has a student submit through the site, and gives the seconds until the feedback is there."""
    from tests.support import make
    from tests.support.crowd import Visitor

    visitor = Visitor(site, make.assignment(make.course()).items.get())
    for number in itertools.count(1):
        start = time.perf_counter()
        visitor.feedback(visitor.submit(visitor.answers | {"Q": str(number)}))
        yield time.perf_counter() - start


def _worked_by_all(filled: "Filled") -> "Item":
    """The warm wall, tried with a known mistake, then with Q up to 8% out, then right or with another.

    The filler's students share a few variants, which could flatter a marker that caches.
    """
    from django.db import transaction
    from django.utils import timezone

    from courses.handout import hand_out
    from grading.marking import judge, record
    from tests.support import make

    chance = random.Random(0)
    item = make.assignment(filled.course).items.get()
    with transaction.atomic():
        for student in filled.students:
            work = hand_out(item, student, seed=student.pk)
            question = work.question()
            first, last = map(question.model_entries, chance.sample(item.version.frozen["targets"], 2))
            right = question.model_entries()
            near = right | {"Q": f"{question.task.solution.values['Q'] * chance.uniform(1.02, 1.08):.4g}"}
            tries = [
                work.submissions.create(key=str(number), entries=entries, received_at=timezone.now())
                for number, entries in enumerate([first, near, right if chance.random() < 0.6 else last])
            ]
            record(work, [judge(each, work, question) for each in tries])
    return item


if __name__ == "__main__":
    sys.exit(main())
