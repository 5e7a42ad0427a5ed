"""The simulated students. The runner hands them their accounts and answers in a JSON file."""

import json
import math
import os
import random
import re
import time
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

import gevent
from gevent.event import Event
from gevent.lock import Semaphore
from locust import FastHttpUser, events, task

PLAN = json.loads(Path(os.environ["PLAN"]).read_text())
SCRIPT = {"X-Requested-With": "fetch", "Content-Type": "application/x-www-form-urlencoded"}
KEYSTROKE = 0.2
LAST_RUSH = 20

waiting = list(PLAN["students"])
door = Semaphore(8)
bell = Event()
seated: list[str] = []
finished: list[str] = []
seconds: dict[str, list[float]] = {}
errors: list[str] = []
typed: dict[str, dict[str, str]] = {}
window: dict[str, float] = {}


class Student(FastHttpUser):
    """Signs in, waits for the whole class, and then plays the plan's part once."""

    abstract = True
    network_timeout = connection_timeout = 30.0

    def call(self, name: str, path: str, fields: dict[str, Any] | None = None, script: bool = True) -> Any:
        started = time.perf_counter()
        if fields is None:
            response = self.client.get(path, name=name)
        else:
            headers = dict(SCRIPT) if script else {"Content-Type": SCRIPT["Content-Type"]}
            body = urlencode(fields | {"csrfmiddlewaretoken": self.token})
            response = self.client.post(path, data=body, headers=headers, name=name)
        if response.status_code not in (200, 202):
            raise RuntimeError(f"{name}: {response.status_code}")
        seconds.setdefault(name, []).append(time.perf_counter() - started)
        return response

    @property
    def token(self) -> str:
        return next((each.value for each in self.client.cookiejar if each.name == "csrftoken"), "")

    @task
    def attend(self) -> None:
        self.me = waiting.pop()
        try:
            self.take_seat()
            self.play()
        except Exception as error:
            errors.append(repr(error))
        finished.append(self.me["login"])
        if len(finished) == len(PLAN["students"]):
            write_results()
            gevent.spawn(self.environment.runner.quit)
        gevent.sleep(3600)

    def take_seat(self) -> None:
        try:
            with door:
                self.call("sign-in page", "/accounts/login/")
                credentials = {"login": self.me["login"], "password": PLAN["password"]}
                self.call("sign in", "/accounts/login/", credentials, script=False)
                self.call("course page", self.me["course"])
                self.arrive()
        finally:
            seated.append(self.me["login"])
            if len(seated) == len(PLAN["students"]):
                gevent.sleep(PLAN["quiet"])
                window["start"] = time.time()
                publish(".bell", window["start"])
                bell.set()
        bell.wait()

    def arrive(self) -> None:
        pass

    def play(self) -> None:
        raise NotImplementedError

    def submit(self, path: str, fields: dict[str, str]) -> None:
        sent, wait = time.perf_counter(), 0.08
        poll = self.call("submit", path, fields).json()["poll"]
        while time.perf_counter() - sent < 60:
            gevent.sleep(wait)
            if (result := self.call("poll", poll)).status_code == 200:
                assert "verdict" in result.text
                seconds.setdefault("submit to feedback", []).append(time.perf_counter() - sent)
                return
            wait = min(wait * 1.4, 3)
        raise TimeoutError("no feedback")


class Deadline(Student):
    """At a random moment of the window: opens the page, types, submits and polls, as the script does."""

    def play(self) -> None:
        gevent.sleep(random.Random(self.me["login"]).uniform(0, PLAN["seconds"]))
        path, answers = self.me["work"], self.me["answers"]
        key = re.search(r'name="key" value="([^"]+)"', self.call("exercise page", path).text)
        assert key
        self.call("echo", f"{path}echo/", {"answer-Nu": answers["answer-Nu"]})
        self.call("draft", f"{path}draft/", answers | {"tab": "t", "sequence": 1})
        self.submit(path, answers | {"key": key[1]})


class Quiz(Student):
    """Sits a quiz as the page's scripts would, on four connections. One of the class is its instructor."""

    concurrency = 4

    def arrive(self) -> None:
        for loading in [gevent.spawn(self.call, "static file", path) for path in PLAN["static"]]:
            loading.get()

    def play(self) -> None:
        self.chance = random.Random(self.me["login"])
        self.closes_at = window["start"] + PLAN["seconds"]
        if self.me.get("regrade"):
            self.teach()
            return
        gevent.sleep(self.chance.uniform(0, PLAN["start_within"]))
        self.call("quiz page", PLAN["quiz"])
        self.call("start", f"{PLAN['quiz']}start/", {}, script=False)
        clock = gevent.spawn(self.watch_the_clock)
        sheets = []
        for place, item in enumerate(PLAN["items"]):
            sheets.append(sheet := Sheet(self, self.call("open an exercise", item)))
            left = len(PLAN["items"]) - place
            pace = self.chance.uniform(0.6, 1.4) if left > 1 else 1
            sheet.fill(by=time.time() + pace * (self.closes_at - LAST_RUSH - 5 - time.time()) / left)
            if left > 1:
                sheet.submit()
        # Everybody changes one more entry near the end, and every tenth does so at the last moment.
        last_key = 0.2 if self.chance.random() < 0.1 else self.chance.uniform(0.2, LAST_RUSH - 2)
        gevent.sleep(self.closes_at - last_key - 5 * KEYSTROKE - time.time())
        sheet.type(list(sheet.answers)[-1], str(self.chance.randrange(10_000, 99_999)))
        clock.get()
        assert "submitted for you" in self.call("reload at the close", sheet.path).text
        seconds.setdefault("close to reloaded page", []).append(time.time() - self.closes_at)
        for each in sheets:
            each.finish()

    def watch_the_clock(self) -> None:
        spread = 0
        gevent.sleep(15)
        while not (word := self.call("clock", f"{PLAN['quiz']}clock/").json()).get("collected"):
            spread, left = word.get("spread", spread), max(self.closes_at - time.time(), 0)
            gevent.sleep(15 if left > 15 else left + 3 + self.chance.random() * spread)

    def teach(self) -> None:
        """Opens the gradebook every ten seconds, and regrades a homework while the class is starting."""
        regrading = gevent.spawn(self.regrade)
        while time.time() < self.closes_at + 20:
            self.call("gradebook", self.me["gradebook"])
            gevent.sleep(10)
        regrading.get()

    def regrade(self) -> None:
        gevent.sleep(10)
        began = time.time()
        page = self.call("regrade page", self.me["regrade"], {"regrade": ""}, script=False)
        path = urlsplit(page.url).path
        for awaited in ("Apply the regrade", "Applied by"):
            while awaited not in self.call("regrade page", path).text:
                gevent.sleep(1)
            if awaited != "Applied by":
                self.call("regrade page", f"{path}apply/", {"reason": "Benchmark"}, script=False)
        seconds["regrade"] = [time.time() - began]


class Sheet:
    """One exercise page: an echo at each pause in the typing, and a save at a longer one."""

    def __init__(self, student: Quiz, page: Any) -> None:
        self.student, self.path = student, urlsplit(page.url).path
        self.entries: dict[str, str] = {}
        self.answers = PLAN["answers"]["|".join(re.findall(PLAN["given"], page.text))]
        self.sequence, self.revision = 0, 0
        self.timer: Any = None
        self.due = math.inf
        self.saving: Any = gevent.spawn(lambda: None)
        self.requests: list[Any] = []

    def fill(self, by: float) -> None:
        for place, (name, text) in enumerate(self.answers.items()):
            thinking = (by - time.time()) / (len(self.answers) - place) - len(text) * KEYSTROKE
            is_last = place == len(self.answers) - 1
            gevent.sleep(max(thinking, 0) * self.student.chance.uniform(0.3, 1 if is_last else 1.5))
            self.type(name, text)
        gevent.sleep(1)

    def type(self, name: str, text: str) -> None:
        for length in [len(text)] if name in PLAN["chosen"] else range(1, len(text) + 1):
            if (left := self.student.closes_at - time.time()) <= 0:
                return
            self.entries[name] = text[:length]
            typed[self.path.split("/")[-2]] = dict(self.entries)
            if self.timer is not None:
                self.requests.remove(self.timer)
                self.timer.kill()
            self.due = min(self.due, time.time() + 5)
            self.timer = gevent.spawn_later(max(min(1.2, self.due - time.time(), left - 0.4), 0), self.flush)
            self.requests.append(self.timer)
            gevent.sleep(KEYSTROKE)
        if name not in PLAN["chosen"]:
            echo = (self.student.call, "echo", f"{self.path}echo/", {f"answer-{name}": text})
            self.requests.append(gevent.spawn_later(0.3 - KEYSTROKE, *echo))

    def flush(self) -> None:
        self.timer, self.due = None, math.inf
        earlier, self.saving = self.saving, gevent.getcurrent()
        earlier.join(max(self.student.closes_at - 5 - time.time(), 0))
        self.sequence += 1
        fields = self.form() | {"tab": "t", "sequence": self.sequence, "revision": self.revision}
        self.revision = self.student.call("autosave", f"{self.path}draft/", fields).json()["revision"]

    def submit(self) -> None:
        self.finish()
        self.student.submit(self.path, self.form() | {"key": "after-0"})

    def form(self) -> dict[str, str]:
        return {f"answer-{name}": text for name, text in self.entries.items()}

    def finish(self) -> None:
        for each in self.requests:
            each.get()


@events.quitting.add_listener
def write_results(**_: Any) -> None:
    publish(
        ".out", {"seconds": seconds, "errors": errors, "finished": len(finished), "typed": typed, **window}
    )


def publish(suffix: str, news: object) -> None:
    draft = Path(os.environ["PLAN"]).with_suffix(".draft")
    draft.write_text(json.dumps(news))
    draft.replace(draft.with_suffix(suffix))
