"""Tables of scores: students by assignments, or students by the exercises of one assignment."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from courses.models import Assignment, Course, Enrolment, Item, Score, Sitting
from courses.names import by_name
from courses.scores import Total, full_marks, items_given, total, totals
from grading.models import Submission


class Cell(NamedTuple):
    """Points, and what else staff should know of them."""

    points: Total
    waiting: bool = False
    overridden: bool = False
    # False for an exercise of a pool that this student did not draw.
    given: bool = True

    @property
    def earned(self) -> float | None:
        return self.points.earned


@dataclass(frozen=True)
class Column:
    # The assignment's or the item's.
    pk: int
    title: str
    possible: float
    voided: bool = False


@dataclass(frozen=True)
class Row:
    student: Enrolment
    sections: str
    cells: list[Cell]
    total: Cell


@dataclass(frozen=True)
class Gradebook:
    columns: list[Column]
    rows: list[Row]

    def means(self) -> list[float | None]:
        """Of each column and of the total, over those who have a score there."""
        columns = zip(*([*row.cells, row.total] for row in self.rows), strict=True)
        scores = ([cell.earned for cell in column if cell.earned is not None] for column in columns)
        return [fmean(each) if each else None for each in scores]

    def ordered(self, sort: str) -> list[Row]:
        """By "name", "section", "total" or a column's id; a leading "-" reverses. No score is below zero."""
        key = sort.removeprefix("-")
        places = {str(column.pk): place for place, column in enumerate(self.columns)}
        reverse = key != sort
        if key == "section":
            return sorted(self.rows, key=lambda row: row.sections.casefold(), reverse=reverse)
        if key != "total" and key not in places:
            return self.rows[::-1] if reverse else self.rows

        def score(row: Row) -> tuple[bool, float]:
            earned = (row.total if key == "total" else row.cells[places[key]]).earned
            return earned is not None, earned or 0.0

        return sorted(self.rows, key=score, reverse=reverse)


def by_assignment(
    course: Course, assignments: Sequence[Assignment], students: Iterable[Enrolment]
) -> Gradebook:
    students = sorted(students, key=by_name)
    points, sections = totals(assignments, students), _sections(course)
    scores = Score.objects.filter(item__assignment__in=assignments, item__voided=False)
    overridden = set(scores.filter(override__isnull=False).values_list("item__assignment", "enrolment"))
    waiting = {(quiz, student) for quiz, _, student in _waiting(assignments)}
    rows = []
    for student in students:
        pairs = ((assignment.pk, student.pk) for assignment in assignments)
        cells = [Cell(points[at], at in waiting, at in overridden) for at in pairs]
        rows.append(Row(student, sections.get(student.pk, ""), cells, _sum(cells)))
    return Gradebook([Column(each.pk, each.title, full_marks(each)) for each in assignments], rows)


def by_items(assignments: Sequence[Assignment], students: Iterable[Enrolment]) -> list[Gradebook]:
    """A gradebook for each of a course's assignments, with a column to each exercise."""
    students = sorted(students, key=by_name)
    sections = _sections(assignments[0].course) if assignments else {}
    found = Score.objects.filter(item__assignment__in=assignments)
    scores = {row[:2]: row[2:] for row in found.values_list("item", "enrolment", "earned", "override")}
    sittings = Sitting.objects.filter(assignment__in=assignments)
    picks = {row[:2]: row[2] for row in sittings.values_list("assignment", "enrolment", "picked")}
    waiting = {(item, student) for _, item, student in _waiting(assignments)}

    def row(assignment: Assignment, items: list[Item], student: Enrolment) -> Row:
        picked = picks.get((assignment.pk, student.pk))
        given = items_given(assignment, items, picked)
        cells, shares = [], {}
        for item in items:
            earned, override = scores.get(at := (item.pk, student.pk), (None, None))
            shares[item.pk] = share = earned if override is None else override
            # Before the draw, any exercise of the pool may yet be theirs, but only the stand-ins count.
            drawn = item in given or (picked is None and share is None)
            points = Total(
                round(share * item.points, 6) if drawn and share is not None else None, item.points
            )
            cells.append(Cell(points, at in waiting, override is not None, drawn))
        return Row(
            student, sections.get(student.pk, ""), cells, Cell(total(assignment, items, picked, shares))
        )

    books = []
    for assignment in assignments:
        items = list(assignment.items.all())
        columns = [Column(item.pk, item.version.title, item.points, item.voided) for item in items]
        books.append(Gradebook(columns, [row(assignment, items, student) for student in students]))
    return books


def _sum(cells: Sequence[Cell]) -> Cell:
    earned = [cell.earned for cell in cells if cell.earned is not None]
    possible = round(sum(cell.points.possible for cell in cells), 6)
    return Cell(Total(round(sum(earned), 6) if earned else None, possible))


def _waiting(assignments: Sequence[Assignment]) -> list[tuple[int, int, int]]:
    """The assignment, item and enrolment of each submission that is still to be marked."""
    # One that was set aside waits only until the student has submitted again.
    replaced = Submission.objects.filter(work=OuterRef("work"), received_at__gt=OuterRef("received_at"))
    unmarked = Submission.objects.filter(
        Q(state=Submission.State.WAITING) | Q(~Exists(replaced), state=Submission.State.SET_ASIDE)
    )
    scores = Score.objects.filter(work__in=unmarked.values("work"), item__assignment__in=assignments)
    return list(scores.values_list("item__assignment", "item", "enrolment"))


def _sections(course: Course) -> dict[int, str]:
    names: dict[int, list[str]] = {}
    for student, name in course.sections.filter(enrolments__isnull=False).values_list("enrolments", "name"):
        names.setdefault(student, []).append(name)
    return {student: ", ".join(each) for student, each in names.items()}
