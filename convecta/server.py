"""The one-machine site: a web server, with the workers and the sweeper in its threads."""

import argparse
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

from convecta import cores, startup
from convecta.commands import CommandFailed

THREADS = 4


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
    from waitress.server import create_server

    from convecta import connections, embedded
    from convecta.wsgi import application

    exit_on_signals()
    cores.stay_on_this_one()
    cores.wake_without_interrupting()
    sockets: dict[int, Any] = {}
    try:
        server = create_server(
            application,
            map=sockets,
            host=host,
            port=port,
            threads=THREADS,
            connection_limit=1000,
            max_request_body_size=settings.MAX_REQUEST_BYTES,
            clear_untrusted_proxy_headers=not settings.SITE_URL.startswith("https:"),
            ident="Convecta",
        )
    except (OSError, ValueError) as error:
        raise CommandFailed(f"cannot listen on {host}:{port} ({error}). Choose another --port.") from None
    if not settings.REDIS_URL:
        embedded.start_marker()
    startup.warm_up()
    if not settings.REDIS_URL:
        embedded.start_worker("marking")
    embedded.start_worker("background")
    embedded.start_sweeper()
    if settings.REDIS_URL:
        print("REDIS_URL is set, so marking is left to `convecta worker`.")
    else:
        _await_first_pulse()
    address = settings.SITE_URL or f"http://{'127.0.0.1' if host == '0.0.0.0' else host}:{port}"
    print(f"\nConvecta is running at {address}/\n\n{greeting()}\n\nCtrl-C stops it.", flush=True)
    try:
        connections.attend(sockets)
    except SystemExit:
        server.task_dispatcher.shutdown()  # Lets the requests in hand finish.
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
