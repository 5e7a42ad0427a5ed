"""Bringing the site up, for the commands that need its database."""

import os

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.urls import get_resolver

from convecta.commands import CommandFailed

MIGRATION_LOCK = 0x636F6E76


def load_site() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "convecta.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise CommandFailed(str(error)) from None


def migrate() -> None:
    """Bring the database up to date. Of several services that start together, one does and the rest wait."""
    open_database()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    finally:
        connection.close()  # Which gives the lock back, and leaves nothing for a forked process to inherit.


def open_database() -> None:
    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise CommandFailed(f"cannot open the database: {error}") from None


def has_tables() -> bool:
    open_database()
    return "grading_submission" in connection.introspection.table_names()


def prepare_service() -> None:
    """What a department's web server, worker and sweeper each do first."""
    load_site()
    if not settings.REDIS_URL:
        raise CommandFailed("REDIS_URL is not set. For a site on one machine, run `convecta serve` alone.")
    migrate()
    warm_up()


def warm_up() -> None:
    """Import the pages and the tutor now, and not on the first student's time."""
    from convecta.celery import app
    from exercises.marker import rehearse

    get_resolver().check()
    app.connection_for_write().release()  # Imports the broker's client, and does not yet connect.
    rehearse()
