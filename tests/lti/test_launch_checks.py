import time
from datetime import timedelta

import jwt
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from lti.models import Identity, Launch
from tests.lti.driver import FRAME, OURS, Browser, sweep
from tests.lti.mocks import DEEP_LINKING, GRADES, LTI, ROSTER, Reply, private_key


def assert_refused(response, words):
    assert 400 <= response.status_code < 500
    assert words in response.text
    assert "<h1>" in response.text
    assert not Identity.objects.exists()


def test_the_login_asks_the_lms_as_the_specification_says(visitor):
    login = visitor.begin()
    assert len(login.pop("state")) >= 32
    assert len(login.pop("nonce")) >= 32
    assert login == {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": "client-1",
        "redirect_uri": "http://testserver/lti/launch",
        "login_hint": "hint",
        "lti_message_hint": "a&b",
    }


def test_the_public_address_is_used_where_one_is_set(visitor, settings):
    settings.SITE_URL = "https://convecta.example.edu"
    assert visitor.begin()["redirect_uri"] == "https://convecta.example.edu/lti/launch"


def test_a_login_may_come_by_get_and_without_a_client_id(lms, client):
    assert client.get("/lti/login", {"iss": lms.issuer, "login_hint": "x"}).url.startswith(lms.url)


def test_sites_that_share_an_issuer_are_told_apart(lms, start_lms, client):
    other = start_lms(issuer=lms.issuer, client_id="client-2", deployments=["theirs"])
    hints = {"iss": lms.issuer, "login_hint": "x"}
    assert client.get("/lti/login", hints | {"client_id": "client-2"}).url.startswith(other.url)
    assert client.get("/lti/login", hints | {"lti_deployment_id": "theirs"}).url.startswith(other.url)
    assert_refused(client.get("/lti/login", hints), "No LMS is registered")


@pytest.mark.parametrize("ahead", [3, -3, 55])
def test_a_clock_that_is_a_little_off_is_fine(visitor, ahead):
    now = int(time.time()) + ahead
    visitor.launch(claims={"iat": now, "nbf": now, "exp": now + 60})
    assert visitor.user.is_authenticated


@pytest.mark.parametrize(("ahead", "words"), [(3600, "dated in the future"), (-3600, "has expired")])
def test_a_clock_that_is_an_hour_off_is_refused(visitor, ahead, words):
    now = int(time.time()) + ahead
    assert_refused(visitor.launch(claims={"iat": now, "exp": now + 60}), words)


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"aud": "another-tool"}, "audience"),
        ({"aud": ["client-1", "another-tool"]}, "audience"),
        ({"azp": "another-tool"}, "audience"),
        ({"iss": "http://127.0.0.1"}, "issuer"),
        ({"nonce": "another"}, "nonce"),
        ({"exp": None}, "exp"),
        ({"sub": None}, "sub"),
        ({"sub": "x" * 256}, "sub"),
        ({LTI + "deployment_id": "another"}, "deployment “another” is not registered"),
        ({LTI + "deployment_id": None}, "deployment"),
        ({LTI + "version": "1.1"}, "version"),
        ({LTI + "message_type": "LtiStartProctoring"}, "kind of message"),
        ({LTI + "resource_link": {}}, "Resource Link"),
        ({LTI + "context": None}, "named no course"),
        ({GRADES: {"lineitem": "javascript:alert(1)"}}, "lineitem"),
    ],
)
def test_a_wrong_claim_is_refused_by_name(visitor, claims, words):
    assert_refused(visitor.launch(claims=claims), words)


def test_an_audience_list_is_fine_if_we_are_the_authorised_party(visitor):
    visitor.launch(claims={"aud": ["another-tool", "client-1"], "azp": "client-1"})
    assert visitor.user.is_authenticated


@pytest.mark.parametrize(
    "sign",
    [
        lambda claims: jwt.encode(claims, None, "none", {"kid": "first"}),
        lambda claims: jwt.encode(claims, "s" * 32, "HS256", {"kid": "first"}),
        lambda claims: (
            jwt.encode(claims, private_key("first"), "RS256", {"kid": "first"}).rpartition(".")[0] + "."
        ),
        lambda claims: jwt.encode(claims, private_key("second"), "RS256", {"kid": "first"}),
        lambda claims: jwt.encode(claims, private_key("second"), "RS256", {"kid": "second"}),
    ],
    ids=["unsigned", "shared secret", "signature cut off", "wrong key", "unknown key"],
)
def test_only_the_platforms_signature_is_taken(visitor, sign):
    assert_refused(visitor.launch(sign=sign), "signature")


def test_a_message_works_once(visitor):
    visitor.launch()
    first = visitor.posted
    visitor.logout()
    again = visitor.post("/lti/launch", first)
    in_a_new_login = visitor.post("/lti/launch", first | {"state": visitor.begin()["state"]})
    assert (again.status_code, in_a_new_login.status_code) == (400, 400)
    assert "used already" in again.text
    assert "nonce" in in_a_new_login.text
    assert not visitor.user.is_authenticated


def test_going_back_after_signing_out_does_not_sign_in_again(visitor):
    visitor.launch()
    secret = Launch.objects.get().secret
    assert visitor.post(f"{visitor.here}window/", {"secret": secret}, headers=OURS).status_code == 302
    visitor.logout()
    assert visitor.post(f"{visitor.here}window/", {"secret": secret}, headers=OURS).status_code == 400
    assert visitor.get(visitor.here).status_code == 400
    assert not visitor.user.is_authenticated


def test_a_launch_belongs_to_the_browser_that_began_it(lms, visitor):
    login = visitor.begin()
    assert_refused(Browser(lms).launch(login=login), "another browser")
    visitor.launch(login=login)
    assert visitor.user.is_authenticated


def test_a_login_that_the_lms_answers_late_is_refused_and_then_forgotten(visitor, clock):
    login = visitor.begin()
    clock.shift(timedelta(minutes=11))
    assert_refused(visitor.launch(login=login), "expired")
    clock.shift(timedelta(hours=1))
    sweep()
    assert not Launch.objects.exists()


def test_two_launches_in_two_tabs_both_work_and_keep_the_first_tabs_form_valid(visitor, course, make):
    first, second = make.assignment(course), make.assignment(course)
    logins = visitor.begin(), visitor.begin()
    assert visitor.launch(login=logins[1], assignment=second).url.endswith(f"/{second.pk}/")
    token = visitor.cookies["csrftoken"].value
    assert visitor.launch(login=logins[0], assignment=first).url.endswith(f"/{first.pk}/")
    assert visitor.cookies["csrftoken"].value == token


def test_a_frame_without_cookies_offers_a_new_window_before_it_asks_the_lms(lms):
    frame = Browser(lms, **FRAME)
    check = frame.post("/lti/login", {"iss": lms.issuer, "login_hint": "x"}).url
    frame.cookies.clear()
    offer = frame.get(check)
    assert 'action="/lti/login" target="_blank"' in offer.text
    assert f"frame-ancestors {lms.url}" in offer["Content-Security-Policy"]
    assert "*" not in offer["Content-Security-Policy"]
    assert "X-Frame-Options" not in offer
    assert Launch.objects.get().secret not in offer.text


def test_only_our_own_page_carries_a_framed_launch_into_a_window(lms):
    frame, window = Browser(lms, **FRAME), Browser(lms)
    secret = frame.launch().context["launch"].secret
    carry = f"{frame.here}window/"
    assert_refused(window.get(frame.here), "another browser")
    assert_refused(window.post(carry, {"secret": secret}, headers={"Origin": lms.url}), "own page")
    assert_refused(window.post(carry, {"secret": "guess"}, headers=OURS), "another browser")
    window.get(window.post(carry, {"secret": secret}, headers=OURS).url)
    assert window.user.is_authenticated
    assert not frame.user.is_authenticated


def test_the_platforms_keys_are_kept_and_fetched_again_when_they_change(lms, visitor):
    visitor.launch()
    visitor.launch()
    assert len(lms.calls) == 1
    lms.key_name = "second"
    assert visitor.launch().status_code == 302
    assert len(lms.calls) == 2


def test_keys_that_cannot_be_fetched_refuse_a_launch_unless_we_have_them(lms, visitor, clock):
    lms.interfere = lambda call: Reply("", 503)
    assert_refused(visitor.launch(), "keys could not be fetched")
    lms.interfere = lambda call: None
    visitor.launch()
    lms.interfere = lambda call: Reply("", 503)
    clock.shift(timedelta(hours=2))
    assert visitor.launch().status_code == 302


def test_a_platform_that_is_switched_off_launches_nobody(lms, visitor):
    login = visitor.begin()
    lms.platform.enabled = False
    lms.platform.save()
    assert_refused(visitor.launch(login=login), "switched off")


def test_the_lms_own_error_is_shown_as_text(visitor):
    answer = {
        "state": visitor.begin()["state"],
        "error": "login_required",
        "error_description": "<b>No session",
    }
    assert_refused(visitor.post("/lti/launch", answer), "&lt;b&gt;No session")


@pytest.mark.parametrize("path", ["/lti/login", "/lti/launch"])
@pytest.mark.parametrize("method", ["get", "post", "put", "delete"])
@pytest.mark.parametrize("value", ["", "x", "\0", "é" * 9000])
def test_garbage_gets_a_readable_page(lms, client, path, method, value):
    fields = dict.fromkeys(["iss", "login_hint", "client_id", "state", "id_token"], value)
    assert_refused(getattr(client, method)(path, fields), "open the link again")


@pytest.mark.parametrize("token", ["", "a.b.c", "...", "e30.e30.e30", "W10.W10.AA", "é.é.é", "a" * 200_000])
def test_garbage_for_a_token_gets_a_readable_page(visitor, token):
    assert_refused(visitor.launch(sign=lambda claims: token), "open the link again")


NAMES = ["sub", "aud", "azp", "nonce", "iat", "exp", "nbf", "name", "email", GRADES, ROSTER, DEEP_LINKING]
NAMES += [LTI + name for name in ("roles", "context", "custom", "lis", "resource_link", "target_link_uri")]
INNER = st.sampled_from(["id", "title", "scope", "lineitem", "assignment", "data", "accept_multiple"])
ATOMS = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.sampled_from(["\0", "\ud800"])
)
VALUES = ATOMS | st.lists(ATOMS, max_size=2) | st.dictionaries(INNER, ATOMS, max_size=2)


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@example(name="name", value="\ud800")
@given(name=st.sampled_from(NAMES), value=VALUES)
def test_no_value_of_a_signed_claim_crashes_a_launch(visitor, name, value):
    assert visitor.launch(claims={name: value}).status_code < 500
