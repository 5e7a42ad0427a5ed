from typing import Any

from django import forms
from django.db.models import Q

from accounts.clashes import ClashCheck
from courses.models import Assignment, Course, Enrolment, Section
from courses.names import in_order
from courses.teaching.extensions import Grant, describe_standing
from courses.teaching.forms.fields import CourseTimeField, reason_field
from courses.teaching.wording import when_in

ACCOMMODATED = Q(extra_time_percent__gt=0) | Q(extra_days__gt=0)


class StudentsForm(forms.Form):
    """Chooses students: one by one, by section, or all."""

    everyone = forms.BooleanField(label="The whole class", required=False)
    sections = forms.ModelMultipleChoiceField(
        Section.objects.none(), required=False, widget=forms.CheckboxSelectMultiple
    )
    students = forms.ModelMultipleChoiceField(
        Enrolment.objects.none(),
        required=False,
        error_messages={"invalid_choice": "One of these students is no longer in the course."},
    )

    def __init__(self, course: Course, data: Any = None, **options: Any) -> None:
        super().__init__(data, **options)
        self.course = course
        self.chosen: list[Enrolment] = []
        self.fields["sections"].queryset = course.sections.all()  # type: ignore[attr-defined]
        self.fields["students"].queryset = course.students()  # type: ignore[attr-defined]

    def student_rows(self) -> list[tuple[Enrolment, bool]]:
        """The ticked ones first. A widget would take a second to draw a large class."""
        ticked = set(map(str, self["students"].value() or ()))
        rows = [(student, str(student.pk) in ticked) for student in in_order(self.course.students())]
        return sorted(rows, key=lambda row: not row[1])

    def clean(self) -> None:
        data = self.cleaned_data
        if "students" not in data or "sections" not in data:
            return
        chosen = self.course.students().select_related("user")
        if not data["everyone"]:
            chosen = chosen.filter(Q(pk__in=data["students"]) | Q(sections__in=data["sections"])).distinct()
        self.chosen = list(chosen)
        if not self.chosen:
            self.add_error("students", "Choose at least one student, or a section that has students.")


class ExtensionForm(StudentsForm):
    due_at = CourseTimeField(
        label="Due", required=False, help_text="The late steps and the close move with it."
    )
    extra_minutes = forms.IntegerField(
        required=False,
        min_value=1,
        max_value=7 * 24 * 60,
        help_text="Beyond the class’s limit and close, in total.",
    )
    extra_tries = forms.IntegerField(
        required=False, min_value=1, max_value=100, help_text="Beyond the class’s, per exercise."
    )
    restart = forms.BooleanField(
        label="Restart the clock of those who handed in or ran out of time",
        required=False,
        help_text="Their full time runs from now, on the same problems. Their answers are kept.",
    )
    reason = reason_field(required=False)

    def __init__(self, assignment: Assignment, data: Any = None, **options: Any) -> None:
        super().__init__(assignment.course, data, **options)
        self.assignment = assignment
        if assignment.is_quiz:
            self.fields["due_at"].label, self.fields["due_at"].help_text = "Closes", "The time limit stays."
        else:
            del self.fields["extra_minutes"], self.fields["restart"]
        if not assignment.max_tries:
            del self.fields["extra_tries"]

    def clean(self) -> None:
        super().clean()
        wish, class_due = self.grant(), self.assignment.due_at
        if wish.due_at and wish.due_at <= class_due:
            self.add_error("due_at", f"Give a time after the class’s own, {when_in(self.course, class_due)}.")
        elif wish == Grant() and not self.errors:
            self.add_error(None, "Say what to grant.")

    def grant(self) -> Grant:
        given = ("due_at", "extra_minutes", "extra_tries", "restart")
        return Grant(**{name: self.cleaned_data[name] for name in given if self.cleaned_data.get(name)})


class WithdrawalForm(forms.Form):
    reason = reason_field(required=False)


class AccommodationForm(ClashCheck, StudentsForm):
    extra_time_percent = forms.IntegerField(
        label="More time in every quiz (%)",
        required=False,
        min_value=0,
        max_value=400,
        help_text="50 is time and a half. 0 ends it, and empty leaves it as it is.",
    )
    extra_days = forms.IntegerField(
        label="More days for all homework",
        required=False,
        min_value=0,
        max_value=120,
        help_text="Past homework too. 0 ends it, and empty leaves it as it is.",
    )
    reason = reason_field(required=False)

    def clean(self) -> None:
        super().clean()
        if (
            not self.errors
            and self.cleaned_data["extra_time_percent"] is None is self.cleaned_data["extra_days"]
        ):
            self.add_error(None, "Say what to grant.")

    def facts(self) -> dict[str, str]:
        held = self.course.students().filter(ACCOMMODATED).select_related("user")
        return {_fact(student): describe_standing(student) for student in held}

    def minds(self, fact: str) -> bool:
        wishes = {name: self.cleaned_data.get(name) for name in ("extra_time_percent", "extra_days")}
        return any(
            _fact(student) == fact and wish not in (None, getattr(student, name))
            for student in self.chosen
            for name, wish in wishes.items()
        )


def _fact(student: Enrolment) -> str:
    return f"{student} ({student.username})" if student.username else str(student)
