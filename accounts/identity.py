"""Finding and making accounts. Usernames and addresses are stored in lower case, and match in any."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower

from accounts import signals
from accounts.models import User

MAX_NAME = 150
MAX_EMAIL = 254
_MAX_STEM = MAX_NAME - 10


def fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().lower()


def with_username(*usernames: str) -> QuerySet[User]:
    return User.objects.alias(key=Lower("username")).filter(key__in=_keys(usernames))


def with_email(*emails: str) -> QuerySet[User]:
    return User.objects.alias(key=Lower("email")).filter(key__in=_keys(emails))


def accounts_for(login: str) -> list[User]:
    """The accounts that a username or an address may mean, likeliest first."""
    found = [*with_email(login).order_by("-email_confirmed", "pk")] if "@" in login else []
    return [user for user in dict.fromkeys([*found, *with_username(login)]) if not user.is_placeholder]


def make_account(username: str = "", *, email: str = "", first_name: str = "", last_name: str = "") -> User:
    """A new account with no password, under the free username nearest to the one wished for."""
    return make_users([User(username=username, email=email, first_name=first_name, last_name=last_name)])[0]


def make_users(users: Sequence[User]) -> list[User]:
    """Save new users in a few queries. Each one's `username` is a wish."""
    for user in users:
        user.email = usable_email(user.email)
        user.first_name, user.last_name = tidy_name(user.first_name), tidy_name(user.last_name)
        user.set_unusable_password()
    wishes = [user.username or user.email.partition("@")[0] or user.get_full_name() for user in users]
    while True:
        for user, username in zip(users, free_usernames(wishes), strict=True):
            user.pk, user.username = None, username
        try:
            with transaction.atomic():
                return User.objects.bulk_create(users)
        except IntegrityError:
            # Somebody took one of the names meanwhile. Anything else is a real fault.
            if not with_username(*(user.username for user in users)).exists():
                raise


def free_usernames(wishes: Sequence[str]) -> list[str]:
    stems = [re.sub(r"[^\w.@+-]", "", ".".join(fold(wish).split()))[:_MAX_STEM] or "user" for wish in wishes]
    rivals = User.objects.filter(username__istartswith=stems[0]) if len(stems) == 1 else User.objects.all()
    taken = set(rivals.values_list(Lower("username"), flat=True)) if stems else set()
    found = []
    for stem in stems:
        names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        found.append(next(name for name in names if name not in taken))
        taken.add(found[-1])
    return found


def release_username(username: str) -> None:
    """A placeholder gives way to a person, so that no roster can block a username."""
    for holder in with_username(username).filter(is_placeholder=True):
        holder.username = free_usernames([holder.username])[0]
        holder.save(update_fields=["username"])


@transaction.atomic
def change_details(user: User, details: Mapping[str, Any]) -> None:
    """Save new values. A new address is not confirmed, and links that went to the old one stop working."""
    changed = [name for name, value in details.items() if getattr(user, name) != value]
    if "username" in changed:
        release_username(details["username"])
    if user.pk and fold(details.get("email", user.email)) != fold(user.email):
        user.email_confirmed = False
        changed.append("email_confirmed")
        user.links.exclude(mailed_to="").delete()
    for name, value in details.items():
        setattr(user, name, value)
    user.save(update_fields=changed if user.pk else None)


def confirm_email(user: User, email: str) -> None:
    """Record that the user reads this mailbox, if it is still their account's address."""
    if not email or fold(user.email) != fold(email):
        return
    with transaction.atomic():
        with_email(email).update(email_confirmed=False)
        user.email_confirmed = True
        user.save(update_fields=["email_confirmed"])
        signals.email_confirmed.send(User, user=user)


def usable_email(text: str) -> str:
    """The address in lower case, or nothing if it isn't one."""
    email = fold(text)
    try:
        validate_email(email)
    except ValidationError:
        return ""
    return email if len(email) <= MAX_EMAIL else ""


def tidy_name(text: str) -> str:
    return " ".join(text.replace("\0", "").split())[:MAX_NAME]


def _keys(texts: Iterable[str]) -> set[str]:
    return {fold(text) for text in texts} - {""}
