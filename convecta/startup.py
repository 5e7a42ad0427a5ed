"""Bringing the site up, for the commands that need its database."""

import os

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import OperationalError

from convecta.commands import CommandFailed


def load_site() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "convecta.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise CommandFailed(str(error)) from None


def migrate() -> None:
    try:
        call_command("migrate", interactive=False, verbosity=0)
    except OperationalError as error:
        raise CommandFailed(f"cannot open the database: {error}") from None
