"""The gradebook as a spreadsheet of our own. An empty cell means that nothing is marked."""

from collections.abc import Sequence

from courses.models import Assignment, Enrolment
from courses.reports.gradebook import Gradebook, Row, by_items
from courses.spreadsheets import Cell, write_csv, write_xlsx

_WHO = ["Last name", "First name", "Username", "Student ID", "E-mail", "Section"]


def as_csv(book: Gradebook) -> bytes:
    # Without the byte order mark, Excel takes the file for the computer's legacy code page.
    return write_csv(_assignment_rows(book)).encode("utf-8-sig")


def as_xlsx(book: Gradebook, assignments: Sequence[Assignment]) -> bytes:
    details = by_items(assignments, [row.student for row in book.rows])
    heading: list[Cell] = list(_WHO)
    rows = {row.student.pk: _who(row) for row in book.rows}
    for assignment, detail in zip(assignments, details, strict=True):
        counted = [place for place, column in enumerate(detail.columns) if not column.voided]
        columns = (detail.columns[place] for place in counted)
        heading += [_out_of(f"{assignment.title}: {column.title}", column.possible) for column in columns]
        for row in detail.rows:
            rows[row.student.pk] += [_rounded(row.cells[place].earned) for place in counted]
    return write_xlsx({"Assignments": _assignment_rows(book), "Exercises": [heading, *rows.values()]})


def _assignment_rows(book: Gradebook) -> list[list[Cell]]:
    titles = [_out_of(column.title, column.possible) for column in book.columns]
    rows: list[list[Cell]] = [[*_WHO, *titles, "Total", "Possible"]]
    for row in book.rows:
        points = [*(cell.earned for cell in row.cells), row.total.earned, row.total.points.possible]
        rows.append([*_who(row), *map(_rounded, points)])
    return rows


def _who(row: Row) -> list[Cell]:
    student: Enrolment = row.student
    return [*reversed(student.names), student.username, student.student_id, student.email, row.sections]


def _out_of(title: str, possible: float) -> str:
    return f"{title} (out of {possible:g})"


def _rounded(points: float | None) -> float | None:
    return None if points is None else round(points, 2)
