from django.apps import AppConfig
from django.conf import settings


class FloorConfig(AppConfig):
    name = "benchmarks.load.floor"

    def ready(self) -> None:
        # Not in the settings, where allauth would refuse to start without its own.
        settings.MIDDLEWARE = []
