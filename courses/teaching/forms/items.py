from collections.abc import Sequence
from typing import Any

from django import forms

from accounts.clashes import ClashCheck
from courses.models import Assignment, Item
from courses.teaching.forms.fields import check_year, reason_field
from courses.teaching.items import MAX_ITEMS
from exercises.models import Version

MAX_POINTS = 1000


class WeighForm(ClashCheck, forms.Form):
    """Each exercise's points, and a quiz's pool."""

    picks = forms.IntegerField(
        label="Exercises that each student gets from the pool",
        required=False,
        min_value=1,
        max_value=MAX_ITEMS,
        help_text="Picked at random, besides all those outside the pool. Empty: no pool.",
    )
    reason = reason_field(required=False)

    def __init__(
        self, assignment: Assignment, items: Sequence[Item], pool_is_open: bool, data: Any = None
    ) -> None:
        super().__init__(data, initial={"picks": assignment.picks})
        self.items = items
        self.fields["picks"].disabled = not pool_is_open
        for item in items:
            self.fields[f"points_{item.pk}"] = forms.FloatField(
                initial=f"{item.points:.10g}",
                min_value=0,
                max_value=MAX_POINTS,
                widget=forms.NumberInput({"aria-label": f"Points for {item}"}),
            )
            self.fields[f"pooled_{item.pk}"] = forms.BooleanField(
                initial=item.pooled,
                required=False,
                disabled=not pool_is_open,
                widget=forms.CheckboxInput({"aria-label": f"{item} is in the pool"}),
            )

    def rows(self) -> list[tuple[Item, forms.BoundField, forms.BoundField]]:
        return [(item, self[f"points_{item.pk}"], self[f"pooled_{item.pk}"]) for item in self.items]

    def wishes(self) -> dict[int, tuple[float, bool]]:
        data = self.cleaned_data
        return {item.pk: (data[points.name], data[pooled.name]) for item, points, pooled in self.rows()}


class VersionForm(ClashCheck, forms.Form):
    def __init__(self, item: Item, wanted: Version, data: Any = None) -> None:
        super().__init__(data)
        self.item, self.wanted = item, wanted

    def facts(self) -> dict[str, str]:
        return {"The version in use": str(self.item.version.number)}

    def minds(self, fact: str) -> bool:
        return self.item.version != self.wanted


class ReadyCourseForm(forms.Form):
    start = forms.DateField(
        label="First day of week 1",
        validators=[check_year],
        input_formats=["%Y-%m-%d"],
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
        error_messages={"invalid": "Give a date, such as 2027-01-11."},
    )
    publish = forms.BooleanField(
        label="Publish, so that each week opens by itself", required=False, initial=True
    )
