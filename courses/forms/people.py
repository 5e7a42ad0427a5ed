from typing import Any

from django import forms
from django.http import QueryDict

from accounts.clashes import ClashCheck
from accounts.forms import LowerCaseEmail, NameField, UsernameField
from courses.membership import MAX_SECTION_NAME
from courses.models import Course, Enrolment, Role, Section
from courses.rosters.students import Student

ROLES = "Staff review, override and extend. Instructors also write exercises and manage people."


def numbers_in(data: QueryDict, name: str) -> set[int]:
    """The ids that were ticked or chosen under this name."""
    return {int(value) for value in data.getlist(name) if value.isdecimal() and len(value) < 18}


class PersonForm(forms.Form):
    """Who a course lists. An account's own details stay its owner's."""

    first_name = NameField("First name", required=False)
    last_name = NameField("Last name", required=False)
    email = LowerCaseEmail(widget=forms.EmailInput({"autocomplete": "off"}))
    username = UsernameField("off", required=False)
    student_id = forms.CharField(label="Student ID", max_length=60, required=False)
    role = forms.TypedChoiceField(
        choices=Role.choices, coerce=lambda value: Role(int(value)), initial=Role.STUDENT, help_text=ROLES
    )
    sections = forms.ModelMultipleChoiceField(
        Section.objects.none(), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, course: Course, *positional: Any, **options: Any) -> None:
        super().__init__(*positional, **options)
        if sections := course.sections.all():
            self.fields["sections"].queryset = sections  # type: ignore[attr-defined]
        else:
            del self.fields["sections"]

    def student(self) -> Student:
        typed = self.cleaned_data
        details = {
            name: typed[name] for name in ("username", "email", "first_name", "last_name", "student_id")
        }
        return Student(1, sections=[section.name for section in typed.get("sections", ())], **details)


class ListingForm(ClashCheck, PersonForm):
    pass


class InviteForm(PersonForm):
    def clean(self) -> None:
        if not self.errors and not self.student().label:
            raise forms.ValidationError("Give a name, an e-mail address or a username.")


def listed_details(person: Enrolment) -> dict[str, Any]:
    names = person.names if person.listed_name else ("", "")
    return {
        "first_name": names[0],
        "last_name": names[1],
        "email": person.listed_email,
        "username": person.listed_username,
        "student_id": person.student_id,
        "role": person.role,
        "sections": list(person.sections.all()),
    }


class SectionForm(ClashCheck, forms.Form):
    name = forms.CharField(max_length=MAX_SECTION_NAME)

    def __init__(self, section: Section, *positional: Any) -> None:
        super().__init__(*positional, initial={"name": section.name}, auto_id=False)
        self.section = section

    def clean_name(self) -> str:
        name = " ".join(self.cleaned_data["name"].split())
        others = self.section.course.sections.exclude(pk=self.section.pk)
        if name.casefold() in {other.name.casefold() for other in others}:
            raise forms.ValidationError(f"There is a section called {name} already.")
        return name


class JoinForm(forms.Form):
    section = forms.ModelChoiceField(
        Section.objects.none(), label="Your section", required=False, empty_label="I don’t know yet"
    )

    def __init__(self, course: Course, *positional: Any) -> None:
        super().__init__(*positional)
        if sections := course.sections.all():
            self.fields["section"].queryset = sections  # type: ignore[attr-defined]
        else:
            del self.fields["section"]
