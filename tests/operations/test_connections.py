"""The one-machine site's loop, with a real Waitress and real sockets."""

import random
import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection

import pytest
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import create_server

from convecta import connections

PIECE = 50_000


def application(environ, start_response):
    """Echoes a body, or else sends as many bytes as the path says."""
    body = environ["wsgi.input"].read() or b"x" * int(environ["PATH_INFO"][1:])
    start_response("200 OK", [("Content-Length", str(len(body)))])
    return (body[start : start + PIECE] for start in range(0, len(body), PIECE))


@pytest.fixture
def serve(monkeypatch):
    # So that a roll call cannot hide a change that the loop missed.
    monkeypatch.setattr(connections, "SECONDS_BETWEEN_ROLL_CALLS", 3600)
    with ExitStack() as stack:

        def start(**adjustments):
            sockets = {}
            server = create_server(application, map=sockets, host="127.0.0.1", port=0, **adjustments)
            loop = threading.Thread(target=connections.attend, args=(sockets,), daemon=True)
            loop.start()
            stack.callback(loop.join, 10)
            stack.callback(server.trigger.pull_trigger, lambda: wasyncore.close_all(sockets))
            stack.callback(server.task_dispatcher.shutdown)
            address = "127.0.0.1", int(server.effective_port)
            return lambda: stack.enter_context(closing(HTTPConnection(*address, timeout=20)))

        yield start


def fetch(connection, size=1, body=None, **headers):
    connection.request("POST", f"/{size}", body, headers)
    return connection.getresponse().read()


def test_idle_connections_are_not_asked_and_still_answer(serve, monkeypatch):
    connect = serve()
    idle = [connect() for _ in range(50)]
    for connection in idle:
        fetch(connection)
    busy = connect()
    fetch(busy)
    asked, readable = set(), HTTPChannel.readable
    monkeypatch.setattr(HTTPChannel, "readable", lambda self: asked.add(self) or readable(self))
    for _ in range(10):
        fetch(busy)
    assert 1 <= len(asked) <= 5  # Each of the 4 threads may be late to let go of one.
    assert [fetch(connection, 3) for connection in idle] == [b"xxx"] * 50


@pytest.mark.parametrize("watermark", [100_000, 100_000_000])
def test_a_large_answer_reaches_a_slow_reader_and_blocks_nobody(serve, watermark):
    connect = serve(outbuf_high_watermark=watermark)
    slow = connect()
    slow.request("GET", "/20000000")
    response = slow.getresponse()
    time.sleep(0.3)
    assert fetch(connect()) == b"x"
    assert len(response.read()) == 20_000_000
    assert fetch(slow) == b"x"


def test_requests_sent_together_are_answered_in_order_and_then_the_connection_closes(serve):
    connection = serve()()
    connection.send(b"GET /2 HTTP/1.1\r\n\r\nGET /3 HTTP/1.1\r\nConnection: close\r\n\r\n")
    with connection.sock.makefile("rb") as stream:
        answers = stream.read().split(b"HTTP/1.1 200 OK")[1:]
    assert [answer.partition(b"\r\n\r\n")[2] for answer in answers] == [b"xx", b"xxx"]


def test_a_connection_that_stays_idle_is_closed(serve, monkeypatch):
    monkeypatch.setattr(connections, "SECONDS_BETWEEN_ROLL_CALLS", 0.1)
    connection = serve(channel_timeout=1, cleanup_interval=1)()
    fetch(connection)
    assert connection.sock.recv(1) == b""


def test_a_full_server_listens_again_when_somebody_leaves(serve):
    connect = serve(connection_limit=3)  # The listener and its trigger count too.
    first, second = connect(), connect()
    fetch(first)
    second.request("GET", "/2")
    first.close()
    assert second.getresponse().read() == b"xx"


def test_each_gets_their_own_answers_while_others_come_go_and_hang_up(serve):
    connect = serve()

    def visit(seed):
        chance, connection = random.Random(seed), connect()
        for _ in range(60):
            body = chance.randbytes(chance.choice([1, 1000, 300_000]))
            match chance.choice(["stay", "stay", "leave", "hang up"]):
                case "stay":
                    assert fetch(connection, body=body) == body
                case "leave":
                    assert fetch(connection, body=body, Connection="close") == body
                case "hang up":
                    connection.request("POST", "/", body)
                    connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                    connection.close()

    with ThreadPoolExecutor(12) as pool:
        list(pool.map(visit, range(12)))
