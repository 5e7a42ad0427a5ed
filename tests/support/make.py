"""Courses, people and work for tests. They go into whichever database is the default."""

import functools
import itertools
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from accounts.models import User
from courses.handout import hand_out
from courses.models import Assignment, Course, Enrolment, Item, Role
from exercises import versions
from exercises.models import Bank, Exercise
from grading import intake, marking

PASSWORD = "a-long-test-password"
_serial = itertools.count(1)


def user(username=None, **fields):
    return User.objects.create(username=username or f"user{next(_serial)}", password=_hashed(), **fields)


@functools.cache
def _hashed():
    return make_password(PASSWORD)


def course(title="Heat transfer", time_zone="Europe/Berlin", **fields):
    return Course.objects.create(title=title, time_zone=time_zone, bank=Bank.objects.create(), **fields)


def member(course, role=Role.STUDENT, person=None, **fields):
    person = person or user(first_name=role.label, last_name=f"Number{next(_serial)}")
    return Enrolment.objects.create(course=course, user=person, role=role, **fields)


def version(course, name="warm-wall", source=None):
    """A published exercise of the course: from the library, or from the text of a file."""
    if source is None:
        return versions.publish_from_library(name, course.bank)
    name = f"own-{next(_serial)}"
    return versions.publish(Exercise.objects.create(bank=course.bank, name=name, title=name, source=source))


def assignment(course, exercises=("warm-wall",), **fields):
    """Homework that is open and due in a week. `exercises` are library names or versions."""
    now = timezone.now()
    due_at = fields.get("due_at") or fields.get("closes_at") or now + timedelta(days=7)
    defaults = {
        "title": "Week 1",
        "published": True,
        "opens_at": min(now, due_at) - timedelta(days=1),
        "due_at": due_at,
        "closes_at": due_at,
    }
    made = Assignment.objects.create(course=course, **defaults | fields)
    for position, exercise in enumerate(exercises):
        published = version(course, exercise) if isinstance(exercise, str) else exercise
        Item.objects.create(assignment=made, version=published, position=position)
    return made


def quiz(course, exercises=("warm-wall",), **fields):
    return assignment(
        course, exercises, **{"title": "Quiz", "kind": "quiz", "time_limit_minutes": 45} | fields
    )


def submission(item, enrolment, mistake=None, entries=None, at=None, marked=True):
    """A stored submission, whatever the deadline: right, worked with a mistake, or the entries given."""
    work = hand_out(item, enrolment)
    if entries is None:
        entries = work.question().model_entries(mistake)
    stored = intake.receive(work, entries, f"test-{next(_serial)}", at or timezone.now())
    if marked:
        marking.mark_waiting(stored.pk)
        stored.refresh_from_db()
    return stored
