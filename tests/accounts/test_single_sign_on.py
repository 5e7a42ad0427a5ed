"""OpenID Connect, against a small provider on loopback."""

import json
import runpy
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

from accounts.identity import make_users
from accounts.models import User
from convecta.settings import signin
from courses import membership
from tests.support.services import free_port

TOMAS = {"sub": "17", "preferred_username": "TBruhl", "email": "tbruhl@example.edu", "family_name": "Brühl"}


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/userinfo":
            return self.reply(self.server.claims)
        names = ("authorization", "token", "userinfo")
        endpoints = {f"{name}_endpoint": f"{self.server.url}/{name}" for name in names}
        return self.reply({"issuer": self.server.url, "jwks_uri": f"{self.server.url}/keys", **endpoints})

    def do_POST(self):
        asked = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if (asked["code"], asked["client_secret"]) != ("granted", "secret") or "code_verifier" not in asked:
            return self.reply({"error": "invalid_grant"}, 400)
        claims = {"iss": self.server.url, "aud": "convecta", "exp": time.time() + 600} | self.server.claims
        return self.reply({"access_token": "token", "id_token": jwt.encode(claims, "k" * 32)})

    def reply(self, body, status=200):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())


@pytest.fixture
def point_at(settings, monkeypatch):
    def configure(issuer):
        for name, value in {"ISSUER": issuer, "CLIENT_ID": "convecta", "CLIENT_SECRET": "secret"}.items():
            monkeypatch.setenv(f"CONVECTA_OIDC_{name}", value)
        settings.SOCIALACCOUNT_PROVIDERS = runpy.run_path(signin.__file__)["SOCIALACCOUNT_PROVIDERS"]

    return configure


@pytest.fixture
def arrive(nkem, point_at):
    """Goes to the provider and back as the person with these claims, and gives the page that follows."""
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        point_at(server.url)

        def round_trip(claims, client=None, answer=None, **form):
            server.claims, client = claims, client or Client()
            away = client.post(reverse("openid_connect_login", args=["sso"]), form)
            asked = dict(parse_qsl(urlsplit(away.url).query))
            back = {"code": "granted", "state": asked["state"]} | (answer or {})
            return client.get(asked["redirect_uri"], back, follow=True)

        yield round_trip
        server.shutdown()


def test_a_stranger_gets_no_account(arrive):
    assert "no account here yet" in arrive(TOMAS).text and User.objects.count() == 1


def test_a_join_link_makes_an_account_that_the_subject_opens(arrive, course):
    membership.set_join_link(course, True)
    link = reverse("people:join", args=[course.join_code])
    browser = Client().get(link).client
    assert "Join with this account" in arrive(TOMAS, browser, next=link).text
    tomas = get_user(browser.post(link).client)
    assert (tomas.username, tomas.enrolments.get().course) == ("tbruhl", course)
    assert get_user(arrive(TOMAS | {"email": "new@example.edu"}).client) == tomas
    assert get_user(arrive(TOMAS | {"sub": "18"}).client).is_anonymous


def test_only_a_verified_address_takes_a_waiting_place(arrive, course):
    place = membership.enrol(course, make_users([User(email=TOMAS["email"], is_placeholder=True)])[0])
    assert get_user(arrive(TOMAS).client).is_anonymous
    tomas = get_user(arrive(TOMAS | {"email_verified": True}).client)
    assert tomas.enrolments.get() == place and not tomas.is_placeholder


def test_a_matching_address_takes_over_nothing_until_the_owner_connects(arrive, nkem, client_of):
    claims = {"sub": "5", "email": nkem.email, "email_verified": True, "preferred_username": nkem.username}
    page = arrive(claims)
    assert "connect single sign-on" in page.text and get_user(page.client).is_anonymous
    assert "can now sign in" in arrive(claims, client_of(nkem), process="connect").text
    assert get_user(arrive(claims).client) == nkem
    other = client_of(User.objects.create(username="other"))
    assert "belongs to another account" in arrive(claims, other, process="connect").text
    User.objects.update(is_active=False)
    assert "switched off" in arrive(claims).text


@pytest.mark.parametrize(
    ("claims", "answer"),
    [
        ({}, {"state": "forged"}),
        ({}, {"code": "wrong"}),
        ({}, {"error": "access_denied"}),
        ({"aud": "x"}, {}),
    ],
)
def test_a_bad_answer_signs_nobody_in(arrive, nkem, client_of, claims, answer):
    arrive(TOMAS, client_of(nkem), process="connect")
    page = arrive(TOMAS | claims, answer=answer)
    assert "didn’t finish" in page.text and get_user(page.client).is_anonymous


def test_a_provider_that_is_down_leaves_the_password(nkem, point_at):
    point_at(f"http://127.0.0.1:{free_port()}")
    page = Client().post(reverse("openid_connect_login", args=["sso"]), follow=True).text
    assert "didn’t finish" in page and 'name="password"' in page
