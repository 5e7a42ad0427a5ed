"""Run the site with a simulated class, on loopback. Its data is kept apart from a real site's."""

import argparse
import os
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from django.utils import timezone

from convecta import environment, server, startup
from convecta.commands import CommandFailed
from courses.demo import ACCOUNTS, PASSWORD

_MARKER = "is-demo"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    server.add_port(parser)


def run(options: argparse.Namespace) -> int:
    folder = _isolate()
    try:
        startup.load_site()
        startup.migrate()

        from courses.demo.course import create_once

        create_once(timezone.now())
    except KeyboardInterrupt:
        return 130
    return server.serve("127.0.0.1", options.port, lambda: _greeting(folder))


def _isolate() -> Path:
    """Forget every setting of a real site: accounts with a public password must never reach its database."""
    try:
        usual = environment.data_folder()
        for name in list(os.environ):
            if name.startswith(("CONVECTA_", "CELERY_")) or name in ("DATABASE_URL", "REDIS_URL"):
                del os.environ[name]
        os.environ.update(
            CONVECTA_DATA=str(usual / "demo"),
            CONVECTA_IS_DEMO="1",
            DJANGO_SETTINGS_MODULE="convecta.settings",
        )
        folder = environment.data_folder()
    except ImproperlyConfigured as error:
        raise CommandFailed(str(error)) from None
    if not (folder / _MARKER).exists():
        if any(folder.glob("*.sqlite3")):
            raise CommandFailed(
                f"{folder} holds a site that is not the demo. Set CONVECTA_DATA to another folder."
            )
        (folder / _MARKER).touch()
        print("Setting up the simulated class…", flush=True)
    return folder


def _greeting(folder: Path) -> str:
    sees = (
        "does this week’s homework",
        "reviews and reads the reports",
        "also writes exercises and sets work",
    )
    accounts = "\n".join(f"  {name:<12}{what}" for name, what in zip(ACCOUNTS, sees, strict=True))
    return (
        f"Sign in with the password {PASSWORD} as one of:\n{accounts}\n\n"
        f"The class is simulated. Its data is in {folder}; delete that folder to start afresh."
    )
