from typing import Any

from django import forms

from accounts.clashes import ClashCheck
from courses.forms.course import TimeZoneField
from courses.models import Assignment, Course
from courses.templatetags.course_tags import when
from lti.addresses import MAX_URL, is_private_channel, origin_of
from lti.models import Platform

MAX_LINES = 50
ORIGINS_HELP = (
    "One to a line, with every address at which people open the LMS. "
    "For a Canvas that Instructure hosts, add https://canvas.instructure.com and https://sso.canvaslms.com."
)


def validate_address(url: str) -> None:
    if not origin_of(url):
        raise forms.ValidationError(f"“{url[:80]}” is not a web address like https://lms.example.edu.")
    if not is_private_channel(url):
        raise forms.ValidationError(f"“{url[:80]}” must begin with https://, as LTI requires.")


class LinesField(forms.CharField):
    """A short list, typed one entry to a line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": 3, "spellcheck": "false"}), **options)

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> Any:
        lines = [line.strip() for line in super().clean(value).splitlines() if line.strip()]
        if len(lines) > MAX_LINES or any(len(line) > 255 for line in lines):
            raise forms.ValidationError(f"Give at most {MAX_LINES} lines, of 255 characters at most.")
        return list(dict.fromkeys(map(self.clean_line, lines)))

    def clean_line(self, line: str) -> str:
        return line


class OriginsField(LinesField):
    def clean_line(self, line: str) -> str:
        url = line if "://" in line else f"https://{line}"
        validate_address(url)
        return origin_of(url)


def _address(label: str, help_text: str, max_length: int = MAX_URL) -> forms.CharField:
    return forms.CharField(
        label=label, help_text=help_text, max_length=max_length, validators=[validate_address]
    )


class InvitationForm(forms.Form):
    name = forms.CharField(label="Name of the LMS", max_length=100)
    origins = OriginsField(label="Its addresses", help_text=ORIGINS_HELP)


class PlatformForm(ClashCheck, forms.ModelForm):
    issuer = forms.CharField(max_length=255, help_text="Exactly as the LMS gives it. Moodle: “Platform ID”.")
    deployments = LinesField(
        label="Deployment IDs",
        required=False,
        help_text="One to a line. A launch from any other is refused, and then shown here for you to accept.",
    )
    login_url = _address("Authentication URL", "Moodle: “Authentication request URL”.")
    token_url = _address("Access token URL", "Where Convecta gets access to grades and the roster.")
    keys_url = _address("Key set URL", "The LMS’s public keys. Moodle: “Public keyset URL”.")
    other_origins = OriginsField(label="Further addresses", required=False, help_text=ORIGINS_HELP)

    class Meta:
        model = Platform
        fields = [
            "name",
            "issuer",
            "client_id",
            "deployments",
            "login_url",
            "token_url",
            "keys_url",
            "other_origins",
            "token_audience",
            "instructors_create_courses",
            "enabled",
        ]
        labels = {
            "client_id": "Client ID",
            "instructors_create_courses": "Any of its instructors may create a course here",
            "enabled": "Switched on",
        }
        help_texts = {"token_audience": "Leave it empty for Canvas and Moodle."}

    def clean_issuer(self) -> str:
        issuer: str = self.cleaned_data["issuer"]
        if self.instance.pk and issuer != self.instance.issuer and self.instance.links.exists():
            raise forms.ValidationError(
                "People’s accounts are tied to the issuer, so it can’t change while courses are linked."
            )
        return issuer


class NewCourseForm(forms.Form):
    title = forms.CharField(max_length=120)
    time_zone = TimeZoneField()


class PickForm(forms.Form):
    def __init__(self, data: Any, *, course: Course, several: bool) -> None:
        super().__init__(data)
        self.assignments = {str(each.pk): each for each in course.assignments.all()}
        options: dict[str, Any] = {
            "label": "Assignments" if several else "Assignment",
            "choices": [(pk, _describe(each)) for pk, each in self.assignments.items()],
            "error_messages": {
                "required": "Choose an assignment.",
                "invalid_choice": "That assignment is not in this course.",
            },
        }
        self.fields["assignment"] = (
            forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple, **options)
            if several
            else forms.ChoiceField(widget=forms.RadioSelect, **options)
        )

    def chosen(self) -> list[Assignment]:
        picked = self.cleaned_data["assignment"]
        return [
            self.assignments[pk] for pk in dict.fromkeys(picked if isinstance(picked, list) else [picked])
        ]


def _describe(assignment: Assignment) -> str:
    draft = "" if assignment.published else ", not published"
    return f"{assignment.title} (due {when(assignment.due_at)}{draft})"
