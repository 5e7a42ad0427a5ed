"""Marking in a child process, which can use another core, and can be ended if it hangs."""

import gc
import json
import logging
import multiprocessing
import signal
import sys
import threading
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


class Job(NamedTuple):
    makings: tuple[str, ...]  # the arguments of `load_question`, as JSON
    entries: dict[str, str]
    carried: float


class MarkerStopped(Exception):
    """The process died or ran out of time. Any of its jobs may be the cause."""


class Marker:
    """The process has no database. It is replaced when it stops, and ends when its parent does."""

    def __init__(self, time_limit: float, on_start: Callable[[int], None] = lambda pid: None) -> None:
        self._time_limit, self._on_start = time_limit, on_start
        self._turn = threading.Lock()
        self._child: _Child | None = None
        self._start()

    def mark(self, jobs: Mapping[int, Job]) -> dict[int, Json]:
        """The results, by the same keys. The caller marks those left out, and so sees their errors."""
        with self._turn:
            if self._child and self._child.is_warm and not self._child.process.is_alive():
                self._start()
            if self._child and not self._child.warms_up():
                log.error("The marking process did not start, so the server marks in its own.")
                self.close()
            if not (self._child and jobs):
                return {}
            try:
                return self._child.ask(jobs, self._time_limit)
            except MarkerStopped:
                self._start()
                raise

    def close(self) -> None:
        if self._child:
            self._child.end()
            self._child = None

    def _start(self) -> None:
        self.close()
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

    def ask(self, jobs: Mapping[int, Job], seconds: float) -> dict[int, Json]:
        # A timer and not a poll, since sending too can block.
        deadline = threading.Timer(seconds, self.process.kill)
        deadline.daemon = True
        deadline.start()
        try:
            self.pipe.send(jobs)
            results: dict[int, Json] = self.pipe.recv()
        except (EOFError, OSError):
            raise MarkerStopped(f"The marker crashed, or took more than {seconds:g} s.") from None
        finally:
            deadline.cancel()
        return results

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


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
            pipe.send(_results(pipe.recv()))


def _results(jobs: Mapping[int, Job]) -> dict[int, Json]:
    results = {}
    for key, job in jobs.items():
        with suppress(Exception):
            question = _question(
                *map(sys.intern, job.makings)
            )  # So that the cache holds a version's text once.
            results[key] = question.mark(job.entries, carried=job.carried, unreadable_as_blank=True)
    return results


@lru_cache(maxsize=OPEN_QUESTIONS)
def _question(*makings: str) -> Question:
    return load_question(*map(json.loads, makings))
