"""Variants are drawn ahead, and a class that finds none does not take up the site."""

import threading
import time
from datetime import timedelta
from unittest import mock

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import spares
from courses.handout import hand_out
from courses.models import Spare
from exercises.faults import CannotDraw
from exercises.questions import draw_variant
from tests.support.teaching import republish


@pytest.fixture
def item(make, course, monkeypatch):
    monkeypatch.setattr(spares, "SECONDS_A_ROUND", 600)
    return make.assignment(course).items.get()


def opened(client, item):
    return client.get(reverse("student:item", args=[item.assignment.course_id, item.pk]))


def test_each_student_gets_a_variant_that_was_drawn_ahead(make, course, item, client_of):
    students = [make.member(course) for _ in range(5)]
    spares.draw_ahead()
    spares.draw_ahead()
    ahead = dict(Spare.objects.values_list("seed", "drawn"))
    assert len(ahead) == 5 + spares.EXTRA
    with mock.patch("exercises.versions.draw_variant", side_effect=AssertionError):
        assert {opened(client_of(each), item).status_code for each in students} == {302}
    variants = [hand_out(item, each).variant for each in students]
    assert len({variant.seed for variant in variants}) == 5
    assert all(v.drawn == ahead[v.seed] == draw_variant(item.version.frozen, v.seed) for v in variants)
    spares.draw_ahead()
    assert Spare.objects.count() == spares.EXTRA


def test_a_new_version_replaces_those_that_nobody_has_seen(item, student):
    spares.draw_ahead()
    item.version = newer = republish(item, replace=("A wall", "A tall wall"))
    item.save()
    assert hand_out(item, student).variant.version == newer
    spares.draw_ahead()
    assert set(Spare.objects.values_list("version", flat=True)) == {newer.pk}


@pytest.mark.parametrize("days", [-1, 9])
def test_none_is_kept_for_an_assignment_that_has_closed_or_is_far_off(item, days):
    spares.draw_ahead()
    assignment = item.assignment
    assignment.closes_at = assignment.due_at = timezone.now() + timedelta(days=days)
    assignment.opens_at = assignment.closes_at - timedelta(days=1)
    assignment.save()
    spares.draw_ahead()
    assert not Spare.objects.exists()


def test_an_exercise_that_cannot_be_drawn_is_left_alone_for_a_while(item):
    with mock.patch("exercises.marker.draw_variant", side_effect=CannotDraw) as drawing:
        spares.draw_ahead()
        tried = drawing.call_count
        spares.draw_ahead()
    assert drawing.call_count == tried > 0


def test_while_a_slow_draw_runs_classmates_are_asked_to_wait_and_other_exercises_open(
    make, course, item, student, client_of
):
    other, concept = make.assignment(course, ["cold-window", "no-slip"]).items.all()
    began, go_on = threading.Semaphore(0), threading.Event()

    def slowly(version):
        began.release()
        go_on.wait(60)
        while time.thread_time() <= 2 * spares.SLOW_SECONDS:
            pass

    def begin_a_draw():
        with mock.patch.object(spares, "draw", slowly):
            (thread := threading.Thread(target=spares.draw_while_they_wait, args=[item.version])).start()
            assert began.acquire(timeout=60)
        return thread

    client = client_of(student)
    for known_to_be_slow in (False, True):
        go_on.clear()
        drawing = begin_a_draw()
        waiting = opened(client, item)
        assert (waiting.status_code, waiting["Retry-After"], waiting["Refresh"]) == (503, "1", "1")
        assert opened(client, concept).status_code == 302
        if known_to_be_slow:
            assert opened(client, other).status_code == 302
        go_on.set()
        drawing.join()
    assert opened(client, item).status_code == 302
