"""An edit is applied or discarded whole, and what an applied regrade did stays as it was."""

import importlib
from datetime import timedelta

import pytest
from django.apps import apps
from django.utils import timezone

from courses.models import Assignment, Regrade, RegradeLine
from courses.teaching import items, overrides, regrades
from tests.support.teaching import (
    FIXED_WALL,
    H_4_PERCENT_OFF,
    RIGHT,
    address,
    form_data,
    republish,
    run,
    share,
    text_of,
)


@pytest.fixture
def teacher(instructor, client_of):
    return client_of(instructor)


@pytest.fixture
def late_item(make, course, student):
    due_at = timezone.now() - timedelta(hours=5)
    closes_at = due_at + timedelta(hours=24)
    late = {"closes_at": closes_at, "solutions_at": closes_at, "late_steps": [{"hours": 24, "credit": 0.5}]}
    item = make.assignment(course, ["film-temperature"], due_at=due_at, max_tries=5, **late).items.get()
    make.submission(item, student)
    return item


@pytest.fixture
def edit(course, late_item, teacher):
    page = address("edit_assignment", course, late_item.assignment)
    return lambda **changes: teacher.post(page, form_data(teacher.get(page), **changes), follow=True)


MANY = {"late_credit_1": 80, "max_tries": 2, "solutions": "held", "title": "Plates"}


def test_a_discarded_edit_changes_nothing(course, edit, teacher):
    before = list(Assignment.objects.values())
    edit(**MANY)
    teacher.post(address("discard_regrade", course, run(Regrade.objects.get())))
    assert list(Assignment.objects.values()) == before
    assert not course.grade_changes.exists()


def test_an_applied_edit_changes_all_that_its_preview_listed(course, late_item, student, edit, teacher):
    shown = text_of(edit(**MANY))
    for line in ("Tries: 5 → 2", "Solutions: at the close → held back", "Title: “Week 1” → “Plates”"):
        assert line in shown
    regrade = run(Regrade.objects.get())
    teacher.post(address("apply_regrade", course, regrade), {"reason": "Kinder"})
    run(regrade)
    assert Assignment.objects.values_list("title", "max_tries", "solutions_at").get() == ("Plates", 2, None)
    assert share(late_item, student) == 0.8


def test_a_waiting_edit_gives_way_only_to_one_that_it_would_undo(edit):
    edit(**MANY)
    edit(instructions="Read chapter 9.")
    assert Regrade.objects.get().state in Regrade.UNDECIDED
    assert "was waiting in a preview is discarded" in text_of(edit(max_tries=9))
    assert Regrade.objects.get().state == "discarded"


@pytest.fixture
def history(make, course, instructor, teacher):
    """Regrades three students, changes all that its page could be worked out from, and gives the page."""
    item = make.assignment(course, [make.version(course, source=FIXED_WALL)]).items.get()
    gained, held, right = (make.member(course, person=make.user(last_name=name)) for name in "ABC")
    for student, entries in ((gained, H_4_PERCENT_OFF), (held, H_4_PERCENT_OFF), (right, RIGHT)):
        make.submission(item, student, entries=entries)
    overrides.override(item, held, 6, "Sound", instructor.user)
    regrade = run(regrades.propose_version(item, republish(item, add="tolerance = 0.05"), instructor.user))
    regrades.apply(regrade, "Too strict", instructor.user)
    run(regrade)

    overrides.override(item, gained, 3, "Copied", instructor.user)
    overrides.override(item, held, None, "Regraded", instructor.user)
    items.weigh(item.assignment, {item.pk: (40, False)}, None, "", instructor.user)
    overrides.set_voided(item, True, "Unfair", instructor.user)
    make.submission(item, make.member(course), entries=RIGHT)
    return lambda: text_of(teacher.get(address("regrade", course, regrade)))


def assert_as_it_was(page):
    assert "Gained1 Lost0 No change2" in page
    assert "A 5 10 +5 B 5 10 Override stands" in page


def test_who_gained_and_lost_stays_as_it_was(course, history):
    assert_as_it_was(history())
    course.students().update(dropped=True)
    assert_as_it_was(history())


def test_the_history_of_an_earlier_release_is_recovered_from_the_audit_trail(history):
    RegradeLine.objects.update(points=0, held_by="", listed=True)
    Regrade.objects.update(tally={})
    importlib.import_module("courses.migrations.0006_regrade_history").recover_history(apps, None)
    assert_as_it_was(history())
