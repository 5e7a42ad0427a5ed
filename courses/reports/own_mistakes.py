"""A student's own mistakes, and practice that targets them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from courses.deadlines import schedules
from courses.models import Digest, Enrolment
from courses.reports.answer_mistakes import told_in
from courses.reports.mistakes import Mistake, Occasion, feedback_given, rank
from courses.withholding import marks_of, not_released
from exercises import library
from exercises.models import FROM_LIBRARY


@dataclass(frozen=True)
class Place:
    occasion: Occasion
    title: str
    # Empty for practice.
    assignment: str | None
    situation: str


@dataclass(frozen=True)
class OwnMistake:
    mistake: Mistake
    # The latest first.
    places: list[Place]
    feedback: str
    # In the exercise where it was last made, or since then in practice that targets it.
    fixed: bool

    @property
    def recurs(self) -> bool:
        return len(self.places) > 1


def own_mistakes(student: Enrolment, now: datetime, *, for_staff: bool = False) -> list[OwnMistake]:
    """Most recurrent first. Students don't see a quiz whose feedback is held; staff don't see practice."""
    assignments = list(student.course.assignments.filter(published=True))
    dates = schedules(assignments, [student])
    shown = [each for each in assignments if for_staff or dates[each.pk, student.pk].shows_feedback(now)]
    works = student.scores.filter(item__assignment__in=shown, item__voided=False).values("work")
    practice = Q() if for_staff else Q(work__in=student.practices.values("work"))
    rows = Digest.objects.filter(Q(work__in=works) | practice).values_list(
        "work",
        "work__score__item",
        "slips",
        "work__variant__version__kind",
        "work__variant__version__title",
        "work__score__item__assignment__title",
        "work__variant__version__frozen__situation",
    )
    about = {row[0]: row[4:] for row in rows}
    answers = told_in((row[0], row[3]) for row in rows if row[3] != "calculation")
    mistakes = rank(
        (student.pk, work, item, slips or [each.slip for each in answers.get(work, ())])
        for work, item, slips, *_ in rows
    )
    told = feedback_given(mistake.occasions[student.pk][-1].work for mistake in mistakes)
    told |= {(work, each.slip["name"]): each.message for work, own in answers.items() for each in own}
    mastered = {} if for_staff else _mastered(student)
    found = []
    for mistake in mistakes:
        places = [Place(each, *about[each.work]) for each in reversed(mistake.occasions[student.pk])]
        last = places[0].occasion
        fixed = last.fixed or mastered.get(mistake.name, 0) > last.at
        found.append(OwnMistake(mistake, places, told.get((last.work, mistake.name), ""), fixed))
    return sorted(found, key=lambda each: (-len(each.places), each.fixed, -each.places[0].occasion.at))


def practice_for(
    student: Enrolment, mistakes: Iterable[OwnMistake], now: datetime
) -> dict[str, library.Entry]:
    """A library exercise for each mistake that has one: the least familiar, in a like situation if any."""
    withheld = not_released(student, now)
    free = [
        entry
        for entry in library.entries()
        if entry.targets
        and withheld.isdisjoint({entry.title, *marks_of(FROM_LIBRARY + entry.name, library.read(entry.name))})
    ]
    done = Digest.objects.filter(work__student=student.user_id)
    practised = Counter(done.values_list("work__rules__exercise__identity", flat=True))
    chosen = {}
    for own in mistakes:
        name, situation = own.mistake.name, own.places[0].situation
        if fitting := [entry for entry in free if name in entry.targets]:
            chosen[name] = min(
                fitting, key=lambda each: (practised[FROM_LIBRARY + each.name], each.situation != situation)
            )
    return chosen


def _mastered(student: Enrolment) -> dict[str, float]:
    """When the student last solved a practice exercise that targets each mistake."""
    solved = Digest.objects.filter(work__practice__enrolment=student, best_score__gte=1).order_by("last_at")
    rows = solved.values_list("last_at", "work__rules__frozen__targets")
    return {target: at.timestamp() for at, targets in rows for target in targets}
