from convecta.settings import *  # noqa: F403
from convecta.settings import CELERY_TASK_ROUTES, INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "benchmarks.load.floor"]
ROOT_URLCONF = "benchmarks.load.floor.urls"
CELERY_TASK_ROUTES = CELERY_TASK_ROUTES | {"benchmarks.*": {"queue": "marking"}}
CELERY_WORKER_PREFETCH_MULTIPLIER = 4  # Celery's default, which suits a task for each row.
