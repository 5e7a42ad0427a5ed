"""The filters above a report. They live in the address, so that a view can be bookmarked."""

from typing import Any

from django import forms
from django.http import HttpRequest

from courses.models import Course
from courses.reports.scope import Scope


class Filters(forms.Form):
    """A filter that can't be understood is shown with its error, and filters nothing."""

    q = forms.CharField(
        label="Search",
        required=False,
        max_length=200,
        widget=forms.SearchInput(attrs={"placeholder": "Name, username or ID"}),
    )
    assignment: Any = forms.ModelChoiceField(None, required=False, empty_label="All assignments")
    section: Any = forms.ModelChoiceField(None, required=False, empty_label="All sections")

    def __init__(self, request: HttpRequest, course: Course, *offered: str) -> None:
        super().__init__(request.GET)
        self.fields["assignment"].queryset = course.assignments.filter(published=True)  # type: ignore[attr-defined]
        self.fields["section"].queryset = course.sections.all()  # type: ignore[attr-defined]
        has_sections = course.sections.exists()
        self.fields = {name: self.fields[name] for name in offered if has_sections or name != "section"}
        self.is_valid()
        self.search: str = self.cleaned_data.get("q", "")
        self.scope = Scope(course, self.cleaned_data.get("section"), self.cleaned_data.get("assignment"))

    @property
    def narrows(self) -> bool:
        return any(self.cleaned_data.values())

    @property
    def query(self) -> str:
        """For links that keep the same section and assignment."""
        chosen = {"assignment": self.scope.assignment, "section": self.scope.section}
        pairs = [f"{name}={each.pk}" for name, each in chosen.items() if each]
        return "?" + "&".join(pairs) if pairs else ""
