"""The one-machine site marks in a child process, with the same results, and outlives that process."""

import os
import time
from unittest import mock

import pytest

from courses.handout import hand_out
from exercises import library, versions
from exercises import marker as process
from exercises.models import Variant
from grading import line, marking
from grading.models import Submission, Work


@pytest.fixture(scope="module")
def running():
    marker = process.Marker(time_limit=60)
    yield marker
    marker.close()


@pytest.fixture
def marker(running):
    with mock.patch.object(marking, "marker", running):
        yield running


@pytest.fixture
def batch(make, course):
    item = make.assignment(course).items.get()
    return [make.submission(item, make.member(course), marked=False) for _ in range(3)]


def mark_until_none_waits():
    marking.mark_waiting(*line.front())
    for _ in range(line.MAX_CLAIMS):
        for submission_id in line.to_retry():
            marking.mark_waiting(submission_id)
    return list(Submission.objects.values_list("state", flat=True))


class OnArrival:
    """Calls a function in the process that unpickles it."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def test_the_whole_library_is_marked_there_as_it_is_here(marker, make, course, student):
    expected = {}
    for item in make.assignment(course, [entry.name for entry in library.entries()]).items.all():
        question = hand_out(item, student, seed=1).question()
        entries = question.model_entries(next(iter(question.mistakes), None))
        stored = make.submission(item, student, entries=entries, marked=False)
        expected[stored.pk] = question.mark(entries, carried=1.0)
    with mock.patch.object(marking, "judge", side_effect=AssertionError):
        while front := line.front():
            marking.mark_waiting(*front)
    assert dict(Submission.objects.values_list("pk", "marking__result")) == expected


def test_it_follows_later_rules_and_the_credit_for_following_on(marker, make, course, student):
    item = make.assignment(course).items.get()
    work = hand_out(item, student, seed=1)
    item.version.exercise.source += "\n[tolerance]\nA = 0.2\n"
    entries = work.question().model_entries("wrong_regime")
    entries["A"] = str(1.15 * float(entries["A"]))
    seen = []
    for changes in ({}, {"rules": versions.publish(item.version.exercise), "carried": 0.25}):
        Work.objects.filter(pk=work.pk).update(**changes)
        stored = work.submissions.create(
            key=str(len(seen)), entries=entries, received_at=item.assignment.due_at
        )
        marking.mark_waiting(stored.pk)
        steps = stored.markings.get().result["steps"]
        seen.append((steps["A"]["verdict"], steps["h"]["credit"]))
    assert seen == [("wrong", 1), ("correct", 0.25)]


@pytest.mark.parametrize("fault", [OnArrival(os._exit, 1), OnArrival(time.sleep, 600)], ids=["crash", "hang"])
def test_only_the_one_that_stops_the_process_is_set_aside(marker, batch, fault):
    sound = marking._job

    def job(submission, work):
        return fault if submission.pk == batch[1].pk else sound(submission, work)

    with mock.patch.object(marking, "_job", job), mock.patch.object(marker, "_time_limit", 3):
        assert mark_until_none_waits() == ["marked", "set_aside", "marked"]
    poison = Submission.objects.get(pk=batch[1].pk)
    assert (poison.fault, poison.spends_try) == ("The marker crashed, or took more than 3 s.", False)


def test_an_error_there_is_named_for_the_staff_and_delays_nobody(marker, batch):
    Variant.objects.filter(pk=batch[1].work.variant_id).update(drawn={})
    assert mark_until_none_waits() == ["marked", "set_aside", "marked"]
    found = Submission.objects.values_list("claims", "fault")
    assert list(found) == [(1, ""), (line.MAX_CLAIMS, "KeyError: 'given'"), (1, "")]


@pytest.mark.parametrize(
    "failure",
    [
        mock.patch("multiprocessing.context.SpawnProcess.start", side_effect=OSError("no memory")),
        mock.patch.object(process, "_serve", OnArrival(os._exit, 1)),
    ],
    ids=["refused", "dies at once"],
)
def test_where_no_process_starts_the_server_marks(batch, failure, caplog):
    with failure, mock.patch.object(marking, "marker", process.Marker(time_limit=60)):
        assert mark_until_none_waits() == ["marked"] * 3
    assert "The marking process did not start" in caplog.text
