"""The demo's assignments: three weeks behind us, this week's homework and quiz, and next week's homework."""

from datetime import datetime, timedelta

from accounts.models import User
from courses.models import Assignment, Course, Item
from exercises.versions import publish_from_library

_PAST_WEEKS = {
    "Week 1: Flow along a plate": ["film-temperature", "h-from-nusselt", "oil-over-plate", "lorry-roof"],
    "Week 2: Cylinders in a stream": ["laminar-and-turbulent", "pipe-in-the-wind", "hot-wire-probe"],
    "Week 3: Cooling times": ["meaning-of-biot", "copper-sphere"],
}
_THIS_WEEK = ["warm-wall", "horizontal-plate", "expansion-coefficient", "rayleigh-from-properties"]
_QUIZ = ["solar-panel", "meaning-of-nusselt"]
_NEXT_WEEK = ["free-mixed-or-forced", "circuit-board"]
_POINTS = {"calculation": 10, "symbolic": 3, "concept": 2}
_LATE_HOURS = 48


def set_assignments(course: Course, author: User, now: datetime) -> list[Assignment]:
    """In the order in which they open."""
    midnight = now.astimezone(course.zone).replace(hour=0, minute=0, second=0, microsecond=0)

    def day(offset: int) -> datetime:
        return midnight + timedelta(days=offset)

    def end_of(offset: int) -> datetime:
        return day(offset + 1) - timedelta(minutes=1)

    def add(title: str, exercises: list[str], **terms: object) -> Assignment:
        assignment = course.assignments.create(title=title, published=True, **terms)
        for position, name in enumerate(exercises):
            version = publish_from_library(name, course.bank, author)
            Item.objects.create(
                assignment=assignment, version=version, position=position, points=_POINTS[version.kind]
            )
        return assignment

    def homework(title: str, exercises: list[str], opens: int, due: int) -> Assignment:
        closes_at = end_of(due) + timedelta(hours=_LATE_HOURS)
        return add(
            title,
            exercises,
            opens_at=day(opens),
            due_at=end_of(due),
            closes_at=closes_at,
            late_steps=[{"hours": _LATE_HOURS, "credit": 0.5}],
            solutions_at=closes_at,
            max_tries=5,
            allows_practice=True,
        )

    past = [
        homework(title, exercises, opens=7 * week - 24, due=7 * week - 18)
        for week, (title, exercises) in enumerate(_PAST_WEEKS.items())
    ]
    this_week = homework("Week 4: Free convection", _THIS_WEEK, opens=-3, due=6)
    quiz = add(
        "Quiz: Forced convection",
        _QUIZ,
        kind=Assignment.Kind.QUIZ,
        opens_at=day(-2),
        due_at=end_of(9),
        closes_at=end_of(9),
        solutions_at=end_of(9),
        time_limit_minutes=45,
        max_tries=1,
    )
    return [*past, this_week, quiz, homework("Week 5: Mixed convection", _NEXT_WEEK, opens=7, due=13)]
