from typing import Any

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        user_logged_in.connect(_mark_in_use)


def _mark_in_use(user: Any, **_: Any) -> None:
    """However someone came to sign in, their account is in use, and no invitation opens it again."""
    if user.is_placeholder:
        user.is_placeholder = False
        user.save(update_fields=["is_placeholder"])
        user.links.all().delete()
