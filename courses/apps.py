from django.apps import AppConfig


class CoursesConfig(AppConfig):
    name = "courses"

    def ready(self) -> None:
        # Each connects its receivers.
        from courses import mail_rounds, names, places, quizzes, scores, spares  # noqa: F401
        from courses.reports import digests  # noqa: F401
        from courses.teaching import tasks  # noqa: F401
