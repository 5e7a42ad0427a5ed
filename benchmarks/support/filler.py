"""A large simulated course, made quickly. Call it after `django.setup()` and `migrate`.

Each exercise is drawn and marked for only a few variants, which the students share. Every stored marking is
the true one for its entries and its variant, and a regrade under the same rules changes nothing.
"""

import random
import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db import connection, transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from accounts.models import User
from courses.membership import create_course
from courses.models import Course, Digest, Enrolment, Item, Score
from courses.reports.digests import summarise
from exercises import library
from exercises.models import Variant, Version
from exercises.questions import Question
from exercises.versions import draw, publish_from_library, question_of
from grading.models import Marking, Submission, Work
from grading.tries import Try

PASSWORD = "a-long-benchmark-password"
EXERCISES_A_WEEK = 3
SECTIONS = 8
VARIANTS = 6

# Entries, and their marking.
Marked = tuple[dict[str, str], dict[str, Any]]


@dataclass(frozen=True)
class Filled:
    course: Course
    instructor: Enrolment
    students: list[Enrolment]
    items: list[Item]


@dataclass(frozen=True)
class Sample:
    variant: Variant
    question: Question
    right: Marked
    wrong: list[Marked]


def fill(students: int = 1000, submissions: int = 100_000, *, exercises: int = 33, seed: int = 0) -> Filled:
    """A new course of closed weekly homework. Submissions are spread evenly over students and exercises."""
    chance = random.Random(seed)
    with transaction.atomic():
        course, instructor, enrolled = _people(students)
        items = _items(course, exercises)
        abilities = [chance.uniform(0.4, 1) for _ in enrolled]
        each, spare = divmod(submissions, students * exercises)
        for place, item in enumerate(items):
            extra = set(chance.sample(range(students), spare // exercises + (place < spare % exercises)))
            tries = [each + (number in extra) for number in range(students)]
            _work(item, [row for row in zip(enrolled, abilities, tries, strict=True) if row[2]], chance)
    if connection.vendor == "postgresql" and not connection.in_atomic_block:
        # As autovacuum would have during a term. A real SQLite site has no statistics, so it gets none here.
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
    return Filled(course, instructor, enrolled, items)


def _people(count: int) -> tuple[Course, Enrolment, list[Enrolment]]:
    batch, password = secrets.token_hex(3), make_password(PASSWORD)
    teacher, *users = User.objects.bulk_create(
        User(
            username=f"u{batch}-{number}",
            email=f"u{batch}-{number}@example.edu",
            first_name="Simulated",
            last_name=f"Person {number:04}",
            password=password,
        )
        for number in range(count + 1)
    )
    course = create_course("A large simulated class", teacher)
    sections = [course.sections.create(name=f"Section {number + 1}") for number in range(SECTIONS)]
    students = Enrolment.objects.bulk_create(
        Enrolment(course=course, user=user, student_id=f"{user.pk:08}") for user in users
    )
    for number, section in enumerate(sections):
        section.enrolments.add(*students[number::SECTIONS])
    return course, course.enrolments.get(user=teacher), students


def _items(course: Course, count: int) -> list[Item]:
    """`warm-wall` first. After it, every sixth is a concept question."""
    calculations = [each.name for each in library.entries() if each.targets and each.name != "warm-wall"]
    concepts = [each.name for each in library.entries() if each.kind == "concept"]
    weeks, items = -(-count // EXERCISES_A_WEEK), []
    for number in range(count):
        week, position = divmod(number, EXERCISES_A_WEEK)
        if position == 0:
            due_at = timezone.now() - timedelta(weeks=weeks - week)
            assignment = course.assignments.create(
                title=f"Week {week + 1}",
                published=True,
                opens_at=due_at - timedelta(weeks=1),
                due_at=due_at,
                closes_at=due_at,
            )
        pool = concepts if number % 6 == 5 else calculations
        version = publish_from_library(pool[number % len(pool)] if number else "warm-wall", course.bank)
        items.append(assignment.items.create(version=version, position=position))
    return items


def _sample(version: Version, seed: int) -> Sample:
    variant = draw(version, seed)
    question = question_of(variant)

    def marked(mistake: str | None) -> Marked:
        entries = question.model_entries(mistake)
        return entries, question.mark(entries, unreadable_as_blank=True)

    mistakes = version.frozen["targets"] or question.mistakes
    return Sample(variant, question, marked(None), [marked(name) for name in mistakes] or [marked(None)])


def _work(item: Item, plans: list[tuple[Enrolment, float, int]], chance: random.Random) -> None:
    """For each (student, ability, tries): wrong tries, and a last one that is right by their ability."""
    pool = [_sample(item.version, seed) for seed in range(min(VARIANTS, len(plans)))]
    samples = [chance.choice(pool) for _ in plans]
    variants = Variant.objects.bulk_create(
        Variant(version=item.version, seed=each.variant.seed, drawn=each.variant.drawn) for each in samples
    )
    works = Work.objects.bulk_create(
        Work(student_id=student.user_id, variant=variant, rules=item.version)
        for (student, _, _), variant in zip(plans, variants, strict=True)
    )
    scores, digests, submissions, results = [], [], [], []
    for (student, ability, count), sample, work in zip(plans, samples, works, strict=True):
        story = chance.choices(sample.wrong, k=count)
        if chance.random() < ability:
            story[-1] = sample.right
        start = item.assignment.opens_at + timedelta(days=chance.uniform(0, 6))
        tries = [
            Try(start + timedelta(seconds=60 * number), result) for number, (_, result) in enumerate(story)
        ]
        digests.append(summarise(work.pk, tries, lambda sample=sample: sample.question))
        scores.append(Score(item=item, enrolment=student, work=work, earned=round(digests[-1].best_score, 9)))
        results += [each.result for each in tries]
        submissions += [
            Submission(
                work=work, key=f"filled-{number}", entries=entries, received_at=each.at, state="marked"
            )
            for number, ((entries, _), each) in enumerate(zip(story, tries, strict=True))
        ]
    Score.objects.bulk_create(scores)
    Digest.objects.bulk_create(digests)
    Marking.objects.bulk_create(
        Marking(submission=submission, rules=item.version, carried=1.0, score=result["score"], result=result)
        for submission, result in zip(Submission.objects.bulk_create(submissions), results, strict=True)
    )
    if submissions:
        its_marking = Marking.objects.filter(submission=OuterRef("pk")).values("pk")
        stored = Submission.objects.filter(
            pk__range=(submissions[0].pk, submissions[-1].pk), work__rules=item.version
        )
        stored.update(marking=Subquery(its_marking))
