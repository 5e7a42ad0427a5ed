"""What the tests of reports share."""

import csv
import io

from django.urls import reverse

from courses.handout import hand_out
from courses.models import Score
from tests.support import make


def address(name, course, *arguments):
    return reverse(f"reports:{name}", args=[course.pk, *(getattr(each, "pk", each) for each in arguments)])


def named(course, first, last, **fields):
    return make.member(course, person=make.user(first_name=first, last_name=last), **fields)


def work_through(item, student, *tries, at=None, seed=1):
    """Submit on a fixed variant. Each try is None (right), the name of a mistake, or the entries."""
    hand_out(item, student, seed)
    for number, each in enumerate(tries):
        entries = each if isinstance(each, dict) else hand_out(item, student).question().model_entries(each)
        # The same entries twice in a row would be taken for a double click.
        entries = {step: text + " " * (number % 2) for step, text in entries.items()}
        stored = make.submission(item, student, entries=entries, at=at)
    return stored


def choosing(item, student, *beginnings, seed):
    """The entries of a student who ticks the options that begin with these words."""
    options = hand_out(item, student, seed).question().options
    return {"answer": ",".join(each.key for each in options if each.text.startswith(beginnings))}


def give(item, student, earned=None, override=None):
    Score.objects.update_or_create(
        item=item, enrolment=student, defaults={"earned": earned, "override": override}
    )


def rows_of(response):
    assert response.status_code == 200
    return list(csv.reader(io.StringIO(response.content.decode("utf-8-sig"), newline="")))
