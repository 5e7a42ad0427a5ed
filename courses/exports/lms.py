"""A file of grades that an LMS imports as it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from courses.deadlines import schedules
from courses.exports.matching import Matching
from courses.exports.systems import CANVAS_IDENTITY, Identity, System
from courses.models import Assignment, Course, Enrolment
from courses.reports.gradebook import by_assignment
from courses.scores import full_marks
from courses.spreadsheets import Cell, write_csv

Grade = Decimal | None


@dataclass(frozen=True)
class Target:
    """An assignment and the LMS's column for it."""

    assignment: Assignment
    header: str
    out_of: float
    is_new: bool


def targets(system: System, chosen: Mapping[Assignment, str | None]) -> list[Target]:
    """From each assignment's header in the LMS, or None for a new column."""
    found = []
    # Importers find a column by its header, so no two may be alike.
    taken = {header.casefold() for header in chosen.values() if header}
    for assignment, header in chosen.items():
        points = full_marks(assignment)
        if header:
            found.append(Target(assignment, header, system.points_in(header) or points, is_new=False))
            continue
        header, number = system.new_header(assignment.title), 1
        while header.casefold() in taken:
            number += 1
            header = system.new_header(f"{assignment.title} no. {number}")
        taken.add(header.casefold())
        found.append(Target(assignment, header, points, is_new=True))
    return found


def grades(
    course: Course, columns: Sequence[Target], students: Sequence[Enrolment], now: datetime, zeros: bool
) -> dict[int, list[Grade]]:
    """By enrolment id, out of each column's points. A quiz is empty until the student may see its score.

    With `zeros`, a student who has submitted nothing by their own close gets 0.
    """
    assignments = [column.assignment for column in columns]
    dates = schedules([each for each in assignments if zeros or each.is_quiz], students)
    found: dict[int, list[Grade]] = {}
    for row in by_assignment(course, assignments, students).rows:
        found[row.student.pk] = []
        for column, cell in zip(columns, row.cells, strict=True):
            own, points = dates.get((column.assignment.pk, row.student.pk)), cell.points.out_of(column.out_of)
            if own and (cell.points.is_excused or not own.shows_feedback(now)):
                points = None
            elif own and zeros and points is None and not cell.waiting and now > own.closes_at:
                points = 0.0
            found[row.student.pk].append(None if points is None else _two_places(points))
    return found


def write(
    system: System, matching: Matching, columns: Sequence[Target], scores: Mapping[int, list[Grade]]
) -> bytes:
    who = _identity_columns(system, matching)
    rows: list[list[Cell]] = [[*who, *(column.header for column in columns)]]
    if system.name == "canvas" and any(column.is_new for column in columns):
        # Only for new columns: this row also changes the points of an assignment that Canvas already has.
        points = [_two_places(column.out_of) if column.is_new else None for column in columns]
        rows.append(["    Points Possible", *[None] * (len(who) - 1), *points])
    for pk, identity in matching.identities.items():
        rows.append([*(_identity_cell(system, matching, identity, name) for name in who), *scores[pk]])
    if system.name == "brightspace":
        rows = [[*rows[0], "End-of-Line Indicator"], *([*row, "#"] for row in rows[1:])]
    return write_csv(rows, quote_all=system.quote_all).encode(system.encoding)


def _identity_columns(system: System, matching: Matching) -> list[str]:
    identities = matching.identities.values()
    if system.name == "canvas":
        return list(CANVAS_IDENTITY)
    if system.name == "blackboard":
        return ["Last Name", "First Name", "Username", "Student ID"]
    if system.name == "moodle":
        usual = ["First name", "Last name", "ID number", "Email address"]
        return usual if matching.key in usual else [*usual, matching.key]
    # Brightspace gets its second key only if that is its own, and there for everybody.
    both = matching.from_export and all(each.get(key) for each in identities for key in system.keys)
    return ["OrgDefinedId", "Username"] if both else [matching.key]


def _identity_cell(system: System, matching: Matching, identity: Identity, name: str) -> str:
    cell = identity.get(name, "")
    if system.name == "brightspace" and (matching.from_export or cell.startswith("#")):
        return f"#{cell}"
    if system.name == "canvas" and name == "Student":
        # Canvas would take this student's grades for the assignments' points.
        return cell.replace("Points Possible", "points possible")
    return cell


def _two_places(points: float) -> Decimal:
    return Decimal(f"{points:.2f}")
