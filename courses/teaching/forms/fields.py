from datetime import UTC, date, datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.text import normalize_newlines

from courses.models.oversight import MAX_REASON

FIRST_YEAR, LAST_YEAR = 2000, 2100


def check_year(day: date) -> None:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise forms.ValidationError(f"Give a year between {FIRST_YEAR} and {LAST_YEAR}.")


class CourseTimeField(forms.Field):
    """A time on the course's wall clock, to the minute. The course's zone must be the active one."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def prepare_value(self, value: Any) -> Any:
        return timezone.make_naive(value) if isinstance(value, datetime) else value

    def to_python(self, value: Any) -> datetime | None:
        if not (text := (value or "").strip()):
            return None
        try:
            wall = datetime.fromisoformat(text)
        except ValueError:
            wall = None
        if wall is None or wall.tzinfo or ":" not in text:
            raise forms.ValidationError("Give a date and a time, such as 2027-03-28 23:59.")
        check_year(wall)
        # A stored time that was left alone stays as it is, with its seconds, and in an hour that comes twice.
        if self.initial and wall == timezone.make_naive(self.initial).replace(second=0, microsecond=0):
            return self.initial
        return _in_zone(wall)


def _in_zone(wall: datetime) -> datetime:
    zone = timezone.get_current_timezone()
    first, second = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    shown = f"{wall:%H:%M} on {wall.day} {wall:%B %Y}"
    advice = "Choose a time before or after the change."
    if first > second:
        raise forms.ValidationError(f"There is no {shown} in {zone}: the clocks go forward over it. {advice}")
    if first < second:
        raise forms.ValidationError(f"{shown} comes twice in {zone}, as the clocks go back. {advice}")
    return first


class TextField(forms.CharField):
    """Several lines. A line break counts as one character, as it does in the browser."""

    widget = forms.Textarea({"rows": 4})

    def to_python(self, value: Any) -> Any:
        return super().to_python(normalize_newlines(value or ""))


def reason_field(required: bool = True) -> forms.CharField:
    return forms.CharField(
        label="Reason" if required else "Reason (optional)",
        required=required,
        max_length=MAX_REASON,
        help_text="For the audit trail.",
        error_messages={"required": "Give a reason."},
    )
