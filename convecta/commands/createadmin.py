"""Make an administrator's account, or give an administrator a new password."""

import argparse
import getpass
import sys
from typing import TYPE_CHECKING

from convecta import startup
from convecta.commands import CommandFailed

if TYPE_CHECKING:
    from accounts.models import User


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("username")
    parser.add_argument("--email", default="", help="the administrator's e-mail address")
    parser.add_argument("--password-stdin", action="store_true", help="read the password from standard input")
    parser.add_argument("--reset", action="store_true", help="give an existing administrator a new password")


def run(options: argparse.Namespace) -> int:
    startup.load_site()
    startup.migrate()
    from django.conf import settings
    from django.contrib.auth.password_validation import validate_password
    from django.core.exceptions import ValidationError

    from accounts import identity, links
    from accounts.forms import LowerCaseEmail, UsernameField

    try:
        username, email = UsernameField().clean(options.username), LowerCaseEmail().clean(options.email)
        user = _account(username, options.reset)
        details = {
            "username": username,
            "email": email or user.email,
            "is_superuser": True,
            "is_active": True,
        }
        if (password := _password(options)) is not None:
            validate_password(password, user)
            user.set_password(password)
    except ValidationError as error:
        raise CommandFailed(" ".join(error.messages)) from None
    identity.change_details(user, details)
    user.save(update_fields=["password"])
    print(f"{username} is an administrator.")
    if password is None:
        path = links.path_of(links.issue(user, links.Purpose.PASSWORD))
        print("With the site running, choose the password at this link. It works once, within 3 days.")
        print((settings.SITE_URL or "http://127.0.0.1:8000") + path)
    return 0


def _account(username: str, reset: bool) -> "User":
    from accounts.identity import accounts_for
    from accounts.models import User

    existing = next(iter(accounts_for(username)), None)
    if reset:
        if not (existing and existing.is_superuser):
            raise CommandFailed(f"there is no administrator called {username}")
        return existing
    if existing:
        # Anyone with a join link may have taken this name, so it is never promoted unseen.
        advice = "--reset gives it a new password" if existing.is_superuser else "choose another username"
        raise CommandFailed(f"the account {username} exists already: {advice}")
    user = User()
    user.set_unusable_password()
    return user


def _password(options: argparse.Namespace) -> str | None:
    if options.password_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        return None
    try:
        password, again = getpass.getpass("Password: "), getpass.getpass("The same again: ")
    except (EOFError, KeyboardInterrupt):
        raise CommandFailed("no password was given, so nothing changed") from None
    if password != again:
        raise CommandFailed("the two passwords differ")
    return password
