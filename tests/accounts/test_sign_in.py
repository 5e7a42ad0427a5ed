"""Passwords, their limits, the profile and the administrator."""

import argparse
import io
import runpy
from datetime import timedelta

import pytest
import time_machine
from django.contrib.auth import get_user
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.identity import make_account, make_users
from accounts.models import User
from convecta.commands import CommandFailed, createadmin
from convecta.settings import signin
from tests.support import mailbox
from tests.support.make import PASSWORD

NEW = {"password1": "plates-and-spheres", "password2": "plates-and-spheres"}


def sign_in(login, password=PASSWORD, client=None, **more):
    return (client or Client()).post(reverse("account_login"), {"login": login, "password": password, **more})


@pytest.fixture
def administrator(nkem, client_of):
    return client_of(User.objects.create(username="root", is_superuser=True))


@pytest.mark.parametrize("login", ["nabara", " NAbara ", "NABARA@Example.EDU"])
def test_username_or_address_in_any_case(nkem, login):
    assert get_user(sign_in(login).client) == nkem
    assert get_user(sign_in(login, PASSWORD.upper()).client).is_anonymous


def test_sign_in_never_leads_off_the_site(nkem):
    assert sign_in("nabara", next="https://example.org/").url == "/"


def test_free_usernames(nkem):
    wishes = ("NAbara", "nabara", "Émile Z!", "")
    assert [make_account(wish).username for wish in wishes] == ["nabara-2", "nabara-3", "émile.z", "user"]


def test_guessing_is_limited_per_account_and_spares_its_own_browser(nkem):
    own_browser = sign_in("nabara").client
    own_browser.post(reverse("account_logout"))
    for login in ["nabara", "NAbara@example.edu"] * 5:
        assert sign_in(login, "a guess").status_code == 200
    assert sign_in("nabara").status_code == 429
    assert sign_in("nabara", client=own_browser).status_code == 302
    with time_machine.travel(timezone.now() + timedelta(minutes=6)):
        assert sign_in("nabara").status_code == 302


def test_a_lecture_hall_behind_one_address_gets_in(nkem):
    for seat in range(40):
        User.objects.create(username=f"seat{seat}", password=nkem.password)
        assert [sign_in(f"seat{seat}", each).status_code for each in ("typo", PASSWORD)] == [200, 302]


def test_there_is_no_open_sign_up(nkem):
    for path in ("signup/", "email/", "3rdparty/signup/", "oidc/sso/login/"):
        assert Client().post(f"/accounts/{path}").status_code == 404


def test_only_the_demo_names_its_accounts(nkem, settings):
    assert "convecta-demo" not in Client().get(reverse("account_login")).text
    settings.IS_DEMO = True
    assert "convecta-demo" in Client().get(reverse("account_login")).text


def test_a_mailed_reset_works_once_and_signs_others_out(nkem, settings):
    mailbox.turn_on(settings)
    elsewhere = sign_in("nabara").client
    pages = [
        Client().post(reverse("accounts:forgotten"), {"login": each}).text for each in ["NAbara", "x"] * 5
    ]
    assert len(set(pages)) == 1
    first, second, _ = mailbox.links_to(nkem.email)
    assert "too common" in Client().post(first, {"password1": "password", "password2": "password"}).text
    assert get_user(Client().post(first, NEW).client) == nkem
    assert Client().get(first).status_code == Client().get(second).status_code == 404
    assert get_user(elsewhere).is_anonymous and sign_in("nabara", NEW["password1"]).status_code == 302


def test_an_address_from_an_lms_resets_nothing(nkem, settings):
    mailbox.turn_on(settings)
    launched = make_account(email="tbruhl@example.edu")
    Client().post(reverse("accounts:forgotten"), {"login": launched.email})
    assert launched.mails.exists() and not launched.links.exists()


def test_changing_password_or_address_needs_the_password(nkem, settings):
    mailbox.turn_on(settings)
    Client().post(reverse("accounts:forgotten"), {"login": "nabara"})
    (reset,) = mailbox.links_to(nkem.email)
    browser, details = sign_in("nabara").client, {"last_name": "Abara", "email": "New@example.edu"}
    for route, data in (("accounts:profile", details), ("accounts:change_password", NEW)):
        assert browser.post(reverse(route), data | {"current_password": "wrong"}).status_code == 200
        assert browser.post(reverse(route), data | {"current_password": PASSWORD}).status_code == 302
        assert Client().get(reset).status_code == 404
    assert sign_in("new@example.edu", NEW["password1"]).status_code == 302


def test_without_mail_the_administrator_resets_a_password(nkem, administrator, client_of):
    assert "sends no mail" in Client().get(reverse("accounts:forgotten")).text
    route = reverse("accounts:password_link", args=[nkem.pk])
    assert client_of(nkem).post(route).status_code == 403
    link = administrator.post(route).context["address"]
    assert get_user(Client().post(link, NEW).client) == nkem


def test_the_administrator_decides_who_creates_courses(administrator):
    details = {"last_name": "Prof", "username": "Ada", "may_create_courses": "on"}
    link = administrator.post(reverse("accounts:new_account"), details).context["address"]
    ada = Client().post(link, NEW).client
    assert ada.get(reverse("people:create_course")).status_code == 200
    withdrawn = {"last_name": "Prof", "username": "ada", "is_active": "on"}
    administrator.post(reverse("accounts:account", args=[get_user(ada).pk]), withdrawn)
    assert ada.get(reverse("people:create_course")).status_code == 403


def test_a_placeholder_gets_no_right_and_an_administrator_keeps_theirs(administrator):
    (holder,) = make_users([User(username="waiting", is_placeholder=True)])
    assert administrator.get(reverse("accounts:account", args=[holder.pk])).status_code == 404
    own = reverse("accounts:account", args=[get_user(administrator).pk])
    assert administrator.post(own, {"last_name": "Root", "username": "root"}).status_code == 302
    assert get_user(administrator).is_superuser


def test_createadmin(nkem, monkeypatch, capsys):
    monkeypatch.setattr(createadmin.startup, "migrate", lambda: None)
    parser = argparse.ArgumentParser()
    createadmin.add_arguments(parser)

    def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        createadmin.run(parser.parse_args(arguments))
        return capsys.readouterr().out

    run("Root", "--password-stdin", typed=PASSWORD + "\n")
    assert get_user(sign_in("root").client).is_superuser
    link = run("root", "--reset").split()[-1]
    assert get_user(Client().post(link, NEW).client).username == "root"
    for refused in (["nabara"], ["nabara", "--reset"], ["two words"], ["other", "--password-stdin"]):
        with pytest.raises(CommandFailed):
            run(*refused, typed="short")
    assert User.objects.filter(is_superuser=True).count() == 1


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"MAIL_URL": "mail.example.edu"}, "CONVECTA_MAIL_URL"),
        ({"MAIL_URL": "smtp://me:hunter2@mail.example.edu"}, "in clear"),
        ({"MAIL_URL": "smtps://me:hunter2@mail.example.edu"}, "CONVECTA_MAIL_FROM"),
        ({"OIDC_CLIENT_SECRET": "hunter2"}, "CONVECTA_OIDC_ISSUER and CONVECTA_OIDC_CLIENT_ID"),
        ({"OIDC_ISSUER": "http://a.example", "OIDC_CLIENT_ID": "a", "OIDC_CLIENT_SECRET": "b"}, "https://"),
    ],
)
def test_a_wrong_setting_stops_the_start(monkeypatch, given, named):
    for name, value in given.items():
        monkeypatch.setenv(f"CONVECTA_{name}", value)
    with pytest.raises(ImproperlyConfigured, match=named) as refusal:
        runpy.run_path(signin.__file__)
    assert "hunter2" not in str(refusal.value)
