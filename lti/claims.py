"""What an LMS says, as typed and bounded values."""

from typing import Annotated, Any
from urllib.parse import parse_qs

from pydantic import (
    AfterValidator,
    AliasChoices,
    AliasPath,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from accounts.identity import tidy_name
from courses.models import Role
from lti.addresses import MAX_URL, origin_of
from lti.roles import role_from

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/deep_linking_settings"


def _web_address(url: str) -> str:
    if url and not origin_of(url):
        raise ValueError("not a web address")
    return url


def _text(given: object) -> str:
    return tidy_name(str(given).encode(errors="replace").decode()) if type(given) in (str, int) else ""


Id = Annotated[str, Field(min_length=1, max_length=255, pattern=r"^[^\x00]*$")]
Url = Annotated[str, Field(max_length=MAX_URL), AfterValidator(_web_address)]
# A name that is odd or too long is no reason to turn its owner away.
Text = Annotated[str, BeforeValidator(_text)]


def at(name: str, *path: str, **options: Any) -> Any:
    """A field that the LMS sends at this path, and that we store under our own name."""
    return Field(validation_alias=AliasChoices(AliasPath(*path), name), **options)


class Claims(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        return _without_nulls(given, depth=2)


def _without_nulls(given: Any, depth: int) -> Any:
    if not (depth and isinstance(given, dict)):
        return given
    return {name: _without_nulls(value, depth - 1) for name, value in given.items() if value is not None}


def faulty_field(error: ValidationError) -> str:
    return " ".join(str(part).rpartition("/")[2] for part in error.errors()[0]["loc"]) or "content"


class Person(Claims):
    subject: Id
    roles: list[Text] = []
    name: Text = ""
    given_name: Text = ""
    family_name: Text = ""
    email: Text = ""
    student_id: Text = ""

    @property
    def role(self) -> Role | None:
        return role_from(self.roles)

    @property
    def names(self) -> tuple[str, str]:
        if self.given_name or self.family_name:
            return self.given_name, self.family_name
        first, _, last = self.name.rpartition(" ")
        return first, last

    @property
    def label(self) -> str:
        return " ".join(self.names).strip() or self.email


class Listed(Person):
    """A member of a course, as the roster service lists them."""

    subject: Id = at("subject", "user_id")
    student_id: Text = at("student_id", "lis_person_sourcedid", default="")
    status: Text = "Active"


class Message(Person):
    """A launch."""

    subject: Id = at("subject", "sub")
    roles: list[Text] = at("roles", LTI + "roles")
    student_id: Text = at("student_id", LTI + "lis", "person_sourcedid", default="")
    kind: str = at("kind", LTI + "message_type")
    deployment: Id = at("deployment", LTI + "deployment_id")
    context_id: Id | None = at("context_id", LTI + "context", "id", default=None)
    context_title: Text = at("context_title", LTI + "context", "title", default="")
    target: str = at("target", LTI + "target_link_uri", default="")
    assignment: Text = at("assignment", LTI + "custom", "assignment", default="")
    column_url: Url = at("column_url", GRADES, "lineitem", default="")
    columns_url: Url = at("columns_url", GRADES, "lineitems", default="")
    grade_scopes: list[Id] = at("grade_scopes", GRADES, "scope", default=[])
    members_url: Url = at("members_url", ROSTER, "context_memberships_url", default="")
    return_url: Url = at("return_url", DEEP_LINKING, "deep_link_return_url", default="")
    accepts_several: bool = at("accepts_several", DEEP_LINKING, "accept_multiple", default=False)
    return_data: Any = at("return_data", DEEP_LINKING, "data", default=None)

    @property
    def is_deep_link(self) -> bool:
        return self.kind == "LtiDeepLinkingRequest"

    @property
    def course_title(self) -> str:
        return self.context_title or "Untitled course"

    @property
    def assignment_id(self) -> int | None:
        """A link names its assignment twice, as some systems drop custom parameters and others the query."""
        named = self.assignment or parse_qs(self.target.partition("?")[2]).get("assignment", [""])[0]
        return int(named) if named.isdecimal() and len(named) < 18 else None
