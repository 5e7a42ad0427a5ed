"""The Celery app."""

import os
from typing import Any

from celery import Celery
from celery.signals import task_prerun
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "convecta.settings")

app = Celery("convecta")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is per thread; the default one also serves the web server's threads.
app.set_default()
# Celery would connect to the database anew for each task, which costs more than a marking.
app.conf["CELERY_DB_REUSE_MAX"] = 10_000


@task_prerun.connect
def _check_connection(sender: Any, **_: Any) -> None:
    """As Django does before a request, so that a restart of the database fails no task."""
    if not sender.request.is_eager:
        close_old_connections()
