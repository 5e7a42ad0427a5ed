"""The web server at both sizes: Uvicorn holds the connections, and a few threads run Django."""

from collections.abc import Awaitable, Callable

import uvicorn

from convecta.serving.listener import Listener
from convecta.serving.reception import Reception, WSGIApplication

SECONDS_TO_FINISH = 8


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
