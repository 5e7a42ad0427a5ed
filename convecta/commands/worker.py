"""Run a Celery worker that marks submissions, for a site on PostgreSQL and Redis. Run as many as you need."""

import argparse
from pathlib import Path

from convecta import startup
from convecta.commands import positive_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--processes", type=positive_count, default=1, help="markers in it (default: 1)")
    parser.add_argument(
        "--alive-file", type=Path, help="a file to touch every few seconds, for a health check"
    )


def run(options: argparse.Namespace) -> int:
    startup.prepare_service()
    from celery.signals import heartbeat_sent

    from convecta.celery import app

    if options.alive_file:
        heartbeat_sent.connect(lambda **_: options.alive_file.touch(), weak=False)
    # A pool of child processes, even of one: a marker that crashes or hangs is replaced.
    pool = ["--pool=prefork", f"--concurrency={options.processes}"]
    app.worker_main(["--quiet", "worker", "--queues=marking", *pool, "--without-gossip", "--without-mingle"])
    return 0
