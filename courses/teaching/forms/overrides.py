from typing import Any

from django import forms

from accounts.clashes import ClashCheck
from courses.models import Enrolment, Item
from courses.teaching.audit import in_points
from courses.teaching.forms.fields import reason_field
from courses.templatetags.course_tags import worth

_OVERRIDE = "The override"


class OverrideForm(ClashCheck, forms.Form):
    points = forms.FloatField(required=False)
    reason = reason_field()

    def __init__(self, item: Item, student: Enrolment, data: Any = None) -> None:
        super().__init__(data)
        self.item = item
        share = item.scores.filter(enrolment=student).values_list("override", flat=True).first()
        self.stored = in_points(share, item)

    def clean(self) -> None:
        if "take_back" in self.data:
            self.cleaned_data["points"] = None
        elif "points" in self.cleaned_data and self.cleaned_data["points"] is None:
            self.add_error("points", "Give the points.")

    def facts(self) -> dict[str, str]:
        override = "none" if self.stored is None else worth(self.stored)
        return {_OVERRIDE: override, "The exercise’s worth": worth(self.item.points)}

    def minds(self, fact: str) -> bool:
        return fact != _OVERRIDE or self.cleaned_data.get("points", "") != self.stored
