"""Small parts of the sentences in messages and in the audit trail."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone
from django.utils.text import get_text_list

from courses.models import Course
from courses.templatetags.course_tags import when


def count(number: int, one: str, many: str = "") -> str:
    return f"{number} {one if number == 1 else many or one + 's'}"


def listed(parts: Sequence[str]) -> str:
    return str(get_text_list(list(parts), "and"))


def when_in(course: Course, moment: datetime) -> str:
    with timezone.override(course.zone):
        return when(moment)
