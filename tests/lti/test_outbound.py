"""The site calls registered origins only. The stranger is a second mock, on another port."""

import pytest

from courses.models import Score
from lti import roster, transport
from lti.addresses import origin_of
from lti.errors import CallFailed, Outage
from lti.models import Column, Delivery, RosterSync
from tests.lti.driver import sweep
from tests.lti.mocks import GRADES, SCOPE, Reply, Server


@pytest.fixture
def stranger():
    with Server() as server:
        yield server
    assert not server.calls


@pytest.fixture
def graded(visitor, course, homework):
    def launch(**options):
        visitor.launch(assignment=homework, **options)
        Score.objects.create(item=homework.items.get(), enrolment=course.students().get(), override=1)
        sweep()

    return launch


def test_a_score_is_not_sent_to_a_strangers_column(stranger, graded):
    graded(column=f"{stranger.url}/columns/1")
    assert f"{stranger.url}, which is not among" in Delivery.objects.get(state="failed").reason


def test_a_strangers_list_of_columns_is_not_read(stranger, graded):
    graded(claims={GRADES: {"lineitems": stranger.url, "scope": [SCOPE + "score", SCOPE + "lineitem"]}})
    assert "not among" in Column.objects.get().failure


@pytest.mark.parametrize("path", ["/token", "/scores"])
def test_a_redirect_to_a_stranger_is_not_followed(lms, stranger, graded, path):
    lms.interfere = lambda call: call.path.endswith(path) and Reply("", 307, {"Location": stranger.url})
    graded(column=lms.add_column())
    assert "not among" in Delivery.objects.get().reason


def test_keys_are_not_fetched_from_a_stranger(lms, stranger, visitor):
    lms.interfere = lambda call: Reply("", 302, {"Location": stranger.url})
    assert "not among" in visitor.launch().text


def test_a_next_page_at_a_stranger_is_not_read(lms, stranger):
    away = Reply({"members": []}, headers={"Link": f'<{stranger.url}/members>; rel="next"'})
    lms.interfere = lambda call: call.path == "/members" and away
    roster.request_sync(lms.link)
    sweep()
    assert "not among" in RosterSync.objects.get().failure


def test_an_origin_that_the_administrator_added_is_called(lms, graded):
    with Server() as services:
        lms.platform.other_origins = [services.url]
        lms.platform.save()
        graded(column=f"{services.url}/columns/1")
    assert [call.path for call in services.calls] == ["/columns/1/scores"]


def test_an_answer_past_the_limit_is_refused(lms, monkeypatch):
    monkeypatch.setattr(transport, "MAX_ANSWER_BYTES", 100)
    with transport.Session([lms.url]) as session, pytest.raises(CallFailed, match="larger than"):
        session.get(f"{lms.url}/keys")


def test_a_server_that_has_stopped_is_an_outage():
    with Server() as server:
        pass
    with (
        transport.Session([server.url]) as session,
        pytest.raises(Outage, match="can’t be reached") as raised,
    ):
        session.post(server.url)
    assert not raised.value.may_have_arrived


@pytest.mark.parametrize(
    ("url", "origin"),
    [
        ("HTTPS://LMS.example.edu:443/a?b#c", "https://lms.example.edu"),
        ("https://lms.example.edu:8443", "https://lms.example.edu:8443"),
        ("https://lms.example.edu@other.example", ""),
        ("https://other.example\\.lms.example.edu", ""),
        ("https://a;script-src", ""),
        ("https://*.example.edu", ""),
        ("https://lms.example.edu:99999", ""),
        ("//lms.example.edu", ""),
        ("ftp://lms.example.edu", ""),
    ],
)
def test_an_origin_is_scheme_host_and_port(url, origin):
    assert origin_of(url) == origin
