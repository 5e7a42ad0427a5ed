"""Limits on guessing passwords, counted per account.

A browser in which the account has signed in before has a count of its own. Otherwise a classmate could lock
someone out of a quiz by typing wrong passwords under their name.
"""

import secrets
from datetime import timedelta

from allauth.core import ratelimit
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from accounts.identity import accounts_for, fold
from accounts.models import User

TOO_MANY = "Too many wrong passwords for this account. Try again in five minutes."

_COOKIE = "known_browser"
_REMEMBERED = timedelta(days=180)


def allow_attempt(request: HttpRequest, login: str) -> bool:
    keys = [_key(request, user) for user in accounts_for(login)] or [f"unknown {fold(login)}"]
    return all(ratelimit.consume(request, action="password_attempt", key=key) for key in keys)


def forget_attempts(request: HttpRequest, user: User) -> None:
    ratelimit.clear(request, action="password_attempt", key=_key(request, user))


def remember_browser(response: HttpResponseBase, user: User) -> None:
    response.set_signed_cookie(
        _COOKIE,
        f"{user.pk}.{secrets.token_hex(8)}",
        max_age=_REMEMBERED,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def allow_mail(request: HttpRequest, address: str) -> bool:
    return bool(ratelimit.consume(request, action="mail_request", key=fold(address)))


def _key(request: HttpRequest, user: User) -> str:
    browser = request.get_signed_cookie(_COOKIE, "", max_age=_REMEMBERED) or ""
    return browser if browser.startswith(f"{user.pk}.") else str(user.pk)
