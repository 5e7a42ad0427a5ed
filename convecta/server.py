"""The one-machine site: a web server, with the workers and the sweeper in its threads."""

import argparse
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from convecta import cores, startup
from convecta.commands import CommandFailed


def add_port(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, default=8000, help="the port to listen on (default: 8000)")


def add_host(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: loopback)")


def exit_on_signals() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))


def serve(host: str, port: int, greeting: Callable[[], str]) -> int:
    """Serve until Ctrl-C. Work that is cut off stays in the database, and is swept up at the next start."""
    from django.conf import settings

    from convecta import embedded
    from convecta.serving import serve_alone
    from convecta.serving.listener import Listener
    from convecta.wsgi import application

    exit_on_signals()
    cores.stay_on_this_one()
    cores.wake_without_interrupting()
    try:
        listener = Listener.on(host, port)
    except OSError as error:
        raise CommandFailed(f"cannot listen on {host}:{port} ({error}). Choose another --port.") from None
    if not settings.REDIS_URL:
        embedded.start_marker()
    startup.warm_up()
    if not settings.REDIS_URL:
        embedded.start_worker("marking")
    embedded.start_background_worker()
    embedded.start_sweeper()
    if settings.REDIS_URL:
        print("REDIS_URL is set, so marking is left to `convecta worker`.")
    else:
        _await_first_pulse()
    address = settings.SITE_URL or f"http://{'127.0.0.1' if host == '0.0.0.0' else host}:{port}"
    print(f"\nConvecta is running at {address}/\n\n{greeting()}\n\nCtrl-C stops it.", flush=True)
    with suppress(SystemExit):  # The server lets the requests in hand finish, and passes the signal on.
        serve_alone(application, listener)
    return 0


def _await_first_pulse() -> None:
    """So that /healthz is right from the first request."""
    from grading.status import queue_status

    give_up = time.monotonic() + 5
    while not queue_status().worker_alive and time.monotonic() < give_up:
        time.sleep(0.05)


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError("a port is a number from 1 to 65535")
    return int(text)
