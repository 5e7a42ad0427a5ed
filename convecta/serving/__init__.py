"""The web server at both sizes: Uvicorn holds the connections, and a few threads run Django."""

from collections.abc import Awaitable, Callable

import uvicorn

from convecta.serving.listener import Listener
from convecta.serving.reception import Reception, WSGIApplication

SECONDS_TO_FINISH = 8


def serve_alone(application: WSGIApplication, listener: Listener) -> None:
    """Until a signal. On Windows, asyncio closes the listener if a visitor hangs up as they are accepted."""
    host, port = listener.getsockname()[:2]
    while _serve_until_deaf(application, listener):
        listener = Listener.on(host, port)


def _serve_until_deaf(application: WSGIApplication, listener: Listener) -> bool:
    went_deaf = False

    async def listen_out() -> None:
        nonlocal went_deaf
        if listener.fileno() < 0 and not server.should_exit:
            went_deaf = server.should_exit = True

    server = web_server(application, listener, listen_out)
    server.run(sockets=[listener])
    return went_deaf


def web_server(
    application: WSGIApplication,
    listener: Listener,
    every_second: Callable[[], Awaitable[None]] | None = None,
) -> uvicorn.Server:
    """Run it with `sockets=[listener]`."""
    configuration = uvicorn.Config(
        Reception(application, listener),
        interface="asgi3",
        loop="asyncio",  # uvloop would accept connections without asking the listener.
        http="h11",
        ws="none",
        lifespan="off",
        backlog=4096,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=SECONDS_TO_FINISH,
        callback_notify=every_second,
        timeout_notify=0,
        proxy_headers=False,
        server_header=False,
        access_log=False,
        log_config=None,
    )
    return uvicorn.Server(configuration)
