"""The students that a sheet holds, and a note on every row that was left out or is in doubt."""

import re
from dataclasses import dataclass, field

from courses.rosters import cells, lms
from courses.rosters.layout import IDENTIFIERS, Layout, Sheet
from courses.rosters.vocabulary import Column, squeeze

NOBODY = (
    "No students were found. A roster has a row for each, with a name, e-mail, username or student ID. "
    "In a workbook, it must be the first sheet that holds anything."
)

_TEST_STUDENT = re.compile(
    r"teststudent|studenttest|demostudent|studentdemo|previewuser|zz(demo|student)\w*|testteilnehmer"
    r"|etudianttest|testetudiant|estudiantedeprueba|depruebaestudiante|pruebaestudiantede"
)
_NOT_A_PERSON = re.compile(
    r"pointspossible|(class|overall|grand|group)?(total|average|mean|median|sum|count)s?(students)?"
    r"|summe|gesamt|endof(list|report|file)"
)
_TEACHES = re.compile(
    r"(nonediting)?teacher|instructor|lecturer|professor|ta|(teaching)?assistant|tutor|grader|observer"
    r"|(course)?(designer|builder)|manager|staff|trainer(in)?|dozent(in)?|enseignant|profesor|docente"
)
_ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.I)
_LABELS = {"username": "username", "email": "e-mail address", "student_id": "student ID"}


@dataclass
class Student:
    row: int
    username: str = ""
    email: str = ""
    first_name: str = ""
    last_name: str = ""
    student_id: str = ""
    # As the file has it. `sections` splits a phrase that names several.
    section: str = ""
    sections: list[str] = field(default_factory=list)
    lms_cells: dict[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def is_identified(self) -> bool:
        return bool(self.username or self.email or self.student_id)

    @property
    def label(self) -> str:
        return self.name or self.email or self.username or self.student_id


@dataclass
class Roster:
    layout: Layout
    students: list[Student] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class _LeftOut(Exception):
    """A row that is no student. With no message, it is part of the format and not worth a note."""


def read_students(sheet: Sheet, layout: Layout) -> Roster:
    roster = Roster(layout)
    seen: dict[tuple[str, str], Student] = {}
    for number, row in enumerate(sheet[layout.start :], layout.start + 1):
        repeats_header = tuple(row) == layout.headings[: len(row)]
        if repeats_header or not any(letter.isalnum() for cell in row for letter in cell):
            continue
        try:
            student = _student(number, row, roster)
        except _LeftOut as reason:
            if reason.args:
                roster.notes.append(f"Row {number} is left out: {reason}.")
        else:
            _add_once(student, seen, roster)
    return roster


def _student(number: int, row: list[str], roster: Roster) -> Student:
    layout = roster.layout
    row = _rejoined(row, layout)
    values = _values(row, layout)
    headed = dict(zip(map(squeeze, layout.headings), row, strict=False))
    if Column.NAME in values:
        whole = cells.EMAIL.sub("", values[Column.NAME]).replace("<>", "")
        first_name, last_name = cells.split_name(whole)
    else:
        first_name, last_name = values.get(Column.FIRST_NAME, ""), values.get(Column.LAST_NAME, "")
    student = Student(number, first_name=first_name, last_name=last_name)
    doubts = _identify(student, values)
    if layout.system == "canvas" and not (headed.get("id") or student.is_identified):
        raise _LeftOut  # The rows for posting policy and possible points, in any language.
    _check_is_student(student, values, row, layout)
    student.section = values.get(Column.SECTION, "")
    student.sections = _sections(student.section, layout.system)
    student.lms_cells = lms.identity_cells(layout.system, values, headed.get("id", "")[:60])
    if squeeze(headed.get("availability", "")) == "no" or squeeze(headed.get("suspended", "")) == "yes":
        doubts.append("is marked as inactive in the file, and is listed all the same")
    roster.notes += [f"Row {number}: {student.label} {doubt}." for doubt in doubts]
    return student


def _rejoined(row: list[str], layout: Layout) -> list[str]:
    """Mend a row in which "Abara, Nkem" was typed without quotes, and so runs one cell past the header."""
    if Column.NAME not in layout.columns or len(row) != len(layout.headings) + 1:
        return row
    at = layout.columns.index(Column.NAME)
    halves = row[at : at + 2]
    if at + 1 < len(layout.headings) and all(cells.is_name(half) and not half.islower() for half in halves):
        return [*row[:at], ", ".join(halves), *row[at + 2 :]]
    return row


def _values(row: list[str], layout: Layout) -> dict[Column, str]:
    parts: dict[Column, list[str]] = {}
    for index, column in enumerate(layout.columns):
        if column != Column.IGNORED:
            cell = cells.clean(row[index]) if index < len(row) else ""
            # Brightspace starts its IDs with a #.
            parts.setdefault(column, []).append(cell.removeprefix("#") if column in IDENTIFIERS else cell)
    return {
        column: ("; " if column == Column.SECTION else " ").join(filter(None, found))
        for column, found in parts.items()
    }


def _identify(student: Student, values: dict[Column, str]) -> list[str]:
    """Fill in the identifiers that can be read, and say which can't."""
    doubts = []
    address = values.get(Column.EMAIL, "")
    student.email = cells.email_in(address or values.get(Column.NAME, ""))
    # "ann lee@example.edu" must not pass as lee@example.edu.
    if re.match(r"[^\s<]+ [^\s<(]+@", address) or ("@" in address and not student.email):
        student.email = ""
    if address and not student.email:
        doubts.append(f"has no e-mail address, as “{address}” isn’t one")
    if not student.name and "<" in address:
        student.first_name, student.last_name = cells.split_name(address.partition("<")[0].strip('" '))
    username = values.get(Column.USERNAME, "")
    if cells.is_username(username):
        student.username = username.lower()
    elif username:
        doubts.append(f"has no username, as “{username}” isn’t one")
    number = re.sub(r"^(\d+)[.,]0+$", r"\1", values.get(Column.STUDENT_ID, ""))
    if _ROUNDED_NUMBER.fullmatch(number):
        doubts.append(f"has no student ID: a spreadsheet rounded it to {number}. Format that column as text")
    elif cells.is_id(number) or (cells.is_username(number) and len(number) <= 60):
        student.student_id = number
    elif number:
        doubts.append(f"has no student ID, as “{number}” isn’t one")
    return doubts


def _check_is_student(student: Student, values: dict[Column, str], row: list[str], layout: Layout) -> None:
    filled = [cell for cell in row if cell]
    identified = student.is_identified
    if _NOT_A_PERSON.fullmatch(squeeze(filled[0])) and not (student.email or (identified and student.name)):
        raise _LeftOut
    if _is_test_student(student, layout.system):
        raise _LeftOut(f"{student.label} is the LMS’s test student")
    if _TEACHES.fullmatch(squeeze(values.get(Column.ROLE, ""))):
        raise _LeftOut(f"{student.label} is listed as {values[Column.ROLE]}, not as a student")
    alone = len(filled) == 1 and bool(IDENTIFIERS & set(layout.columns))
    prose = not layout.headings and student.last_name.islower() and len(student.name.split()) > 3
    if not identified and (alone or prose or not cells.is_name(student.name)):
        raise _LeftOut(f"“{', '.join(filled)[:80]}” has no e-mail address, username or student ID")


def _is_test_student(student: Student, system: str) -> bool:
    if any(
        text.lower().endswith("_previewuser") for text in (student.username, student.last_name, student.name)
    ):
        return True
    if system == "canvas" and student.student_id:
        return False
    if system == "canvas" and re.fullmatch(r"[0-9a-f]{40}", student.username):
        return True
    return bool(_TEST_STUDENT.fullmatch(squeeze(student.name or student.username)))


def _sections(phrase: str, system: str) -> list[str]:
    # Canvas joins sections as a sentence does: "A and B", "A, B, and C". "Heat and Mass 01" is one section.
    parts = re.split(r",? and |, " if ", and " in phrase else " and ", phrase)
    several = all(re.search(r"\d|\b[A-Z]$", part) for part in parts)
    if not several:
        parts = [phrase] if system == "canvas" else re.split(r"[;,] ?", phrase)
    return list(dict.fromkeys(part.strip() for part in parts if part.strip()))


def _add_once(student: Student, seen: dict[tuple[str, str], Student], roster: Roster) -> None:
    keys = [(name, getattr(student, name)) for name in _LABELS if getattr(student, name)]
    for key in keys:
        if not (earlier := seen.get(key)):
            continue
        if _same_person(earlier, student):
            _merge(student, earlier)
            roster.notes.append(f"Row {student.row} repeats {earlier.label} of row {earlier.row}.")
            return
        clash = f"{student.label} has the same {_LABELS[key[0]]} as {earlier.label} in row {earlier.row}"
        setattr(student, key[0], "")
        if not student.is_identified:
            roster.notes.append(f"Row {student.row} is left out: {clash}.")
            return
        roster.notes.append(f"Row {student.row}: {clash}, so it is left empty.")
    for key in keys:
        seen.setdefault(key, student)
    roster.students.append(student)


def _same_person(one: Student, other: Student) -> bool:
    if one.name and other.name and squeeze(one.name) != squeeze(other.name):
        return False
    pairs = [(one.username, other.username), (one.student_id, other.student_id)]
    return not any(left and right and left != right for left, right in pairs)


def _merge(repeat: Student, kept: Student) -> None:
    for name in (*_LABELS, "first_name", "last_name"):
        setattr(kept, name, getattr(kept, name) or getattr(repeat, name))
    if set(repeat.sections) - set(kept.sections):
        kept.sections = list(dict.fromkeys(kept.sections + repeat.sections))
        kept.section = "; ".join(kept.sections)
