"""One run of Locust against a site, with the class that it needs."""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from courses.handout import hand_out
from tests.support import make
from tests.support.services import Postgres, Redis
from tests.support.sites import Site

EXERCISE = "warm-wall"
# Half of the submissions are right, and half have one slip to diagnose.
HABITS = [None, None, None, "wrong_regime", "no_film_temperature", "grashof_as_rayleigh"]
LONGEST_RUN = 600
# Between the last sign-in and the start, so that a sample falls there.
QUIET = 2


@dataclass
class Sample:
    at: float
    largest: float
    busy: dict[str, float]


@dataclass
class Outcome:
    seconds: dict[str, list[float]]
    errors: list[str]
    # The largest process of the site, in MB, about once a second since the class was seated.
    memory: list[float]
    # The processor time that each service took meanwhile, in seconds.
    busy: dict[str, float]
    # What each student last typed, by the work's id.
    typed: dict[str, dict[str, str]]

    def milliseconds(self, name: str, percentile: int) -> float:
        return 1000 * statistics.quantiles(self.seconds[name], n=100)[percentile - 1]


@contextmanager
def running_site(size: str) -> Iterator[Site]:
    with ExitStack() as stack:
        services = [stack.enter_context(kind()) for kind in (Postgres, Redis) if size == "department"]
        site = stack.enter_context(Site(stack.enter_context(tempfile.TemporaryDirectory()), *services))
        site.start()
        yield site


def enrol(students: int) -> list[dict[str, Any]]:
    """A new class, each student with their own variant and what they will type."""
    course = make.course()
    item = make.assignment(course, [EXERCISE]).items.get()
    chance = random.Random(0)
    plans = []
    for number in range(students):
        member = make.member(course)
        work = hand_out(item, member, seed=number)
        typed = work.question().model_entries(chance.choice(HABITS))
        answers = {f"answer-{name}": text for name, text in typed.items()}
        plans.append(
            {
                "login": member.user.username,
                "course": f"/courses/{course.pk}/",
                "work": f"/courses/{course.pk}/work/{work.pk}/",
                "answers": answers,
            }
        )
    return plans


def play(
    site: Site,
    part: str,
    students: list[dict[str, Any]],
    drained: Callable[[], bool],
    on_start: Callable[[float], None] = lambda at: None,
    **setting: Any,
) -> Outcome:
    """Run the students through their part, and wait until the site has marked all that they sent.

    `on_start` is told when the class is seated.
    """
    plan = site.folder / "plan.json"
    plan.write_text(json.dumps({"students": students, "password": make.PASSWORD, "quiet": QUIET} | setting))
    command = [sys.executable, "-m", "locust", "-f", str(Path(__file__).with_name("locustfile.py")), part]
    command += [
        "--headless",
        "--host",
        site.url,
        "-u",
        str(len(students)),
        "-r",
        "100",
        "-t",
        str(LONGEST_RUN),
    ]
    command += ["--only-summary", "--loglevel", "ERROR"]
    locust = subprocess.Popen(
        command, env=os.environ | {"PLAN": str(plan)}, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    samples: list[Sample] = []
    results_file, bell = plan.with_suffix(".out"), plan.with_suffix(".bell")
    results_file.unlink(missing_ok=True)
    while not results_file.exists():
        assert locust.poll() is None, locust.communicate()[1].decode()
        if not samples or time.time() > samples[-1].at + 1:
            samples.append(sample(site))
        if bell.exists():
            on_start(float(bell.read_text()))
            bell.unlink()
        time.sleep(0.05)
    give_up = time.time() + 120
    while not drained() and time.time() < give_up:
        time.sleep(0.05)
    last = sample(site)
    locust.communicate()
    results = json.loads(results_file.read_text())
    unfinished = ["did not finish"] * (len(students) - results["finished"])
    during = [each for each in samples if each.at >= results["start"] - QUIET]
    busy = {name: seconds - during[0].busy[name] for name, seconds in last.busy.items()}
    memory = [each.largest for each in during]
    return Outcome(results["seconds"], results["errors"] + unfinished, memory, busy, results["typed"])


def sample(site: Site) -> Sample:
    services = dict(site.processes)
    if site.postgres:
        services |= {"PostgreSQL": site.postgres.process, "Redis": site.redis.process}
    at, largest, busy = time.time(), 0, dict.fromkeys(services, 0.0)
    for name, service in services.items():
        parent = psutil.Process(service.pid)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                busy[name] += sum(process.cpu_times()[:4])
                largest = max(largest, process.memory_info().rss)
    return Sample(at, largest / 1e6, busy)
