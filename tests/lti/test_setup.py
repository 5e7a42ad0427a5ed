from datetime import timedelta
from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import reverse

from lti.models import Invitation, Platform, SigningKey
from tests.lti import driver
from tests.lti.mocks import LTI, TOOL, Canvas, Moodle, Reply, Server


def key_ids():
    return [key["kid"] for key in Client().get("/lti/jwks.json").json()["keys"]]


def test_the_key_is_made_once_and_only_its_public_half_is_published(db, client):
    driver.sweep()
    assert SigningKey.objects.count() == 1
    [key] = client.get("/lti/jwks.json").json()["keys"]
    assert set(key) == {"kty", "n", "e", "kid", "alg", "use"}
    assert client.post("/lti/jwks.json").status_code == 405


def test_a_rotated_key_stays_published_for_a_week(administrator, clock):
    [old] = key_ids()
    administrator.post(reverse("lti:key"), {"rotate": ""})
    new, kept = key_ids()
    assert kept == old != new
    assert SigningKey.objects.exclude(private_pem="").count() == 1
    clock.shift(timedelta(days=8))
    assert key_ids() == [new]


def test_a_leaked_key_can_be_withdrawn_at_once(administrator):
    [leaked] = key_ids()
    for action in ("rotate", "withdraw"):
        administrator.post(reverse("lti:key"), {action: ""})
    assert leaked not in key_ids()


def test_the_page_shows_what_to_paste_and_only_to_administrators(administrator, instructor, client_of):
    page = administrator.get(reverse("lti:platforms")).text
    assert all(f">http://testserver/lti/{name}<" in page for name in ("login", "launch", "jwks.json"))
    assert client_of(instructor).get(reverse("lti:platforms")).status_code == 403


TYPED = {
    "name": "Moodle",
    "issuer": " https://moodle.example.edu ",
    "client_id": "abc",
    "deployments": "1\r\n\r\n 2 \r\n1",
    "login_url": "https://moodle.example.edu/mod/lti/auth.php",
    "token_url": "https://moodle.example.edu/mod/lti/token.php",
    "keys_url": "https://moodle.example.edu/mod/lti/certs.php",
    "other_origins": "Learn.example.edu/my/",
    "enabled": "on",
}


def test_a_platform_is_registered_by_hand_once(administrator):
    administrator.post(reverse("lti:new_platform"), TYPED)
    platform = Platform.objects.get(issuer="https://moodle.example.edu")
    assert platform.deployments == ["1", "2"]
    assert platform.origins == ["https://learn.example.edu", "https://moodle.example.edu"]
    assert "already exists" in administrator.post(reverse("lti:new_platform"), TYPED | {"name": "Again"}).text
    administrator.post(reverse("lti:platform", args=[platform.pk]), TYPED | {"deployments": "3"})
    assert Platform.objects.get().deployments == ["3"]


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("keys_url", "http://moodle.example.edu/certs", "must begin with https"),
        ("token_url", "moodle", "not a web address"),
        ("other_origins", "a b", "not a web address"),
    ],
)
def test_a_wrong_address_is_named_and_the_rest_kept(administrator, field, value, words):
    page = administrator.post(reverse("lti:new_platform"), TYPED | {field: value}).text
    assert words in page
    assert TYPED["login_url"] in page
    assert not Platform.objects.exists()


def test_a_refused_deployment_is_accepted_with_a_click(lms, visitor, administrator):
    claims = {LTI + "deployment_id": "12:abc"}
    assert "not registered" in visitor.launch(claims=claims).text
    assert "12:abc" in administrator.get(reverse("lti:platforms")).text
    administrator.post(reverse("lti:change_platform", args=[lms.platform.pk]), {"accept": "12:abc"})
    assert "not registered" not in visitor.launch(claims=claims).text


@pytest.fixture
def opened_by(administrator):
    """The address at which an LMS opens a fresh registration link."""

    def address(lms, named=None):
        administrator.post(reverse("lti:platforms"), {"name": "Campus", "origins": named or lms.url})
        query = {"openid_configuration": f"{lms.url}/configuration", "registration_token": "secret"}
        return f"/lti/register/{Invitation.objects.last().token}?{urlencode(query)}"

    return address


@pytest.mark.parametrize("kind", [Canvas, Moodle])
def test_dynamic_registration_sets_both_sides_up_once(opened_by, client, course, kind):
    with kind() as lms:
        address = opened_by(lms)
        assert "Register" in client.get(address).text
        assert not lms.calls
        assert "is registered" in client.post(address).text
        assert client.post(address).status_code == 403
        assert [call.headers["Authorization"] for call in lms.calls] == ["Bearer secret"] * 2
        tool = lms.calls[1].json
        assert tool["redirect_uris"] == ["http://testserver/lti/launch"]
        assert tool["jwks_uri"] == "http://testserver/lti/jwks.json"
        assert ("https://canvas.instructure.com/lti/privacy_level" in tool[TOOL]) == (kind is Canvas)
        lms.platform = Platform.objects.get()
        driver.link(lms, course)
        assert driver.Browser(lms).launch().status_code == 302


def test_registration_needs_a_live_link_for_that_very_lms(opened_by, client, clock):
    with Moodle() as lms, Server() as named:
        address = opened_by(lms)
        assert client.post("/lti/register/made-up?" + address.partition("?")[2]).status_code == 403
        assert "does not name" in client.post(opened_by(lms, named.url)).text
        assert "Paste this link" in client.get(address.partition("?")[0]).text
        clock.shift(timedelta(days=8))
        assert client.post(address).status_code == 403
        assert not lms.calls


def test_the_token_is_not_taken_to_a_strangers_registration_endpoint(opened_by, client):
    with Moodle() as lms, Server() as stranger:
        lms.configuration = {"registration_endpoint": stranger.url}
        assert "not among" in client.post(opened_by(lms)).text
    assert not stranger.calls


@pytest.mark.parametrize("field", ["issuer", "token_endpoint", "jwks_uri"])
def test_what_the_administrator_did_not_name_waits_for_them(opened_by, client, field):
    with Moodle() as lms, Server() as stranger:
        lms.configuration = {field: stranger.url}
        assert "yet to check" in client.post(opened_by(lms)).text
    assert not Platform.objects.get().enabled


@pytest.mark.parametrize("reply", [Reply([]), Reply({"issuer": 1}), Reply("<html>"), Reply("", 401)])
def test_a_failed_registration_says_so_and_keeps_the_link(opened_by, client, reply):
    with Moodle() as lms:
        lms.interfere = lambda call: reply
        assert client.post(opened_by(lms)).status_code == 400
    assert (Invitation.objects.count(), Platform.objects.count()) == (1, 0)
