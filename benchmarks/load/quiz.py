"""A class of 300 sits a quiz, in a course with a term behind it, while its instructor works."""

import random
import re
from datetime import UTC, datetime

from django.template.loader import render_to_string

from benchmarks.load.measures import costs, drained, row, spread
from benchmarks.load.trial import play
from benchmarks.support import filler
from courses.models import Assignment, Item, Spare
from exercises.models import Variant
from exercises.templatetags.exercise_tags import problem
from exercises.versions import question_of
from grading.models import Submission
from tests.support import make
from tests.support.services import wait_for
from tests.support.sites import Site
from tests.support.teaching import republish

STUDENTS = 300
SECONDS = 300
START_WITHIN = 30
EXERCISES = ("warm-wall", "rayleigh-from-properties", "cold-window")
STATIC = [f"/static/css/{name}.css" for name in ("site", "problem", "answers", "student")]
# A simulated student knows their problem by the numbers on the page.
GIVEN = r'class="given">([^<]*)<'


def measure(site: Site) -> None:
    filled = filler.fill(STUDENTS, 30 * STUDENTS, exercises=12)
    course, homework = filled.course, filled.items[0]
    republish(homework, replace=(r"\Z", "\n[tolerance]\ndefault = 0.04\n"))
    quiz = make.quiz(course, EXERCISES, time_limit_minutes=None, max_tries=3)
    items, home = list(quiz.items.all()), f"/courses/{course.pk}/"
    people = [{"login": each.user.username, "course": home} for each in (*filled.students, filled.instructor)]
    people[-1] |= {
        "gradebook": f"{home}gradebook/",
        "regrade": f"{home}assignments/items/{homework.pk}/version/",
    }

    def set_the_close(start: float) -> None:
        at = datetime.fromtimestamp(start + SECONDS, UTC)
        Assignment.objects.filter(pk=quiz.pk).update(due_at=at, closes_at=at)

    outcome = play(
        site,
        "Quiz",
        people,
        drained,
        set_the_close,
        password=filler.PASSWORD,
        seconds=SECONDS,
        start_within=START_WITHIN,
        quiz=f"{home}set/{quiz.pk}/",
        items=[f"{home}items/{item.pk}/" for item in items],
        static=STATIC,
        given=GIVEN,
        chosen=["regime", "correlation"],
        answers={numbers: typed for item in items for numbers, typed in _answers(item).items()},
    )
    marked = Submission.objects.filter(work__score__item__assignment=quiz, marking__isnull=False)
    counted = {str(work): entries for work, entries in marked.values_list("work", "entries")}
    lost = sum(counted.get(work) != entries for work, entries in outcome.typed.items())
    row(
        f"a quiz of {STUDENTS}",
        f"{lost} of {len(outcome.typed)} sheets lost typing, {len(outcome.errors)} errors",
        "0",
    )
    for name in ("open an exercise", "submit to feedback", "reload at the close"):
        row(name, spread(outcome, name), "p95 under 1 s")
    for name in ("start", "echo", "autosave", "clock", "gradebook", "close to reloaded page"):
        row(name, spread(outcome, name))
    row("regrade, preview and application", f"{outcome.seconds['regrade'][0]:.0f} s")
    row(
        "requests",
        str(sum(len(outcome.seconds[name]) for name in ("echo", "autosave"))) + " echoes and saves",
    )
    row("largest process", f"{max(outcome.memory):.0f} MB", "under 250 MB")
    row("processor time for each student", costs(outcome, STUDENTS))
    for error in sorted(set(outcome.errors)):
        row("error", error)


def _answers(item: Item) -> dict[str, dict[str, str]]:
    """For each variant that the site has drawn ahead. Half have a slip."""
    drawn, chance = [{}], random.Random(item.position)
    if item.version.kind == "calculation":
        spares = Spare.objects.filter(version=item.version)
        wait_for(lambda: spares.count() > STUDENTS, "the site to draw ahead", seconds=300)
        drawn = list(spares.values_list("drawn", flat=True))
    answers = {}
    for each in drawn:
        question = question_of(Variant(version=item.version, drawn=each))
        page = render_to_string("exercises/_problem.html", problem(question))
        slip = chance.choice([None, chance.choice(item.version.frozen["targets"] or [None])])
        answers["|".join(re.findall(GIVEN, page))] = question.model_entries(slip)
    return answers
