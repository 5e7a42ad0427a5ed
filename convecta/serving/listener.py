"""The listening socket. Where the system allows few open files, idle connections make way for new ones."""

import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

MOST_CONNECTIONS = 8000
# For the database, templates, uploads and the child processes.
OTHER_FILES = 96
# A connection that is younger may have a request on its way that has not been read yet.
SECONDS_OF_GRACE = 0.25

Peer = tuple[str, int]


class Listener(socket.socket):
    """Windows accepts without calling `accept`, and has no such limit."""

    def __init__(self, bound: socket.socket, room: int | None = None) -> None:
        super().__init__(bound.family, bound.type, socket.IPPROTO_TCP, bound.detach())
        self._room = room or _room_for_connections()
        self._open: dict[Peer, socket.socket] = {}
        # Since when each has been idle, the longest first.
        self._idle: dict[Peer, float] = {}

    @classmethod
    def on(cls, host: str, port: int) -> "Listener":
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return cls(socket.create_server((host.strip("[]"), port), family=family))

    def accept(self) -> tuple[socket.socket, Any]:
        if len(self._open) >= self._room:
            self._forget_the_closed()
        if len(self._open) >= self._room:
            if not self._close_the_idlest():
                time.sleep(0.005)  # The loop asks again at once, and would starve the threads.
            raise BlockingIOError  # The visitor waits in the system's queue.
        connection, address = super().accept()
        self._open[peer := address[:2]] = connection
        self._rest(peer)
        return connection, address

    @contextmanager
    def in_use(self, peer: Peer) -> Iterator[None]:
        self._idle.pop(peer, None)
        try:
            yield
        finally:
            if peer in self._open:
                self._rest(peer)

    def _rest(self, peer: Peer) -> None:
        self._idle.pop(peer, None)
        self._idle[peer] = time.monotonic()

    def _forget_the_closed(self) -> None:
        for peer in [peer for peer, connection in self._open.items() if connection.fileno() < 0]:
            del self._open[peer]
            self._idle.pop(peer, None)

    def _close_the_idlest(self) -> bool:
        peer, since = next(iter(self._idle.items()), (None, 0.0))
        if peer is None or time.monotonic() - since < SECONDS_OF_GRACE:
            return False
        del self._idle[peer]
        with suppress(OSError):
            # The server takes this for the visitor's leaving: it sends what is left, and closes.
            self._open[peer].shutdown(socket.SHUT_RD)
        return True


def _room_for_connections() -> int:
    """Ask for all the open files that are of use, and give what is left of them for connections."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    wanted = MOST_CONNECTIONS + OTHER_FILES
    now, most = (
        wanted if limit == resource.RLIM_INFINITY else min(limit, wanted)
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    if now < most:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
            now = most
    return max(now - OTHER_FILES, 1)
