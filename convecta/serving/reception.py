"""Takes each request in, and notes when it was complete, before it waits for one of Django's threads."""

import asyncio
import sys
import threading
import time
from collections.abc import Awaitable, Callable, Iterable, MutableMapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple, NoReturn
from urllib.parse import unquote_to_bytes

from django.conf import settings
from django.db import connection
from django.utils import timezone

from convecta.middleware import RECEIVED_AT
from convecta.serving.listener import Listener
from grading import backlog

THREADS = 4
# A page asks these by itself, and they store nothing. They share one more thread, so in a rush they give way.
CAN_WAIT = ("/echo/", "/clock/")
SECONDS_OF_SILENCE = 60
BYTES_IN_MEMORY = 256 * 1024
# A view that cannot answer yet says 503 with Retry-After. It is asked again for so long, holding no thread.
SECONDS_TO_HOLD = 45  # A proxy usually gives up after 60.
RETRIES_A_SECOND = 30

Message = MutableMapping[str, Any]
WSGIApplication = Callable[[dict[str, Any], Any], Iterable[bytes]]


class Response(NamedTuple):
    status: int
    headers: list[tuple[bytes, bytes]]
    body: bytes


class Reception:
    """An ASGI application around a WSGI one."""

    def __init__(self, application: WSGIApplication, listener: Listener) -> None:
        self._application, self._listener = application, listener
        self._threads = ThreadPoolExecutor(THREADS, "web")
        self._side_thread = ThreadPoolExecutor(1, "web-side")
        # Since when each request waits for a thread, or a POST for its answer, by the id of its environ.
        self._unanswered: dict[int, float] = {}
        self._held = 0
        threading.Thread(target=self._report_backlog, name="backlog", daemon=True).start()

    async def __call__(
        self, scope: Message, receive: Callable[[], Awaitable[Any]], send: Callable[[Any], Awaitable[None]]
    ) -> None:
        with (
            self._listener.in_use(tuple(scope["client"] or ())),
            SpooledTemporaryFile(BYTES_IN_MEMORY) as body,
        ):
            environ = _environ(scope)
            try:
                environ["CONTENT_LENGTH"] = str(await _take_body(environ, receive, body))
            except (TimeoutError, ConnectionError):
                response = Response(408, [(b"connection", b"close")], b"")
            else:
                response = await self._answer(environ | {"wsgi.input": body, RECEIVED_AT: timezone.now()})
            await send(
                {"type": "http.response.start", "status": response.status, "headers": response.headers}
            )
            await send({"type": "http.response.body", "body": response.body})

    async def _answer(self, environ: dict[str, Any]) -> Response:
        give_up = time.monotonic() + SECONDS_TO_HOLD
        while True:
            response = await self._in_a_thread(dict(environ))
            pause = dict(response.headers).get(b"retry-after") if response.status == 503 else None
            if not pause or time.monotonic() > give_up:
                return response
            self._held += 1
            await asyncio.sleep(max(float(pause), self._held / RETRIES_A_SECOND))
            self._held -= 1

    async def _in_a_thread(self, environ: dict[str, Any]) -> Response:
        run_in = asyncio.get_running_loop().run_in_executor
        if environ["PATH_INFO"].endswith(CAN_WAIT):
            return await run_in(self._side_thread, self._run, environ)
        self._unanswered[id(environ)] = time.monotonic()
        try:
            return await run_in(self._threads, self._run, environ)
        finally:
            self._unanswered.pop(id(environ), None)

    def _run(self, environ: dict[str, Any]) -> Response:
        if environ["REQUEST_METHOD"] != "POST":
            self._unanswered.pop(id(environ), None)
        started: list[Any] = []
        environ["wsgi.input"].seek(0)
        parts = self._application(environ, lambda status, headers, *_: started.extend((status, headers)))
        try:
            body = b"".join(parts)
        finally:
            getattr(parts, "close", lambda: None)()
        status, headers = started
        encoded = [(name.lower().encode(), value.strip().encode("latin-1")) for name, value in headers]
        return Response(int(status[:3]), encoded, body)

    def _report_backlog(self) -> NoReturn:
        while True:
            time.sleep(backlog.SECONDS_BETWEEN_REPORTS)
            now = time.monotonic()
            with suppress(Exception):  # The database is away, so nothing is being collected either.
                if now - min(self._unanswered.copy().values(), default=now) > backlog.SECONDS_BEHIND:
                    backlog.report()
                    continue
            connection.close()


async def _take_body(environ: dict[str, Any], receive: Callable[[], Awaitable[Any]], body: IO[bytes]) -> int:
    """Gives its length. One that is too long is left unread, for Django to refuse."""
    if (declared := int(environ.get("CONTENT_LENGTH", 0))) > settings.MAX_REQUEST_BYTES:
        return declared
    while True:
        async with asyncio.timeout(SECONDS_OF_SILENCE):
            message = await receive()
        if message["type"] == "http.disconnect":
            raise ConnectionError
        body.write(message["body"])
        if not message["more_body"] or body.tell() > settings.MAX_REQUEST_BYTES:
            return body.tell()


def _environ(scope: Message) -> dict[str, Any]:
    host, port = scope["server"]
    environ = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_NAME": host,
        "SERVER_PORT": str(port),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": (scope["client"] or [""])[0],
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }
    for raw_name, raw_value in scope["headers"]:
        if b"_" in raw_name:
            continue  # It would pass for the header with a hyphen, which a proxy may vouch for.
        name, value = raw_name.decode("latin-1").upper().replace("-", "_"), raw_value.decode("latin-1")
        name = name if name in ("CONTENT_TYPE", "CONTENT_LENGTH") else f"HTTP_{name}"
        separator = "; " if name == "HTTP_COOKIE" else ","
        environ[name] = f"{environ[name]}{separator}{value}" if name in environ else value
    return environ
