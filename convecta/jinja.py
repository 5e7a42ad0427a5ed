"""Jinja renders the answer sheet, and nothing else: its many small rows are slow in Django's engine."""

from typing import Any

from django.urls import reverse
from jinja2 import Environment

from courses.templatetags.course_tags import percent, subscripts


def environment(**options: Any) -> Environment:
    made = Environment(**options)  # Django turns autoescape on.
    made.globals["url"] = reverse
    made.filters |= {"percent": percent, "subscripts": subscripts}
    return made
