"""One-time links: invitations, new passwords, and confirming an address."""

import secrets
from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts.models import Link, User

Purpose = Link.Purpose

LIFETIMES = {
    Purpose.INVITATION: timedelta(days=30),
    Purpose.PASSWORD: timedelta(days=3),
    Purpose.EMAIL: timedelta(days=7),
}
ROUTES = {
    Purpose.INVITATION: "people:invitation",
    Purpose.PASSWORD: "accounts:new_password",
    Purpose.EMAIL: "accounts:confirm_email",
}
NONCE_LENGTH = 16


def issue(user: User, purpose: Purpose, mailed_to: str = "") -> Link:
    link = _new(user, purpose, mailed_to)
    link.save()
    return link


def to_hand_out(user: User, purpose: Purpose) -> Link:
    return all_to_hand_out([user], purpose)[0]


def all_to_hand_out(users: Sequence[User], purpose: Purpose) -> list[Link]:
    """The links for staff to pass on. Asking again gives the same ones, so one already given out works."""
    live = Link.objects.filter(user__in=users, purpose=purpose, mailed_to="", expires_at__gt=timezone.now())
    live.update(expires_at=timezone.now() + LIFETIMES[purpose])
    found = {link.user_id: link for link in live.select_related("user").order_by("-pk")}
    new = Link.objects.bulk_create(_new(user, purpose) for user in users if user.pk not in found)
    found |= {link.user_id: link for link in new}
    return [found[user.pk] for user in users]


def _new(user: User, purpose: Purpose, mailed_to: str = "") -> Link:
    if (purpose == Purpose.INVITATION) != user.is_placeholder:
        raise ValueError("A placeholder has only invitations, and an account has none.")
    return Link(
        user=user,
        purpose=purpose,
        nonce=secrets.token_hex(NONCE_LENGTH // 2),
        mailed_to=mailed_to,
        expires_at=timezone.now() + LIFETIMES[purpose],
    )


def find(token: str, purpose: Purpose) -> Link | None:
    """The link, if it still works."""
    if not (token.isascii() and token.isalnum()):
        return None
    live = Link.objects.filter(purpose=purpose, expires_at__gt=timezone.now(), user__is_active=True)
    link = live.select_related("user").filter(nonce=token[:NONCE_LENGTH]).first()
    if link is None or not constant_time_compare(token, token_of(link)):
        return None
    if purpose == Purpose.INVITATION and not (link.user.is_placeholder and link.user.last_login is None):
        return None
    return link


def spend(link: Link) -> bool:
    """Use a link up, with the user's others of its kind. Of two requests at once, one gets True."""
    User.objects.select_for_update(no_key=True).filter(pk=link.user_id).first()
    if not Link.objects.filter(pk=link.pk).exists():
        return False
    Link.objects.filter(user=link.user_id, purpose=link.purpose).delete()
    return True


def token_of(link: Link) -> str:
    return link.nonce + salted_hmac("link", link.nonce, algorithm="sha256").hexdigest()[:20]


def path_of(link: Link) -> str:
    return reverse(ROUTES[Purpose(link.purpose)], args=[token_of(link)])


def absolute(request: HttpRequest, path: str = "") -> str:
    return (settings.SITE_URL or f"{request.scheme}://{request.get_host()}") + path
