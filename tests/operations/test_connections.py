"""The web server, with real sockets: how many it holds, and from when a request counts."""

import asyncio
import contextlib
import resource
import socket
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from http.client import HTTPConnection

import psycopg
import pytest
from django.db import connection
from django.utils import timezone

from convecta import serving
from convecta.serving import web_server
from convecta.serving.listener import Listener
from convecta.serving.reception import THREADS
from courses import quizzes
from courses.models import Assignment, Score, Sitting
from tests.support.crowd import Visitor
from tests.support.exercises import edited
from tests.support.services import wait_for
from tests.support.sites import Site

both_sizes = pytest.mark.parametrize("site", ["embedded", "department"], indirect=True)


@pytest.fixture
def connect():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 5000), hard))
    with contextlib.ExitStack() as stack:

        def opened(port):
            made = stack.enter_context(contextlib.closing(HTTPConnection("127.0.0.1", port, timeout=60)))
            made.connect()
            made.auto_open = False
            return made

        yield opened


@pytest.fixture
def serve():
    """Runs a WSGI application in our server, and gives the port."""
    with contextlib.ExitStack() as stack:

        def start(application, room=None):
            listener = Listener(socket.create_server(("127.0.0.1", 0)), room)
            server = web_server(application, listener)
            thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
            thread.start()
            stack.callback(thread.join, 20)
            stack.callback(setattr, server, "should_exit", True)
            return listener.getsockname()[1]

        yield start


def fetch(opened, path="/static/logo.svg", **request):
    opened.request("POST" if "body" in request else "GET", path, **request)
    response = opened.getresponse()
    return response.status, response.read()


def answering(tell):
    def application(environ, start_response):
        body = tell(environ)
        start_response("200 OK", [("Content-Length", str(len(body)))])
        return [body]

    return application


@both_sizes
def test_4000_connections_are_held_and_each_is_answered(site, connect):
    held = [connect(site.port) for _ in range(4000)]
    assert fetch(connect(site.port), "/accounts/login/")[0] == 200
    assert {fetch(each)[0] for each in held[::40]} == {200}


def test_with_256_open_files_the_idlest_connections_make_way(tmp_path, connect):
    with Site(tmp_path, open_files=256) as site:
        site.start()
        never_used = [connect(site.port) for _ in range(300)]
        regular = connect(site.port)
        for number in range(300):
            assert (
                fetch(connect(site.port), "/accounts/login/" if number % 10 == 0 else "/static/logo.svg")[0]
                == 200
            )
            assert fetch(regular)[0] == 200
        assert never_used[0].sock.recv(1) == b""
        assert "Traceback" not in site.logs()


def test_a_full_server_cuts_off_no_request_and_takes_the_next_in_turn(serve, connect):
    go_on = threading.Event()
    port = serve(answering(lambda environ: go_on.wait(30) and environ["PATH_INFO"].encode()), room=3)
    visitors = [connect(port) for _ in range(9)]
    with ThreadPoolExecutor(9) as pool:
        answers = pool.map(fetch, visitors, [f"/{number}" for number in range(9)])
        time.sleep(1)
        go_on.set()
        assert list(answers) == [(200, f"/{number}".encode()) for number in range(9)]


def test_a_body_arrives_whole_however_it_is_sent(serve, connect):
    port, body = serve(answering(lambda environ: environ["wsgi.input"].read())), bytes(range(256)) * 4000
    assert fetch(connect(port), body=body) == (200, body)
    assert fetch(connect(port), body=iter([body[:9], body[9:]])) == (200, body)


def test_slow_senders_hold_no_thread(serve, connect):
    port = serve(answering(lambda environ: b"here"))
    for _ in range(2 * THREADS):
        connect(port).send(b"POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\nhalf")
    assert fetch(connect(port)) == (200, b"here")


def test_echoes_that_pile_up_hold_no_page(serve, connect):
    go_on = threading.Event()
    port = serve(
        answering(lambda environ: b"page" if environ["PATH_INFO"] == "/" else go_on.wait(60) and b"echo")
    )
    for _ in range(2 * THREADS):
        connect(port).request("GET", "/work/1/echo/")
    assert fetch(connect(port), "/") == (200, b"page")
    go_on.set()


def test_a_header_with_underscores_cannot_pass_for_the_proxys(serve, connect):
    port = serve(answering(lambda environ: environ.get("HTTP_X_FORWARDED_PROTO", "none").encode()))
    assert fetch(connect(port), headers={"X_Forwarded_Proto": "https"}) == (200, b"none")
    assert fetch(connect(port), headers={"X-Forwarded-Proto": "https"}) == (200, b"https")


def test_a_view_that_cannot_answer_yet_is_asked_again(serve, connect):
    bodies = []

    def application(environ, start_response):
        bodies.append(environ["wsgi.input"].read())
        start_response(*(("200 OK", []) if len(bodies) == 3 else ("503 Not yet", [("Retry-After", "0")])))
        return [b"answer"]

    assert fetch(connect(serve(application)), body=b"typed") == (200, b"answer")
    assert bodies == [b"typed"] * 3


def test_a_server_whose_listener_is_closed_under_it_listens_again(connect, monkeypatch):
    """As asyncio does on Windows, when a visitor hangs up at the wrong moment."""
    listener, servers = Listener.on("127.0.0.1", 0), []
    port = listener.getsockname()[1]

    def recorded(*arguments):
        servers.append(web_server(*arguments))
        return servers[-1]

    # Windows's loop takes a closed listener in its stride at the shutdown, and this one would not.
    monkeypatch.setattr(asyncio.SelectorEventLoop, "_stop_serving", lambda loop, bound: bound.close())
    monkeypatch.setattr(serving, "web_server", recorded)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(serving.serve_alone, answering(lambda environ: b"here"), listener)
        try:
            wait_for(lambda: servers and servers[0].started, "the server")
            listener.close()
            wait_for(lambda: len(servers) == 2 and servers[1].started, "the second server")
            assert fetch(connect(port)) == (200, b"here")
        finally:
            servers[-1].should_exit = True


def test_a_request_past_the_limit_is_refused_unread(site, connect):
    opened = connect(site.port)
    opened.request("POST", "/accounts/login/", headers={"Content-Length": str(13 << 20)})
    response = opened.getresponse()
    assert (response.status, b"12 MB" in response.read()) == (400, True)


@contextlib.contextmanager
def blocked(site, works):
    """Whoever writes to these works waits, and keeps a thread."""
    if site.postgres:
        with psycopg.connect(site.postgres.url) as holder:
            ids = [work.pk for work in works]
            holder.execute("SELECT 1 FROM grading_work WHERE id = ANY(%s) FOR NO KEY UPDATE", [ids])
            yield
    else:
        with contextlib.closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=30)) as holder:
            holder.execute("BEGIN IMMEDIATE")
            yield


@both_sizes
def test_an_answer_that_queues_past_the_close_counts_and_is_waited_for(site, make):
    course = make.course()
    homework, quiz = make.assignment(course).items.get(), make.quiz(course, max_tries=1)
    crowd = [Visitor(site, homework) for _ in range(4)]
    quizzes.start(quiz, enrolment := make.member(course), timezone.now())
    student = Visitor(site, quiz.items.get(), enrolment)
    student.post(f"{student.url}draft/", {"answer-Nu": "1", "tab": "t", "sequence": 1})
    closes_at = timezone.now() + timedelta(seconds=6)
    Assignment.objects.filter(pk=quiz.pk).update(due_at=closes_at, closes_at=closes_at)
    with ThreadPoolExecutor(61) as pool, blocked(site, [each.work for each in crowd]):
        for each in crowd * 15:
            pool.submit(each.post, f"{each.url}draft/", {"answer-Nu": "1"})
        time.sleep(2)
        sent = pool.submit(student.submit, student.answers)
        time.sleep((closes_at - timezone.now()).total_seconds() + 6)
        assert not sent.done()
        assert not Sitting.objects.get(assignment=quiz).collected
    assert sent.result()
    wait_for(Sitting.objects.filter(assignment=quiz, collected=True).exists, "the collection")
    wait_for(Score.objects.filter(enrolment=enrolment, earned=1).exists, "the mark")
    assert [each.automatic for each in student.work.submissions.all()] == [False]


@both_sizes
def test_no_header_moves_the_time_of_receipt(site, make):
    student = Visitor(site, make.assignment(make.course()).items.get())
    earlier = timezone.now() - timedelta(hours=1)
    names = ("convecta.received_at", "Convecta-Received-At", "X-Request-Start", "Date")
    before = timezone.now()
    student.post(student.url, student.form(student.answers), **dict.fromkeys(names, earlier.isoformat()))
    assert student.work.submissions.get().received_at >= before


@both_sizes
def test_a_class_that_opens_a_slow_exercise_all_get_their_own_and_more_are_drawn_ahead(site, make):
    course = make.course()
    warm_up = make.assignment(course).items.get()
    visitors = [Visitor(site, warm_up) for _ in range(8)]
    item = make.assignment(course, [make.version(course, source=edited("heater-panel"))]).items.get()
    address = f"{site.url}/courses/{course.pk}/items/{item.pk}/"

    def opened(visitor):
        while "Refresh" in (page := visitor.session.get(address, timeout=120)).headers:
            time.sleep(1)
        return page

    with ThreadPoolExecutor(8) as pool:
        pages = list(pool.map(opened, visitors))
    assert [page.status_code for page in pages] == [200] * 8
    assert len(set(item.scores.values_list("work__variant__seed"))) == 8
    wait_for(lambda: item.version.spares.count() >= 3, "the spares", seconds=120)
