"""The simulated students. The runner hands them their accounts and answers in a JSON file."""

import json
import os
import random
import re
import time
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import gevent
from gevent.event import Event
from gevent.lock import Semaphore
from locust import FastHttpUser, events, task

PLAN = json.loads(Path(os.environ["PLAN"]).read_text())
SCRIPT = {"X-Requested-With": "fetch", "Content-Type": "application/x-www-form-urlencoded"}

waiting = list(PLAN["students"])
door = Semaphore(8)
bell = Event()
seated: list[str] = []
finished: list[str] = []
seconds: dict[str, list[float]] = {}
errors: list[str] = []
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
            if PLAN["sign_in"]:
                with door:
                    self.call("sign-in page", "/accounts/login/")
                    credentials = {"login": self.me["login"], "password": PLAN["password"]}
                    self.call("sign in", "/accounts/login/", credentials, script=False)
                    self.call("course page", self.me["course"])
        finally:
            seated.append(self.me["login"])
            if len(seated) == len(PLAN["students"]):
                gevent.sleep(PLAN["quiet"])
                window["start"] = time.time()
                bell.set()
        bell.wait()

    def play(self) -> None:
        raise NotImplementedError


class Deadline(Student):
    """At a random moment of the window: opens the page, types, submits and polls, as the script does."""

    def play(self) -> None:
        gevent.sleep(random.Random(self.me["login"]).uniform(0, PLAN["seconds"]))
        path, answers = self.me["work"], self.me["answers"][0]
        key = re.search(r'name="key" value="([^"]+)"', self.call("exercise page", path).text)
        assert key
        self.call("echo", f"{path}echo/", {"answer-Nu": answers["answer-Nu"]})
        self.call("draft", f"{path}draft/", answers | {"tab": "t", "sequence": 1})
        sent, wait = time.perf_counter(), 0.08
        poll = self.call("submit", path, answers | {"key": key[1]}).json()["poll"]
        while time.perf_counter() - sent < 60:
            gevent.sleep(wait)
            if (result := self.call("poll", poll)).status_code == 200:
                assert "verdict" in result.text
                seconds.setdefault("submit to feedback", []).append(time.perf_counter() - sent)
                return
            wait = min(wait * 1.4, 3)
        raise TimeoutError("no feedback")


class FlatOut(Student):
    """Submits each of its answers in turn, as fast as the site takes them."""

    def play(self) -> None:
        key = "after-0"
        for answers in self.me["answers"]:
            with door:
                key = self.call("submit", self.me["work"], answers | {"key": key}).json()["key"]


@events.quitting.add_listener
def write_results(**_: Any) -> None:
    results = {"seconds": seconds, "errors": errors, "finished": len(finished), **window}
    draft = Path(os.environ["PLAN"]).with_suffix(".draft")
    draft.write_text(json.dumps(results))
    draft.replace(draft.with_suffix(".out"))
