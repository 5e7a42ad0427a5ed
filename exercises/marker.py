"""Marking and drawing in a child process, which can use another core, and can be ended if it hangs."""

import gc
import json
import logging
import math
import multiprocessing
import signal
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import NamedTuple

from exercises import library
from exercises.kinds import Json
from exercises.questions import OPEN_QUESTIONS, Question, draw_variant, freeze, load_question

log = logging.getLogger(__name__)

SECONDS_TO_START = 60


class Mark(NamedTuple):
    makings: tuple[str, ...]  # the arguments of `load_question`, as JSON
    entries: dict[str, str]
    carried: float

    def run(self) -> Json:
        question = _question(*map(sys.intern, self.makings))  # So that the cache holds a version's text once.
        return question.mark(self.entries, carried=self.carried, unreadable_as_blank=True)


class Draw(NamedTuple):
    frozen: str  # as JSON
    seed: int

    def run(self) -> Json:
        return draw_variant(json.loads(self.frozen), self.seed)


Jobs = Mapping[int, Mark | Draw]
# By the jobs' keys, with None for one that failed. Those that there was no time for are left out.
Results = dict[int, Json | None]


class MarkerStopped(Exception):
    """The process died or ran out of time. Any of its jobs may be the cause."""


class Marker:
    """The process has no database. It is replaced when it stops, and ends when its parent does."""

    def __init__(self, time_limit: float, on_start: Callable[[int], None] = lambda pid: None) -> None:
        self._time_limit, self._on_start = time_limit, on_start
        self._turn = threading.Lock()
        self._child: _Child | None = None
        self._was_started = False

    def run(self, jobs: Jobs, seconds: float = math.inf) -> Results | None:
        """As `run_jobs`. None if there is no process, and the caller must do the work."""
        with self._turn:
            has_died = self._child and self._child.is_warm and not self._child.process.is_alive()
            if has_died or not self._was_started:
                self.start()
            if self._child and not self._child.warms_up():
                _stand_by_if_exiting()
                log.error("The marking process did not start, so the server marks in its own.")
                self.close()
            if not self._child:
                return None
            try:
                return self._child.ask((jobs, seconds), self._time_limit)
            except MarkerStopped:
                self.start()
                raise

    def close(self) -> None:
        if self._child:
            self._child.end()
            self._child = None

    def start(self) -> None:
        """Without this, it starts at the first job."""
        _stand_by_if_exiting()
        self.close()
        self._was_started = True
        try:
            self._child = _Child()
        except OSError as error:
            log.error("The marking process did not start (%s), so the server marks in its own.", error)
        else:
            assert self._child.process.pid
            self._on_start(self._child.process.pid)


class _Child:
    def __init__(self) -> None:
        # Not a fork, which would copy the locks that other threads hold.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process: BaseProcess = context.Process(target=_serve, args=(theirs,), name="marker", daemon=True)
        with theirs:
            self.process.start()
        self.is_warm = False

    def warms_up(self) -> bool:
        with suppress(EOFError, OSError):
            self.is_warm = self.is_warm or (self.pipe.poll(SECONDS_TO_START) and self.pipe.recv())
        return self.is_warm

    def ask(self, order: tuple[Jobs, float], seconds: float) -> Results:
        # A timer and not a poll, since sending too can block.
        deadline = threading.Timer(seconds, self.process.kill)
        deadline.daemon = True
        deadline.start()
        try:
            self.pipe.send(order)
            results: Results = self.pipe.recv()
        except (EOFError, OSError):
            raise MarkerStopped(f"The marker crashed, or took more than {seconds:g} s.") from None
        finally:
            deadline.cancel()
        return results

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _stand_by_if_exiting() -> None:
    """Python ends the child as the server exits. That is no fault, and calls for no other child."""
    if not threading.main_thread().is_alive():
        threading.Event().wait()  # Only a daemon thread gets here, and it ends with the process.


def rehearse() -> None:
    """Import the tutor and compile the commonest formulas now, and not on the first student's time."""
    frozen = freeze(library.read("warm-wall"))
    question = load_question(frozen, draw_variant(frozen, seed=0))
    question.mark(question.model_entries("wrong_regime"))
    # What is loaded by now lives for good: the collector need not walk it, nor unshare it in a fork.
    gc.freeze()
    gc.set_threshold(10_000)  # A request frees most of what it makes, so look for cycles less often.


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent too.
    rehearse()
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            pipe.send(run_jobs(*pipe.recv()))


def run_jobs(jobs: Jobs, seconds: float = math.inf) -> Results:
    """Each in turn, until the time is up. The first is always done."""
    results: Results = {}
    stop_at = time.monotonic() + seconds
    for key, job in jobs.items():
        results[key] = None
        with suppress(Exception):
            results[key] = job.run()
        if time.monotonic() > stop_at:
            break
    return results


@lru_cache(maxsize=OPEN_QUESTIONS)
def _question(*makings: str) -> Question:
    return load_question(*map(json.loads, makings))
