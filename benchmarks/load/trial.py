"""One run of Locust against a site, with the class that it needs."""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from courses.handout import hand_out
from tests.support import make
from tests.support.sites import Site

EXERCISE = "warm-wall"
# Half of the submissions are right, and half have one slip to diagnose.
HABITS = [None, None, None, "wrong_regime", "no_film_temperature", "grashof_as_rayleigh"]
LONGEST_RUN = 420


@dataclass
class Outcome:
    seconds: dict[str, list[float]]
    errors: list[str]
    started: float
    ended: float
    # The largest process of the site, in MB, about once a second since the class was seated.
    memory: list[float]

    def milliseconds(self, name: str, percentile: int) -> float:
        return 1000 * statistics.quantiles(self.seconds[name], n=100)[percentile - 1]


def enrol(students: int, tries: int) -> list[dict[str, Any]]:
    """A new class, each student with their own variant and what they will type."""
    course = make.course()
    item = make.assignment(course, [EXERCISE]).items.get()
    chance = random.Random(0)
    plans = []
    for number in range(students):
        member = make.member(course)
        work = hand_out(item, member, seed=number)
        typed = {habit: work.question().model_entries(habit) for habit in set(HABITS)}
        # A trailing space makes each try differ from the last: else it would count as a double click.
        answers = [
            {
                f"answer-{name}": text + " " * (turn % 2) * (name == "Q")
                for name, text in typed[chance.choice(HABITS)].items()
            }
            for turn in range(tries)
        ]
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
    seconds: float = 0,
    sign_in: bool = True,
) -> Outcome:
    """Run the students through their part, and wait until the site has marked all that they sent."""
    plan = site.folder / "plan.json"
    plan.write_text(
        json.dumps({"students": students, "seconds": seconds, "sign_in": sign_in, "password": make.PASSWORD})
    )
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
    memory = []
    results_file = plan.with_suffix(".out")
    results_file.unlink(missing_ok=True)
    while not results_file.exists():
        assert locust.poll() is None, locust.communicate()[1].decode()
        if not memory or time.time() > memory[-1][0] + 1:
            memory.append((time.time(), largest_process(site)))
        time.sleep(0.05)
    give_up = time.time() + 120
    while not drained() and time.time() < give_up:
        time.sleep(0.05)
    ended = time.time()
    locust.communicate()
    results = json.loads(results_file.read_text())
    unfinished = ["did not finish"] * (len(students) - results["finished"])
    during = [size for at, size in memory if at >= results["start"]]
    return Outcome(results["seconds"], results["errors"] + unfinished, results["start"], ended, during)


def largest_process(site: Site) -> float:
    parents = [psutil.Process(process.pid) for process in site.processes.values()]
    return (
        max(
            each.memory_info().rss
            for parent in parents
            for each in [parent, *parent.children(recursive=True)]
        )
        / 1e6
    )
