from convecta.settings import *  # noqa: F403
from convecta.settings import CELERY_TASK_ROUTES, INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "benchmarks.load.floor"]
ROOT_URLCONF = "benchmarks.load.floor.urls"
CELERY_TASK_ROUTES = CELERY_TASK_ROUTES | {"benchmarks.*": {"queue": "marking"}}
# Celery's defaults, which suit a task for each row.
CELERY_WORKER_PREFETCH_MULTIPLIER = 4
CELERY_WORKER_DISABLE_PREFETCH = False
