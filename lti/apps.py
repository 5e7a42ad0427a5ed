from django.apps import AppConfig


class LtiConfig(AppConfig):
    name = "lti"

    def ready(self) -> None:
        # Each connects its receivers.
        from lti import outbox, tasks  # noqa: F401
