"""A site in the middle of its term, with every kind of thing that a release lets its users store."""

from datetime import timedelta

from django.utils import timezone

from convection.fluids import fluid_table
from courses import quizzes
from courses.handout import hand_out
from courses.teaching import assignments, extensions, overrides, regrades, reviews
from exercises import versions
from exercises.models import Exercise
from grading import drafts
from tests.support import make
from tests.support.exercises import edited
from tests.support.teaching import republish, run
from tests.support.term import small_term

DAY = timedelta(days=1)
CONCEPTS = ("what-convection-needs", "what-h-depends-on")


def full_term(label):
    term = small_term(label)
    course, teacher = term.course, term.instructor.user
    names = (("José", "Núñez"), ("Zoë", "O’Neill"), ("Wei", "Zhang"))
    students = [make.member(course, person=make.user(first_name=one, last_name=two)) for one, two in names]
    _closed_homework(course, teacher, students)
    _running_quiz(course, students)
    _unpublished_exercises(course)
    reviews.answer(term.review, "Ra is Gr·Pr, so the mark stands.", term.staff.user)
    columns = term.link.columns
    columns.create(assignment=term.homework, url="https://lms.invalid/columns/1")
    return term


def _closed_homework(course, teacher, students):
    """Own steps and an own table, late work, an extension, an override, a void and regrades."""
    now, (first, second, third) = timezone.now(), students
    course.bank.tables.create(name="Handbook air", csv=fluid_table("air").to_csv())
    sources = (edited("own-step", ('fluid = "air"', 'table = "Handbook air"')), edited("own-correlation"))
    own = [make.version(course, source=source) for source in sources]
    homework = make.assignment(
        course,
        [*own, "pipe-in-the-wind", *CONCEPTS, "rayleigh-from-properties"],
        title="Own exercises",
        opens_at=now - 9 * DAY,
        due_at=now - 4 * DAY,
        closes_at=now - 2 * DAY,
        solutions_at=now - DAY,
        late_steps=[{"hours": 48, "credit": 0.5}],
        max_tries=3,
    )
    items = list(homework.items.all())
    for item in items:
        for seed, (student, days_ago) in enumerate(zip(students, (5, 3, 3), strict=True)):
            question = hand_out(item, student, seed).question()
            mistakes = item.version.frozen["targets"] or list(question.mistakes)
            make.submission(item, student, mistakes[seed % len(mistakes)], at=now - 6 * DAY)
            if student != first:
                make.submission(item, student, at=now - days_ago * DAY)
    cost, wall, pipe = items[:3]
    nearly = hand_out(cost, first).question().model_entries()
    make.submission(
        cost, first, entries=nearly | {"cost": f"{1.06 * float(nearly['cost']):.1f}"}, at=now - 5 * DAY
    )
    extensions.grant(homework, [second], extensions.Grant(due_at=now - 2.5 * DAY), "Ill", teacher)
    extensions.accommodate(course, [third], 25, None, "Certificate", teacher)
    wider = republish(cost, replace=(r"\Z", "\n[tolerance]\ncost = 0.1\n"))
    for propose in (
        lambda: regrades.propose_version(cost, wider, teacher),
        lambda: assignments.change(homework, {"carried": 0.5}, teacher),
    ):
        regrade = run(propose())
        regrades.apply(regrade, "Agreed in class", teacher)
        run(regrade)
    overrides.override(cost, first, 7, "Shown on paper", teacher)
    overrides.set_voided(pipe, True, "Not taught yet", teacher)
    reviews.ask(hand_out(wall, third).submissions.first(), "Why is my area wrong?", now)
    homework.refresh_from_db()
    run(assignments.change(homework, {"late_steps": [{"hours": 48, "credit": 0.8}]}, teacher))


def _running_quiz(course, students):
    """One student has submitted and typed on, one has only drafts, and one has only a printed sheet."""
    now = timezone.now()
    quiz = make.quiz(
        course, ["rayleigh-from-properties", "cold-window", "oven-door"], title="Running quiz", picks=1
    )
    quiz.items.filter(position__gt=0).update(pooled=True)
    for number, student in enumerate(students):
        if number < 2:
            quizzes.start(quiz, student, now)
        picked = quizzes.reserve(quiz, student)
        for item in quiz.items.filter(pooled=False) | quiz.items.filter(pk__in=picked):
            work = hand_out(item, student, seed=number)
            if number == 0:
                make.submission(item, student, next(iter(work.question().mistakes)))
            if number < 2:
                seen = drafts.current(work).revision
                drafts.save(
                    work, work.question().model_entries(), timezone.now(), seen=seen, tab="t", sequence=1
                )


def _unpublished_exercises(course):
    Exercise.objects.create(
        bank=course.bank, name="untitled", title="Untitled", source='title = "Untitled"\nask ='
    )
    changed = versions.publish_from_library("steam-pipe", course.bank).exercise
    changed.source += "\n# To do: a second pipe.\n"
    changed.save()
