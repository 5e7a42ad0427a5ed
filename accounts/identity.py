"""Finding and making accounts. Usernames and addresses are stored in lower case, and match in any."""

import itertools
import re
import unicodedata
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower

from accounts import signals
from accounts.models import User

MAX_NAME = 150
MAX_EMAIL = 254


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


def make_account(
    username: str = "",
    *,
    email: str = "",
    first_name: str = "",
    last_name: str = "",
    placeholder: bool = False,
) -> User:
    """A new account with no password, under the free username nearest to the one wished for."""
    user = User(
        email=usable_email(email),
        first_name=tidy_name(first_name),
        last_name=tidy_name(last_name),
        is_placeholder=placeholder,
    )
    user.set_unusable_password()
    wish = username or user.email.partition("@")[0] or user.get_full_name()
    while True:
        user.username = free_username(wish)
        try:
            with transaction.atomic():
                user.save()
        except IntegrityError:
            if not with_username(user.username).exists():
                raise
        else:
            return user


def free_username(wish: str) -> str:
    stem = re.sub(r"[^\w.@+-]", "", ".".join(fold(wish).split()))[: MAX_NAME - 10] or "user"
    if not with_username(stem).exists():
        return stem
    taken = set(
        User.objects.filter(username__istartswith=f"{stem}-").values_list(Lower("username"), flat=True)
    )
    return next(name for number in itertools.count(2) if (name := f"{stem}-{number}") not in taken)


def release_username(username: str) -> None:
    """A placeholder gives way to a person, so that no roster can block a username."""
    for holder in with_username(username).filter(is_placeholder=True):
        holder.username = free_username(holder.username)
        holder.save(update_fields=["username"])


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
