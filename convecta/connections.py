"""The loop that waits on Waitress's sockets.

Waitress's own asks every open connection what it wants, several times a request. In a rush hundreds are open
and idle, and that takes a quarter of the server's time. This one asks only those that can have changed.
"""

import selectors
import time
from contextlib import suppress
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel

# Waitress flags a connection that has been idle for too long, and that is no event on its socket.
SECONDS_BETWEEN_ROLL_CALLS = 1.0
SECONDS_FOR_A_THREAD_TO_SEND = 0.02


def attend(sockets: dict[int, Any]) -> None:
    """Serve until no socket is left. `sockets` is the `map` that the server was made with."""
    with selectors.DefaultSelector() as selector:
        loop = _Loop(sockets, selector)
        while sockets:
            loop.handle_events(timeout=loop.ask_the_lively())


class _Loop:
    def __init__(self, sockets: dict[int, Any], selector: selectors.BaseSelector) -> None:
        self._sockets, self._selector = sockets, selector
        self._watched: dict[int, tuple[Any, int]] = {}
        self._lively: set[int] = set()
        self._next_roll_call = 0.0

    def ask_the_lively(self) -> float:
        """Watch each for what it now wants. Gives the seconds after which to ask again."""
        if (now := time.monotonic()) >= self._next_roll_call:
            self._next_roll_call = now + SECONDS_BETWEEN_ROLL_CALLS
            self._lively.update(self._watched, self._sockets)
        timeout = SECONDS_BETWEEN_ROLL_CALLS
        for number in list(self._lively):
            socket = self._sockets.get(number)
            is_connection = isinstance(socket, HTTPChannel)
            # Read before its wishes: once a thread has let go of a connection, only an event changes them.
            if socket is None or (is_connection and not socket.requests):
                self._lively.remove(number)
            events = _wanted_by(socket)
            if is_connection and events & selectors.EVENT_WRITE and _is_being_written(socket):
                # The socket is ready and the buffer is not, so to watch it now would be to spin.
                events, timeout = 0, SECONDS_FOR_A_THREAD_TO_SEND
            self._watch(number, socket, events)
        return timeout

    def handle_events(self, timeout: float) -> None:
        for key, events in self._selector.select(timeout):
            self._lively.add(key.fd)
            if events & selectors.EVENT_READ and self._is_open(key):
                wasyncore.read(key.data)
            if events & selectors.EVENT_WRITE and self._is_open(key):
                wasyncore.write(key.data)
            if key.data.accepting:
                self._lively.update(self._sockets.keys() - self._watched.keys())

    def _is_open(self, key: selectors.SelectorKey) -> bool:
        return self._sockets.get(key.fd) is key.data

    def _watch(self, number: int, socket: Any, events: int) -> None:
        # The socket is compared too, since a new connection may have the number of one just closed.
        if self._watched.get(number) != (socket, events):
            if self._watched.pop(number, None):
                self._selector.unregister(number)
            if events:
                with suppress(OSError):  # A thread may have closed it just now.
                    self._selector.register(number, events, socket)
                    self._watched[number] = socket, events


def _wanted_by(socket: Any) -> int:
    if socket is None:
        return 0
    return selectors.EVENT_READ * bool(socket.readable()) | selectors.EVENT_WRITE * bool(socket.writable())


def _is_being_written(connection: Any) -> bool:
    if is_free := connection.outbuf_lock.acquire(blocking=False):
        connection.outbuf_lock.release()
    return not is_free
