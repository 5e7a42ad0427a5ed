"""What a roster would change in a course."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from accounts.identity import tidy_name, usable_email
from courses.membership import MAX_SECTION_NAME
from courses.models import Course, Enrolment, Role
from courses.names import in_order
from courses.rosters import lms
from courses.rosters.layout import Layout
from courses.rosters.matching import Match, match
from courses.rosters.students import Roster, Student

_LABELS = {
    "listed_name": "Name",
    "listed_username": "Username",
    "listed_email": "E-mail",
    "student_id": "Student ID",
}


@dataclass
class Line:
    """One student of the roster. `values` and `sections` hold only what differs from the course."""

    index: int
    student: Student
    match: Match | None
    values: dict[str, Any] = field(default_factory=dict)
    sections: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)

    @property
    def enrolment(self) -> Enrolment | None:
        return self.match.enrolment if self.match else None


@dataclass
class Plan:
    system: str
    # The export's grade columns, if they differ from those that the course has stored.
    columns: list[str] | None = None
    added: list[Line] = field(default_factory=list)
    changed: list[Line] = field(default_factory=list)
    unchanged: list[Line] = field(default_factory=list)
    on_staff: list[Line] = field(default_factory=list)
    missing: list[Enrolment] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        return [*self.added, *self.changed, *self.unchanged, *self.on_staff]

    @property
    def doubtful(self) -> list[Line]:
        return [line for line in (*self.changed, *self.added) if line.match and line.match.doubt]

    @property
    def changes_something(self) -> bool:
        return bool(self.added or self.changed) or self.columns is not None

    @property
    def fingerprint(self) -> str:
        """Differs if the course has changed since the preview, so that nothing is applied unseen."""
        lines = [
            (line.index, line.match and (line.match.user.pk, line.match.doubt), line.values, line.changes)
            for line in (*self.added, *self.changed)
        ]
        return hashlib.sha256(repr((lines, [each.pk for each in self.missing])).encode()).hexdigest()


def plan_for(course: Course, roster: Roster, refused: Collection[int] = ()) -> Plan:
    plan = Plan(roster.layout.system)
    columns = lms.grade_headings(plan.system, roster.layout.headings)
    if columns and columns != course.lms_columns.get(plan.system):
        plan.columns = columns
    matches = match(course, roster.students, refused)
    for index, student in enumerate(roster.students):
        line = Line(index, student, matches.get(index))
        _compare(line, plan.system)
        if line.enrolment is None:
            plan.added.append(line)
        elif line.enrolment.is_staff and not line.enrolment.dropped:
            plan.on_staff.append(line)
        else:
            (plan.changed if line.changes else plan.unchanged).append(line)
    present = {each.enrolment.pk for each in matches.values() if each.enrolment}
    plan.missing = [each for each in in_order(course.students()) if each.pk not in present]
    return plan


def plan_for_one(course: Course, student: Student, is_newcomer: bool) -> Plan:
    """An invitation is a roster of one. A newcomer is none of the people who merely look like them."""
    return plan_for(course, Roster(Layout(0, (), ()), [student]), refused=[0] if is_newcomer else [])


def _compare(line: Line, system: str) -> None:
    """A roster never erases: a column that it lacks, or an empty cell, leaves what is stored."""
    student, enrolment = line.student, line.enrolment or Enrolment()
    first_name, last_name = tidy_name(student.first_name), tidy_name(student.last_name)
    wanted = {
        "listed_name": f"{first_name} {last_name}".strip(),
        "listed_username": student.username[:150],
        "listed_email": usable_email(student.email),
        "student_id": student.student_id,
    }
    if enrolment.student_id.lstrip("0") == student.student_id:
        del wanted["student_id"]
    for name, value in wanted.items():
        if value and value != (old := getattr(enrolment, name)):
            line.values[name] = value
            line.changes.append(f"{_LABELS[name]}: {old} → {value}" if old else f"{_LABELS[name]}: {value}")
    if "listed_name" in line.values:
        line.values |= {"first_name": first_name, "last_name": last_name}
    if system and student.lms_cells != enrolment.lms_cells.get(system):
        line.values["lms_cells"] = enrolment.lms_cells | {system: student.lms_cells}
        line.changes.append(f"Details for {lms.NAMES[system]} grade files")
    now = [section.name for section in enrolment.sections.all()] if enrolment.pk else []
    if student.sections and _keys(student.sections) != _keys(now):
        line.sections = student.sections
        line.changes.append(f"Section: {', '.join(now) or 'none'} → {', '.join(student.sections)}")
    if enrolment.dropped:
        line.values |= {"dropped": False, "role": Role.STUDENT}
        line.changes.insert(0, "Was dropped, and comes back as a student")


def _keys(names: list[str]) -> set[str]:
    return {name[:MAX_SECTION_NAME].casefold() for name in names}
