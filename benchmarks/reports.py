"""How long each report takes to open, and in how many queries, for a small class and for a large one.

    python -m benchmarks.reports [--students 1000] [--submissions 100000] [--only sqlite|postgresql] [--cpu]

It makes its own databases, and throws them away. PostgreSQL's server programs must be installed.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from django.test import Client

    from benchmarks.support.filler import Filled

LIMIT_SECONDS = 1.0
RUNS = 5


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--students", type=int, default=1000)
    parser.add_argument("--submissions", type=int, default=100_000)
    parser.add_argument("--only", choices=["sqlite", "postgresql"])
    parser.add_argument("--cpu", action="store_true", help="time this process's CPU, on a busy machine")
    parser.add_argument("--measure", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        return measure(
            options.students, options.submissions, time.process_time if options.cpu else time.perf_counter
        )
    failures = 0
    if options.only != "postgresql":
        failures += _in_a_new_site({})
    if options.only != "sqlite":
        from tests.support.services import Postgres

        with Postgres() as postgres:
            failures += _in_a_new_site({"DATABASE_URL": postgres.url})
    return min(failures, 1)


def measure(students: int, submissions: int, clock: Callable[[], float]) -> int:
    from convecta import startup

    startup.load_site()
    startup.migrate()
    startup.warm_up()

    from django.db import connection

    from benchmarks.support.filler import fill

    fewer = max(students // 20, 1)
    small = pages(fill(fewer, submissions // 20))
    large = pages(fill(students, submissions))
    print(f"\n{connection.display_name}: {students:,} students, {submissions:,} submissions, {RUNS} runs\n")
    print(f"| report | median ms | slowest | queries | with {fewer} students |\n|---|--:|--:|--:|--:|")
    missed = []
    for name, page in large.items():
        runs = [_open(*page, clock) for _ in range(RUNS)]
        seconds, queries = [run[0] for run in runs], runs[-1][1]
        median, few = statistics.median(seconds), _open(*small[name], clock)[1]
        print(f"| {name} | {median * 1000:.0f} | {max(seconds) * 1000:.0f} | {queries} | {few} |")
        if queries > few or (median > LIMIT_SECONDS and not name.startswith("file")):
            missed.append(name)
    print(f"\nOver {LIMIT_SECONDS:g} s, or with more queries: {', '.join(missed) or 'none'}", flush=True)
    return int(bool(missed))


def pages(filled: "Filled") -> dict[str, tuple["Client", str]]:
    """Each report's address, with a client that may open it."""
    from django.test import Client
    from django.urls import reverse

    teacher, learner = Client(HTTP_HOST="localhost"), Client(HTTP_HOST="localhost")
    teacher.force_login(filled.instructor.user)
    learner.force_login(filled.students[0].user)
    wall = filled.items[0]
    concept = next(item for item in filled.items if item.version.kind == "concept")

    def at(route: str, *arguments: object, query: str = "") -> tuple[Client, str]:
        client = learner if route == "my_mistakes" else teacher
        return client, reverse(f"reports:{route}", args=[filled.course.pk, *arguments]) + query

    return {
        "gradebook": at("gradebook"),
        "gradebook, searched and sorted": at("gradebook", query="?q=person+0&sort=-total"),
        "one assignment": at("assignment", wall.assignment_id),
        "one student": at("student", filled.students[0].pk),
        "what the class misunderstands": at("insights"),
        "one mistake": at("mistake", "wrong_length"),
        "who is stuck": at("stuck"),
        "all exercises": at("items"),
        "one exercise": at("item", wall.pk),
        "one concept question": at("item", concept.pk),
        "all answers, last try": at("answers", wall.pk),
        "all answers, every try": at("answers", wall.pk, query="?tries=every"),
        "all answers, concept question": at("answers", concept.pk, query="?tries=every"),
        "my mistakes": at("my_mistakes"),
        "export page for Canvas": at("lms_export", "canvas"),
        "file: CSV": at("download", "csv"),
        "file: xlsx": at("download", "xlsx"),
        "file: Canvas": at("download", "canvas", query="?zeros=on"),
    }


def _open(client: "Client", address: str, clock: Callable[[], float]) -> tuple[float, int]:
    from django.db import connection

    queries = []
    with connection.execute_wrapper(lambda run, *query: queries.append(query[0]) or run(*query)):
        start = clock()
        response = client.get(address)
        seconds = clock() - start
    if response.status_code != 200:
        raise SystemExit(f"{address} answered {response.status_code}")
    return seconds, len(queries)


def _in_a_new_site(settings: dict[str, str]) -> int:
    ours = ("CONVECTA_", "DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "benchmarks.reports", "--measure", *sys.argv[1:]]
        return abs(subprocess.run(command, env=inherited | settings | {"CONVECTA_DATA": folder}).returncode)


if __name__ == "__main__":
    sys.exit(main())
