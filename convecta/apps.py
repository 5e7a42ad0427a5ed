from typing import Any

from django.apps import AppConfig, apps
from django.core.management import call_command
from django.db.models.signals import post_migrate


class SiteConfig(AppConfig):
    name = "convecta"

    def ready(self) -> None:
        import convecta.celery  # noqa: F401

        post_migrate.connect(_create_cache_table, sender=apps.get_app_config("accounts"))


def _create_cache_table(using: str, **_: Any) -> None:
    call_command("createcachetable", database=using, verbosity=0)
