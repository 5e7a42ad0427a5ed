"""An assignment on paper: each student's own variants, the same that they get online."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.core.paginator import Paginator

from courses import quizzes
from courses.deadlines import Schedule, schedules
from courses.handout import hand_out
from courses.models import Assignment, Enrolment, Item, Score, Section
from courses.names import in_order
from courses.scores import items_given
from exercises.questions import Question

# Drawing and typesetting happen while the browser waits, so a large class is printed in batches.
PROBLEMS_PER_BATCH = 200


@dataclass(frozen=True)
class Sheet:
    student: Enrolment
    dates: Schedule
    problems: list[tuple[Item, Question]]


def batches(assignment: Assignment, section: Section | None) -> "Paginator[Enrolment]":
    students = assignment.course.students()
    each_gets = len(items_given(assignment, _items(assignment), None))
    size = max(PROBLEMS_PER_BATCH // max(each_gets, 1), 1)
    return Paginator(in_order(students.filter(sections=section) if section else students), size)


def draw_for(assignment: Assignment, students: Sequence[Enrolment]) -> None:
    """Give these students whatever variants they lack. It starts nobody's clock. Raises `CannotDraw`."""
    items = _items(assignment)
    for student in students:
        picked = quizzes.reserve(assignment, student) if assignment.picks else None
        for item in items_given(assignment, items, picked):
            hand_out(item, student, on_paper=True)


def sheets(assignment: Assignment, students: Sequence[Enrolment]) -> list[Sheet] | None:
    """None while any of these students still lacks a variant."""
    items, dates = _items(assignment), schedules([assignment], students)
    picks = dict(assignment.sittings.values_list("enrolment", "picked"))
    scores = Score.objects.filter(item__in=items, enrolment__in=students)
    works = {
        (score.item_id, score.enrolment_id): score.work
        for score in scores.select_related("work__variant").prefetch_related(
            "work__rules", "work__variant__version"
        )
        if score.work
    }
    made = []
    for student in students:
        given = items_given(assignment, items, picks.get(student.pk))
        if (assignment.picks and student.pk not in picks) or any(
            (i.pk, student.pk) not in works for i in given
        ):
            return None
        problems = [(item, works[item.pk, student.pk].question()) for item in given]
        made.append(Sheet(student, dates[assignment.pk, student.pk], problems))
    return made


def _items(assignment: Assignment) -> list[Item]:
    return list(assignment.items.filter(voided=False).select_related("version"))
