"""What each LMS's grade import expects: how it knows a student, and how it knows a column."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from courses.models import Enrolment

Identity = dict[str, str]


@dataclass(frozen=True)
class System:
    name: str
    title: str
    # A student's identity cells when no export of this LMS has named them.
    guess: Callable[[Enrolment], Identity]
    # The cells that it matches rows on, best first.
    keys: tuple[str, ...]
    # A header of its own export. Its groups are `title`, and `points` where the header has them.
    header: re.Pattern[str]
    # The header that makes a new column of a title.
    new_header: Callable[[str], str]
    # Whether it tries each key in turn. Otherwise one key must serve for every row.
    any_key: bool = False
    encoding: str = "utf-8"
    quote_all: bool = False

    def title_in(self, header: str) -> str:
        found = self.header.fullmatch(header)
        return found["title"] if found else header

    def points_in(self, header: str) -> float | None:
        found = self.header.fullmatch(header)
        text = found.groupdict().get("points") if found else None
        if not text:
            return None
        # A comma before three digits groups thousands; any other is a decimal mark.
        try:
            return float(re.sub(r",(?=\d{3}\b)", "", text).replace(",", "."))
        except ValueError:
            return None


def _canvas_guess(student: Enrolment) -> Identity:
    names = filter(None, reversed(student.names))
    return {
        "Student": ", ".join(names) or student.name,
        "SIS User ID": student.student_id,
        "SIS Login ID": _username(student),
    }


def _canvas_header(title: str) -> str:
    # Canvas drops a column that reads like one of its totals, and takes a number in brackets for an id.
    title = re.sub(r"(?i)(current|final|override) (score|points|grade)", r"\1-\2", title)
    title = re.sub(r"\((\d+)\)", r"[\1]", title)
    return f"{title} assignment" if title in CANVAS_IDENTITY else title


def _moodle_guess(student: Enrolment) -> Identity:
    return {
        "First name": student.names[0],
        "Last name": student.names[1],
        "ID number": student.student_id,
        "Email address": student.email,
        "Username": _username(student),
    }


def _blackboard_guess(student: Enrolment) -> Identity:
    return {
        "Last Name": student.names[1],
        "First Name": student.names[0],
        "Username": _username(student),
        "Student ID": student.student_id,
    }


def _brightspace_guess(student: Enrolment) -> Identity:
    return {"OrgDefinedId": student.student_id, "Username": _username(student)}


def _username(student: Enrolment) -> str:
    """For a student whom the roster names by address alone, the account's username is only our invention."""
    return student.listed_username or ("" if student.listed_email else student.user.username)


CANVAS_IDENTITY = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")

SYSTEMS = {
    system.name: system
    for system in (
        System(
            "canvas",
            "Canvas",
            _canvas_guess,
            keys=("ID", "SIS User ID", "SIS Login ID", "Student"),
            header=re.compile(r"(?P<title>.*) \(\d+\)"),
            new_header=_canvas_header,
            any_key=True,
        ),
        System(
            "moodle",
            "Moodle",
            _moodle_guess,
            keys=("Email address", "ID number", "Username"),
            header=re.compile(r"(?:(?:Assignment|Quiz|External tool): )?(?P<title>.*) \([^()]*\)"),
            new_header=str,
        ),
        System(
            "blackboard",
            "Blackboard",
            _blackboard_guess,
            keys=("Username",),
            header=re.compile(r"(?P<title>.*?)(?: \[Total Pts: (?P<points>[\d.,]+)[^\[\]]*\])? ?\|\d+"),
            new_header=lambda title: title.replace("|", "-"),
            encoding="utf-8-sig",
            quote_all=True,
        ),
        System(
            "brightspace",
            "Brightspace",
            _brightspace_guess,
            keys=("Username", "OrgDefinedId"),
            header=re.compile(r"(?P<title>.*) Points Grade(?: <Numeric MaxPoints:(?P<points>[\d.,]+).*>)?"),
            new_header=lambda title: " ".join(re.sub(r'[/"*<>+=|,%]', " ", title).split()) + " Points Grade",
        ),
    )
}
