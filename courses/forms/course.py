from datetime import date, timedelta
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.http import QueryDict

from accounts.clashes import ClashCheck
from courses.models import Course
from courses.teaching.wording import count

_REGIONS = (
    "Africa/",
    "America/",
    "Antarctica/",
    "Asia/",
    "Atlantic/",
    "Australia/",
    "Europe/",
    "Indian/",
    "Pacific/",
)
MAX_SHIFT = timedelta(days=3660)


@cache
def _zones() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if name.startswith(_REGIONS))
    return [(name, name.replace("_", " ")) for name in ("UTC", *names)]


class TimeZoneField(forms.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(choices=_zones, **options)


class CourseForm(forms.ModelForm):
    time_zone = TimeZoneField(help_text="Every date in the course is set and shown in this zone.")

    class Meta:
        model = Course
        fields = ["title", "term", "time_zone"]
        help_texts = {"term": "Optional, such as Autumn 2027."}


class SettingsForm(ClashCheck, CourseForm):
    pass


class DeleteForm(ClashCheck, forms.Form):
    """It has no field. It holds what the page said would go, so that nothing more does."""

    def __init__(self, course: Course, data: QueryDict | None) -> None:
        self.exercises = course.bank.exercises.count()
        self.holds = [
            count(course.assignments.count(), "assignment"),
            count(self.exercises, "exercise"),
            count(course.bank.tables.count(), "property table"),
            f"its list of {count(course.enrolments.count(), 'person', 'people')}",
        ]
        super().__init__(data)

    def facts(self) -> dict[str, str]:
        return {"What the course holds": ", ".join(self.holds)}


class CopyForm(forms.Form):
    title = forms.CharField(max_length=120)
    term = forms.CharField(max_length=60, required=False)
    start = forms.DateField(
        label="The first assignment opens on",
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )

    def __init__(self, course: Course, first_day: date | None, data: QueryDict | None) -> None:
        super().__init__(data, initial={"title": course.title})
        self.first_day = first_day
        if first_day is None:
            del self.fields["start"]
            return
        self.initial["start"] = first_day + timedelta(weeks=52)
        self.fields["start"].help_text = (
            f"It was {first_day:%A} {first_day.day} {first_day:%B %Y}: choose a {first_day:%A} to keep the "
            "weekdays. Every date moves by the same number of days, and keeps its time on the clock."
        )

    def clean_start(self) -> date:
        start: date = self.cleaned_data["start"]
        if self.first_day and abs(start - self.first_day) > MAX_SHIFT:
            raise forms.ValidationError("Choose a day within ten years of the old one.")
        return start

    @property
    def shift(self) -> timedelta:
        return self.cleaned_data["start"] - self.first_day if self.first_day else timedelta()
