"""Run a Celery worker that marks submissions. It needs REDIS_URL."""

import argparse

from convecta import startup
from convecta.commands import CommandFailed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has no options: to mark faster, run more workers."""


def run(options: argparse.Namespace) -> int:
    startup.load_site()
    from django.conf import settings

    from convecta.celery import app

    if not settings.REDIS_URL:
        raise CommandFailed("REDIS_URL is not set. Without Redis, `convecta serve` does its own marking.")
    app.worker_main(
        ["--quiet", "worker", "--queues=marking", "--pool=solo", "--without-gossip", "--without-mingle"]
    )
    return 0
