from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from django import forms
from django.utils import timezone

from accounts.clashes import ClashCheck
from courses.deadlines import on_the_clock
from courses.models import Assignment
from courses.teaching.forms.fields import CourseTimeField, TextField

LATE_STEPS = 3
MAX_LATE_HOURS = 366 * 24


class AssignmentForm(ClashCheck, forms.Form):
    """What homework and quizzes share."""

    title = forms.CharField(max_length=120)
    instructions = TextField(label="Instructions (optional)", required=False, max_length=5000)
    opens_at = CourseTimeField(label="Opens")
    closes_at = CourseTimeField(label="Closes")
    max_tries = forms.IntegerField(
        label="Tries per exercise", required=False, min_value=1, max_value=200, help_text="Empty: no limit."
    )
    carried = forms.FloatField(
        label="Credit for following on (%)",
        min_value=0,
        max_value=100,
        help_text="What a step earns that is right but for an earlier slip.",
    )
    solutions = forms.ChoiceField(
        label="Release the worked solutions",
        widget=forms.RadioSelect,
        choices=[("close", "At the close"), ("time", "At a later time"), ("held", "Not yet")],
        help_text="No student sees them before their own close, extensions included.",
    )
    solutions_at = CourseTimeField(label="Time of release", required=False)

    def __init__(self, assignment: Assignment, data: Any = None) -> None:
        super().__init__(data)
        self.assignment = assignment
        self.add_fields()
        for name, value in self.shown().items():
            self.fields[name].initial = value

    def add_fields(self) -> None:
        pass

    def shown(self) -> dict[str, Any]:
        stored = self.assignment
        later = stored.solutions_at and (stored.released_by_hand or stored.solutions_at > stored.closes_at)
        as_they_are = ("title", "instructions", "opens_at", "closes_at", "max_tries")
        return {name: getattr(stored, name) for name in as_they_are} | {
            "carried": _as_percent(stored.carried),
            "solutions": "time" if later else "close" if stored.solutions_at else "held",
            "solutions_at": stored.solutions_at if later else None,
        }

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("solutions") == "time" and "solutions_at" in data and not data["solutions_at"]:
            self.add_error("solutions_at", "Give the time of release.")

    def settings(self) -> dict[str, Any]:
        """The assignment's fields, from a valid form."""
        data = self.cleaned_data
        releases = {"close": data["closes_at"], "time": data["solutions_at"], "held": None}
        as_they_are = ("title", "instructions", "opens_at", "closes_at", "max_tries")
        return {name: data[name] for name in as_they_are} | {
            "carried": _as_share(data["carried"]),
            "solutions_at": releases[data["solutions"]],
        }

    def check_after_opening(self, name: str) -> None:
        opens_at, later = self.cleaned_data.get("opens_at"), self.cleaned_data.get(name)
        if opens_at and later and later <= opens_at:
            self.add_error(name, "This must come after the opening.")


class QuizForm(AssignmentForm):
    time_limit_minutes = forms.IntegerField(
        label="Time limit (minutes)",
        required=False,
        min_value=1,
        max_value=7 * 24 * 60,
        help_text="From each student’s start. Empty: until the close.",
    )

    def add_fields(self) -> None:
        self.fields["max_tries"].help_text = "The last one counts. Empty: no limit."

    def shown(self) -> dict[str, Any]:
        return super().shown() | {"time_limit_minutes": self.assignment.time_limit_minutes}

    def clean(self) -> None:
        super().clean()
        self.check_after_opening("closes_at")

    def settings(self) -> dict[str, Any]:
        data = self.cleaned_data
        return super().settings() | {
            "due_at": data["closes_at"],
            "time_limit_minutes": data["time_limit_minutes"],
        }


class HomeworkForm(AssignmentForm):
    due_at = CourseTimeField(label="Due")
    closes_at = CourseTimeField(
        label="Closes (optional)",
        required=False,
        help_text="Empty: when late credit ends. Until a later close, students get feedback but no credit.",
    )
    allows_practice = forms.BooleanField(label="Students may practise on fresh variants", required=False)

    def add_fields(self) -> None:
        self.step_numbers = range(1, max(LATE_STEPS, len(self.assignment.late_steps) + 1) + 1)
        for number in self.step_numbers:
            self.fields[f"late_hours_{number}"] = forms.IntegerField(
                label=f"Step {number}: hours late, at most",
                required=False,
                min_value=1,
                max_value=MAX_LATE_HOURS,
            )
            self.fields[f"late_credit_{number}"] = forms.FloatField(
                label=f"Step {number}: credit (%)", required=False, min_value=0, max_value=100
            )

    def late_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"late_hours_{number}"], self[f"late_credit_{number}"]) for number in self.step_numbers]

    def shown(self) -> dict[str, Any]:
        stored = self.assignment
        shown = super().shown() | {"due_at": stored.due_at, "allows_practice": stored.allows_practice}
        for number, step in enumerate(stored.late_steps, start=1):
            shown |= {
                f"late_hours_{number}": step["hours"],
                f"late_credit_{number}": _as_percent(step["credit"]),
            }
        # Left empty, the close moves with the due time.
        if stored.closes_at == self._credit_ends(stored.due_at, stored.late_steps):
            shown["closes_at"] = None
        return shown

    def clean(self) -> None:
        super().clean()
        self.check_after_opening("due_at")
        data = self.cleaned_data
        data["late_steps"] = self._late_steps()
        if not data.get("due_at") or "closes_at" not in data:
            return
        credit_ends = self._credit_ends(data["due_at"], data["late_steps"])
        data["closes_at"] = data["closes_at"] or credit_ends
        if data["closes_at"] < data["due_at"]:
            self.add_error("closes_at", "It can’t close before it is due.")
        elif data["closes_at"] < credit_ends:
            self.add_error(
                "closes_at", "This is before the last late step ends. Leave it empty, or shorten the step."
            )

    def settings(self) -> dict[str, Any]:
        own = ("due_at", "late_steps", "allows_practice")
        return super().settings() | {name: self.cleaned_data[name] for name in own}

    def _late_steps(self) -> list[dict[str, float]]:
        rows = []
        for hours_field, credit_field in self.late_rows():
            if hours_field.name in self.errors or credit_field.name in self.errors:
                continue
            hours, credit = self.cleaned_data[hours_field.name], self.cleaned_data[credit_field.name]
            if hours is not None and credit is not None:
                rows.append((hours, credit, hours_field.name, credit_field.name))
            elif hours is not None or credit is not None:
                self.add_error(
                    credit_field.name if hours else hours_field.name, "A step needs both hours and credit."
                )
        rows.sort()
        for earlier, (hours, credit, hours_name, credit_name) in pairwise(rows):
            if hours == earlier[0]:
                self.add_error(hours_name, "Two steps end at the same time.")
            elif credit > earlier[1]:
                self.add_error(credit_name, "Later work can’t earn more than earlier work.")
        return [{"hours": hours, "credit": _as_share(credit)} for hours, credit, *_ in rows]

    def _credit_ends(self, due_at: datetime, steps: list[dict[str, float]]) -> datetime:
        hours = max((step["hours"] for step in steps), default=0)
        return on_the_clock(due_at, timedelta(hours=hours), self.assignment.course.zone)


def form_for(assignment: Assignment, data: Any = None) -> AssignmentForm:
    return (QuizForm if assignment.is_quiz else HomeworkForm)(assignment, data)


def suggest(assignment: Assignment) -> None:
    """Fill a new assignment with what is usual: open from today, and due in a week at 23:59."""
    zone = assignment.course.zone
    today = timezone.now().astimezone(zone).replace(hour=0, minute=0, second=0, microsecond=0)
    assignment.opens_at = on_the_clock(today, timedelta(), zone)
    assignment.due_at = on_the_clock(today, timedelta(days=7, hours=23, minutes=59), zone)
    assignment.closes_at = assignment.solutions_at = assignment.due_at
    if assignment.is_quiz:
        assignment.time_limit_minutes = 45
    else:
        assignment.max_tries, assignment.allows_practice = 5, True


def _as_percent(share: float) -> str:
    return f"{share * 100:.10g}"


def _as_share(percent: float) -> float:
    return round(percent / 100, 12)
