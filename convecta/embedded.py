"""Celery workers and the sweeper as threads of this process."""

import threading

from convecta import cores
from convecta.celery import app
from courses import spares
from exercises.marker import Marker
from grading import line, marking, sweeper


def start_marker() -> None:
    """A thread cannot be stopped, so the worker leaves the physics to a process that can."""
    marking.marker = Marker(line.SECONDS_TO_MARK, on_start=cores.use_any)
    marking.marker.start()


def start_background_worker() -> None:
    spares.drawer = Marker(line.SECONDS_TO_MARK, on_start=cores.use_any)
    start_worker("background")


def start_worker(queue: str) -> None:
    """Start a worker for one queue, and wait until it has chosen that queue."""
    ready = threading.Event()
    worker = app.WorkController(
        hostname=f"{queue}@embedded",
        pool_cls="solo",
        queues=[queue],
        prefetch_multiplier=0,
        use_eventloop=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
        ready_callback=lambda consumer: ready.set(),
    )
    threading.Thread(target=worker.start, name=f"worker-{queue}", daemon=True).start()
    # The choice of queues is kept on the app, so the next worker must not start before this one reads it.
    ready.wait(10)


def start_sweeper() -> None:
    threading.Thread(target=sweeper.run_forever, name="sweeper", daemon=True).start()
