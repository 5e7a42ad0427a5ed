"""Celery. The broker is only a doorbell: what is waiting is known from the database."""

from convecta import environment

REDIS_URL = environment.redis_url()

CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 0.5, "socket_timeout": 1, "max_retries": 0}
    if REDIS_URL
    else {"polling_interval": 0.01}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_TASK_IGNORE_RESULT = True
# A busy worker leaves the next message to an idle one. A prefetch limit would do that too, but each
# acknowledgement that Redis misses uses a place of it up for good, and the worker goes deaf.
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
CELERY_WORKER_DISABLE_PREFETCH = bool(REDIS_URL)
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

# Regrades and calls to an LMS have a queue of their own, so that a student never waits behind them.
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {
    name: {"exchange": name, "routing_key": name} for name in ("marking", "background")
}
CELERY_TASK_DEFAULT_QUEUE = "background"
CELERY_TASK_ROUTES = {"grading.tasks.*": {"queue": "marking"}}
