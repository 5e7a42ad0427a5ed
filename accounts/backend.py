from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.hashers import make_password
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.identity import accounts_for
from accounts.models import User
from storage.reading import compiled

# An LMS may give several accounts one address, and each check of a password is slow on purpose.
MAX_CANDIDATES = 3


@compiled
def _active_user(user_id: int) -> QuerySet[User]:
    return User.objects.filter(pk=user_id, is_active=True)


class PasswordBackend(ModelBackend):
    """Signs in by username or e-mail address, in any letter case."""

    def get_user(self, user_id: int) -> User | None:
        return _active_user.first(user_id)

    def authenticate(
        self, request: HttpRequest | None, username: str | None = None, password: str | None = None, **_: Any
    ) -> User | None:
        if not username or not password:
            return None
        candidates = [user for user in accounts_for(username) if user.has_usable_password()][:MAX_CANDIDATES]
        if not candidates:
            make_password(password)  # So that the time taken does not tell who has an account.
        return next((user for user in candidates if user.check_password(password) and user.is_active), None)
