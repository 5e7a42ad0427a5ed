"""Which students an LMS will recognise, and which of its columns each assignment belongs in."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from accounts.search import folded
from courses.exports.systems import Identity, System
from courses.models import Course, Enrolment
from courses.spreadsheets import as_text

# Columns that an LMS works out itself, or that hold something other than points.
_NOT_FOR_POINTS = re.compile(
    r"\[Total Pts: up to |\((Percentage|Letter|Feedback)\)$| (Grade Symbol|Text Grade|Scheme Symbol)( <.*>)?$"
)


@dataclass(frozen=True)
class Matching:
    # By enrolment id.
    identities: dict[int, Identity]
    # Each with the reason.
    left_out: list[tuple[Enrolment, str]]
    # The cell that rows are matched on. Canvas tries them all.
    key: str
    from_export: bool


def match_students(system: System, students: Sequence[Enrolment]) -> Matching:
    """A row that the LMS can't place is left out: in Moodle, a single one would stop the whole import."""
    from_export = any(system.name in student.lms_cells for student in students)
    cells: dict[int, Identity] = {
        student.pk: student.lms_cells.get(system.name, {}) if from_export else system.guess(student)
        for student in students
    }
    usable = {key: _usable(cells, key) for key in system.keys}
    key = max(system.keys, key=lambda each: len(usable[each]))
    identities, left_out = {}, []
    for student in students:
        if any(student.pk in usable[each] for each in (system.keys if system.any_key else [key])):
            # A key that two students share must not be sent, even beside one that is sound.
            unsound = {each for each in system.keys if each != "Student" and student.pk not in usable[each]}
            identities[student.pk] = {
                name: "" if name in unsound else cell for name, cell in cells[student.pk].items()
            }
        else:
            left_out.append((student, _reason(system, cells[student.pk], key)))
    return Matching(identities, left_out, key, from_export)


def columns_of(system: System, course: Course) -> list[str]:
    """The headers in the course's last export that can take points."""
    headers = dict.fromkeys(course.lms_columns.get(system.name, ()))
    return [header for header in headers if not _NOT_FOR_POINTS.search(header)]


def column_for(system: System, title: str, headers: Sequence[str]) -> str | None:
    """The one column with this title. A near miss is not taken, since it would overwrite other grades."""
    names = {_plain(title), _plain(system.title_in(system.new_header(title)))}
    same = [header for header in headers if _plain(system.title_in(header)) in names]
    return same[0] if len(same) == 1 else None


def _usable(cells: dict[int, Identity], key: str) -> set[int]:
    values = {pk: value for pk, identity in cells.items() if (value := identity.get(key))}
    uses = Counter(value.casefold() for value in values.values())
    return {pk for pk, value in values.items() if uses[value.casefold()] == 1 and as_text(value) == value}


def _reason(system: System, identity: Identity, key: str) -> str:
    if not identity:
        return f"Not in the {system.title} export that was uploaded."
    if not (value := identity.get(key)):
        return f"Nothing is known for the column “{key}”."
    if as_text(value) != value:
        return f"“{value}” would open as a formula in a spreadsheet. Enter this student’s grades by hand."
    return f"Another student also has “{value}” in the column “{key}”."


def _plain(title: str) -> str:
    return " ".join(folded(title).split())
