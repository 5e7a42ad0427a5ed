"""Recognising the gradebook exports of Canvas, Moodle, Blackboard and Brightspace."""

import re
from collections.abc import Mapping, Sequence

from courses.rosters.vocabulary import Column, meaning, squeeze

NAMES = {"canvas": "Canvas", "moodle": "Moodle", "blackboard": "Blackboard", "brightspace": "Brightspace"}

_ITEMS = {
    "canvas": re.compile(r".+ \(\d+\)"),
    "blackboard": re.compile(r"(?!.*\bup to\b[^\[]*\])(?!(Weighted )?Total \[).+\|\s*\d+"),
    "brightspace": re.compile(r"(?!(Calculated|Adjusted) Final).+ Points Grade( <.*>)?"),
    "moodle": re.compile(r"(?!.* total \().+ \((Real|Percentage|Letter)\)"),
}
# The English headings under which each LMS wants its identity cells back.
_IDENTITY = {
    "canvas": {
        Column.NAME: "Student",
        Column.STUDENT_ID: "SIS User ID",
        Column.USERNAME: "SIS Login ID",
        Column.SECTION: "Section",
    },
    "moodle": {
        Column.FIRST_NAME: "First name",
        Column.LAST_NAME: "Last name",
        Column.STUDENT_ID: "ID number",
        Column.EMAIL: "Email address",
        Column.USERNAME: "Username",
    },
    "blackboard": {
        Column.LAST_NAME: "Last Name",
        Column.FIRST_NAME: "First Name",
        Column.USERNAME: "Username",
        Column.STUDENT_ID: "Student ID",
    },
    "brightspace": {Column.STUDENT_ID: "OrgDefinedId", Column.USERNAME: "Username"},
}


def recognise(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The LMS that wrote this sheet, or nothing."""
    keys = set(map(squeeze, headings))
    points_row = any(squeeze(cell) == "pointspossible" for row in rows[:4] for cell in row)
    canvas_items = any(_ITEMS["canvas"].fullmatch(heading) for heading in headings) and "section" in keys
    if keys & {"sisloginid", "sisuserid"} or ("id" in keys and (points_row or canvas_items)):
        return "canvas"
    if keys & {"orgdefinedid", "endoflineindicator"}:
        return "brightspace"
    if {"lastaccess", "availability"} <= keys or any(re.search(r"\|\s*\d+$", each) for each in headings):
        return "blackboard"
    stamped = bool(rows) and all(re.fullmatch(r"[12]\d{9}", "".join(row[-1:])) for row in rows[:4] if row)
    if "lastdownloadedfromthiscourse" in keys or (stamped and len(headings) >= 8):
        return "moodle"
    return "moodle" if any(_ITEMS["moodle"].fullmatch(heading) for heading in headings) else ""


def grade_headings(system: str, headings: Sequence[str]) -> list[str]:
    if not system:
        return []
    items = [heading for heading in headings if _ITEMS[system].fullmatch(heading)]
    if system == "moodle" and not items:
        # The suffix is translated. The course's total is the last of them.
        return [each for each in headings if re.fullmatch(r".+ \(.+\)", each) and not meaning(each)][:-1]
    return items


def identity_cells(system: str, values: Mapping[Column, str], canvas_id: str) -> dict[str, str]:
    if not system:
        return {}
    found = {heading: values[column] for column, heading in _IDENTITY[system].items() if column in values}
    if system != "canvas":
        return found
    halves = filter(None, (values.get(Column.LAST_NAME), values.get(Column.FIRST_NAME)))
    return {"Student": ", ".join(halves), "ID": canvas_id} | found
